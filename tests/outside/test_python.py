"""Python functions that a calc imports."""

import math

import pytest

from calcbook.records.model import Drawing
from support import Report, assert_refused, page_of, run, write_files
from support.calcs import run_calc

CODE = '''\
import collections, dataclasses
import numpy as np
import pint

def broken(x):
    return 1 / 0

def same(x):
    """Gives back its argument.

    More words."""
    print("chatter")
    return x

def size(x, unit):
    return x.to(unit).magnitude

def made(unit):
    return pint.Quantity(2, unit)

def foreign(unit):
    registry = pint.UnitRegistry(None)
    for line in ("meter = [length]", "foot = 0.25 * meter", "cubit = 0.5 * meter"):
        registry.define(line)
    return registry.Quantity(2, unit)

def spoil(x):
    x.magnitude[0] = 99
    return x

def weigh(table):
    return {"name": table.name, "W": table["L"] * table.w}

def record(kind):
    if kind == "tuple":
        return collections.namedtuple("R", "N")(made("kN"))
    return dataclasses.make_dataclass("R", ["N"])(made("kN"))

def odd(kind):
    return {"none": None, "nan": np.nan, "complex": 1j, "cube": np.ones((2, 2, 2), bool), "empty": [],
            "twins": {"phi": 1, "φ": 2}, "mixed": [made("m"), made("s")]}[kind]

def leave():
    raise SystemExit(3)

def draw(x):
    """A line."""
    from matplotlib.figure import Figure
    figure = Figure()
    figure.add_subplot().plot(x.magnitude)
    return figure
'''
FILES = {"own.py": CODE, "t.csv": "name,L (m),w (kN/m)\na,2,3\nb,4,5\n"}
IMPORT = 'from "own.py" import broken, same, size, made, foreign, spoil, weigh, record, odd, leave, draw\n'


def called(statements):
    return run(IMPORT + statements, "--allow-code", files=FILES)


def test_nothing_runs_without_permission(tmp_path):
    code = f"open({str(tmp_path / 'ran')!r}, 'w').close()\ndef f(): return 1"
    assert_refused(run('from "own.py" import f\nx = f()', files={"own.py": code}), 1, "allow_code")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    "value",
    ["-40 degC", "70 degF", "9 delta_degF", "300 K", "2 Hz", "3 rad/s", "30 deg", "5 %", "0.5 g", "2 kip*ft", "7 lb",
     "7 lbm", "[1, 2] mm", "[[1, 2], [3, 4]] kN/m", "1.5", '"W8"', '["a", "b"]'],
)  # fmt: skip
def test_value_comes_back_as_it_went(value):
    report = called(f"x = {value}\ny = same(x)")
    assert (report.value("y"), report["y"]["unit"]) == (report.value("x"), report["x"]["unit"])


VALUES = {
    "temperature": ('size(20 degC, "K")', 293.15),
    "interval": ('size(30 degC - 20 degC, "K")', 10),
    "per degree": ('size(1 [1/degF], "1/K")', 1.8),
    "pounds are a force": ('size(1 lb, "N")', 4.4482216152605),
    "g is gravity": ('size(1 g, "m/s^2")', 9.80665),
    "mil is a length": ('size(1 mil, "mm")', 0.0254),
    "degrees": ('size(180 deg, "rad")', math.pi),
    "turns": ('size(60 rpm, "rad/s")', 2 * math.pi),
    "turns and back": ("same(60 rpm) / 1 rev -> Hz", 1),
    "unit that we lack": ('made("fathom") -> ft', 12.000024),
    "scale that we lack": ('made("degRe") -> degC', 2.5),
    "unit of another registry": ('foreign("cubit") -> m', 1),
    "our name for another size": ('foreign("foot") -> m', 0.5),
    "table in and out": ('lookup(weigh(read("t.csv")), "b").W -> kN', 20),
    "named tuple": ('record("tuple").N', 2),
    "dataclass": ('record("class").N', 2),
    "inside a solver": ("root(same(x) - 3 m for x = 0 m .. 5 m)", 3),
}


@pytest.mark.parametrize(("formula", "expected"), VALUES.values(), ids=VALUES)
def test_value(formula, expected):
    assert called(f"y = {formula}").value("y") == pytest.approx(expected, rel=1e-5)


def test_function_cannot_change_a_value_of_the_calc():
    assert called("v = [1, 2]\nw = spoil(v)\ny = 1 * v").value("y") == [1, 2]


MISTAKES = {
    "exception": ("y = broken(1)", "`broken` failed: ZeroDivisionError.*own.py:6: return 1 / 0"),
    "exit": ("y = leave()", "SystemExit"),
    "too many arguments": ("y = same(1, 2)", "TypeError"),
    "wrong dimension": ('y = size(1 m, "s")', "DimensionalityError.*own.py:16"),
    "cycles as radians": ("y = same(2 Hz) -> rad/s", "2π"),
    "cycles that we lack as radians": ('y = made("mHz") -> rad/s', "2π"),
    "turns that we lack as cycles": ('y = made("rps") -> Hz', "2π"),
    "degrees and a number": ("y = same(30 deg) + 1", "an angle"),
    "dimension that we lack": ('y = made("candela")', "cannot hold"),
    "nothing": ('y = odd("none")', "nothing"),
    "not a number": ('y = odd("nan")', "undefined"),
    "complex": ('y = odd("complex")', "complex"),
    "three dimensions": ('y = odd("cube")', "more dimensions"),
    "empty": ('y = odd("empty")', "`list`"),
    "one name twice": ('y = odd("twins")', "one name"),
    "mixed list": ('y = odd("mixed")', "a length with a time"),
    "no figure": ("figure same(1)", "did not return a matplotlib figure"),
    "unknown function": ('from "own.py" import smae', "no function `smae`.*same"),
    "file outside": ('from "../own.py" import same', "outside the project"),
}


@pytest.mark.parametrize(("line", "words"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_refused(line, words):
    assert_refused(called(line), 2, words)


def test_syntax_error_points_at_its_line():
    report = run('from "own.py" import f\ny = f()', "--allow-code", files={"own.py": "x = 1\ndef f(:\n"})
    assert_refused(report, 1, "SyntaxError.*own.py:2")


def test_each_file_has_its_own_neighbours_and_edits_count_at_once(tmp_path):
    user = "def f():\n    import neighbour\n    return neighbour.SIZE\n"
    calc = page_of('from "a/own.py" import f\nfrom "b/own.py" import f as h\ny = [f(), h(), f()]')
    files = {"a/own.py": user, "b/own.py": user, "a/neighbour.py": "SIZE = 1", "b/neighbour.py": "SIZE = 2"}
    write_files(tmp_path, {"1.md": calc, **files})
    assert Report(tmp_path / "1.md", "--allow-code").value("y") == [1, 2, 1]
    write_files(tmp_path, {"a/neighbour.py": "SIZE = 3", "b/own.py": user.replace("SIZE", "SIZE * 2")})
    assert Report(tmp_path / "1.md", "--allow-code").value("y") == [3, 4, 3]
    assert not list(tmp_path.rglob("__pycache__"))


def test_page_shows_the_summary_and_the_figure(tmp_path):
    calc = 'from "own.py" import same, draw\ny = same(2 m)\nfigure draw([1, 2] m)'
    page = run_calc(tmp_path, calc, FILES, allow_code=True)
    assert page.one(Drawing).svg.startswith("<svg")
    assert "Gives back its argument." in page.html.text
    assert "A line." in page.html.text
    assert "More words" not in page.html.text
