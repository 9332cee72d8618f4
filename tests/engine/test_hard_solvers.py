"""Roots and integrals of generated formulas, against mpmath. A hard one is right or refused; an ordinary one is right.

Each generator takes a source of chance, and returns a formula in `x`, its range and the true answer. For a root that
is the list of all the roots in the range.
"""

import random

import mpmath as mp
import pytest

from support import HEAD_LINES, run

CASES = 5  # For each generator.


def decades(chance, low, high):
    return float(f"{10 ** chance.uniform(low, high):.3g}")


def somewhere(chance, low=1, high=9):
    return round(chance.uniform(low, high), 4)


def quad(function, *points):
    with mp.workdps(20):
        return float(mp.quad(function, [mp.mpf(point) for point in points]))


def bisected(function, low, high):
    with mp.workdps(40):
        low, high = mp.mpf(low), mp.mpf(high)
        is_rising = function(low) < 0
        for _ in range(100):
            middle = (low + high) / 2
            low, high = (middle, high) if (function(middle) < 0) == is_rising else (low, middle)
        return float(low)


def real_roots(coefficients, low, high):
    with mp.workdps(40):
        roots = mp.polyroots(coefficients, maxsteps=500, extraprec=200)
    return [float(root.real) for root in roots if abs(root.imag) < 1e-30 and low <= root.real <= high]


# Shapes of unit width about u = 0, with the half-width beyond which they are nil. All but the first are continuous.
SHAPES = [
    ("(1 if U * U < 1 else 0)", lambda u: 1, 1),
    ("max(0, (1 - U) * (1 + U))", lambda u: 1 - u**2, 1),
    ("sqrt(max(0, 1 - U * U))", lambda u: mp.sqrt(1 - u**2), 1),
    ("(1 - min(1, abs(U)))", lambda u: 1 - abs(u), 1),
    ("exp(-U * U)", lambda u: mp.exp(-(u**2)), 9),
    ("U^2 * exp(-U^4)", lambda u: u**2 * mp.exp(-(u**4)), 4),
    ("2^(-U * U)", lambda u: 2 ** -(u**2), 9),
    ("(tanh(U + 1) - tanh(U - 1))", lambda u: mp.tanh(u + 1) - mp.tanh(u - 1), 20),
    ("(erf(U + 2) - erf(U))", lambda u: mp.erf(u + 2) - mp.erf(u), 9),
    ("1 / (1 + U * U)^8", lambda u: (1 + u**2) ** -8, 20),
]


def narrow_feature(chance):
    (text, shape, reach), place, width = chance.choice(SHAPES), somewhere(chance), decades(chance, -6, -1.5)
    formula = f"x / 5 + {text.replace('U', f'((x - {place}) / {width})')} / {width}"
    return formula, (0, 10), 10 + quad(shape, -reach, -1, 0, 1, reach)


def feature_on_a_wave(chance):
    height = 1 - decades(chance, -6, -2)
    half = mp.acos(height)
    return f"max(0, sin(x * 1 rad) - {height!r})", (0, 10), 2 * quad(lambda u: mp.cos(u) - height, -half, half)


def near_singular_end(chance):
    power, gap = round(chance.uniform(0.2, 2.5), 2) + 0.005, decades(chance, -14, -2)
    formula, start = chance.choice([(f"1 / x^{power}", gap), (f"(x + {gap})^(-{power})", 0)])
    return formula, (start, 1), ((1 + mp.mpf(gap) - start) ** (1 - power) - mp.mpf(gap) ** (1 - power)) / (1 - power)


def blunted_singularity(chance):
    place, power, gap = somewhere(chance), round(chance.uniform(0.3, 0.95), 2), decades(chance, -14, -3)
    area = sum((side + mp.mpf(gap)) ** (1 - power) - mp.mpf(gap) ** (1 - power) for side in (place, 10 - place))
    return f"1 / (abs(x - {place}) + {gap})^{power}", (0, 10), area / (1 - power)


def singular_ends(chance):
    first, second = (round(chance.uniform(-0.9, 1.5), 2) for _ in range(2))
    return f"x^({first}) * (1 - x)^({second})", (0, 1), mp.beta(first + 1, second + 1)


def huge_bound(chance):
    order, rate, bound = chance.randint(0, 6), decades(chance, -2, 4), decades(chance, 6, 30)
    return f"x^{order} * exp(-{rate} * x)", (0, bound), mp.factorial(order) / mp.mpf(rate) ** (order + 1)


def huge_bounds(chance):
    place, bound = somewhere(chance, -50, 50), decades(chance, 5, 20)
    formula, area = chance.choice(
        [("exp(-U^2)", mp.sqrt(mp.pi)), ("1 / (1 + U^2)^2", mp.pi / 2), ("exp(-abs(U))", 2), ("max(0, 1 - U^2)", 4 / 3)]
    )
    return formula.replace("U", f"(x - ({place}))"), (-bound, bound * chance.choice([1, 3])), area


def divergent(chance):
    place, power = chance.choice([0, 10, somewhere(chance)]), chance.choice([1, 1.01, 1.5, 2, 3])
    return f"{decades(chance, 0, 8)} + x + {decades(chance, -6, 0)} / abs(x - {place})^{power}", (0, 10), None


def beam_load(chance):
    start, end = sorted(somewhere(chance) for _ in range(2))
    formula = f"(3 + (x if {start} < x < {end} else 0)) * min(x, 10 - x)"
    return (
        formula,
        (0, 10),
        quad(lambda x: (3 + x * (start < x < end)) * min(x, 10 - x), *sorted([0, start, 5, end, 10])),
    )


def damped_wave(chance):
    rate, decay = decades(chance, 0, 1.3), decades(chance, -2, 0)
    area = mp.im((mp.exp(10 * mp.mpc(-decay, rate)) - 1) / mp.mpc(-decay, rate))
    return f"exp(-{decay} * x) * sin({rate} rad * x)", (0, 10), area


def resonance(chance):
    damping = decades(chance, -2.5, -0.5)
    area = quad(lambda x: 1 / ((1 - x**2) ** 2 + (2 * damping * x) ** 2), 0, 0.9, 1, 1.1, 10)
    return f"1 / ((1 - x^2)^2 + (2 * {damping} * x)^2)", (0, 10), area


def wind_profile(chance):
    power, height = round(chance.uniform(0.1, 0.6), 3), decades(chance, 1, 2.7)
    return f"x * (x / 10)^{power}", (0, height), quad(lambda x: x * (x / 10) ** power, 0, height)


def circular_segment(chance):
    radius = decades(chance, -2, 2)
    level = radius * chance.uniform(-1, 0.9)
    area = quad(lambda x: 2 * x**2 * mp.sqrt(abs(radius**2 - x**2)), level, radius)
    return f"2 * x^2 * sqrt({radius}^2 - x^2)", (level, radius), area


def close_roots(chance):
    first = somewhere(chance)
    roots = [first, first + decades(chance, -7, -1), first + decades(chance, -1, 0) + 0.1]
    return " * ".join(f"(x - {root!r})" for root in roots), (0, decades(chance, 1.1, 5)), roots


def roots_beside_an_end(chance):
    roots = [chance.choice([0, decades(chance, -12, -9)]), decades(chance, -8, -2), *chance.choice([[], [0.5]])]
    return " * ".join(f"(x - {root})" for root in roots), (0, 1), roots


def root_beside_a_pole(chance):
    pole, weight = somewhere(chance, 1, 7), decades(chance, -8, -1)
    return (
        f"x + {weight} / (x - {pole}) - 8",
        (0, 10),
        real_roots([1, -8 - mp.mpf(pole), 8 * mp.mpf(pole) + weight], 0, 10),
    )


def roots_in_a_notch(chance):
    (text, _, _), place, width = chance.choice(SHAPES[1:]), somewhere(chance, 1, 7), decades(chance, -6, -1.5)
    return f"x - 8 + 30 * {text.replace('U', f'((x - {place}) / {width})')}", (0, 10), [place, 8]


def jump(chance):
    place, gap = somewhere(chance), decades(chance, -4, 1)
    return f"x^3 - {place}^3 + ({gap} if x > {place} else -{gap})", (0, decades(chance, 1, 9)), []


def flat_tail(chance):
    formula = chance.choice(["exp(-x)", "exp(-x^2)", "1 - tanh(x)", "1 - erf(x)", "x / sqrt(1 + x^2) - 1", "0.5^x"])
    return formula, (0, decades(chance, 1, 9)), []


def near_miss(chance):
    return f"(x - {somewhere(chance)})^2 + {decades(chance, -14, -2)}", (0, 10), []


def channel_depth(chance):
    width, flow = decades(chance, 0, 1.3), decades(chance, -1, 1.5)
    depth = bisected(lambda x: width * x * (width * x / (width + 2 * x)) ** (mp.mpf(2) / 3) - flow, 0, 100)
    return f"{width} * x * ({width} * x / ({width} + 2 * x))^(2 / 3) - {flow}", (chance.choice([0, 0.01]), 100), [depth]


def friction_factor(chance):
    roughness, reynolds = decades(chance, -6, -2), decades(chance, 4, 8)
    factor = bisected(lambda x: x**-0.5 + 2 * mp.log10(roughness / 3.7 + 2.51 / reynolds / x**0.5), 0.001, 0.1)
    return f"1 / sqrt(x) + 2 * log10({roughness} / 3.7 + 2.51 / ({reynolds} * sqrt(x)))", (0.001, 0.1), [factor]


def neutral_axis(chance):
    steel, load = decades(chance, -0.5, 0.5), decades(chance, -1, 0.5)
    depth = bisected(lambda x: 8 * min(x, 1) + steel * max(-1, min(1, 1.5 * (x - 0.9) / x)) - load, 0.001, 2)
    return f"8 * min(x, 1) + {steel} * max(-1, min(1, 1.5 * (x - 0.9) / x)) - {load}", (0.001, 2), [depth]


def catenary(chance):
    sag = decades(chance, 0, 1.5)
    return f"x * (cosh(50 / x) - 1) - {sag}", (1, 1e4), [bisected(lambda x: x * (mp.cosh(50 / x) - 1) - sag, 1, 1e4)]


def cubic(chance):
    linear, constant = decades(chance, -2, 2), decades(chance, -3, 6)
    bound = decades(chance, 2.1, 6)
    return f"x^3 + {linear} * x - {constant}", (-bound, bound), real_roots([1, 0, linear, -constant], -bound, bound)


HARD_INTEGRALS = [narrow_feature, feature_on_a_wave, near_singular_end, blunted_singularity, singular_ends]
HARD_INTEGRALS += [huge_bound, huge_bounds, divergent]
ORDINARY_INTEGRALS = [beam_load, damped_wave, resonance, wind_profile, circular_segment]
HARD_ROOTS = [close_roots, roots_beside_an_end, root_beside_a_pole, roots_in_a_notch, jump, flat_tail, near_miss]
ORDINARY_ROOTS = [channel_depth, friction_factor, neutral_axis, catenary, cubic]


def answers(solver, generator, count=CASES):
    """Yields each case's statement, the truth, and our answer, which is None if it was refused."""
    chance = random.Random(generator.__name__)
    cases = [generator(chance) for _ in range(count)]
    lines = [f"{solver}({formula} for x = {first!r} .. {last!r})" for formula, (first, last), _ in cases]
    report = run("\n".join(f"a_{at} = {line}" for at, line in enumerate(lines)))
    errors = {error["line"] - HEAD_LINES - 1: error["message"] for error in report.errors}
    for at, (line, (_, _, truth)) in enumerate(zip(lines, cases, strict=True)):
        if at in errors:
            assert "root" in errors[at] or "converge" in errors[at], (line, errors[at])
        yield line, truth, None if at in errors else report.json["values"][f"a_{at}"]["value"]


def name_of(generator):
    return generator.__name__


@pytest.mark.parametrize("generator", HARD_INTEGRALS + ORDINARY_INTEGRALS, ids=name_of)
def test_integral(generator):
    for line, truth, answer in answers("integral", generator):
        if answer is not None or generator in ORDINARY_INTEGRALS:
            assert truth is not None, line
            assert answer == pytest.approx(float(truth), rel=1e-6, abs=0), line


@pytest.mark.parametrize("generator", HARD_ROOTS + ORDINARY_ROOTS, ids=name_of)
def test_root(generator):
    for line, roots, answer in answers("root", generator):
        if answer is not None or generator in ORDINARY_ROOTS:
            assert [answer] == pytest.approx(roots, rel=1e-9, abs=0), line
