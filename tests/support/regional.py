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
GERMAN_BEAM = """# Beam

```calc
L = 7.25 m  # Span
P = 30 sack
h = [1200, 2.5, 12500.25] mm
M = max(1.5, 1.25) * P * L
check M <= 100 kN*m  # Bending
check L <= 5 m | expect=fail  # Length
table h
plot x * 1000.5 for x = 0 m .. 2.5 m at 1.25 m
```

The moment is `= M`.
"""
GERMAN_OPTIONS = GERMAN | {"own_units": {"sack": "0.25 kN"}, "display_units": ["kN*m", "mm"], "notation": True}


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
