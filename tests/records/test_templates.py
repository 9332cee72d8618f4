"""A calc run afresh with other inputs."""

import pytest

from support import assert_refused, page_of, run
from support.calcs import run_calc

BEAM = """
L = 2 m  # Span
w = 4 kN/m
M = w * L^2 / 8 -> kN*m  # Midspan moment
R(x) = w * x
k = 1 m / (L - 7 m)
check M <= 10 kN*m  # Bending
check L <= 20 m | label=length
"""
FILES = {
    "0100-beam.md": page_of(BEAM) + "\nProse of the template.\n",
    "0200-bay.md": page_of("a = 1 m\nfrom 0100 import M with L = 2 * a\nM_2 = 2 * M"),
    "0300-rows.md": page_of("n = [1, 2]\nf = 1\nschedule n\nx = n * f\ncheck x < 5  # Limit\nend"),
    "0400-ring.md": page_of("a = 1\nfrom 0900 import b with c = a"),
}
VALUES = {
    "beside the plain import": ("from 0100 import M as M_A with L = 6 m\nfrom 0100 import M\ny = [M_A, M]", [18, 2]),
    "twice": ("from 0100 import M as a with L = 4 m\nfrom 0100 import M as b with w = 8 kN/m\ny = [a, b]", [8, 4]),
    "from a formula here": ("L = 300 cm\nfrom 0100 import M as y with L = 2 * L", 18),
    "names here do not leak in": ("w = 99 kN/m\nfrom 0100 import M as y with L = 4 m", 8),
    "given values do not see each other": ("L = 1 m\nfrom 0100 import M as y with L = 4 m, w = 1 kN / L", 2),
    "a function keeps the given value": ("from 0100 import R with w = 5 kN/m\ny = R(2 m)", 10),
    "a vector": ("from 0100 import M as y with L = [2, 4] m", [2, 8]),
    "a bare zero": ("from 0100 import M as y with w = 0", 0),
    "nested": ("from 0200 import M_2 as y with a = 2 m", 16),
    "with a schedule": ("from 0300 import x as y with n = [1, 2, 3], f = 2", [2, 4, 6]),
}


@pytest.mark.parametrize(("calc", "expected"), VALUES.values(), ids=VALUES)
def test_value(calc, expected):
    assert run(calc, files=FILES).value("y") == pytest.approx(expected)


@pytest.mark.parametrize(
    ("line", "outcomes"),
    [
        ("0100 import M with L = 4 m", [(True, True), (True, True)]),
        ("0100 import M with L = 6 m | show=none", [(False, False), (True, True)]),
        ('0100 import M with L = 6 m | expect=fail("Bending")', [(False, True), (True, True)]),
        ('0100 import M with L = 6 m | expect=fail("length")', [(False, False), (True, False)]),
        ('0200 import M with a = 3 m | expect=fail("Bending")', [(False, True), (True, True)]),
        ("0300 import x with f = 3", [(False, False)]),
    ],
)
def test_checks_join_the_caller(line, outcomes):
    assert [(each["passed"], each["as_expected"]) for each in run(f"from {line}", files=FILES).checks] == outcomes


ROWS = {"0100-rows.md": page_of("top = 9\nv = [1, 2, 3]\nschedule v\n  check v <= top  # Size\nend")}


@pytest.mark.parametrize(("limit", "as_expected"), [(1, False), (2, True), (3, False)])
def test_only_the_named_rows_of_a_schedule_may_fail(limit, as_expected):
    (check,) = run(f'from 0100 import v with top = {limit} | expect=fail("Size: 3")', files=ROWS).checks
    assert check["as_expected"] == as_expected


@pytest.mark.parametrize("option", ['expect=fail("Size")', "expect=fail"])
def test_a_check_in_a_schedule_is_not_expected_to_fail_without_its_rows(option):
    error = run(f"from 0100 import v with top = 1 | {option}", files=ROWS).error
    assert 'expect=fail("Size: 2", "Size: 3")' in error["text"]


@pytest.mark.parametrize(("setting", "expected"), [("a = 6 m", 18), ("0100:w = 8 kN/m", 16)])
def test_set_reaches_what_is_not_given(setting, expected):
    report = run("a = 4 m\nfrom 0100 import M with L = a", "--set", setting, files=FILES)
    assert report.value("M") == pytest.approx(expected)


def test_set_refuses_what_every_run_gives():
    report = run("a = 4 m\nfrom 0100 import M with L = a", "--set", "0100:L = 1 m", files=FILES)
    assert "would change nothing" in report.error["text"]


def test_working_is_printed_in_place_without_the_prose(tmp_path):
    page = run_calc(tmp_path, "from 0100 import M as a with L = 6 m\nfrom 0100 import M as b with L = 4 m", FILES).html
    assert page.text.count("Bending") >= 2
    assert "Midspan moment" in page.text
    assert "Prose of" not in page.text
    anchors = [each["id"] for each in page.all("[id]")]
    assert len(anchors) == len(set(anchors))


MISTAKES = {
    "computed name": ("from 0100 import M with M = 1 kN*m", "not an input.*computed"),
    "unknown name": ("from 0100 import M with l = 1 m", "not an input.*`L`"),
    "other kind": ("from 0100 import M with L = 1 kN", "a length, to a force"),
    "given twice": ("from 0100 import M with L = 1 m, L = 2 m", "given twice"),
    "fault with these inputs": ("from 0100 import M with L = 7 m", "these inputs: division by zero.*0100-beam.md:8"),
    "fault two calcs down": ("from 0200 import M with a = 3.5 m", "0200-bay.md:5.*0100-beam.md:8"),
    "unknown check": ('from 0100 import M with L = 6 m | expect=fail("Bendng")', "no check.*Bending"),
    "itself": ("from 0900 import M with L = 1 m", "cycle"),
}


@pytest.mark.parametrize(("line", "words"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_refused_once(line, words):
    assert_refused(run(f"{line}\ny = 2 * M", files=FILES), 1, words)


def test_ring_of_templates():
    assert "cycle" in run("c = 1\nb = 2\nfrom 0400 import a with a = 2", files=FILES).error["text"]
