"""Bilinear interpolation."""

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from support import assert_refused, assert_warned, run

GRID = "[1, 2, 4], [10, 20, 30], [[0.8, 0.6, 0.5], [1, 0.7, 0.55], [1.3, 0.9, 0.6]]"
FILES = {
    "loads.csv": "span (m),3 ft (kN),6 ft (kN),9 ft (N)\n4,10,20,30000\n2,30,50,-\n",
    "commas.csv": "r (-);0,5;1,5\n1;1,0;2,0\n2;3,0;4,0\n",
    "unsure.csv": "r (-);1.125;2.125\n1;1;2\n2;3;4\n",
    "angles.csv": "r (-),0° (-),30° (-)\n1,1,2\n2,3,4\n",
    "bare.csv": "r (-),0°,30°\n1,1,2\n2,3,4\n",
    "percent.csv": "r (-),5 (%),10 (%)\n1,1,2\n2,3,4\n",
    "open.csv": "r (-),0.5,≥ 1\n1,1,2\n2,3,4\n",
    "named.csv": ",1,2\nA,1,2\nB,3,4\nC,3,4\n",
    "words.csv": "r (-),1,2,3\n1,1,2,NP\n2,3,4,NP\n3,5,6,7\n",
    "heat.csv": "r (-),100 degC (-),500 degC (-)\n1,1,0.6\n2,1,0.8\n",
}


@pytest.mark.parametrize("seed", range(4))
def test_it_agrees_with_scipy_whichever_way_the_axes_run(seed):
    random = np.random.default_rng(seed)
    xs, ys = (np.cumsum(random.uniform(0.1, 2, count)).round(3) - 3 for count in (4, 5))
    xs, ys = xs[:: (-1) ** seed], ys[:: (-1) ** (seed // 2)]
    cells = random.uniform(-50, 50, (4, 5)).round(2)
    x, y = (np.r_[random.uniform(-5, 8, 30), axis[:4]] for axis in (xs, ys))
    lines = [["x (m)", *(f"{each} s (kN)" for each in ys)], *np.c_[xs, cells].tolist()]
    report = run(
        f"x = {(1000 * x).tolist()} mm\ny = {y.tolist()} s\nt = read('t.csv')\n".replace("'", '"')
        + f"a = interp2_clamped(x, y, {xs.tolist()} m, {ys.tolist()} s, {cells.tolist()} kN)\n"
        + "b = interp2_clamped(x, y, t)",
        files={"t.csv": "\n".join(",".join(map(str, line)) for line in lines)},
    )
    wanted = RegularGridInterpolator((xs, ys), cells)((x.clip(xs.min(), xs.max()), y.clip(ys.min(), ys.max())))
    assert report.value("a") == pytest.approx(wanted)
    assert report.value("b") == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        (f"interp2(2.5, 14, {GRID})", 0.945),
        (f"interp2([1, 4], 30, {GRID})", [0.5, 0.6]),
        (f"interp2(1, [15, 25], {GRID})", [0.7, 0.55]),
        (f"interp2([3, 9], 10, {GRID}) if [3, 9] < 5 else 0", [1.15, 0]),
        ("interp2(0.5, 0.5, [0, 1], [0, 1], [[10, 20], [30, 40]] degC)", 25),
        ('interp2(3 m, 4.5 ft, read("loads.csv"))', 27.5),
        ('interp2(3 m, 72 in, read("loads.csv"))', 35),
        ('interp2(4 m, 7.5 ft, read("loads.csv"))', 25),
        ('interp2(1.5, 1, read("commas.csv"))', 2.5),
        ('interp2(1, 15 deg, read("angles.csv"))', 1.5),
        ('interp2(1, 1.5, read("words.csv"))', 1.5),
        ('interp2(1, 572 degF, read("heat.csv"))', 0.8),
    ],
)
def test_result(formula, value):
    report = run(f"x = {formula}", files=FILES)
    assert report.value("x") == pytest.approx(value)
    assert not report.warnings


@pytest.mark.parametrize(
    ("formula", "words"),
    [
        (f"interp2(5, 14, {GRID})", "5 is outside the range of the rows, 1 to 4.*interp2_clamped"),
        (f"interp2(2, [10, 9], {GRID})", "range of the columns, 10 to 30 in element 2"),
        (f"interp2(2 m, 14, {GRID})", "a length among rows"),
        (f"interp2([1, 2], [10, 20, 30], {GRID})", "cannot pair"),
        ("interp2(1, 1, [1, 2], [1, 2, 3], [[1, 2], [3, 4], [5, 6]])", "need a 2×3 matrix.*transpose"),
        ("interp2(1, 1, [1, 1], [1, 2], [[1, 2], [3, 4]])", "rows must rise or fall"),
        ("interp2(1, 1, [1], [1, 2], [[1, 2]])", "at least 2 rows"),
        ("interp2(1, 1, [1, 2], [1, 2])", "cannot take 4 arguments"),
        ("interp2(1, 1, [[1, 2], [3, 4]])", "for its table"),
        ('interp2(3 m, 7 ft, read("loads.csv"))', "row 3, column `9 ft`: the cell holds `-`"),
        ('interp2(3 m, 4, read("loads.csv"))', "among headings that are each a length"),
        ('interp2(1, 2, read("unsure.csv"))', "`1.125` is ambiguous"),
        ('interp2_clamped(1, 0.2, read("bare.csv"))', "unit of the heading or of its cells"),
        ('interp2_clamped(1, 7 %, read("percent.csv"))', "in % among headings that have no unit"),
        ('interp2(1, 0.7, read("open.csv"))', "`≥ 1` of `open.csv` is not a number"),
        ('interp2(1, 1, read("named.csv"))', "`column_1`, is text"),
        ('interp2(3, 3, read("words.csv"))', "column `3` of `words.csv` is text"),
    ],
)
def test_mistake_is_refused(formula, words):
    assert_refused(run(f"x = {formula}", files=FILES), 1, words)


def test_kelvins_that_look_like_a_change_are_doubted():
    assert_warned(run('x = interp2_clamped(1, 50 K, read("heat.csv"))', files=FILES), 1, "taken as a temperature")


def test_an_integral_finds_a_narrow_ridge_along_either_axis():
    statements = """
    s = [0, 7.31, 7.311, 7.312, 20]
    Z = [[0, 0, 1000, 0, 0], [0, 0, 1000, 0, 0]]
    t = read("t.csv")
    a = integral(interp2(0.5, y, [0, 1], s, Z) for y = 0 .. 20)
    b = integral(interp2(x, 0.5, s, [0, 1], transpose(Z)) for x = 0 .. 20)
    c = integral(interp2(0.5, y, t) for y = 0 .. 20)
    """
    report = run(statements, files={"t.csv": "x (-),0,7.31,7.311,7.312,20\n0,0,0,1000,0,0\n1,0,0,1000,0,0\n"})
    assert [report.value(name) for name in "abc"] == pytest.approx([1, 1, 1])
