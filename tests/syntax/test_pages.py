"""Which parts of a Markdown file are run, and its front matter."""

import pytest

from support import run_page

FENCE = "```calc\nx = 2\n```\n"


def inside(prefix):
    return "".join(prefix + line for line in FENCE.splitlines(keepends=True))


RUN = {
    "list": "- Item\n\n" + inside("    "),
    "nested list": "1. Item\n\n    - Item\n\n" + inside("        "),
    "admonition": "!!! note\n\n" + inside("    "),
    "folded admonition": "??? note\n" + inside("    "),
    "tab": '=== "Wind"\n\n' + inside("    "),
    "quote": inside("> "),
    "tildes": FENCE.replace("`", "~"),
    "long fence": FENCE.replace("```", "````"),
    "after a comment": "<!-- note -->\n" + FENCE,
    "after a comment mark in code": "Type `<!--` first.\n\n" + FENCE + "\n-->\n",
    "windows line ends": FENCE.replace("\n", "\r\n"),
    "byte order mark": FENCE.encode("utf-8-sig"),
    "utf-16": FENCE.encode("utf-16"),
    "windows encoding": f"At 20 °C\n\n{FENCE}".encode("cp1252"),
}
NOT_RUN = {
    "longer fence": f"````markdown\n{FENCE}````\n",
    "tilde fence": f"~~~\n{FENCE}~~~\n",
    "comment": f"<!--\n\n{FENCE}\n-->\n",
    "preformatted": f"<pre>\n{FENCE}</pre>\n",
    "other language": FENCE.replace("calc", "python"),
}


@pytest.mark.parametrize("page", RUN.values(), ids=RUN)
def test_fence_is_run(page):
    assert run_page(page).value("x") == 2


@pytest.mark.parametrize("page", NOT_RUN.values(), ids=NOT_RUN)
def test_fence_is_not_run(page):
    report = run_page(page)
    assert (report.json["values"], report.errors) == ({}, [])


@pytest.mark.parametrize(
    "prose",
    [
        "`= x`, `= x -> %` and `= 2 * x | digits=2`",
        "`== y` and `y = 3`",
        "``= y``",
        "<!-- `= y` [[9]] -->",
        "It costs $5 and $10.",
        r"$\frac{a}{b}$ and $$x^2$$",
        "`[[9]]`",
        "    `= y`",
    ],
)
def test_prose_is_accepted(prose):
    assert not run_page(f"{FENCE}\n{prose}\n").json["diagnostics"]


UNMARKED = {
    "an input typed anew": "```\nx = 5 m\n```",
    "a check": "~~~\n# Limits\ncheck x <= 1  # Depth\n~~~",
    "in a quote": "> ```\n> y = 2 * x\n> ```",
    "in a list": "- ```\n  y = 2 * x\n  ```",
}


@pytest.mark.parametrize("fence", UNMARKED.values(), ids=UNMARKED)
def test_statements_in_a_fence_without_a_language_get_a_warning(fence):
    report = run_page(f"```calc\nx = 2\n```\n\n{fence}\n")
    (warning,) = report.warnings
    assert (warning["line"], "is not run" in warning["message"]) == (5, True)
    assert (report.value("x"), report.checks) == (2, [])


@pytest.mark.parametrize(
    "fence",
    [
        "```text\nx = 5 m\n```",
        "```\nSolver finished, 3 steps.\nx = 5\n```",
        "```\n12.5\n```",
        "```\n```",
        "````\n```calc\nx = 5 m\n```\n````",
    ],
)
def test_other_plain_fences_get_none(fence):
    assert not run_page(f"```calc\nx = 2\n```\n\n{fence}\n").json["diagnostics"]


MISTAKES = {
    "fence never closed": ("Text\n\n```calc\nx = 2\n", 3, "never closed"),
    "fence closed by the next": ("```calc\ny = 2\n\n```calc\nx = y\n```\n", 1, "never closed"),
    "misspelt fence": ("```Calc\nx = 2\n```\n\n`= x`", 1, "is not run"),
    "fence indented as code": ("Text\n\n" + inside("    "), 3, "indented too far"),
    "unknown option on a fence": ("```calc digit=2\nx = 2\n```\n", 1, "did you mean `digits`"),
    "label on a fence": ("```calc label=a\nx = 2\n```\n", 1, "single statement"),
    "error in a quote": ("> Text\n>\n> ```calc\n> x = y\n> ```\n", 4, "`y` is not defined"),
    "error after front matter": ("---\na: 1\nb: 2\n---\n```calc\nx = y\n```\n", 6, "`y` is not defined"),
    "invalid front matter": ("---\na: 1\ntitle: a: b\n---\n", 3, "not valid YAML"),
    "unknown option in front matter": ("---\na: 1\ncalc: {unit: us}\n---\n", 3, "did you mean `units`"),
    "options that are no mapping": ("---\ncalc: us\n---\n", 2, "mapping"),
    "live value before its definition": (f"It is `= x`.\n\n{FENCE}", 1, "`x` is not defined"),
    "live value in the wrong unit": (f"{FENCE}\nIt is `= x -> m`.", 5, "cannot show"),
    "unreadable live value": (f"{FENCE}\nIt is `= x +`.", 5, "expected a value"),
    "live value of an earlier kind": (f"{FENCE}\n`= x -> m`\n\n```calc\nx = 1 m\n```\n", 5, "cannot show"),
    "unknown attribute of a figure": ("![Plan](a.svg){height=2}", 1, "not an attribute"),
    "binary file": (b"\x00\x01\x81", 1, "UTF-8"),
    "huge file": (b"a" * 10_000_001, 1, "larger than the limit"),
}


@pytest.mark.parametrize(("page", "line", "words"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_refused(page, line, words):
    error = run_page(page).error
    assert error["line"] == line
    assert words in error["text"]
