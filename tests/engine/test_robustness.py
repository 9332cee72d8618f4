"""Whatever is typed gives a result or a diagnostic with its place, and never a traceback."""

import json
import re
import tempfile
from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

from calcbook.project.results import results_of
from support import page_of, run_page
from support.calcs import CalcRun
from support.fuzzing import examples

QUICK = examples(200)
NAMES = 'a = 2 m\nv = [0, 2, -3] kN\nM = [[1, 2], [3, 4]]\nT = 20 degC\nt = ["x", 1]\nf(u) = 1 / u if u > 0 else u\n'
ATOMS = [
    "a", "v", "M", "T", "t", "f", "pi", "0", "1", "-2", "0.5", "400", "1e308", "1e-308", '"x"', "3/8 in", "5 K",
    "30 deg", "60 rpm", "2 Hz", "1 rev", "5 %", "1 kW", "2 A", "[1, 0, 2]", "(v > 0)", "(1 < 2)",
]  # fmt: skip
OPERATORS = ["+", "-", "*", "/", "^", "@", "<", "<=", "==", "and", "or", ".."]
CALLS = ["f", "sqrt", "abs", "ln", "tan", "acos", "atan2", "ceil", "round", "min", "sum", "cumsum", "len", "interp"]
TAILS = ["", "-> m", "-> degF", "-> rpm", "| also=us", "| units=us", "| decimals=15", "| total", "| label=x"]
TOKENS = [
    *ATOMS, *OPERATORS, *CALLS, *TAILS, *"()[],:=|#'\"\n .²φ$`",
    "if", "else", "otherwise", "not", "for", "by", "check", "show", "table", "from", "import", "as", "ft", "->",
]  # fmt: skip
PAGE = """---
calc: {digits: 3}
---
## Beam
```calc units=us
w = [1.5, 2] kip/ft  # Load $w$ [ASCE 7]
L = 12'-6 1/2"
k(x) = 1 if x <= 10 ft
       (10 ft / x)^0.5 otherwise
M = k(L) * w * L^2 / 8 -> kip*ft | also=kN*m
S = sum(M[i] for i = 1 .. len(M))
check 0 < M <= 50 kip-ft and not S == 0 | label=bending
table w, M -> kN*m | total
```
It carries `= S -> kN*m` ([[#bending]]).
"""
PIECES = re.findall(r"\w+|\W", PAGE)
FILES = {
    "b.csv": "mark,L (ft),w (klf),note\nB1,10,1.0,\nB2,20,,x\n",
    "0100-t.md": page_of("n = 2\nh = [1, 2] m\nz = h / n\ncheck z < 2 m  # Limit"),
    "own.py": "def same(x):\n    return x\n",
}
MORE_NAMES = NAMES + 'b = read("b.csv")\nfrom "own.py" import same\n'
MORE_ATOMS = [*ATOMS, *["x"] * 8, "b", "b.L", "b.w", "b.mark", "b[1]", "same", "1 .. 3", "0 m .. 2 m", "M * 1 kN/m"]
FORMULAS = [
    *(f"{name}({{}})" for name in ("inv", "det", "eigvals", "eigvecs", "norm", "diag", "transpose", "identity")),
    *(f"{name}({{}})" for name in ("read", "same", "simplify", "expand", "factor", "sqrt", "floor")),
    *(f"{name}({{}}, {{}})" for name in ("solve", "eigvals", "cross", "dot", "lookup", "join", "diff", "max")),
    *(f"{name}({{}} for x = {{}} .. {{}})" for name in ("integral", "root", "integrate")),
    *(f"{name}({{}})" for name in ("sort", "unique", "argmax", "any", "prod", "stdev", "sign", "zeros")),
    *(f"{name}({{}}, {{}})" for name in ("sort", "column", "filled", "mod", "hypot", "polyval")),
    "maximum({} for x = {} .. {})", "polyfit({}, {}, {})", "interp2({}, {}, {})", "lookup({}, {}, {})",
    "diff({}, x)", "integrate({}, x)", "isolate({} == {}, x)", "interp({}, {}, {})", "({}).L", "({})[{}]",
    "({}) * ({})", "({}) - ({})", "({}) @ ({})", "({})^({})", "({} if x < {} else {})",
]  # fmt: skip
STATEMENTS = [
    "y = {}", "g(x) = {}\ny = g({})", "show y = {}", "check {} <= {}", "table {}, {} | total", "table {} | across",
    "table {} for x = {}", "table {} for x = {}, y = {}", "plot {} against {}", "plot {} for x = {} at {}",
    "plot {}, x for x = 1 .. 2, y = {} | log=xy", "schedule {}\ny = {}\nend",
    "schedule b\nx = L\ny = {}\ncheck {}\nend",
    "schedule b\nx = 2\ntable w, {} | total\nend", "from 0100 import z with n = {}", "from 0100 import * with h = {}",
    "figure same({})", "if {}\ny = {}\nelse if {}\nfail \"No\"\nend\nz = y", "require {}",
    "iterate from x = {} until {} | passes=3\nx = prev(x)\ny = {}\nend", "choose x from {} for least {}\ncheck {}\nend",
    "schedule b from x = {} for greatest {} as top\nx = {}\nend\ntop",
    "schedule b\nif L > 15 ft\ny = {}\nend\ntable y, {}\nend\nx = y\ntable y, {} | total",
    "schedule b\nchoose x from {}\ny = {}\ncheck {}\nend\nend\ny",
    "schedule b\nschedule v as top\nx = v\ny = {}\ncheck {}\nend\nend\ntable y",
    "y = {} -> m | empirical=m,kN", "plot {} against {} as points",
]  # fmt: skip
LONG_PAGE = page_of("""
    b = read("b.csv")
    S = [[2, -1], [-1, 1]] kN/m
    u = solve(S, [1, 2] kN) -> mm
    M(x) = 2 kN/m * x^2 if x < 1 m else 2 kN*m
    V(x) = diff(M(x), x)
    c = root(M(x) == 1 kN*m for x = 0 m .. 2 m)
    table M(x) * k -> kN*m as "Moment" for x = 0 m .. 2 m by 1 m, k = [1, 2] | across
    schedule b, u | row="B1"
      y = L / u
      check L < 15 ft | expect=fail("B2")
      table L -> m, y | total=y
    end
    iterate from s = 1 until abs(s - prev(s)) < 0.1
      s = prev(s) / 2
    end
    if s < 1
      choose r from b, n from 1 .. 2 for least n
        require L > 0
        check n * r.L > 15 ft
      end
    else
      fail "No"
    end
    from 0100 import z as z_A with n = 4, h = u | show=result
""")
LONG_PIECES = re.findall(r"\w+|\W", LONG_PAGE)
MORE_TOKENS = [*TOKENS, "schedule", "end", "plot", "against", "with", "using", "at", "b", "L", "u", "S", "x"]
MORE_TOKENS += ["iterate", "choose", "until", "least", "require", "fail", "prev"]


def filled(patterns, parts):
    return st.builds(str.format, st.sampled_from(patterns), parts, parts, parts)


def assert_shown(page):
    with tempfile.TemporaryDirectory() as folder:
        calc_run = CalcRun(Path(folder), page, FILES, allow_code=True)
        json.dumps(results_of(calc_run.calc), allow_nan=False)
        assert calc_run.markup
    for diagnostic in calc_run.calc.diagnostics:
        assert diagnostic.message
        assert 1 <= diagnostic.line <= page.count("\n") + 1
    return calc_run.calc.diagnostics


def compound(parts):
    return st.one_of(
        st.builds("({}) {} ({})".format, parts, st.sampled_from(OPERATORS), parts),
        st.builds("{}({})".format, st.sampled_from(CALLS), st.lists(parts, min_size=1, max_size=3).map(", ".join)),
        st.builds(
            str.format,
            st.sampled_from(["({} if {} else {})", "[{}, {}]", "({})[{}]", "sum({} for i = {})", "-({})", "not ({})"]),
            parts,
            parts,
            parts,
        ),
    )


def assert_answered(page):
    report = run_page(page)
    json.dumps(report.json, allow_nan=False)
    for diagnostic in report.json["diagnostics"]:
        assert diagnostic["message"]
        assert 1 <= diagnostic["line"] <= page.count("\n") + 1


@QUICK
@given(
    st.sampled_from(["", "x = ", "check "]), st.lists(st.sampled_from(TOKENS), max_size=12), st.sampled_from(["", " "])
)
def test_token_soup(start, tokens, gap):
    assert_answered(page_of(NAMES + start + gap.join(tokens)))


@QUICK
@given(
    st.sampled_from(["x =", "check", "table", "show x ="]),
    st.recursive(st.sampled_from(ATOMS), compound, max_leaves=6),
    st.sampled_from(TAILS),
)
def test_well_formed_nonsense(start, expression, tail):
    assert_answered(page_of(f"{NAMES}{start} {expression} {tail}"))


@QUICK
@given(st.dictionaries(st.integers(0, len(PIECES) - 1), st.sampled_from(TOKENS), max_size=3))
def test_mutated_calc(changes):
    assert_answered("".join(changes.get(place, piece) for place, piece in enumerate(PIECES)))


@examples(150)
@given(filled(STATEMENTS, st.recursive(st.sampled_from(MORE_ATOMS), lambda part: filled(FORMULAS, part), max_leaves=3)))
def test_nonsense_in_matrices_solvers_tables_and_plots(statement):
    assert_shown(page_of(MORE_NAMES + statement))


@examples(40)
@given(st.dictionaries(st.integers(0, len(LONG_PIECES) - 1), st.sampled_from(MORE_TOKENS), max_size=2))
def test_mutated_calc_with_a_schedule_and_a_template(changes):
    assert_shown("".join(changes.get(place, piece) for place, piece in enumerate(LONG_PIECES)))


def test_the_calc_that_is_mutated_is_sound():
    assert not run_page(PAGE).json["diagnostics"]
    assert not assert_shown(LONG_PAGE)
