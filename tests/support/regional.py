"""Projects with regional settings."""

import json

from support import Report, command, page_of
from support.sites import project

GERMAN = {
    "decimal_mark": "comma",
    "thousands_separator": "point",
    "product_sign": "dot",
    "verdict_words": {"ok": "erfüllt", "ng": "versagt"},
}
SWISS = {"thousands_separator": "apostrophe", "product_sign": "cross", "verdict_words": {"ok": "i.O.", "ng": "n.i.O."}}


def calc_in(folder, statements, files=None, **options):
    project(folder, {"0900-case.md": page_of(statements), **(files or {})}, **options)
    return folder / "calcs" / "0900-case.md"


def report(folder, statements, files=None, **options):
    return Report(calc_in(folder, statements, files, **options))


def terminal(folder, statements, **options):
    """The lines of `calcbook eval`."""
    code, out, err = command("eval", calc_in(folder, statements, **options))
    assert (code, err) == (0, "")
    return out.splitlines()


def refusal(folder, **options):
    """The message and hints for these options, and the line of mkdocs.yml that they point at."""
    code, out, _ = command("eval", calc_in(folder, "a = 1", **options), "--json")
    (error,) = json.loads(out)["diagnostics"]
    assert (code, error["file"].endswith("mkdocs.yml")) == (2, True)
    line = (folder / "mkdocs.yml").read_text("utf-8").splitlines()[error["line"] - 1]
    return " ".join([error["message"], *error["hints"]]), line.strip()
