"""Seeded families of hard extremes, each with an answer in closed form or from NumPy."""

import math
import random

import numpy as np
import pytest

from calcbook.engine.domain import DomainError
from calcbook.engine.extremes.region import Axis, Region
from calcbook.engine.extremes.solver import extreme
from calcbook.engine.values import Quantity
from calcbook.engine.watch import Watch
from support import run
from support.fuzzing import is_long_run, long_run


def drawn(rng, low, high):
    return float(f"{rng.uniform(low, high):.6g}")


def decades(rng, low, high):
    return float(f"{10 ** rng.uniform(low, high):.4g}")


def narrow_bell(rng):
    place, width, height = drawn(rng, 7, 9.9), decades(rng, -6, -1), drawn(rng, 1.001, 3)
    return f"exp(-(x - 1)^2) + {height} * exp(-((x - {place}) / {width})^2)", "0 .. 10", height, place


def narrow_tent(rng):
    place, width = drawn(rng, 1, 9), decades(rng, -6, -1)
    return f"x / 10 + 2 * max(0, 1 - abs(x - {place}) / {width})", "0 .. 10", 2 + place / 10, place


def nearly_equal_peaks(rng):
    one, other, margin = drawn(rng, 1, 4), drawn(rng, 6, 9), rng.choice((-1, 1)) * decades(rng, -9, -3)
    formula = f"max(1 - (x - {one})^2, {1 + margin!r} - 3 * (x - {other})^2)"
    return formula, "0 .. 10", max(1, 1 + margin), other if margin > 0 else one


def resonance(rng):
    damping, end = decades(rng, -5, -0.5), decades(rng, 0.3, 4)
    peak = 1 / (2 * damping * math.sqrt(1 - damping**2))
    return f"1 / sqrt((1 - x^2)^2 + (2 * {damping} * x)^2)", f"0 .. {end}", peak, math.sqrt(1 - 2 * damping**2)


def damped_wave(rng):
    decay, rate = decades(rng, -3, 0), drawn(rng, 2, 30)
    place = math.atan(rate / decay) / rate
    return (
        f"exp(-{decay} * x) * sin({rate} rad * x)",
        "0 .. 10",
        math.exp(-decay * place) * math.sin(rate * place),
        place,
    )


def polynomial(rng):
    roots = [drawn(rng, -3, 3) for _ in range(rng.randint(3, 9))]
    curve = np.polynomial.Polynomial.fromroots(roots)
    place = max([min(roots), max(roots), *curve.deriv().roots().real], key=curve)
    formula = " * ".join(f"(x - ({root}))" for root in roots)
    return formula, f"{min(roots)} .. {max(roots)}", math.prod(place - root for root in roots), place


def beside_a_jump(rng):
    place, sign = drawn(rng, 1, 9), rng.choice(("<", "<="))
    return f"(x^2 if x {sign} {place} else 0.5 - x)", "0 .. 10", place**2, place


def beside_a_root_sign(rng):
    slope = decades(rng, 0, 5)
    return f"sqrt(x) - {slope} * x", "0 .. 3", 1 / (4 * slope), 1 / (4 * slope**2)


def at_any_scale(rng):
    length, size = decades(rng, -8, 8), decades(rng, -20, 20)
    return (
        f"{size} * x / {length} * exp(-x / {length})",
        f"0 .. {length * decades(rng, 0.5, 6):.3g}",
        size / math.e,
        length,
    )


def between_poles(rng):
    low, high = drawn(rng, -5, 0), drawn(rng, 1, 5)
    return f"-1 / (x - ({low})) - 1 / ({high} - x)", f"{low} .. {high}", -4 / (high - low), (low + high) / 2


def in_a_table(rng):
    places = sorted({0.0, 10.0, *(drawn(rng, 0, 10) for _ in range(12))})
    values = [drawn(rng, -5, 5) for _ in places]
    return f"interp(x, {places}, {values})", "0 .. 10", max(values), places[values.index(max(values))]


def point_loads(rng):
    """The moment in a simple span of 10, which is greatest under one of its loads."""
    loads = [(drawn(rng, 1, 9), drawn(rng, 0.5, 9.5)) for _ in range(4)]
    reaction = sum(load * (10 - at) / 10 for load, at in loads)
    moment, place = max((reaction * x - sum(load * max(0, x - at) for load, at in loads), x) for _, x in loads)
    return (
        f"{reaction!r} * x" + "".join(f" - {load} * max(0, x - {at})" for load, at in loads),
        "0 .. 10",
        moment,
        place,
    )


LINES = [
    *(narrow_bell, narrow_tent, nearly_equal_peaks, resonance, damped_wave, polynomial, beside_a_jump),
    *(beside_a_root_sign, at_any_scale, between_poles, in_a_table, point_loads),
]


def assert_found(formula, ranges, value, places, seed, closeness):
    """Every other case is turned over, and is a minimum."""
    function, sign = ("minimum", -1) if seed % 2 else ("maximum", 1)
    names = [f"p_{at}" for at in range(len(places))]
    statement = f"top, {', '.join(names)} = {function}({sign} * ({formula}) for {ranges})"
    report = run(statement)
    assert not report.errors, statement
    assert report.value("top") == pytest.approx(sign * value, rel=1e-8, abs=0), statement
    assert [report.value(name) for name in names] == pytest.approx(places, rel=closeness, abs=0), statement
    assert not [each for each in report.warnings if "place" in each["message"]], statement


@pytest.mark.parametrize("family", LINES)
def test_an_interval(family):
    for seed in range(40) if is_long_run() else [LINES.index(family) % 2]:
        formula, interval, value, place = family(random.Random(seed))
        assert_found(formula, f"x = {interval}", value, [place], seed, 1e-6)


def spike_beside_a_hill(rng):
    a, b, width, slant = drawn(rng, 6, 9.5), drawn(rng, 1, 9), decades(rng, -4, -1), drawn(rng, -2, 2)
    spike = f"exp(-((a - {a})^2 + (b - {b} + {slant} * (a - {a}))^2) / {width}^2)"
    return f"max(1 - ((a - 2)^2 + (b - 3)^2) / 200, 1.01 * {spike})", "a = 0 .. 10, b = 0 .. 10", 1.01, [a, b]


def kinked_ridge(rng):
    a, steepness = drawn(rng, 0.5, 1.5), decades(rng, 0, 1.3)
    return f"2 - (a - {a})^2 - {steepness} * abs(b - a^2)", "a = 0 .. 2, b = -1 .. 3", 2, [a, a * a]


def edge_of_a_jump(rng):
    p, q = drawn(rng, 0.5, 3), drawn(rng, 0.5, 3)
    size = math.hypot(p, q)
    formula = f"({p} * a + {q} * b if a^2 + b^2 {rng.choice(('<', '<='))} 1 else -1)"
    return formula, "a = 0 .. 1.5, b = 0 .. 2", size, [p / size, q / size]


def on_a_face_or_a_corner(rng):
    centre = [rng.choice((drawn(rng, -3, 0), drawn(rng, 1, 2), drawn(rng, 3, 5))) for _ in "abc"]
    nearest = [min(max(each, 1), 2) for each in centre]
    formula = "".join(f" - ({name} - ({each}))^2" for name, each in zip("abc", centre, strict=True))
    return f"50{formula}", "a = 1 .. 2, b = 1 .. 2, c = 1 .. 2", 50 - math.dist(centre, nearest) ** 2, nearest


def in_a_triangle(rng):
    side, power = drawn(rng, 1, 9), rng.randint(1, 4)
    a, b = side * power / (power + 1), side / (power + 1)
    return f"a^{power} * b", f"a = 0 .. {side}, b = 0 .. {side} - a", a**power * b, [a, b]


def unlike_scales(rng):
    a, b = decades(rng, -6, -3), decades(rng, 5, 9)
    formula = f"-a / {a} - {a} / a - b / {b} - {b} / b - (a * {b} / ({a} * b) - 1)^2"
    return formula, f"a = {a / 30:.3g} .. {a * 300:.3g}, b = {b / 100:.3g} .. {b * 50:.3g}", -4, [a, b]


def many_hills(rng):
    """Of the crests along a, which are too many for the first grid, the last whole one is highest."""
    rate = drawn(rng, 26, 30)
    a = (4 * math.tau + math.asin(0.01 / rate)) / rate
    return f"cos({rate} rad * a) + a / 100 + b", "a = 0 .. 1, b = 0 .. 1", math.cos(rate * a) + a / 100 + 1, [a, 1]


SLOW_BOXES = [spike_beside_a_hill, edge_of_a_jump, kinked_ridge, on_a_face_or_a_corner, unlike_scales]


@pytest.mark.parametrize(
    "family", [in_a_triangle, many_hills, *(pytest.param(family, marks=long_run) for family in SLOW_BOXES)]
)
def test_a_box(family):
    for seed in range(5) if is_long_run() else [10]:
        assert_found(*family(random.Random(seed)), seed, 1e-5)


def greatest_unseen(function):
    """The maximum from 0 to 3 of a function that shows no gauges, as one in Python does not."""

    def formula(values):
        watch = Watch()
        watch.is_blind = True
        return Quantity(function(values[0].magnitude)), watch

    return extreme(Region([Axis("x", lambda _: (Quantity(0.0), Quantity(3.0)), True)], formula, 1)).value.magnitude


@pytest.mark.parametrize("place", [2.4518643133425284, 1.2345678912])
def test_features_that_no_gauge_shows(place):
    assert greatest_unseen(lambda x: x if x < place else -x) == pytest.approx(place, rel=1e-9)
    assert greatest_unseen(lambda x: 3 - abs(x - place) ** 0.5) == pytest.approx(3, rel=1e-5)
    assert greatest_unseen(lambda x: 1 / ((x - place) ** 2 + 1e-8)) == pytest.approx(1e8, rel=1e-9)
    with pytest.raises(DomainError, match="cannot be found"):
        greatest_unseen(lambda x: x - math.log(abs(x - place) + 1e-300))
