"""The audit of branches, iterations and choices."""

import pytest

from support.audits import found


@pytest.mark.parametrize(
    "statements",
    [
        "a = 2\nb = 3\nif a > 5\ncheck b > 1\nend",
        "a = 2\nrequire a > 1",
        "a = 1\nk = 3\nif a > 0\nk = 5\nend\ncheck k > 1",
        "a = 2\nb = 3\nif a > 1\nb = 4\nelse\nb = b + 1\nend\ncheck b > 1",
        "a = 1\ne = 0.1\niterate from x = a until x - prev(x) < e\nx = prev(x) / 2\nend",
        "v = [1, 2]\nk = 3\nchoose t from v for least c\nc = k * t\ncheck t > 1\nend",
        "x = [1, 4]\nk = 2\nschedule x\nif x > 2\nz = k\nelse\ny = 1\nend\nend",
        "x = [1, 4]\nschedule x for greatest y as worst\ny = 2 * x\nz = 3 * x\ntable y\nend\ncheck worst.z > 1",
        "x = [1, 4]\ny = [2, 3]\nschedule x\nschedule y\nz = x * y\nend\nend",
        "x = [1, 4]\ns_0 = 1\nschedule x from s = s_0\ns = prev(s) + x | show=none\nend",
    ],
)
def test_what_a_block_uses_is_used(statements):
    assert found("unused", statements) == []


def test_import_in_a_branch_not_taken_is_a_use():
    assert found("unused", "a = 2", "if 1 > 2\nfrom 01 import a\ncheck a > 1\nend") == []


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ("a = 2\nif a > 1\nb = 2 * a\nend", ["1:3 b"]),
        ("a = 2\nb = 3\nif a > 5\ncheck a > 1\nend", ["1:2 b"]),
        ("choose t from [1, 2]\nc = 2 * t\ncheck t > 1\nend", ["1:2 c"]),
    ],
)
def test_what_a_block_leaves_idle_is_found(statements, expected):
    assert found("unused", statements) == expected


def test_waiver_in_a_branch_not_taken_is_not_stale():
    assert found("stale", 'if 1 > 2\na = 1 | waive=unused("For the record")\nend') == []


def test_number_in_a_branch_needs_no_description():
    assert found("undescribed", "if 1 < 2\nk = 1\nend\ncheck k > 0") == []
