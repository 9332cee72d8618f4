"""`calcbook import-once`."""

import sys
from pathlib import Path

from calcbook.cli.commands.common import ERROR, Commands
from calcbook.diagnostics import errors_in, plural


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "import-once",
        help="convert on-c-e models to calcs",
        description="Convert on-c-e models to calcs: 0402.seismic.txt becomes DIR/0402-seismic.md. Their images are "
        "copied, and the models that they include are converted too. No code of a model is run.",
        epilog="What cannot be converted, or is missing, becomes a note on the page and a warning here. "
        "No file is ever overwritten. After an error, nothing is written and the exit code is 2.",
    )
    parser.add_argument("files", metavar="FILE", type=Path, nargs="+", help="a model, such as 0402.seismic.txt")
    parser.add_argument("-o", "--output", metavar="DIR", type=Path, required=True, help="the folder for the calcs")
    parser.set_defaults(command=_import_once)


def _import_once(*, files: list[Path], output: Path) -> int:
    from calcbook.once.batch import import_models  # Docutils is slow to load, and no other command needs it.

    outcome = import_models([path for typed in files for path in _expand(typed)], output)
    for diagnostic in outcome.diagnostics:
        print(diagnostic, file=sys.stderr)
    if errors_in(outcome.diagnostics):
        print("Nothing was written.", file=sys.stderr)
        return ERROR
    for path in outcome.written:
        print(path)
    if outcome.diagnostics:
        print(f"{plural(len(outcome.diagnostics), 'warning')}: read the notes on the pages.", file=sys.stderr)
    return 0


def _expand(typed: Path) -> list[Path]:
    """Returns the files that match a pattern. The shells of Windows leave `*.txt` to the program."""
    is_pattern = "*" in typed.name and "**" not in typed.name
    return (sorted(typed.parent.glob(typed.name)) if is_pattern else []) or [typed]
