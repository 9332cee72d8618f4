"""Indexes, sorted vectors and searches that would meet other rows than their own."""

import pytest

from support import assert_refused, assert_warned, run

FILES = {
    "t.csv": "mark,L (m),g\nB1,4,a\nB2,6,b\nB3,8,a\nB4,12,c\n",
    "cases.csv": "mark,case,M\nB1,D,1\nB2,D,2\nB1,L,9\nB2,L,3\n",
    "other.csv": "mark,w\nB2,1\nB1,7\nB4,2\nB3,3\n",
    "bars.csv": "name,d (mm)\nA,16\nB,20\nC,20*\nD,-\n",
    "sizes.csv": "d (mm),A\n16,1\n20,2\n20*,3\n",
}
GIVEN = """t = read("t.csv")
c = read("cases.csv")
s = sort(t, -t.L)
m = ["a", "b", "c"]
P = [3, 1, 2] kN
W = 10 * P
schedule m, P
  Q = 2 * P
end
"""
LINE = GIVEN.count("\n") + 1


def run_after(lines):
    return run(GIVEN + lines, files=FILES)


@pytest.mark.parametrize(
    "lines",
    [
        'x = t.mark[argmax(t.L[t.g == "a"])]',
        'x = t[argmin(2 * t[t.g != "a"].L)]',
        "x = s.mark[argmax(t.L)]",
        "x = t.mark[argmax(s.L)]",
        "x = t.mark[argmax(t.L[2:4])]",
        'x = t.mark[t.g == "a"][argmax(t.L[t.g != "a"])]',
        "i = argmax(t.L)\nx = s.mark[i]",
        "name(i) = s.mark[i]\nx = name(argmax(t.L))",
        "x = m[argmax(P[P < 3 kN])]",
        "x = m[argmax(Q[2:3])]",
        "x = sort(m, P)[argmax(P)]",
        "x = m[argmax(sort(W, P))]",
    ],
)
def test_an_index_is_refused_on_other_rows(lines):
    assert_refused(run_after(lines), LINE + lines.count("\n"), "found among other rows")


def test_an_index_is_doubted_in_a_table_of_another_order():
    assert_warned(run_after('u = read("other.csv")\nx = t.mark[argmax(u.w)]'), LINE + 1, "another order")


@pytest.mark.parametrize(
    ("lines", "value"),
    [
        ('a = t[t.g == "a"]\nx = a.mark[argmax(a.L)]', "B3"),
        ("i = argmin(s.L)\nx = s[i].mark", "B1"),
        ("x = t.mark[argmax(t.L[1:3])]", "B3"),
        ("x = t.mark[argmax(join(t.L[2:4]))]", "B3"),
        ("x = t.mark[argmax(t.L[2:4]) + 1]", "B4"),
        ('x = c.M[c.case == "D"][argmax(c.M[c.case == "L"])]', 1),
        ("x = m[argmin(Q)]", "b"),
        ("x = m[P < 3 kN][argmax(P[P < 3 kN])]", "c"),
        ("x = sort(m, P)[argmax(sort(Q, P))]", "a"),
        ("x = sort(P) + sort(Q, P)", [3, 6, 9]),
        ("x = join(sort(P)) + Q", [7, 4, 7]),
        ("x = sort(P) * [1, 10, 100]", [1, 20, 300]),
        ("x = sort(P) * (1 .. len(P)) / len(P) * 3", [1, 4, 9]),
        ("S = sort(P)\nx = S[2:3] - S[1:2]", [1, 1]),
        ("x = sort([4, 3, 2, 1] m, -t.L) + s.L", [13, 10, 9, 8]),
        ("x = any(t.mark == t.g)", False),
        ('w = ["b", "a", "c"]\nx = any(m[i] == w[i] for i = 1 .. len(m))', True),
    ],
)
def test_rows_that_belong_together_are_quiet(lines, value):
    report = run_after(lines)
    assert (report.value("x"), report.warnings) == (value, [])


@pytest.mark.parametrize(
    "line",
    [
        "plot sort(Q) against P as points",
        "x = sort(P) + Q",
        "x = W - sort(P)",
        "x = max(sort(P), W)",
        "x = W[sort(P) > 1 kN]",
        "x = interp(2 kN, sort(P), W)",
        "table m, sort(P)",
    ],
)
def test_a_sorted_typed_vector_is_doubted_beside_an_unsorted_one(line):
    assert_warned(run_after(line), LINE, "different orders")


@pytest.mark.parametrize("formula", ["any(m == w)", "all(m != w)", "any(m == w and P > 0)", "any(t.g[1:3] == w)"])
def test_a_vector_is_not_searched_for_in_a_named_list(formula):
    assert_refused(run_after(f'w = ["b", "c", "a"]\nx = {formula}'), LINE + 1, "two readings")


@pytest.mark.parametrize(("file", "arguments"), [("bars.csv", '20 mm, "d"'), ("sizes.csv", "20 mm")])
def test_lookup_warns_of_an_unread_key_that_could_be_its_own(file, arguments):
    assert_warned(run(f'u = read("{file}")\nx = lookup(u, {arguments})', files=FILES), 2, r"passes over.*20\*")


def test_a_first_column_may_hold_other_unread_keys():
    report = run('u = read("sizes.csv")\nx = lookup(u, 16 mm).A', files=FILES)
    assert (report.value("x"), report.warnings) == (1, [])
