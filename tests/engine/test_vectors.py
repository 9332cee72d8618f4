"""Lists, ranges, indexes and loops."""

import pytest

from support import assert_refused, run


@pytest.mark.parametrize(
    ("calc", "value", "unit"),
    [
        ("x = [1 ft, 6 in]", [1, 0.5], "ft"),
        ("x = [1, 2] m * [3, 4] kN", [3, 8], "kN*m"),
        ("x = 12 / [3, 4] + 1", [5, 4], ""),
        ("x = 2^[1, 3]", [2, 8], ""),
        ("x = 2 .. 5", [2, 3, 4, 5], ""),
        ("x = 3 .. 1 by -1", [3, 2, 1], ""),
        ("x = 0 .. 0.3 by 0.1", [0, 0.1, 0.2, 0.3], ""),
        ("x = 6 in .. 1 ft by 3 in", [6, 9, 12], "in"),
        ("n = 3\nx = [i^2 for i = 1 .. n]", [1, 4, 9], ""),
        ("v = [5, 6, 7] m\nx = v[1]", 5, "m"),
        ("v = [5, 6, 7]\nx = v[2:3]", [6, 7], ""),
        ("v = [5, 6, 7]\nx = v[len(v)]", 7, ""),
        ("K = [[1, 2], [3, 4]]\nx = K[2, 1]", 3, ""),
        ("K = [[1, 2], [3, 4]]\nx = K[1, :]", [1, 2], ""),
        ("w = [2, 3] kN\nh = [4, 5] m\nx = sum(w[i] * h[i] for i = 1 .. 2)", 23, "kN*m"),
        ("x = sum(i for i = 1 .. 100)", 5050, ""),
        ("x = sum(sum(i * j for j = 1 .. i) for i = 1 .. 2)", 7, ""),
        ("i = 10\nx = sum(i for i = 1 .. 3) + i", 16, ""),
    ],
)
def test_vector(calc, value, unit):
    report = run(calc)
    assert (report.value("x"), report["x"]["unit"]) == (pytest.approx(value, rel=1e-9, abs=0), unit)
    assert not report.warnings


def test_labels_mix_text_and_numbers():
    report = run('level = ["roof", 2]\nx = level[1]\ny = 1 if level == "roof" else 0')
    assert [report.value(name) for name in ("level", "x", "y")] == [["roof", 2], "roof", [1, 0]]


MISTAKES = {
    "unlike lengths": ("x = [1, 2] + [1, 2, 3]", 1, "vector of 2 with a vector of 3"),
    "mixed dimensions": ("x = [1 m, 2 kN]", 1, "list a length with a force"),
    "unit on the last element only": ("x = [1, 2 m]", 1, "unit missing"),
    "unit given twice": ("x = [1 m, 2 m] ft", 1, "unit already"),
    "ragged rows": ("x = [[1, 2], [3]]", 1, "cannot list"),
    "list of matrices": ("x = [[[1]]]", 1, "not matrices"),
    "matrix of labels": ('x = [["a"], ["b"]]', 1, "not a matrix"),
    "label with a unit": ('x = ["a", 2 m]', 1, "list text with a length"),
    "zero in one element": ("x = 1 / [1, 0]", 1, "division by zero in element 2"),
    "range of lengths without a step": ("x = 1 m .. 3 m", 1, "`by`"),
    "step that misses the end": ("x = 1 m .. 4 m by 2 m", 1, "misses the end"),
    "zero step": ("x = 1 .. 3 by 0", 1, "cannot be zero"),
    "step of another kind": ("x = 1 m .. 3 m by 1", 1, "step through a length"),
    "range counting down": ("x = 3 .. 1", 1, "negative step"),
    "range between vectors": ("x = [1, 2] .. 3", 1, "single values"),
    "huge range": ("x = 1 .. 1e12", 1, "more elements than the limit"),
    "index zero": ("v = [1, 2]\nx = v[0]", 2, "start at 1"),
    "negative index": ("v = [1, 2]\nx = v[-1]", 2, "len\\(x\\)"),
    "index past the end": ("v = [1, 2]\nx = v[3]", 2, "outside 1 to 2"),
    "fractional index": ("v = [1, 2]\nx = v[1.5]", 2, "whole number, not 1\\.5"),
    "index with a unit": ("v = [1, 2]\nx = v[1 m]", 2, "whole number, not a length"),
    "index of a single value": ("v = 1\nx = v[1]", 2, "only a vector"),
    "two indexes of a vector": ("v = [1, 2]\nx = v[1, 1]", 2, "one index"),
    "matrix as an index": ("v = [1, 2]\nx = v[[[1], [2]]]", 2, "not a matrix"),
    "empty slice": ("v = [1, 2]\nx = v[2:1]", 2, "empty"),
    "slice between vectors": ("v = [1, 2]\nx = v[v:2]", 2, "ends of a slice"),
    "index in round brackets": ("v = [1, 2]\nx = v(1)", 2, "v\\[1\\]"),
    "loop in the wrong function": ("x = sqrt(i for i = 1 .. 2)", 1, "does not take `for`"),
    "loop over one value": ("x = sum(i for i = 3)", 1, "takes a vector"),
    "mean of vector terms": ("x = mean([i, i] for i = 1 .. 2)", 1, "single values"),
    "loop variable outside its loop": ("y = sum(i for i = 1 .. 2)\nx = i", 2, "`i` is not defined"),
    "too much work": (
        "v = 1 .. 5e4\nx = sum(sum(v[i] * j for i = 1 .. len(v)) for j = v)",
        2,
        "more work than the limit",
    ),
}


@pytest.mark.parametrize(("calc", "line", "words"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_refused(calc, line, words):
    assert_refused(run(calc), line, words)
