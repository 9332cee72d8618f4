"""`calcbook diff`."""

import argparse
from collections.abc import Iterator
from pathlib import Path

from calcbook.cli.commands.common import ERROR, FINDINGS, Commands, add_command, complain, failure, open_calcs
from calcbook.diagnostics import CalcError
from calcbook.project.catalogue import markdown_files
from calcbook.project.project import Project
from calcbook.project.review import review
from calcbook.revisions.baseline import at_revision
from calcbook.revisions.changes import SETTINGS, CalcChanges, alarms, cautions, changed_among, compare, overview
from calcbook.revisions.differences import LABELS, Change, percent_text
from calcbook.revisions.snapshot import page_key, snapshot


def register(commands: Commands) -> None:
    summary = "compare the project with a git revision"
    details = (
        "Lists the inputs and formulas that changed, the results that moved in every calc, the verdicts that flipped, "
        "and all else that is printed otherwise. The revision is computed in a scratch folder. Exits 0, or 2 after an "
        "error."
    )
    parser = add_command(commands, "diff", _diff, summary, details)
    parser.add_argument("revision", metavar="REV", help="a tag, a branch or a commit, such as HEAD")
    parser.add_argument(
        "path", metavar="PATH", type=Path, nargs="?", default=Path(), help="a calc or a folder (default: this project)"
    )
    parser.add_argument("--exit-code", action="store_true", help="exit 1 if anything changed")


def _diff(options: argparse.Namespace) -> int:
    project, pages = open_calcs(options.path, options)
    if complain(review(project, project.with_upstream(*pages))):
        return ERROR
    for path in markdown_files(project.settings):  # A loose file's project has those beside it alone, so far.
        project.catalogue.add(path)
    try:
        found = compare(at_revision(project, options.revision), snapshot(project), with_waivers=True)
    except CalcError as fault:
        raise failure(options.path, fault) from fault
    found = _asked_for(found, project, pages, options.path)
    changed = changed_among(found)
    for calc in changed:
        print("\n".join(_lines(calc)).replace("\xa0", " "), end="\n\n")  # So that a search finds `50 psf`.
    if changed:
        print(f"Changed since {options.revision}, in {overview(changed)}.")
        print(" ".join(alarms(changed)) or "No verdict changed.")
    else:
        print(f"Nothing {'that could be compared ' * bool(found)}has changed since {options.revision}.")
    for caution in cautions(found):
        print(caution)
    return FINDINGS if changed and options.exit_code else 0


def _asked_for(found: list[CalcChanges], project: Project, pages: list[Path], place: Path) -> list[CalcChanges]:
    """Returns the changes to these pages, to those that are gone from this folder, and to the settings of them all."""
    keys, folder = {SETTINGS, *(page_key(project, page) for page in pages)}, project.settings.folder
    within = place.resolve() if place.resolve().is_relative_to(folder) else folder
    return [
        each for each in found if each.key in keys or (place.is_dir() and (folder / each.name).is_relative_to(within))
    ]


def _lines(calc: CalcChanges) -> Iterator[str]:
    yield calc.title + ("" if calc.state == "changed" else f": {calc.state}")
    if calc.was_faulty:
        yield "  It had errors at that revision, so what they kept from running is listed as added."
    if calc.state != "changed":
        for check in calc.checks:
            yield from [] if check.passed else [f"  {check.verdict.word:<8} {check.description}"]
    for change in calc.changes:
        yield f"  {LABELS[change.kind].lower():<8} {_described(change)}"
        for cell in change.cells:
            yield f"{'':13}{cell.place}: {_step(cell.old or 'none', cell.new or 'none', percent_text(cell.percent))}"


def _described(change: Change) -> str:
    entry = change.entry
    subject = entry.name or f"{entry.title} {entry.description}".strip() or entry.formula if entry else ""
    subject += f" (for {change.scope})" * bool(change.scope)
    subject = ", ".join(filter(None, [subject, change.subject]))
    return ": ".join(filter(None, [subject, _step(change.old, change.new, change.percent_text)]))


def _step(old: str, new: str, percent: str) -> str:
    return " -> ".join(filter(None, [old, new])) + f" ({percent})" * bool(percent)
