"""The points of plots, and their drawing."""

from xml.etree import ElementTree

import numpy as np
import pytest

from calcbook.records.model import Plot
from calcbook.render.plots import plot_svg
from calcbook.units.digits import Precision
from support import assert_refused, run
from support.calcs import run_calc

SPECTRUM = """
S(T) = 0.4 g + 0.6 g * T / 0.123 s if T < 0.123 s
       1 g if T <= 0.617 s
       0.617 g * 1 s / T otherwise  # Acceleration
"""


def has_point(curve, x, y):
    return bool(np.any(np.isclose(curve.xs, x, rtol=1e-9) & np.isclose(curve.ys, y, rtol=1e-9)))


@pytest.mark.parametrize(
    ("formula", "points"),
    [
        ("S(x * 1 s) -> g", [(0, 0.4), (0.123, 1), (0.617, 1), (4, 0.617 / 4)]),
        ("(5 if x < 1.234 else -2)", [(1.234, 5), (1.234, -2)]),
        ("abs(x - 1.234)", [(1.234, 0)]),
        ("min(2 * x, 1.234)", [(0.617, 1.234)]),
        ("floor(x, 0.7)", [(0.7, 0), (0.7, 0.7), (3.5, 2.8), (3.5, 3.5)]),
        ("interp(x, [0, 3.3, 3.31, 3.32, 4], [0, 0, 9, 0, 0])", [(3.3, 0), (3.31, 9), (3.32, 0)]),
        ("exp(-((x - 1.234) / 1e-4)^2)", [(1.234, 1)]),
    ],
)
def test_curve_passes_through_its_corners_jumps_and_peaks(tmp_path, formula, points):
    (curve,) = run_calc(tmp_path, f"{SPECTRUM}plot {formula} for x = 0 .. 4").one(Plot).curves
    assert [point for point in points if not has_point(curve, *point)] == []


def test_straight_lines_between_the_points_stay_on_the_curve(tmp_path):
    (curve,) = run_calc(tmp_path, "plot 1 / sqrt((1 - r^2)^2 + (0.04 * r)^2) for r = 0 .. 3.1").one(Plot).curves
    ratios = np.linspace(0, 3.1, 5000)
    exact = 1 / np.hypot(1 - ratios**2, 0.04 * ratios)
    assert abs(np.interp(ratios, curve.xs, curve.ys) - exact).max() < 0.005 * exact.max()


def test_units_labels_levels_and_marks(tmp_path):
    calc = f'{SPECTRUM}plot S(T) -> g, 4.903325 m/s^2 as "Limit" for T = 0 s .. 4 s -> ms at 1234 ms'
    plot = run_calc(tmp_path, calc).one(Plot)
    line, mark, level = plot.curves
    assert (str(plot.x.unit), str(plot.y.unit), plot.y.description) == ("ms", "g", "Acceleration")
    assert line.xs[-1] == pytest.approx(4000)
    assert (mark.style, *mark.xs, *mark.ys) == ("mark", pytest.approx(1234), pytest.approx(0.5))
    assert (level.style, level.title, *level.ys) == ("level", "Limit", pytest.approx(0.5))


def test_logarithmic_axis_has_points_in_every_decade(tmp_path):
    plot = run_calc(tmp_path, "plot x^-2 for x = 1e-3 .. 1e3 | log=xy").one(Plot)
    assert (plot.x.is_logarithmic, plot.y.is_logarithmic) == (True, True)
    assert np.diff(np.log10(plot.curves[0].xs)).max() < 0.1
    assert plot.curves[0].ys == pytest.approx(np.power(plot.curves[0].xs, -2.0))


def test_family_has_a_curve_for_each_value(tmp_path):
    curves = run_calc(tmp_path, "plot x / mu for x = 0 .. 8, mu = [1, 2, 4]").one(Plot).curves
    assert [each.ys[-1] for each in curves] == [8, 4, 2]


def test_vectors_share_the_units_of_the_axes(tmp_path):
    first, second = run_calc(tmp_path, "plot [1, 2] ft, [6, 18] in against [0, 100] degC -> degF").one(Plot).curves
    assert [*first.xs, *first.ys, *second.ys] == pytest.approx([32, 212, 1, 2, 0.5, 1.5])


def test_parametric_curve(tmp_path):
    (curve,) = run_calc(tmp_path, "plot 2 m * sin(t) against 2 m * cos(t) for t = 0 deg .. 360 deg").one(Plot).curves
    assert np.hypot(curve.xs, curve.ys) == pytest.approx(2)
    assert (min(curve.xs), min(curve.ys)) == pytest.approx((-2, -2))


@pytest.mark.parametrize("text", [r"$\frac$ costs $5", "</svg><script>x</script> & 100 %", r"_a $\nothing{b}$ 你好 \ "])
def test_any_label_can_be_drawn(tmp_path, text):
    calc = f'plot x as "{text}", 1 as "{text}" against 1 for x = 0 .. 2 | xlabel="{text}" ylabel="{text}"'
    plot = run_calc(tmp_path, calc).one(Plot)
    drawing = ElementTree.fromstring(plot_svg(plot.x, plot.y, plot.curves, Precision()))
    tags = {each.tag.rpartition("}")[2] for each in drawing.iter()}
    assert "path" in tags
    assert not tags & {"script", "image"}


MISTAKES = {
    "two kinds on an axis": ("x, x^2 for x = 0 m .. 1 m", "a length and an area"),
    "two units on an axis": ("x -> m, x -> ft for x = 0 m .. 1 m", "one unit"),
    "zero on a log axis": ("x for x = 0 .. 1 | log=x", "above zero"),
    "negative on a log axis": ("x - 2 for x = 1 .. 3 | log=y", "above zero"),
    "pole": ("1 / x for x = 0 .. 1", "division by zero.*x = 0"),
    "nothing swept": ("2 for x = 0 .. 1", "nothing.*depends on `x`"),
    "no abscissa": ("[1, 2]", "`for` or `against`"),
    "unequal vectors": ("[1, 2] against [1, 2, 3]", "vector of 2.*vector of 3"),
    "mark of another kind": ("x for x = 0 m .. 1 m at 5 kN", "a length and a force"),
    "too many curves": ("x * k for x = [0, 1], k = 1 .. 30", "more curves"),
    "too small to draw": ("1e-308, x for x = 1 .. 2 | log=y", "too small"),
    "too large to draw": ("x * 1e300 for x = -1e8 .. 1e8", "too large"),
}


@pytest.mark.parametrize(("plot", "words"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_refused(plot, words):
    assert_refused(run(f"plot {plot}"), 1, words)
