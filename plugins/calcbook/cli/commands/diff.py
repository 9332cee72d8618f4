"""`calcbook diff`."""

from collections.abc import Iterator
from pathlib import Path

from calcbook.cli.commands.common import (
    ERROR,
    FINDINGS,
    Commands,
    add_cached_command,
    complain,
    failure,
    folder_meant_by,
    open_calcs,
)
from calcbook.diagnostics import CalcError
from calcbook.project.folder import markdown_files
from calcbook.project.project import Project
from calcbook.project.review import review
from calcbook.revisions.baseline import at_revision
from calcbook.revisions.changes import compare
from calcbook.revisions.model import SETTINGS, CalcChanges, Change, percent_text
from calcbook.revisions.overview import alarms, cautions, changed_among, overview
from calcbook.revisions.snapshot import page_key, snapshot


def register(commands: Commands) -> None:
    summary = "compare the project with a git revision"
    details = (
        "Lists the inputs and formulas that changed, the results that moved in every calc, the verdicts that flipped, "
        "and all else that is printed otherwise. The revision is computed in a scratch folder. Exits 0, or 2 after an "
        "error."
    )
    parser = add_cached_command(commands, "diff", _diff, summary, details)
    parser.add_argument("revision", metavar="REV", help="a tag, a branch or a commit, such as HEAD")
    parser.add_argument(
        "path", metavar="PATH", type=Path, nargs="?", default=Path(), help="a calc or a folder (default: this project)"
    )
    parser.add_argument("--exit-code", action="store_true", help="exit 1 if anything changed")


def _diff(*, revision: str, path: Path, exit_code: bool, allow_code: bool | None, fresh: bool) -> int:
    with open_calcs(path, allow_code, fresh=fresh) as (project, pages):
        if complain(review(project, project.with_upstream(*pages))):
            return ERROR
        for page in markdown_files(project.settings):  # A loose file's project has those beside it alone, so far.
            project.catalogue.add(page)
        try:
            found = compare(at_revision(project, revision), snapshot(project), with_waivers=True)
        except CalcError as fault:
            raise failure(path, fault) from fault
        found = _asked_for(found, project, pages, path)
        _print_changes(found, revision)
    return FINDINGS if exit_code and changed_among(found) else 0


def _asked_for(found: list[CalcChanges], project: Project, pages: list[Path], place: Path) -> list[CalcChanges]:
    """Returns the changes to these pages, to those that are gone from this folder, and to the settings of them all."""
    keys = {SETTINGS, *(page_key(project, page) for page in pages)}
    folder = folder_meant_by(place, project.settings)
    return [
        calc
        for calc in found
        if calc.key in keys or (place.is_dir() and (project.settings.folder / calc.name).is_relative_to(folder))
    ]


def _print_changes(found: list[CalcChanges], revision: str) -> None:
    changed = changed_among(found)
    for calc in changed:
        print("\n".join(_lines(calc)).replace("\xa0", " "), end="\n\n")  # So that a search finds `50 psf`.
    if changed:
        print(f"Changed since {revision}, in {overview(changed)}.")
        print(" ".join(alarms(changed)) or "No verdict changed.")
    elif found:
        print(f"Nothing that could be compared has changed since {revision}.")
    else:
        print(f"Nothing has changed since {revision}.")
    for caution in cautions(found):
        print(caution)


def _lines(calc: CalcChanges) -> Iterator[str]:
    yield calc.title + ("" if calc.state == "changed" else f": {calc.state}")
    if calc.was_faulty:
        yield "  It had errors at that revision, so what they kept from running is listed as added."
    if calc.state != "changed":
        for check in calc.checks:
            if not check.passed:
                yield f"  {check.verdict.word:<8} {check.description}"
    for change in calc.changes:
        yield f"  {change.kind:<8} {_describe(change)}"
        for cell in change.cells:
            yield f"{'':13}{cell.place}: {_step(cell.old or 'none', cell.new or 'none', percent_text(cell.percent))}"


def _describe(change: Change) -> str:
    subject = ""
    if entry := change.entry:
        subject = entry.name or f"{entry.title} {entry.description}".strip() or entry.formula
    if change.scope:
        subject += f" (for {change.scope})"
    subject = ", ".join(filter(None, [subject, change.subject]))
    return ": ".join(filter(None, [subject, _step(change.old, change.new, change.percent_text)]))


def _step(old: str, new: str, percent: str) -> str:
    step = " -> ".join(filter(None, [old, new]))
    return f"{step} ({percent})" if percent else step
