"""`calcbook verify`."""

import sys
import unicodedata
from pathlib import Path

from calcbook import __version__
from calcbook.cli.commands.common import ERROR, FINDINGS, Commands, add_command, failure
from calcbook.diagnostics import CalcError, plural

_MEANING = (
    "This shows that the attached sources give the attached results. "
    "It does not show who wrote them, or that nobody has altered the printed pages."
)


def register(commands: Commands) -> None:
    summary = "compute a PDF's results again from the sources attached to it"
    details = f"{_MEANING} Exits 0 if they agree, 1 if they differ, and 2 if they cannot be computed."
    parser = add_command(commands, "verify", _verify, summary, details)
    parser.add_argument("file", metavar="FILE.pdf", type=Path, help="a calc's PDF, or a package")


def _verify(*, file: Path, allow_code: bool | None) -> int:
    from calcbook.render.pdf.verification import verify

    if not file.is_file():
        raise failure(file, CalcError("there is no such file"))
    try:
        found = verify(file, allow_code=bool(allow_code))
    except CalcError as fault:
        raise failure(file, CalcError(_printable(fault.message, ""), *fault.hints)) from fault
    for error in found.errors:
        print(_printable(str(error)), end="\n\n", file=sys.stderr)
    for difference in found.differences:
        print(_printable(difference, ""))
    if found.differences:
        print(f"NOT VERIFIED: {plural(len(found.differences), 'difference')}.")
        if found.made_by != __version__:
            print(f"The PDF was made by Calcbook {_printable(found.made_by, '')}, and this is {__version__}.")
        return FINDINGS
    if found.errors:
        print("NOT VERIFIED: the attached sources did not run.", file=sys.stderr)
        return ERROR
    names = _printable(", ".join(found.calcs), "")
    counts = f"{plural(found.values, 'value')} and {plural(found.checks, 'check')}"
    print(f"Verified: {counts} of {plural(len(found.calcs), 'calc')} ({names}).\n{_MEANING}")
    return 0


def _printable(text: str, kept: str = "\n") -> str:
    """Replaces control characters, with which someone else's PDF could rewrite what the terminal shows."""
    return "".join(letter if letter in kept or unicodedata.category(letter) != "Cc" else "\ufffd" for letter in text)
