"""An expression keeps the value that Python gives it, or becomes a note."""

import math

import numpy as np
import pytest

from support.once import convert, terms

GIVEN = ["a = 7", "b = 2.5", "n = 2", "v = array([3.0, 1.0, 4.0, 1.5])", "w = [10, 20, 30]"]
GIVEN += ["Q = array([[4.0, 1.0], [2.0, 3.0]])", "u = array([1.0, 2.0])"]
NUMPY = {name: getattr(np, name) for name in np.__all__ if name not in ("min", "max", "abs", "round")}


def by_python(expression, given=GIVEN):
    names = {**NUMPY, "LA": np.linalg, "range": lambda *ends: list(range(*ends))}  # As in Python 2.
    exec("\n".join([*given, f"x = {expression}"]), names)
    return np.asarray(names["x"], dtype=float)


SAME = """
    3/4; a/n; -a**2; (-a)**2; 2**3**2; (2**3)**2; 2**-n; a - (b - n); a/(b*n); a/b*n; a/(b/n); -(a + b); a - -b; +a
    -a // n; -a % n; a % -b; 7.3 // n; .5 + 5. + 1e2 + 1.e1 + 0x10; pow(a + 1, n); int(-b); int(b); float(a)/n
    log(a); log10(a); log2(a); log(e); exp(b); sqrt(a); abs(-v); pi*b; floor(-b); ceil(b); round(b*1.1); round(a/3, 2)
    round(1234.0, -2); sin(30); cos(b); tan(a/n); sin(v); sin(pi/6); arctan(b); arcsin(0.5)*180/pi; arctan2(-1, -a)
    degrees(arccos(0.5)); radians(a); sin(radians(30)); degrees(b); tanh(b)
    v[0]; v[-1]; v[-3]; v[n]; v[n - 1]; v[1:3]; v[:2]; v[1:]; v[:-1]; v[-2:]; v[1:99]; v[-99:2]; v[n:n + 2]; v[::-1]
    Q[0]; Q[1][0]; Q[0, 1]; Q[:, 0]; Q[-1, -2]; Q[0][:1]; Q[:1][0]; w[1:]*2; w[0]*2; [w, w][1]*2; [v, v][1]*2
    w*2; 2*w; w + w; w + [a]; [1] + [2]*3; array(w)*2; array(w) + w; u*[2, 3]; v/2; (1, 2) + (3,); w[::-1] + [1]
    sum(v); sum(a); sum(Q); cumsum(w); mean(v); len(w*2); min(v); max(a, b, n); maximum(v, 2); amin(Q)
    range(4); range(1, a); range(n)*2; arange(n)*2; arange(0, 1, 0.3); arange(9, 2, -3); arange(b, a, n)
    linspace(0, 1, 5); linspace(0, 1); zeros(n); ones(3); hypot(a, n); sign(-b); prod(v); clip(a, 0, 1)
    eye(2); [i*b for i in range(3)]; [v[i] for i in range(n)]*2
    dot(Q, Q); dot(Q, u); dot(u, Q); dot(u, u); inner(Q, Q); inner(u, Q); inner(Q, u); Q.T; u.T; diag(u); Q*2 + Q
    LA.inv(Q); LA.det(Q); LA.solve(Q, u); LA.norm(v); cross(w, [1, 0, 2])
    a if a < b else n; (a if b < a <= 7 else n)*2; (1 if a > b else 2) if not (a > 1 and (b > 3 or n == 2)) else 3
"""


@pytest.mark.parametrize("line", SAME.strip().splitlines())
def test_value_is_that_of_python(line):
    expressions = [each.strip() for each in line.split(";")]
    calc = terms(*GIVEN, *(f"x{place} = {each}" for place, each in enumerate(expressions)))
    assert calc.notes == [], calc.log
    for place, expression in enumerate(expressions):
        found = calc.report[f"x{place}"]
        assert found["unit"] == "", expression
        np.testing.assert_allclose(found["value"], by_python(expression), rtol=1e-12, strict=True, err_msg=expression)


@pytest.mark.parametrize(
    "expression",
    [
        *("a ^ n", "a << 1", "w*n", "w*b", "w/2", "w - w", "-w", "w + 1", "w < w", "max(w, w)", "max(Q)", "Q*Q"),
        *("v[::2]", "v[9]", "v[n - 3]", "v[[0, 1]]", "[w, w][0, 1]", "sum(Q, 0)", "sum(Q, axis=0)", "1j", "010"),
        *("LA.eig(Q)[1]", "LA.norm(Q)", "matrix(w)", "array(w)**-1", "[a for a in w]", "a/0", "(-a)**0.5", "1) + (2"),
        *("nowhere", "1*FT + 1*KIP", "5*LX", "floor(2.5*FT)", "7*FT % (2*IN)", "(2*PSF*IN**2).asNumber()", ""),
    ],
)
def test_what_would_differ_is_a_note(expression):
    calc = terms(*GIVEN, f"x = {expression}")
    assert calc.notes == [("Not converted", len(GIVEN) + 1)]
    assert f"[t] | x = {expression}".strip() in calc.markdown
    assert "x" not in calc.names


@pytest.mark.parametrize("matrix", ["[[5.0, 0], [0, 1]]", "[[1.0, 0], [0, 5]]", "diag([2.0, 9.0, 4.0])"])
def test_eigenvalues_keep_the_order_of_numpy(matrix):
    calc = terms(f"x = LA.eig({matrix})[0]")
    assert calc.value("x") == pytest.approx(by_python(f"LA.eig({matrix})[0].real"))
    assert calc.notes == [("Check", 1)]


@pytest.mark.parametrize(
    ("expression", "value", "unit"),
    [
        ("3.8*PSF", 3.8, "psf"),
        ("-12*KIPS/IN", -12, "kip/in"),
        ("35*IN**4", 35, "in^4"),
        ("(3*IN)**2", 9, "in^2"),
        ("6/2*FT", 3, "ft"),
        ("2*FT_KIPS", 2, "ft*kip"),
        ("0.4*G", 0.4, "g"),
        ("4/S", 4, "1/s"),
        ("array([1, 2])*KN", [1, 2], "kN"),
        ("5*DM", 0.5, "m"),
        ("(2*FT).asUnit(IN)", 24, "in"),
        ("(2*FT).asNumber()", 2, ""),
        ("(2*FT).asUnit(IN).asNumber()", 24, ""),
        ("(2*FT).asNumber(IN)", 24, ""),
        ("30*MPA.asUnit(KN/MM**2).asNumber()", 0.03, ""),
        ("40*(MM**2).asNumber()", 40, ""),
        ("500.0*PSI/(2*KSI)", 0.25, ""),
    ],
)
def test_units(expression, value, unit):
    calc = terms(f"x = {expression}")
    assert (calc.value("x"), calc.report["x"]["unit"]) == (pytest.approx(value), unit)
    assert calc.notes == []


def test_a_name_hides_a_unit_and_a_constant():
    calc = terms("G = 80.0", "pi = 3", "m = 2*MM", "x = 2*G*pi", "y = 3*M + m")
    assert (calc.value("x"), calc.value("y")) == (480, pytest.approx(3.002))


def test_a_name_that_was_not_converted_is_neither_its_old_value_nor_a_unit():
    calc = terms("a = 1", "a = spline(2)", "M = spline(3)", "x = a + 1", "y = 2*M", "a = 5", "z = a + 1")
    assert calc.notes == [("Not converted", line) for line in (2, 3, 4, 5)]
    assert "`M`, from line 3" in calc.words
    assert calc.names == {"a", "z"}
    assert calc.value("z") == 6


@pytest.mark.parametrize("change", ["v[0] = 9", "v += [1]", "a, v = 1, 2", "a = v = [3]"])
def test_a_value_that_python_changes_is_not_used_unchanged(change):
    assert terms("v = [1, 2]", change, "x = sum(v)").notes == [("Not converted", 2), ("Not converted", 3)]


def test_whole_quantities_that_python_2_would_cut_short_are_pointed_out():
    calc = terms("a = 100*KSI", "b = 8*KSI", "x = a/b", "y = 1.0*a/b", "z = a/4")
    assert calc.value("x") == 12.5
    assert calc.notes == [("Check", 3)]
    assert "12.5 into 12" in calc.words


@pytest.mark.parametrize(
    "assignments", [("x = floor(0.3/0.1)",), ("x = 20*FAHR",), ("x = 2*M", "M = 3"), ("x = 1", "x = 2")]
)
def test_doubts_are_pointed_out(assignments):
    calc = terms(*assignments)
    assert [heading for heading, _ in calc.notes] == ["Check"]
    assert "x" in calc.names


def test_formats():
    calc = convert("""
        [t] span [ft] | L = 10.0*FT
        [e] half #- 02
            a = (L /
                 2)

        [e] third
            b = L/3

        [e] count #- 02
            c = 2 + 1

        [e] hidden #- 03
            d = L/7

        [e] wrong unit #- 04
            f = L*2

        #- format | 3,3 | 1.0
        #- 01 | 2   |     | 1
        #- 02 | 2,1 | IN  | 2
        #- 03 | 2,2 |     | 0
        #- 04 | 2,2 | KIP | 3
    """)
    assert "L = 10.0 ft  # span (ft)" in calc.markdown
    assert "a = L / 2 -> in | decimals=1 show=formula  # half" in calc.markdown
    assert "b = L / 3 | decimals=3 show=result" in calc.markdown
    assert "d = L / 7 | decimals=2 show=none" in calc.markdown
    assert (calc.value("a"), calc.value("c"), calc.value("f")) == pytest.approx((60, 3, 20))
    assert calc.notes == [("Check", 15)]


def test_checks():
    calc = convert("""
        [t] | P = 30.0*KIP
        [c] strong | ok | 2
            P / (40*KIP) | <= | 1.0

        [c] weak | ok | 2
            P | < | 20*KIP
    """)
    found = [(each["description"], each["passed"], each["utilisation"]) for each in calc.report.checks]
    assert found == [("strong", True, pytest.approx(0.75)), ("weak", False, pytest.approx(1.5))]


def test_formulas_are_shown_with_their_names_and_no_units():
    calc = convert(r"""
        [y] s | tau = V*Q^2 / (I*log(t))

        [y] c = h__k / Sum(h__k,
                           (i, 0, n))

        [y] x | \frac{a}{b}

        [y] x | \nonsense{a}
    """)
    assert "show tau = V * Q^2 / (I * ln(t))" in calc.markdown
    assert "show c = h^k / sum(h^k for i = 0 .. n)" in calc.markdown
    assert r"$$\frac{a}{b}$$" in calc.markdown
    assert calc.notes == [("Not converted", 8)]


def test_a_table_drops_units_without_converting():
    calc = convert("""
        [t] | w = 2*KLF
        [t] | b = 6*IN
        [t] | L = 3*FT
        [a] moments
            s = [10, 20]
            M_s = w * s**2 / 8

        [a] areas
            row = ['a', 'b']
            A_r = array([1.0, 2.0]) * (b + L)
    """)
    assert (calc.value("M_s"), calc.report["M_s"]["unit"]) == (pytest.approx([25, 100]), "")
    assert calc.value("A_r") == pytest.approx([9, 18])
    assert calc.notes == [("Check", 8)]


def test_a_table_keeps_units_that_leave_its_figures_alone():
    calc = convert("""
        [t] | P = 40.0*KIP
        [a] shares
            bay = ['east', 'west']
            R = P * array([0.25, 0.75])

        [e] total
            total = sum(R) + 1*KIP
    """)
    assert (calc.value("total"), calc.report["total"]["unit"]) == (pytest.approx(41), "kip")
    assert calc.notes == []


def test_an_angle_is_not_converted_twice():
    calc = terms("t = arctan(1.0)", "d = t*180/pi")
    assert (calc.value("t"), calc.value("d")) == pytest.approx((math.pi / 4, 45))
