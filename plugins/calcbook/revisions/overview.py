"""The sentences that open a list of changes."""

from collections import Counter
from collections.abc import Collection

from calcbook.diagnostics import plural
from calcbook.revisions.entry_changes import is_check
from calcbook.revisions.model import CalcChanges
from calcbook.units.style import current_style


def changed_among(pages: Collection[CalcChanges]) -> list[CalcChanges]:
    """Leaves out what is there only to say that something could not be compared."""
    return [page for page in pages if page.state != "same"]


def overview(pages: Collection[CalcChanges]) -> str:
    """Returns what changed in a few words, such as `2 calcs: 1 input, 14 results`."""
    sorts = Counter[str](page.kind for page in pages)
    places = [plural(sorts[kind], noun) for kind, noun in (("calc", "calc"), ("page", "other page")) if sorts[kind]]
    if sorts["settings"]:
        places.append("the settings")
    *others, last = places
    where = f"{', '.join(others)} and {last}" if others else last
    kinds = Counter[str](change.kind for page in pages for change in page.changes)
    counts = [plural(kinds[kind], kind) for kind in ("unit", "input", "formula", "file", "result") if kinds[kind]]
    counts += [f"{plural(kinds[kind], 'line')} {kind}" for kind in ("added", "removed") if kinds[kind]]
    return f"{where}: {', '.join(counts)}" if counts else where


def cautions(pages: Collection[CalcChanges]) -> list[str]:
    """Returns a sentence for each thing that could not be compared."""
    return [f"Not compared: {reason}." for page in pages for reason in page.uncompared]


def alarms(pages: Collection[CalcChanges]) -> list[str]:
    """Returns what a checker must not miss. A check that was taken out, or came in as NG, flips no verdict.

    Nor does another choice, though the drawings may now be wrong.
    """
    flipped = failing = gone = 0
    for page in pages:
        checks = [(change.kind, change.entry.key) for change in page.changes if change.entry and is_check(change.entry)]
        added = {key for kind, key in checks if kind == "added"}
        flipped += sum(kind == "verdict" for kind, _ in checks)
        failing += sum(not check.passed for check in page.checks if page.state == "added" or check.key in added)
        gone += len(page.checks) if page.state == "removed" else sum(kind == "removed" for kind, _ in checks)
    counts = {
        "Verdicts changed": flipped,
        "Choices changed": sum(change.kind == "choice" for page in pages for change in page.changes),
        f"New checks that are {current_style().ng}": failing,
        "Checks removed": gone,
    }
    return [f"{words}: {count}." for words, count in counts.items() if count]
