"""Prose that Markdown would drop is reported: comparisons that read as tags, and footnotes that displace others."""

import pytest

from support import command, run_page, write_files

FIRST = "```calc\nx = 2\n```\n\n"
COMPARISONS = [
    "OK as M<Mr and V>Vr here.",
    "If a<b and c>d, <b>stop</b>.",
    "For d<limit use x\nand y>3.",
    "- M<Mr, V>Vr",
]
REAL = [
    "M < Mr and V > Vr, `M<Mr and V>Vr`, $M<M_r, V>V_r$, M&lt;Mr and V>Vr, 3<4 and 5>4 <!-- a<b and c>d -->",
    "f<sub>y</sub><br>a<br/>b <a name=x> <kbd>c</kbd> <https://a.example> <bob@a.example> [a](<b c.pdf>)",
    '<details markdown open>\n<summary>More</summary>\n\nText\n\n</details>\n\n<p align="center">One\n<p>Two',
    "<table border><tr><td nowrap>a<td>b</table>\n\n<script>if (a<b && c>d) {}</script>",
    "| a | b |\n| --- | --- |\n| M<Mr | V>Vr |\n\n```text\nM<Mr and V>Vr\n```",
]


@pytest.mark.parametrize("text", COMPARISONS)
def test_comparison_that_reads_as_a_tag_is_warned_of(text):
    (warning,) = run_page(f"{FIRST}{text}\n").warnings
    assert (warning["line"], "is not printed" in warning["message"]) == (5, True)


@pytest.mark.parametrize("text", REAL, ids=range(len(REAL)))
def test_real_html_and_printed_comparisons_are_quiet(text):
    assert run_page(f"{FIRST}{text}\n").json["diagnostics"] == []


@pytest.mark.parametrize(
    ("text", "line"), [("[^1]: [^2]: c\n[^3]: d\n", 5), ("[^1]: b[^2]\n\n    [^2]: inner\n\n[^3]: d\n", 7)]
)
def test_footnote_that_would_stop_markdown_is_an_error(tmp_path, text, line):
    write_files(tmp_path, {"1.md": FIRST + text})
    code, _, complaints = command("text", tmp_path / "1.md")
    assert (code, f"1.md:{line}:" in complaints, "`[^2]` is defined within `[^1]`" in complaints) == (2, True, True)


@pytest.mark.parametrize(
    ("text", "words"), [("[^1]: b[^2]\n\n    [^2]: inner\n", "within"), ("[^1]: a\n\n[^1]: b\n", "twice")]
)
def test_footnote_that_is_dropped_is_warned_of(text, words):
    report = run_page(FIRST + text)
    (warning,) = report.warnings
    assert (report.errors, warning["line"], words in warning["message"]) == ([], 7, True)


def test_footnotes_side_by_side_are_quiet():
    notes = "[^1]: See[^2]: it\n[^2]: b\n\n    More\n!!! note\n    [^3]: c\n    [^4]: d\n\n```text\n[^1]: e\n```\n"
    assert run_page(FIRST + notes).json["diagnostics"] == []
