"""The Python API. Its names and signatures are kept for ever."""

import dataclasses
import doctest
import inspect
import math
import pickle
import subprocess
import sys

import numpy as np
import pint
import pytest

import calcbook
from calcbook import CalcbookError
from support import ROOT, command, page_of, write_files
from support.browser import hosted, overflowing, visit, window

Q = pint.Quantity
KINDS = page_of("""
    P = 350 lb
    m = 3 lbm
    a = 0.4 g
    t = 8 mil
    xi = 5 %
    n = 2
    z = 0
    T = 20 degC
    alpha = 1.2e-5 [1/degC]
    v = [1, 2] ft
    K = [[1, 2], [3, 4]] kip/in
    shape = "W8x10"
    f = 2 Hz
    theta = 30 deg
    y = 2 * P
    rate = 3 / 1 s
    twice(x) = 2 * x
    sine(x) = sin(x)
    odd(x) = sin(x + 1 / 2)
""")


@pytest.fixture(scope="module")
def job(tmp_path_factory):
    folder = tmp_path_factory.mktemp("api") / "job"
    command("new", folder)
    return folder


@pytest.fixture(scope="module")
def kinds(tmp_path_factory):
    return calcbook.loads(KINDS, folder=tmp_path_factory.mktemp("kinds"))


def signature(function):
    whole = inspect.signature(function)
    parameters = [each.replace(annotation=each.empty) for each in whole.parameters.values()]
    return str(inspect.Signature(parameters))


def test_public_names_and_signatures():
    names = {"Calc", "CalcbookError", "Check", "Diagnostic", "__version__", "load", "loads"}
    assert set(calcbook.__all__) == names
    assert all(hasattr(calcbook, each) for each in calcbook.__all__)
    assert not hasattr(calcbook, "laod")
    assert signature(calcbook.load) == "(path, inputs=None, *, allow_code=None)"
    assert signature(calcbook.loads) == "(text, inputs=None, *, folder='.', allow_code=None)"
    members = {name: each for name, each in vars(calcbook.Calc).items() if not name.startswith("_")}
    assert {name: signature(each) if callable(each) else "" for name, each in members.items()} == {
        **dict.fromkeys(["id", "title", "values", "inputs", "functions", "checks", "warnings"], ""),
        "magnitude": "(self, name, unit)",
        "with_inputs": "(self, inputs=None, /, **named)",
        "to_html": "(self)",
    }
    checks = ["number", "description", "reference", "passed", "as_expected", "utilisation", "failed_rows"]
    assert [each.name for each in dataclasses.fields(calcbook.Check)] == checks
    places = ["severity", "file", "line", "column", "message", "hints"]
    assert [each.name for each in dataclasses.fields(calcbook.Diagnostic)][:6] == places


def test_importing_the_package_loads_nothing_else():
    script = "import sys, calcbook; print([m for m in sys.modules if m.startswith(('calcbook.', 'numpy', 'markdown'))])"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout.strip() == b"[]"


def test_the_examples_of_the_manual(job, monkeypatch):
    monkeypatch.chdir(job)
    outcome = doctest.testfile(str(ROOT / "docs" / "api.md"), module_relative=False, encoding="utf-8")
    assert (outcome.failed, outcome.attempted > 15) == (0, True)


@pytest.mark.parametrize(
    ("name", "unit", "expected"),
    [
        ("P", "N", 350 * 4.4482216152605),
        ("m", "kg", 3 * 0.45359237),
        ("a", "m/s^2", 0.4 * 9.80665),
        ("t", "mm", 8 * 0.0254),
        ("xi", "", 0.05),
        ("T", "degF", 68),
        ("theta", "rad", math.pi / 6),
        ("v", "in", [12, 24]),
    ],
)
def test_a_value_has_the_size_that_it_has_in_the_calc(kinds, name, unit, expected):
    assert kinds[name].m_as(unit) == pytest.approx(expected, rel=1e-12)
    assert kinds.magnitude(name, unit) == pytest.approx(expected, rel=1e-12)


def test_a_pound_is_a_force_for_magnitude_and_is_refused_by_pint(kinds):
    assert kinds.magnitude("y", "lb") == pytest.approx(700)
    with pytest.raises(pint.DimensionalityError):
        kinds["y"].to("lb")


@pytest.mark.parametrize(
    ("name", "unit"),
    [("P", ""), ("P", "kg"), ("P", "KN"), ("theta", ""), ("f", "rad/s"), ("rate", "rpm"), ("n", "deg"), ("shape", "")],
)
def test_a_magnitude_is_refused(kinds, name, unit):
    with pytest.raises(CalcbookError):
        kinds.magnitude(name, unit)


@pytest.mark.parametrize(
    ("name", "given", "unit", "expected"),
    [
        ("P", "2 kip", "lb", 2000),
        ("P", Q(3, "lbf"), "lb", 3),
        ("P", Q(1, "dyne"), "N", 1e-5),
        ("P", 0, "lb", 0),
        ("m", Q(3, "lb"), "lbm", 3),
        ("a", Q(2, "gravity"), "g", 2),
        ("xi", Q(3, "percent"), "", 0.03),
        ("n", np.float64(-1e-7), "", -1e-7),
        ("n", 1 / 3, "", 1 / 3),
        ("T", Q(212, "degF"), "degC", 100),
        ("α", Q(1e-5, "1/delta_degF"), "1/K", 1.8e-5),
        ("v", Q([1, -2, 3], "yd"), "ft", [3, -6, 9]),
        ("v", [Q(1, "yd"), "6 in"], "ft", [3, 0.5]),
        ("K", Q(np.eye(2), "kip/ft"), "kip/in", np.eye(2) / 12),
        ("f", Q(3, "MHz"), "Hz", 3e6),
        ("theta", Q(30, "arcmin"), "deg", 0.5),
    ],
)
def test_an_input_is_set(kinds, name, given, unit, expected):
    assert kinds.with_inputs({name: given}).magnitude(name, unit) == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize(
    ("name", "given", "words"),
    [
        ("P", Q(3, "lb"), "`lbf`"),
        ("z", Q(3, "lb"), "`lbf`"),
        ("a", Q(0.3, "g"), "`gravity`"),
        ("t", Q(3, "mil"), "`thou`"),
        ("P", 3, '"3 lb"'),
        ("P", "3", "a force"),
        ("P", "3 KN", "kN"),
        ("P", "", "error"),
        ("xi", 3, '"3 %"'),
        ("xi", Q(3), '"3 %"'),
        ("theta", 45, '"45 deg"'),
        ("v", [1, 2], "in ft"),
        ("T", Q(3, "delta_degC"), "interval"),
        ("f", Q(3, "rad/s"), "2π"),
        ("n", True, "bool"),
        ("n", None, "nothing"),
        ("n", math.nan, "finite"),
        ("n", 10**400, "finite"),
        ("n", Q(1j), "real"),
        ("y", "3 lb", "computed"),
        ("p", "3 lb", "did you mean `P`"),
        ("77:P", "3 lb", "no calc 77"),
    ],
    ids=lambda each: str(each)[:20],
)
def test_an_input_is_refused(kinds, name, given, words):
    with pytest.raises(CalcbookError) as raised:
        kinds.with_inputs({name: given})
    assert words in str(raised.value)


@pytest.mark.parametrize("given", ["W12x19", '"W12x19"'])
def test_text_is_set_with_or_without_quotes(kinds, given):
    assert kinds.with_inputs(shape=given)["shape"] == "W12x19"


def test_inputs_add_up_and_nothing_changes_a_calc_afterwards(kinds):
    lengths = Q(np.array([5.0, 6.0]), "ft")
    first = kinds.with_inputs(v=lengths, n=3)
    lengths.magnitude[0] = first["v"].magnitude[1] = first.magnitude("v", "m")[1] = 99
    second = first.with_inputs(n=4)
    assert first.magnitude("v", "ft") == pytest.approx([5, 6])
    assert second.magnitude("v", "ft") == pytest.approx([5, 6])
    assert [each.magnitude("n", "") for each in (kinds, first, second)] == [2, 3, 4]


def test_inputs_are_what_was_typed_and_values_what_stands_last(tmp_path):
    calc = calcbook.loads(page_of("x = 2\nx = x * 3\ny = x + 1\nf(a) = a"), {"x": 5}, folder=tmp_path)
    assert (dict(calc.inputs), dict(calc.values), list(calc.functions)) == ({"x": 5}, {"x": 15, "y": 16}, ["f"])
    assert ("y" in calc, "f" in calc, list(calc)) == (True, False, ["x", "y"])
    with pytest.raises(KeyError, match="did you mean `y`"):
        calc["Y"]


def test_an_input_upstream_must_reach_the_calc(tmp_path):
    files = {"1.md": "a = 2\nb = 3\nc = a * b", "2.md": "from 1 import c with a = 5", "3.md": "d = 1"}
    write_files(tmp_path, {name: page_of(text) for name, text in files.items()})
    assert calcbook.load(tmp_path / "2.md", {"1:b": 4})["c"] == 20
    for name, words in (("1:a", "would change nothing"), ("3:d", "does not rest on calc 3")):
        with pytest.raises(CalcbookError, match=words):
            calcbook.load(tmp_path / "2.md", {name: 4})


def test_a_function_is_called_with_the_guards_of_a_calc(kinds):
    twice, sine = kinds.functions["twice"], kinds.functions["sine"]
    assert twice("3 lb").m_as("lbf") == pytest.approx(6)
    assert twice([1, 2]).magnitude.tolist() == [2, 4]
    assert sine(Q(30, "deg")).magnitude == pytest.approx(0.5)
    for function, arguments, words in [
        (sine, [30], "two readings"),
        (sine, [Q(30)], "two readings"),
        (twice, [Q(3, "lb/ft")], "lbf"),
        (twice, [[Q(3, "lb")]], "lbf"),
        (twice, [1, 2], "cannot take 2"),
    ]:
        with pytest.raises(CalcbookError, match=words):
            function(*arguments)
    with pytest.warns(UserWarning, match="radians"):
        kinds.functions["odd"](1)


def test_python_runs_only_when_it_is_allowed(tmp_path):
    write_files(tmp_path, {"f.py": "def half(x):\n    return x / 2\n", "1.md": page_of('from "f.py" import half')})
    with pytest.raises(CalcbookError, match="allow_code"):
        calcbook.load(tmp_path / "1.md")
    assert calcbook.load(tmp_path / "1.md", allow_code=True).functions["half"]("3 kN").m_as("N") == pytest.approx(1500)


def test_a_script_can_overrule_a_project_that_allows_code(tmp_path):
    files = {"f.py": "def half(x):\n    return x / 2\n", "1.md": page_of('from "f.py" import half\ny = half(3)')}
    write_files(tmp_path, files | {"mkdocs.yml": "docs_dir: .\nplugins: [calcbook: {allow_code: true}]"})
    assert calcbook.load(tmp_path / "1.md")["y"] == 1.5
    with pytest.raises(CalcbookError, match="allow_code"):
        calcbook.load(tmp_path / "1.md", allow_code=False)


def test_a_project_has_its_own_units_and_marks(tmp_path):
    options = "{decimal_mark: comma, own_units: {sack: 0.25 kN, gon: 0.9 deg}, display_units: [N]}"
    write_files(tmp_path, {"mkdocs.yml": f"docs_dir: .\nplugins: [calcbook: {options}]"})
    calc = calcbook.loads(page_of("n = 2\nP = 30 sack\nf(x) = x + P"), {"P": "2.5 sack"}, folder=tmp_path)
    assert (calc["P"].m_as("kN"), calc.magnitude("P", "sack")) == pytest.approx((0.625, 2.5))
    assert calc.with_inputs(P=Q(1.5, "kN")).magnitude("P", "sack") == pytest.approx(6)
    total = calc.functions["f"]("1.5 sack")
    assert (total.magnitude, str(total.units)) == (pytest.approx(1000), "newton")
    assert "2,5" in calc.to_html().partition("</style>")[2]
    with pytest.raises(CalcbookError, match="radians"):
        calc.magnitude("n", "gon")


def test_checks(tmp_path):
    text = page_of("check 3 <= 4  # Fine [A1]\ncheck 5 <= 4 | expect=fail\ncheck [1, 6] <= 4")
    checks = calcbook.loads(text, folder=tmp_path).checks
    found = [(bool(each), each.as_expected, each.utilisation, len(each.failed_rows)) for each in checks]
    assert found == [(True, True, 0.75, 0), (False, True, 1.25, 0), (False, False, 1.5, 1)]
    assert (checks[0].description, checks[0].reference) == ("Fine", "A1")


def test_every_error_comes_in_one_exception(tmp_path):
    write_files(tmp_path, {"1.md": page_of("a = 1\nb = 1 / 0"), "2.md": page_of("from 1 import a\nc = 1 m + 1 s")})
    with pytest.raises(CalcbookError) as raised:
        calcbook.load(tmp_path / "2.md")
    error = pickle.loads(pickle.dumps(raised.value))
    assert [(each.file[-4:], each.line) for each in error.diagnostics] == [("1.md", 5), ("2.md", 5)]


def test_what_is_no_calc_is_an_error(tmp_path):
    write_files(tmp_path, {"bad/mkdocs.yml": "a: [", "bad/1.md": page_of("a = 1")})
    for attempt, words in [
        (lambda: calcbook.load(tmp_path / "none.md"), "no such file"),
        (lambda: calcbook.load(tmp_path), "a folder"),
        (lambda: calcbook.load(tmp_path / "bad" / "1.md"), "YAML"),
        (lambda: calcbook.loads("L = 3 ft", folder=tmp_path), "not a calc"),
        (lambda: calcbook.loads(KINDS, folder=tmp_path / "none"), "no such folder"),
    ]:
        with pytest.raises(CalcbookError, match=words):
            attempt()


def test_a_warning_is_issued_and_kept(tmp_path):
    with pytest.warns(UserWarning, match="<text>:5") as issued:
        calc = calcbook.loads(page_of("w = 2 klf\nM = w * 14 ft^2 / 8"), folder=tmp_path)
    assert ([each.line for each in calc.warnings], issued[0].filename) == ([5], __file__)


def test_an_unreadable_cell_is_an_error_when_it_is_read(tmp_path):
    write_files(tmp_path, {"t.csv": "name,a (m),b (m)\nx,1,2\ny,3,\n"})
    table = calcbook.loads(page_of('t = read("t.csv")'), folder=tmp_path)["t"]
    assert table["a"].m_as("m").tolist() == [1, 3]
    with pytest.raises(CalcbookError):
        table["b"]


def test_showing_a_calc_runs_no_unrelated_one(tmp_path):
    files = {"1.md": page_of("a = 1"), "2.md": page_of('from "f.py" import f')}
    write_files(tmp_path, files | {"f.py": "import pathlib\npathlib.Path(__file__).with_name('ran').touch()\nf = abs"})
    assert "Case" in calcbook.load(tmp_path / "1.md", allow_code=True).to_html()
    assert not (tmp_path / "ran").exists()
    calcbook.load(tmp_path / "2.md", allow_code=True)
    assert (tmp_path / "ran").exists()


def test_a_notebook_shows_calcs_with_no_request_and_keeps_its_own_look(job, chromium, tmp_path):
    beam = calcbook.load(job / "calcs" / "0201-floor-beam.md")
    outputs = beam._repr_html_() + beam.with_inputs(L=Q(9.144123, "m"))._repr_html_()
    host = "<style>h1 { font-size: 40px } td { text-align: center }</style><link rel=icon href=data:,><h1 id=own>A</h1>"
    write_files(tmp_path, {"index.html": f"<!doctype html><meta charset=utf-8>{host}<article>{outputs}</article>"})
    with hosted(tmp_path) as (url, asked), window(chromium, url) as page:
        visit(page, "")
        assert asked == ["/"]
        assert page.evaluate("[...document.images].map(each => each.naturalWidth > 0)") == [True] * 4
        fonts = page.evaluate("[...document.fonts].filter(each => each.status == 'loaded').map(each => each.family)")
        style = "(each, name) => getComputedStyle(each)[name]"
        assert page.locator("math").first.evaluate(style, "fontFamily").split(",")[0] in fonts
        assert page.locator("#own").evaluate(style, "fontSize") == "40px"
        assert page.locator("td.cb-description").first.evaluate(style, "textAlign") != "center"
        assert page.locator(".cb-badge").all_inner_texts()[-2:] == ["OK", "NG"]
        assert "9.144123" in page.locator(".cb-inputs").last.inner_text()
        ids = page.evaluate("[...document.querySelectorAll('[id]')].map(each => each.id)")
        links = page.evaluate("[...document.links].map(each => each.getAttribute('href').slice(1))")
        assert (len(ids), bool(links), set(links) - set(ids)) == (len(set(ids)), True, set())
        assert not overflowing(page)
