"""How a system of equations is printed."""

import random
import re

import pytest

from calcbook.notation.linear import linear
from calcbook.notation.printer import numeric
from calcbook.records.model import Solution
from calcbook.syntax import tree
from support import command, page_of
from support.calcs import run_calc
from support.mathml_reader import read_forms

SYSTEM = "L = 6 m\nA(u, v) = u * v\nx, y = root(a + b == L, A(a, b) - 8 m^2 for a = 0 m .. L / 2, b = 0 m .. 9 m)"


def text_of(folder, statements):
    (folder / "01-case.md").write_text(page_of(statements), "utf-8")
    code, out, _ = command("text", folder / "01-case.md")
    assert code == 0
    return re.sub(r"\s+", " ", out)


def test_the_page_has_the_equations_the_ranges_the_solution_and_both_sides(tmp_path):
    text = text_of(tmp_path, SYSTEM)
    parts = ["a + b = L", "A(a, b) − 8 m² = 0", "a from 0 m to L / 2 = 3 m", "x = a = 2 m", "y = b = 4 m"]
    parts += ["2 m + 4 m = 6 m ⇒ 6 m = 6 m", "A(2 m, 4 m) − 8 m² = 0 ⇒ 0 m² = 0 m²", "2 m × 4 m = 8 m²"]
    assert re.search(".*".join(map(re.escape, parts)), text), text


@pytest.mark.parametrize(("show", "has_equations"), [("formula", True), ("result", False)])
def test_show_leaves_out_the_sides_and_then_the_equations(tmp_path, show, has_equations):
    text = text_of(tmp_path, f"{SYSTEM} | show={show}")
    assert ("a + b = L" in text, "Both sides" in text, "4 m" in text) == (has_equations, False, True)


def test_an_unknown_is_not_traced_to_a_value_of_its_name(tmp_path):
    run = run_calc(tmp_path, "a = 5\nx, y = root(a + b == 1, a == b for a = 0 .. 1, b = 0 .. 1)")
    assert 'data-name="a"' not in run.markup.partition("cb-cases")[2]


def test_sides_that_do_not_print_alike_are_only_nearly_equal(tmp_path):
    run = run_calc(tmp_path, "x, y = root(tan(a * 1 rad)^2, b == 1 for a = 3 .. 4, b = 0 .. 2) | digits=15")
    result = run.one(Solution).system.balances[0].result
    assert (result.operators == ("==",)) == (linear(result.operands[0]) == "0")


@pytest.mark.parametrize("seed", range(3))
def test_a_checker_gets_each_side_from_its_printed_numbers(tmp_path, seed):
    """The sides are steep in the unknowns, so four digits of those would not do."""
    chance = random.Random(seed)
    power, offset, ratio = chance.randint(5, 60), chance.uniform(50, 900), chance.uniform(1.5, 9)
    equations = f"(a / 1 m)^{power} == {ratio:.3f}, (b - {offset:.1f} kip) * a == {ratio:.2f} kip * 1 m"
    run = run_calc(tmp_path, f"x, y = root({equations} for a = 1 m .. 2 m, b = 0 kip .. 1000 kip) -> mm, kN")
    for balance in run.one(Solution).system.balances:
        forms = tree.Compare((tree.Number("0"), *balance.substituted.operands, *balance.result.operands), ("==",) * 4)
        values = read_forms([f"<math>{numeric(forms).markup}</math>"], {})
        assert values == pytest.approx([values[-1]] * 4, rel=2e-3)
