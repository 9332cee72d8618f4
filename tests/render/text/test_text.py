"""How a calc reads as plain text."""

import difflib
import re
import textwrap

import pytest

from calcbook.notation.latex import from_latex
from calcbook.render.text.maths import in_line
from support import command, page_of
from support.regional import GERMAN, calc_in


def text_of(folder, statements):
    (page := folder / "0900-case.md").write_text(page_of(statements), "utf-8")
    code, text, complaints = command("text", page)
    assert code == 0, complaints
    return text


@pytest.mark.parametrize(
    "passage",
    [
        """
        Moment                                                  [AISC Table 3-23]  (1.1)
            M = w · L² / 8
              = 2 klf × (14 ft)² / 8
              = 49 kip·ft
              = 66.44 kN·m
        """,
        """
        Length factor                                                              (1.2)
            k = ⎧ 1      if L ≤ 10 ft
                ⎩ 1.25   otherwise
            Is L ≤ 10 ft? No: 14 ft > 10 ft
            k = 1.25
        """,
        """
        Stiffness
            K = ⎡ 1,200   −600 ⎤ kip/in
                ⎣  −600  1,800 ⎦
        """,
        """
        Length                                                                     (2.2)
              L ≤ 12 ft
            ⇒ 14 ft > 12 ft                                           1.17 ██████████ NG
            This NG is an expected finding.
        """,
        """
        Roof           2.5
        Floor      1,250
        ──────────────────
        Total      1,252.5
        """,
        """
        │ Second tab
        │ Inside the second.
        """,
    ],
)
def test_passage(beam_text, passage):
    assert textwrap.dedent(passage) in beam_text


@pytest.mark.parametrize(
    "words",
    [
        *("Calc 02 Project Mill Lane Job no. J-204 Client Harbour Board Firm Span & Co Revision C", "Status DRAFT"),
        *("Checked Not checked", "Not for construction", "the code <https://code.example/a?b=1&c=2>"),
        *("The moment is 49 kip·ft, or wL² / 8", "~~struck~~", "Live[^2]", "[^2] A footnote from a table."),
        *("[picture: plan.svg]", "f(x) 0 to 4 1 to 13 • 2 ft 2 7", "▸ B2 2 15 15 1.50 NG", "☑ Done task"),
    ],
)
def test_words(beam_text, words):
    assert words in " ".join(beam_text.split())


@pytest.mark.parametrize(
    ("latex", "text"),
    [
        (r"\frac{a}{bc}", "a / (bc)"),
        (r"\frac{1}{2}bh", "(1 / 2)bh"),
        (r"2\frac12", "2 1/2"),
        (r"\frac{a+b}{c-d}", "(a + b) / (c − d)"),
        (r"\frac{\sin x}{x}", "(sin x) / x"),
        (r"\frac{\sum_i x_i}{n}", "(∑[i] x_i) / n"),
        (r"a-\frac{-b}{c}", "a − (−b / c)"),
        (r"\frac{a}{(b+c)^2}", "a / (b + c)²"),
        (r"{ab}^2", "(ab)²"),
        (r"e^{-\zeta t}", "e^(−ζt)"),
        (r"x_{i+1}", "x_(i+1)"),
        (r"w_x h_x^k", "w_x h_x^k"),
        (r"\sqrt{2}x", "√2 x"),
        (r"\sqrt{2x}", "√(2x)"),
        (r"\binom{n}{2}", "(n choose 2)"),
        (r"1{,}200 f'_c", "1,200f′_c"),
        (r"\begin{bmatrix}1&2\\3&4\end{bmatrix}", "[[1, 2], [3, 4]]"),
    ],
)
def test_latex_keeps_its_meaning_on_one_line(latex, text):
    assert in_line(from_latex(latex, True)).replace("\xa0", " ") == text


def test_a_changed_input_changes_only_the_lines_that_show_it(tmp_path):
    calc = "a = {} m  # One\nb = 3 m  # Two\nA = a * b  # Area\np = 4 * b  # Round"
    old, new = (text_of(tmp_path, calc.format(each)).splitlines() for each in (2, 12345.5))
    added = [" ".join(line[2:].split()) for line in difflib.ndiff(old, new) if line.startswith("+ ")]
    assert added == ["One a = 12,345.5 m", "= 12,345.5 m × 3 m", "= 37,037 m²"]


def test_wide_table_and_matrix_are_set_in_parts(tmp_path):
    rows = [[1000 * row + column + 0.125 for column in range(12)] for row in (1, 2)]
    vectors = [f"v_{at} = [{one}, {other}]" for at, (one, other) in enumerate(zip(*rows, strict=True))]
    table = f"table {', '.join(f'v_{at}' for at in range(12))} | digits=7"
    text = text_of(
        tmp_path, "\n".join([f"K = {[row[:8] for row in rows]}", *(f"{v} | show=none" for v in vectors), table])
    )
    assert max(map(len, text.splitlines())) <= 80
    matrix, table = (
        {float(n.replace(",", "")) for n in re.findall(r"\d,\d{3}\.125", part)} for part in text.split("Table")
    )
    assert (matrix, table) == ({*rows[0][:8], *rows[1][:8]}, {*rows[0], *rows[1]})


def test_regional_settings_hold(tmp_path):
    statements = "v = [1.5, 2000] kN\nF = max(v) * 1.25  # Force\ncheck F <= 2000 kN  # Strength"
    page = calc_in(tmp_path, statements, **GERMAN | {"verdict_words": {"ok": "erfüllt", "ng": "nicht erfüllt"}})
    text = " ".join(command("text", page)[1].split())
    assert "= max([1,5; 2.000] kN) · 1,25 = 2.500 kN" in text
    assert "1,25 ██████████ nicht erfüllt" in text


def test_empty_subheading_takes_no_lines(tmp_path):
    assert re.search(r"a = 1\n\n +b = 2", text_of(tmp_path, "a = 1\n#\nb = 2"))
