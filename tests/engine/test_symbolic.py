"""Closed forms, against finite differences and quadrature of the same formula in plain Python."""

import math
import random
from contextlib import suppress

import pytest
from scipy.integrate import quad

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.symbolic.operations import _time_limit
from support import assert_refused, assert_warned, page_of, run

GIVEN = "a = 1300 mm\nL = 10 ft\nw = 2.5 kN/m\n"
A, L, W, FOOT = 1.3, 3.048, 2.5, 0.3048
# Plain functions of a length, in the language and in Python.
SHAPES = {
    "x / L": lambda x: x / L,
    "(x / 1 ft)^2": lambda x: (x / FOOT) ** 2,
    "(1 - x / a)^3": lambda x: (1 - x / A) ** 3,
    "abs(x - a) / L": lambda x: abs(x - A) / L,
    "max(x - a, 0) / 50 cm": lambda x: max(x - A, 0) / 0.5,
    "min(x, a) / L": lambda x: min(x, A) / L,
    "(x / a if x < a else 25 %)": lambda x: x / A if x < A else 0.25,
    "sin(pi * x / L)": lambda x: math.sin(math.pi * x / L),
    "exp(-x / a)": lambda x: math.exp(-x / A),
    "(x / 1 ft)^0.75": lambda x: (x / FOOT) ** 0.75,
    "ln(1 + x / a)": lambda x: math.log(1 + x / A),
    "atan(x / L) / 1 rad": lambda x: math.atan(x / L),
}


@pytest.mark.parametrize("seed", range(16))
def test_derivative_is_the_finite_difference(seed):
    chance = random.Random(seed)
    (one, f), (two, g), (three, h) = chance.sample(list(SHAPES.items()), 3)
    places = [chance.uniform(0.2, 1.2), chance.uniform(1.4, 3)]
    report = run(
        f"{GIVEN}p(x) = {one}\nM(x) = w * L^2 * (p(x) * ({two}) - ({three}) / (2 + p(x)^2))\n"
        f"V(x) = diff(M(x), x)\ny = [V(x) for x = {places} m] -> kN"
    )

    def moment(x):
        return W * L**2 * (f(x) * g(x) - h(x) / (2 + f(x) ** 2))

    assert report.value("y") == pytest.approx([(moment(x + 1e-6) - moment(x - 1e-6)) / 2e-6 for x in places], rel=1e-6)


@pytest.mark.parametrize("shape", list(SHAPES)[:9])
def test_integral_is_the_quadrature(shape):
    start, end = (random.Random(shape).uniform(*ends) for ends in ((0.1, 1.2), (1.4, 3)))
    report = run(
        f"{GIVEN}b = {start} m\nc = {end / FOOT} ft\nq(x) = w * ({shape})\nR(x) = integrate(q(x), x)\n"
        "y = integrate(q(x) for x = b .. c) -> kN\nz = R(c) - R(b) -> kN"
    )
    expected = W * quad(SHAPES[shape], start, end, points=[A])[0]
    assert [report.value("y"), report.value("z")] == pytest.approx([expected] * 2)


@pytest.mark.parametrize("operation", ["simplify", "expand", "factor"])
def test_rewriting_keeps_the_value(operation):
    report = run(f"{GIVEN}y = {operation}(w * (L - a)^2 * (L^2 - a^2) / (2 * (L + a)) + w * (3 ft)^3) -> kN*m^2")
    assert report.value("y") == pytest.approx(W * (L - A) ** 3 / 2 + W * (3 * FOOT) ** 3)


VALUES = {
    "shear from moment": ("M(x) = 3 kN/m * x * (8 m - x) / 2\nV(x) = diff(M(x), x)\ny = V(1 m) -> kN", 9),
    "second derivative": ("f(x) = x^4\ng(x) = diff(f(x), x, 2)\ny = g(3)", 108),
    "chain through a closed form": ("f(x) = x^3\ng(x) = diff(f(x), x)\nh(x) = diff(g(2 * x), x)\ny = h(1)", 24),
    "at the value that the name has": ("x = 3\ny = diff(x^2, x)", 6),
    "by an angle in degrees": ("f(t) = diff(sin(t), t)\ny = f(60 deg)", 0.5),
    "sign of a root": ("x = -2\ny = simplify(sqrt(x^2))", 2),
    "logarithm of lengths": ("a = 2 m\nb = 5 m\ny = integrate(1 / x for x = a .. b)", math.log(2.5)),
    "the special exponent": ("n = -1\ny = integrate(x^n for x = 1 .. 2)", math.log(2)),
    "limits reversed": ("a = 2\ny = integrate((3 if x < a else 0) for x = 5 .. 0)", -6),
    "limits in a vector": ("F(x) = integrate(1 / t^2 for t = 1 .. x)\ny = F([1, 2, 4])", [0, 0.5, 0.75]),
    "solved for the moment": ("f = 20 MPa\nz = 5 cm\nI = 1e6 mm^4\ny = isolate(f == M * z / I, M) -> N*m", 400),
    "the positive solution": ("S = 9 m^2\ny = isolate(S == pi * r^2, r > 0)", 3 / math.sqrt(math.pi)),
    "cube root of a negative value": ("c = -8\ny = isolate((x - 1)^3 == c, x)", -1),
    "cube root with a minus sign": ("c = 16 m^3\ny = isolate(2 * x^3 + c == 0, x)", -2),
    "power that is a name": ("n = 1.5\ny = isolate(x^n == 8, x)", 4),
    "solution of zero": ("a = 0 m\ny = isolate(2 * x == a, x)", 0),
    "own function of a built-in name": ("sin(x) = 2 * x\nf(x) = diff(sin(x), x)\ny = f(1)", 2),
}


@pytest.mark.parametrize(("calc", "expected"), VALUES.values(), ids=VALUES)
def test_value(calc, expected):
    assert run(calc).value("y") == pytest.approx(expected)


MISTAKES = {
    "across a pole": ("a = -1\ny = integrate(1 / x^2 for x = a .. 1)", "cannot be confirmed"),
    "across a pole in one element": ("F(x) = integrate(1 / t^2 for t = -1 .. x)\ny = F([-0.5, 1])", "be confirmed"),
    "form for one sign alone": ("a = 2\nF(x) = integrate(1 / (x^2 + a), x)", "no closed form"),
    "form for one period alone": ("F(x) = integrate(abs(sin(x)), x)", "no closed form"),
    "solution that squaring made": ("a = -3\ny = isolate(sqrt(x) == a, x)", "no solution.*gives 9"),
    "solution of the wrong sign": ("a = -3\ny = isolate(2 * x == a, x > 0)", "no solution with `x > 0`"),
    "two solutions": ("y = isolate(x^2 == 4, x)", "2 solutions.*x > 0"),
    "real solutions written with i": ("y = isolate((x^3 - 3 * x + 1) * (x - 5) == 0, x)", "4 solutions"),
    "factor that is not solved": ("a = 1\ny = isolate((x - 2) * (x^5 - 3 * x + a) == 0, x)", "more solutions"),
    "power that turns out even": ("n = 2\ny = isolate((x - 5)^n == 4, x)", "more than one solution.*7 and 3"),
    "solutions over a stretch": ("a = 0\ny = isolate(max(0, x) == a, x)", "more than one solution"),
    "periodic solutions": ("y = isolate(sin(x) == 1, x)", "more than one solution"),
    "unknown that is absent": ("a = 1\ny = isolate(a == 2, x)", "not in this equation"),
    "value that does not follow": ("x = 2\nM = x^2\ny = diff(M, x)", "does not follow `x`"),
    "captured name as the variable": ("x = 2\ng(t) = t * x\nh(x) = diff(g(x), x)", "`x` means something else"),
    "captured name as a parameter": ("k = 2\ng(x) = k * x\nh(x, k) = diff(g(x), x)", "`k` means something else"),
    "captured name redefined": ("k = 2\ng(x) = k * x\nk = 3\nh(x) = diff(g(x), x)", "`k` means something else"),
    "pi redefined": ("pi = 3\ny = integrate(1 / (1 + x^2) for x = 0 .. 1)", "built-in `pi`"),
    "cosine redefined": ("cos(x) = 2 * x\nf(x) = diff(sin(x), x)", "built-in `cos`"),
    "through a table of points": ("f(x) = diff(interp(x, [0, 1], [0, 2]), x)", "cannot follow `x` through `interp`"),
    "recursion": ("f(n) = 1 if n < 1 else n * f(n - 1)\ng(x) = diff(f(x), x)", "calls itself"),
    "order of zero": ("f(x) = diff(x, x, 0)", "order"),
    "huge power": ("f(x) = expand((x + 1)^5000)", "limit"),
}


@pytest.mark.parametrize(("calc", "words"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_refused(calc, words):
    assert_refused(run(calc), calc.count("\n") + 1, words)


def test_positive_solution_with_a_negative_rival_warns_unless_it_is_asked_for():
    report = run("n = 2\ny = isolate(x^n == 9, x)\nz = isolate(x^n == 9, x > 0)")
    assert_warned(report, 2, "both 3 and -3.*`x > 0`")
    assert (report.value("y"), report.value("z")) == (3, 3)


def test_imported_function_needs_the_names_that_it_uses():
    files = {"0100-beam.md": page_of("w = 3 kN/m\nM(x) = w * x^2 / 2")}
    shear = "V(x) = diff(M(x), x)\ny = V(2 m) -> kN"
    assert run(f"from 0100 import M, w\n{shear}", files=files).value("y") == pytest.approx(6)
    assert_refused(run(f"from 0100 import M\n{shear}", files=files), 2, "import `w` too")
    assert_refused(run(f"from 0100 import M\nw = 1 kN/m\n{shear}", files=files), 3, "means something else")


def test_work_past_the_time_limit_costs_only_its_own_line(monkeypatch):
    monkeypatch.setattr(limits, "SYMBOLIC_SECONDS", 0.05)
    report = run("f(a, b, c, d) = expand((a + b + c + d + 1)^90)\ny = 2")
    assert_refused(report, 1, "longer than the limit")
    assert report.json["values"]["y"]["value"] == 2


def test_the_time_limit_holds_though_its_first_interruption_is_dropped():
    def work():
        with suppress(BaseException):
            while True:
                pass
        while True:
            pass

    with pytest.raises(CalcError, match="longer than the limit"), _time_limit(0.05):
        work()
