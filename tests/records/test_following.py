"""Values that do not follow a name which is varied, and sums that have one row alone to add."""

import pytest

from support import assert_warned, page_of, run
from support.sites import build, project, try_build

FILES = {
    "beams.csv": "mark,L (m),w (kN/m),grade\nB1,4,10,S235\nB2,8,10,S355\n",
    "posts.csv": "mark,L (m)\nP1,3\nP2,5\n",
    "wide.csv": "shape,h (mm),Z (cm^3),a,b,c,d,e,f\nA,200,300,1,1,1,1,1,1\nB,300,600,1,1,1,1,1,1\n",
    "0100-span.md": page_of("L = 10 m\nh = 0.2 m\nk = 2\nq = h * k * 5 kN/m^2\nM = q * L^2 / 8\nR(p) = p * L / 2"),
    "0200-next.md": page_of("from 0100 import M\nZ = M / 200 MPa"),
    "0300-again.md": page_of("L = 2 m\nM = L * 1 kN\nL = 3 m"),
}
BEAMS = 'beams = read("beams.csv")\n'
SECTION = "A_s = 1000 mm^2\na = A_s / 15 mm\nM_n(A_s) = A_s * 500 MPa * (450 mm - a / 2)\n"

DOUBTED = {
    "a function's parameter": (f"{SECTION}M = M_n(3000 mm^2)", 4, "`a` does not follow `A_s` in `M_n`"),
    "a root through a function": (f"{SECTION}x = root(M_n(y) == 300 kN*m for y = 0 .. 9000 mm^2)", 4, "`a`"),
    "a derivative through a function": (f"{SECTION}s(y) = diff(M_n(y), y)", 4, "`a` does not follow `A_s`"),
    "a function within a function": ("L = 4\nf(w) = w * L\ng(L) = f(1) + L\nx = g(5)", 4, "`f` does not follow `L`"),
    "a parameter of text": ('c = "B"\nk = 1 if c == "B" else 2\nf(c) = k\nx = f("C")', 4, "`k` does not follow `c`"),
    "a parameter behind an import": ("from 0100 import M\nf(L) = M / L\nx = f(5 m)", 3, "`M` does not follow `L`"),
    "a sweep behind an import": ("from 0100 import M\ntable M for L = [5, 20] m", 2, "0100-span.md"),
    "a sweep behind two imports": ("from 0200 import Z\ntable Z / L for L = [5, 20] m", 2, "`Z` does not follow `L`"),
    "a sweep of a renamed import": (
        "from 0100 import L as span\nfrom 0200 import Z\ntable Z for span = [5, 20] m",
        3,
        "`Z` does not follow `span`",
    ),
    "a sweep of a name retyped": ("from 0100 import M\nL = 10 m\nplot M / L for L = 5 m .. 9 m", 3, "`M`"),
    "a sweep that moves nothing": ("from 0100 import M\nL = 7 m\ntable M for L = [5, 20] m", 3, "`M`"),
    "a sweep of a name since redefined": ("from 0300 import M\ntable M for L = [5, 20] m", 2, "`M`"),
    "a sweep behind a template": ("from 0100 import M with h = 1 m\ntable M for L = [5, 20] m", 2, "`M`"),
    "a root behind an import": ("from 0100 import M\nx = root(M == L * 5 kN for L = 1 m .. 9 m)", 2, "`M`"),
    "a list behind an import": ("from 0100 import M\nx = [M / L for L = [1, 2] m]", 2, "`M`"),
    "a derivative behind an import": ("from 0100 import M\nf(L) = diff(M, L)", 2, "`M`"),
    "a column, by a function": (f"{BEAMS}L = 4 m\nM(w) = w * L^2\nschedule beams\nx = M(w)\nend", 5, "`M`.*`L`"),
    "a column, by a value": (f"{BEAMS}L = 4 m\nS = L^2\nschedule beams\nx = w * S\nend", 5, "`S`.*`L`"),
    "a column of text": (
        f'{BEAMS}grade = "S355"\nf = 355 if grade == "S355" else 235\nschedule beams\nx = f\nend',
        5,
        "`f`.*`grade`",
    ),
    "a column, by an import": (f"{BEAMS}from 0100 import R\nschedule beams\nx = R(w)\nend", 4, "`R`.*`L`"),
    "a vector": ("L = 4 m\nS = L^2\nL = [4, 8] m\nschedule L\nx = S / L\nend", 5, "`S`.*`L`"),
    "a step": (f"{BEAMS}P = 1 kN\nA = P / 9 MPa\nschedule beams\nP = w * L\nx = P / A\nend", 6, "`A`.*`P`"),
    **{
        f"{name} of a cell": (f"{BEAMS}schedule beams\nx = L / {name}(2 * L)\nend", 3, "single value")
        for name in ("sum", "max", "min", "mean")
    },
    "a sum of a cell in a function": (f"{BEAMS}f(v) = v / sum(v)\nschedule beams\nx = f(L)\nend", 4, "single value"),
    "a sum of a swept value": ("W = [1, 3]\ntable W / sum(W) for W = W", 2, "single value"),
    "a sum of a listed value": ("W = [1, 3]\nx = [W / sum(W) for W = W]", 2, "single value"),
}
QUIET = {
    "the same value again": f"{SECTION}M = M_n(A_s)",
    "a parameter of another kind": "from 0100 import M\nf(L) = M / L\nx = f(5 kN)",
    "a namesake of the calc's own": "from 0100 import q\nh = 0.5 m\nf(h) = q / h\ntable f(h), q for h = [1, 2] m",
    "a sweep of another kind": "from 0100 import M\ntable M * h for h = [1, 2]",
    "a load from another member": "from 0100 import q\nf(h) = q / h\nx = f(0.3 m)",
    "a namesake of quite another size": "from 0100 import M\nf(L) = M / L\nx = f(50 mm)",
    "a counter": "from 0100 import M\nx = sum(M / k for k = 1 .. 3)",
    "the dummy of an integral": "from 0100 import q\nx = integral(q * h for h = 0 m .. 1 m)",
    "an unknown named as a function": "r(a) = 2 * a\nC(a) = r(a) + 1\nx = root(C(r) == 7 for r = 0 .. 10)",
    "a total from above": "W = [1, 3] kN\nW_t = sum(W)\nschedule W\nx = W / W_t\nend",
    "a whole column": f"{BEAMS}schedule beams\nx = L / sum(beams.L)\ny = max(L, 5 m)\nend",
    "the result of another schedule": (
        f'{BEAMS}posts = read("posts.csv")\nschedule beams\nR = w * L\nend\nP = max(R)\nschedule posts\nR = P * L\nend'
    ),
    "a catalogue's column": 't = read("wide.csv")\nh = 4 m\nM = h * 9 kN\nschedule t\ncheck M / Z <= 200 MPa\nend',
    "a sum of one value outside a schedule": "P = 3 kN\nx = sum(P)",
}


@pytest.mark.parametrize(("calc", "line", "words"), DOUBTED.values(), ids=DOUBTED)
def test_doubt_is_warned_of(calc, line, words):
    assert_warned(run(calc, files=FILES), line, words)


@pytest.mark.parametrize("calc", QUIET.values(), ids=QUIET)
def test_right_calc_is_quiet(calc):
    assert run(calc, files=FILES).json["diagnostics"] == []


def test_the_warning_is_the_same_when_the_imports_come_from_the_cache(tmp_path):
    calcs = {name: text for name, text in FILES.items() if name.endswith(".md")}
    build(project(tmp_path, calcs))
    project(tmp_path, {"0400-sweep.md": page_of("from 0200 import Z\ntable Z / L for L = [5, 20] m")})
    assert "`Z` does not follow `L`" in try_build(tmp_path).log
