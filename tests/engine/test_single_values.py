"""Single values and the elements of vectors are computed alike, and NumPy's own warnings never reach the user."""

import json
import subprocess
import sys
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from support import assert_refused, page_of, run, write_files

SCRIPT = """
from calcbook.cli.main import main
main(["eval", "1-case.md", "--json"])
"""


def in_a_new_process(folder, statements):
    """Returns the report of these statements, and what was written to stderr."""
    write_files(folder, {"1-case.md": page_of(statements)})
    done = subprocess.run([sys.executable, "-c", SCRIPT], cwd=folder, capture_output=True, text=True, check=True)
    return json.loads(done.stdout), done.stderr.strip()


def test_arithmetic_and_roots_of_single_values(tmp_path):
    report, besides = in_a_new_process(tmp_path, "a = 3 m\nc = sqrt(a^2 + (4 m)^2) - a / 3\nz = a - a")
    assert (report["values"]["c"]["value"], report["values"]["z"]["value"], besides) == (4, 0, "")


@pytest.mark.parametrize("statement", ["b = exp(1000)", "b = [1e300, 1] * 1e300", "b = 10^[1, 400]"])
def test_an_overflow_is_reported_without_a_warning_from_numpy(tmp_path, statement):
    report, besides = in_a_new_process(tmp_path, f"a = 1 + 1\n{statement}")
    assert ("overflow" in report["diagnostics"][0]["message"], besides) == (True, "")


@given(st.decimals("0.01", "1000", places=2), st.decimals("-6", "6", places=1))
def test_a_power_is_the_same_for_a_single_value_and_for_an_element(base, exponent):
    report = run(f"a = {base}^({exponent})\nv = [{base}]^({exponent})")
    expected = pytest.approx(float(Decimal(base) ** Decimal(exponent)), rel=1e-13, abs=0)
    assert (report.value("a"), report.value("v")[0]) == (expected, expected)


@pytest.mark.parametrize("base", ["({})", "[{}]"])
def test_both_refuse_the_same_powers(base):
    for number, exponent, words in (
        ("0", "-1", "division by zero"),
        ("-8", "1 / 3", "complex"),
        ("-9", "999", "overflow"),
    ):
        assert_refused(run(f"a = {base.format(number)}^({exponent})"), 1, words)
    assert run(f"a = {base.format(-2)}^(0.1 * 3 * 10)").value("a") in (-8, [-8])
