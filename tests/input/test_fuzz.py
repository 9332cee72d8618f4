"""Every parser but that of statements, which tests/engine/test_robustness.py has: a result or a diagnostic."""

import json
import tempfile
from contextlib import suppress
from pathlib import Path

import yaml
from hypothesis import given
from hypothesis import strategies as st

from calcbook.config.plugin_options import PLUGIN_OPTIONS
from calcbook.diagnostics import CalcError
from calcbook.notation.latex import from_latex
from calcbook.project.review import review
from calcbook.render.html.maths import write_formula
from calcbook.render.html.medium import Medium
from calcbook.render.pdf.typst_source import to_typst
from calcbook.syntax.options import NAMES
from calcbook.units.unit import SPELLINGS
from support import command, page_of, run_page, write_files
from support.calcs import CalcRun
from support.fuzzing import examples
from support.sites import DRAWING


def soup(*pieces, size=12):
    return st.lists(st.one_of(*[st.sampled_from(pieces)] * 5, st.text(max_size=2)), max_size=size).map("".join)


UNITS = soup(*sorted(SPELLINGS)[::6], *"*/^-()[]²³⁻°µ%12 .", "^-1", "^0", "degC", "delta_", size=6)
OPTIONS = soup(*NAMES, *'==== ,|()"²', "fail", "us", "kN", "3", "1e9", "٣", "true", "none", '"a"', size=8)
COMMANDS = r"""
    \frac \sqrt \left( \right) \left. \middle| \begin{matrix} \end{matrix} \begin{array}{c|c} \end{array}
    \begin{cases} \end{cases} \begin{align} \end{align} \text{ \hat \vec \overbrace \sum \int \limits \not
    \\ \hline \tag{1} \color{red} \mathbf \operatorname \substack{ \big( \, \hspace{-1em} \phantom \binom
"""
LATEX = soup(*COMMANDS.split(), *"{}^_&'x1= []<#", "{}", size=8)
PROSE = soup(
    *[
        "\n",
        "\n\n",
        "    ",
        "> ",
        "- ",
        "1. ",
        ": ",
        "# ",
        "## ",
        "===",
        "---",
        "!!! note",
        '=== "A"',
        "[^1]",
        "[^1]: ",
    ],
    *["```calc\n", "\n```\n", "~~~", "x = 1\n", "`", "`= x`", "`=", "$", "$$", "$x$", "\\", "|", "{#a}", "{: ", "}"],
    *["![", "]", "(", ")", "a.svg", "![A](a.svg)", "![A](é.svg)", "[a]: a.svg", "[[", "]]", "[[#x]]", "[[0900]]"],
    *["<!--", "-->", "<!-- checks -->", "<!-- notation -->", "<pre>", "<div markdown>", "</div>", "<img src=", ">"],
    *['<img src="a.svg">', "<style>", "</style>", "url(", "%00", "&#0;", "<![", "\ufdd0", "\x02", "\x0c", "\xa0"],
    size=20,
)
SCALARS = st.one_of(
    st.sampled_from([None, True, 0, 3, 1.5, "", "us", "a4", "a.svg", "..", "calcs", "HEAD", "\0", "[", "!"]),
    st.text(max_size=3),
    st.dates(),
)
KEYS = st.one_of(st.sampled_from(["logo", "file", "title", "by", "revision", "digits", "also", "total"]), SCALARS)
VALUES = st.recursive(
    SCALARS, lambda part: st.lists(part, max_size=2) | st.dictionaries(KEYS, part, max_size=2), max_leaves=4
)
YAML = soup(
    *["id: ", "title: ", "calc: ", "by: ", "docs_dir: ", "nav: ", "plugins: ", "calcbook: ", "INHERIT: ", "<<: ", "? "],
    *[
        "\n",
        "\n  ",
        "- ",
        *"[]{},\"'|#",
        "&a ",
        "*a",
        "!ENV ",
        "!!binary ",
        "!!int ",
        "!!timestamp ",
        "!!bool ",
        "!!set ",
    ],
    *["0405", "2024-13-45", "a", "\\ud800", "\\0", "digits: "],
    size=8,
)
CELLS = soup(
    *",,;;\t\n\n\" .-'%", "1", "2,5", "1e999", "a", "P (kN)", "[m]", "sep=;\n", "#N/A", "Total", "\r\n", size=16
)


def assert_answered(page, files=None):
    report = run_page(page, files=files)
    json.dumps(report.json, allow_nan=False)
    assert all(each["message"] and each["line"] >= 1 for each in report.json["diagnostics"])


def assert_typeset(page):
    with tempfile.TemporaryDirectory() as folder:
        calc_run = CalcRun(Path(folder), page, {"a.svg": DRAWING, "é.svg": DRAWING})
        assert all(each.message for each in review(calc_run.project, [calc_run.path]))
        assert "\ufdd0" not in calc_run.markup


def assert_configured(config):
    with tempfile.TemporaryDirectory() as folder:
        write_files(folder, {"mkdocs.yml": config, "calcs/01.md": page_of("x = 1 m / 3"), "a.svg": DRAWING})
        code, printed, complaints = command("eval", Path(folder, "calcs/01.md"), "--no-code")
    assert (code, "x = " in printed) == (0, True) or (code, "error: " in complaints) == (2, True)


@examples(80)
@given(st.sampled_from(["x = 2 {}", "x = 2 [{}]", "x = 2 m -> {}", "x = [1, 2] {}", "x = 2 m | also={}"]), UNITS)
def test_units(statement, unit):
    assert_answered(page_of(statement.format(unit)))


@examples(80)
@given(st.sampled_from(["```calc {}\nx = 1 / 3\n```", "```calc\ncheck 1 < 2 | {}\n```", "`= 1 / 3 | {}`"]), OPTIONS)
def test_options(page, options):
    assert_answered(page.format(options))


@examples(100)
@given(PROSE)
def test_pages(prose):
    assert_typeset(prose)


@examples(60)
@given(YAML | st.dictionaries(st.sampled_from(["id", "title", "calc", "by"]), VALUES).map(yaml.safe_dump))
def test_front_matter(front):
    assert_typeset(f"---\n{front}\n---\n<!-- checks -->\n\n{page_of('check 1 < 2')}")


@examples(40)
@given(st.binary(max_size=20), st.sampled_from([b"", b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf", b"```calc\n"]))
def test_bytes(content, start):
    assert_answered(start + content)


@examples(400)
@given(LATEX, st.booleans())
def test_latex(latex, display):
    with suppress(CalcError):
        formula = from_latex(latex, display)
        assert write_formula(formula, 37, Medium()).startswith("<")
        assert "\n" not in to_typst(formula)


@examples(80)
@given(
    st.dictionaries(st.sampled_from(PLUGIN_OPTIONS), VALUES, max_size=2),
    st.dictionaries(st.sampled_from(["docs_dir", "nav", "exclude_docs", "markdown_extensions"]), VALUES, max_size=1),
)
def test_plugin_options(options, site):
    assert_configured(
        yaml.safe_dump({"docs_dir": "calcs", "plugins": [{"calcbook": options}], **site}, sort_keys=False)
    )


@examples(60)
@given(YAML)
def test_the_text_of_mkdocs_yml(config):
    assert_configured(config)


@examples(80)
@given(CELLS, st.sampled_from(["utf-8", "utf-16"]), st.sampled_from(["t.csv", "t.txt", "t.xlsx"]))
def test_data(cells, encoding, name):
    assert_answered(page_of(f't = read("{name}")\ntable t\nx = sum(t.P)\ny = t[1]'), {name: cells.encode(encoding)})
