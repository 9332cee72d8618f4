"""Names that are words, and other things that must print so that they are read rightly."""

import pytest

from calcbook.records import model
from support import run
from support.calcs import run_calc

FILES = {
    "steel_shapes.csv": "shape,A (in^2)\nW8,3\nW10,4\n",
    "wide.csv": "shape," + ",".join(f"c{n}" for n in range(1, 10)) + "\nW8,11,12,13,14,15,16,17,18,19\n",
    "truss.py": 'def solve_truss(x):\n    """Finds the bar forces."""\n    return 2\n',
}


def test_tables_rows_and_python_functions_print_as_words(tmp_path):
    statements = """
        from "truss.py" import solve_truss
        steel_shapes = read("steel_shapes.csv")
        top_chord = lookup(steel_shapes, "W8")
        heavy_ones = steel_shapes[steel_shapes.A > 3 in^2]
        N = solve_truss(top_chord) + len(heavy_ones)
        f(x) = solve_truss(x)
        check solve_truss(steel_shapes) > 1
        table solve_truss(x) for x = 1 .. 2
        schedule steel_shapes
          A_2 = lookup(steel_shapes, shape).A
          table lookup(steel_shapes, shape).A
        end
        """
    html = run_calc(tmp_path, statements, FILES, allow_code=True).html
    assert not [
        text for text in html.texts("msub") if any(word in text for word in ("truss", "shapes", "chord", "ones"))
    ]
    assert {"solve_truss", "steel_shapes", "top_chord", "heavy_ones"} <= set(html.texts("mtext"))


def test_the_list_of_notation_has_them_as_words(tmp_path):
    page = run_calc(
        tmp_path, 'from "truss.py" import solve_truss\nk_1 = 2\nt = read("wide.csv")', FILES, allow_code=True
    )
    entries = page.project.summary(page.path).entries
    assert [(each.name, each.is_word) for each in entries] == [("solve_truss", True), ("k_1", False), ("t", True)]


def test_a_parameter_stays_a_symbol(tmp_path):
    html = run_calc(tmp_path, 't_w = read("wide.csv")\nf(t_w) = 2 * t_w', FILES).html
    assert html.texts("mtext").count("t_w") == 1


def test_a_docstring_is_printed_at_the_call_alone(tmp_path):
    page = run_calc(tmp_path, 'from "truss.py" import solve_truss as go\nN = go(1)', FILES, allow_code=True)
    assert page.markup.count("Finds the bar forces.") == 1
    assert "go is a Python function in truss.py: Finds the bar forces." in page.html.texts(".cb-equation .cb-note")


@pytest.mark.parametrize(
    ("check", "result"),
    [
        ("x <= 0.01 %", "0.005 % <= 0.01 %"),
        ("0 <= x <= 0.01 %", "0 % <= 0.005 % <= 0.01 %"),
        ("x <= p", "0.005 % <= 2 %"),
        ("p <= 1", "0.02 <= 1"),
    ],
)
def test_a_check_is_shown_in_the_unit_of_its_limit(check, result):
    assert run(f"x = 1 / 20000\np = 2 %\ncheck {check}").checks[0]["result"] == result


def test_a_titled_list_is_headed_by_its_title(tmp_path):
    html = run_calc(tmp_path, 'a = 1 m\nb = 2 m\ntable [a, b] as "Length"').html
    assert html.texts("thead th") == ["Length m"]


@pytest.mark.parametrize(
    ("formula", "is_bracketed"),
    [
        ("sum(w * h)", True),
        ("sum(w[i] * h[i] for i = 1 .. 2)", True),
        ("sum(w / h * 2)", True),
        ("sum(w * 2 / h)", False),
        ("sum(w)", False),
    ],
)
def test_a_sum_over_a_product_is_bracketed(tmp_path, formula, is_bracketed):
    text = run_calc(tmp_path, f"w = [1, 2]\nh = [3, 4]\nS = {formula} | show=formula").html.one(".cb-equation").text
    assert ("(" in text.partition("∑")[2]) == is_bracketed


@pytest.mark.parametrize(
    ("use", "shown"),
    [("x = r.c2 + r.c7", ["shape", "c2", "c7"]), ("x = r.c2\nr", None), ("x = 1", None)],
)
def test_a_wide_row_prints_the_columns_in_use(tmp_path, use, shown):
    page = run_calc(tmp_path, f't = read("wide.csv")\nr = lookup(t, "W8")\n{use}', FILES)
    (row,) = [each for each in page.all(model.Equation) if each.name == "r"]
    assert list(row.members) == (shown or ["shape", *(f"c{n}" for n in range(1, 10))])
    assert ("7 other columns" in page.markup) == bool(shown)
