"""`if`, `else`, `fail` and `require`."""

from textwrap import indent

import pytest

from support import HEAD_LINES, assert_refused, assert_warned, page_of, run, run_page
from support.calcs import CalcRun

FOOTING = """\
B = 3 m
N = 900 kN
e = {e} m
if e <= B / 6                 # Full contact
  q = N / B * (1 + 6 * e / B)
  check q <= 500 kN/m         # Bearing
else if e < B / 2             # Uplift
  L_c = 3 * (B / 2 - e)
  q = 2 * N / L_c
  check L_c >= 0.5 * B        # Contact
else
  fail "It overturns"
end
"""


@pytest.mark.parametrize(
    ("e", "values", "checks", "unmade"),
    [
        (0.25, {"q": 450}, [("Bearing", True)], ["Contact", "It overturns"]),
        (0.5, {"q": 600}, [("Bearing", False)], ["Contact", "It overturns"]),
        (0.9, {"q": 1000, "L_c": 1.8}, [("Contact", True)], ["Bearing", "It overturns"]),
        (1.5, {}, [("It overturns", False)], ["Bearing", "Contact"]),
    ],
)
def test_first_branch_that_applies_is_taken(e, values, checks, unmade):
    report = run(FOOTING.format(e=e))
    assert {name: report.value(name) for name in report.json["values"] if name not in "BNe"} == pytest.approx(values)
    assert [(check["description"], check["passed"]) for check in report.checks] == checks
    assert [check["description"] for check in report.json["not_applicable"]] == unmade
    assert not report.warnings


def test_check_that_is_not_applicable_tells_why_and_where():
    bearing, overturning = run(FOOTING.format(e=0.9)).json["not_applicable"]
    assert (bearing["symbolic"], bearing["reason"]) == ("q <= 500 kN/m", "e <= B / 6 does not hold")
    assert (overturning["line"], overturning["reason"]) == (HEAD_LINES + 12, "e < B / 2 holds")


@pytest.mark.parametrize(
    ("statements", "y"),
    [
        ("x = 0\nif x > 0\ny = 1 / x\nelse\ny = 7\nend", 7),
        ("x = 0\nif x == 0\ny = 3\nelse if 1 / x > 2\ny = 4\nend", 3),
        ("y = 1\nif y > 5\ny = 2\nend", 1),
        ("y = 1\nif y < 5\ny = y + 1\nend", 2),
        ("x = 3\nif x > 1\nif x > 5\ny = 1\nelse\ny = 2\nend\nelse\ny = 3\nend", 2),
        ("x = 3\nif (x > 1 and\nx < 5)\ny = 1 if x < 2\n5 otherwise\nelse\ny = 0\nend", 5),
        ("x = 3\nif x > 1\ny = 4 if x > 2\nelse\ny = 0\nend", 4),
        ("v = [1, 5]\nif any(v > 2)\ny = 1\nelse\ny = 0\nend", 1),
        ("x = 1\nif x > 0\nf(a) = 2 * a\nelse\nf(a) = 3 * a\nend\ny = f(4)", 8),
        ("x = 1\nif x > 5\nz = 2\nend\nif x > 5\ny = z\nelse\ny = 6\nend", 6),
        ("x = 1\nif x > 5\nv = 90 km/h\nend\ny = x", 1),
        ('x = 1\nif x > 5\nt = read("gone.csv")\nschedule t\nz = 2 * column_of_t\nend\nend\ny = x', 1),
        ("x = 2\nrequire (x > 1)\nrequire (x + 1) / 2 > 1\nrequire not x > 5\ny = x", 2),
    ],
)
def test_value_after_a_branch(statements, y):
    report = run(statements)
    assert (report.value("y"), report.warnings) == (y, [])


@pytest.mark.parametrize("word", ["require", "fail", "iterate", "choose", "until", "least", "prev", "end", "elif"])
def test_new_word_is_still_a_name(word):
    report = run(
        f"{word} = [1, 2]\n{word}\n{word}[1]\ny = (3 +\n{word} if 1 < 2 else 0)\nschedule {word}\nz = {word}\nend"
    )
    assert (report.value("y"), report.value("z")) == ([4, 5], [1, 2])
    assert run(f"{word}(x) = 2\n{word}(1 < 2)\n{word} (3)\ny = {word}(y_0)".replace("y_0", "5")).value("y") == 2


REFUSALS = {
    "name not taken": (FOOTING.format(e=0.25) + "z = L_c", 14, r"not taken.*`e <= B / 6` does not hold.*`e` is 0.25 m"),
    "name of a lone if": ("x = 1\nif x > 2\ny = 1\nend\nz = y", 5, r"only if `x > 2`, and here `x` is 1"),
    "misspelt": ("span = 1\nif span > 5\ny = sapn\nend", 3, "`sapn` is not defined.*span"),
    "misspelt condition": ("x = 1\nif x > 0\ny = 1\nelse if z > 0\ny = 2\nend", 4, "`z` is not defined"),
    "a sibling's name": ("x = 1\nif x > 0\na = 1\nelse\nb = a\nend", 5, "`a` is not defined"),
    "misspelt in a schedule": ("v = [1]\nif 1 > 2\nschedule v\ny = 2 * w\nend\nend", 4, "`w` is not defined"),
    "bad syntax not taken": ("if 1 > 2\ny = 2 +* 3\nend", 2, "a value"),
    "no such calc": ("if 1 > 2\nfrom 77 import a\nend", 2, "77"),
    "vector": ("v = [1, 5]\nif v > 2\ny = 1\nend\nz = y", 2, r"vector of 2.*`any\(v > 2\)`"),
    "number": ("n = 1\nif n\ny = 1\nend", 2, "true or false"),
    "none applies": ("x = 3\nif x < 1\ny = 1\nelse if x < 2\ny = 2\nend\nz = y", 2, "no branch applies.*`else`"),
    "unclosed": ("x = 3\nif x < 1\ny = 1", 2, "never closed"),
    "misplaced piecewise": ("x = 3\ny = 1\nif x < 1", 3, "never closed.*piecewise"),
    "stray else": ("y = 1\nelse", 2, "belongs to no `if`"),
    "else twice": ("if 1 > 2\ny = 1\nelse\ny = 2\nelse\ny = 3\nend", 5, "can never apply"),
    "elif": ("if 1 > 2\ny = 1\nelif 2 > 1\ny = 2\nend\nz = y", 3, "`else if`"),
    "colon": ("if 1 > 2:\ny = 1\nend", 1, "lines of their own"),
    "end if": ("if 1 > 2\ny = 1\nend if", 3, "`end` alone"),
    "too deep": ("if 1 < 2\n" * 17 + "y = 1\n" + "end\n" * 17, 17, "limit of 16"),
    "scope": ("h = 200.04 mm\nrequire h <= 200 mm  # Thin", 2, r"requires: Thin.*`h <= 200 mm`.*`h` is 200.04 mm"),
    "fail without a reason": ("fail 3", 1, "reason in double quotes"),
    "passes": ("x = 1 | passes=3", 1, "option of an iteration"),
}


@pytest.mark.parametrize(("statements", "line", "words"), REFUSALS.values(), ids=REFUSALS)
def test_mistake_is_refused_once(statements, line, words):
    assert_refused(run(statements), line, words)


def test_nothing_is_computed_outside_the_scope():
    report = run("n = 0\nrequire n > 0\ny = 1 / n\nz = 2 * n\ncheck n < 1")
    assert (report.error["line"], list(report.json["values"]), report.json["checks"]) == (HEAD_LINES + 2, ["n"], [])


def test_value_of_a_branch_rests_on_its_condition():
    statements = "L = 4 m\nif L > 5 m\nk = 2\nelse\nk = 1\nend\nv = [4, 6] m\nL = v\nschedule L\ny = k * L\nend"
    assert_warned(run(statements), 10, "`k` does not follow `L`")


def test_name_that_another_calc_leaves_in_a_branch_is_refused_with_the_condition():
    files = {"01.md": page_of(FOOTING.format(e=0.25))}
    assert_refused(run("from 01 import L_c", files=files), 1, r"not taken.*01.md:\d+ defines it only if")
    assert_refused(run("from 01 import *\ny = L_c", files=files), 2, "not taken")
    assert "not taken" in run_page("# A\n\n[[01#L_c]]\n", files=files).error["text"]


def test_template_takes_its_branch_with_the_inputs_given():
    files = {"01.md": page_of(FOOTING.format(e=0.25))}
    report = run("from 01 import q with e = 0.9 m  # Pad", files=files)
    assert report.value("q") == pytest.approx(1000)
    assert [(check["description"], check["template"]) for check in report.checks] == [("Contact", "01")]
    assert [(check["line"], check["template"]) for check in report.json["not_applicable"]] == [
        (HEAD_LINES + 1, "01")
    ] * 2
    assert_refused(run("from 01 import q with e = 2 m", files=files), 1, "`q` has no value")


def test_number_in_a_branch_cannot_be_set():
    report = run("if 1 < 2\nk = 1\nend", "--set", "k=2")
    assert "within a block" in report.error["text"]


SPANNING = """\
# Case

{i}```calc
{i}V = {V} kN
{i}if V > 200 kN
{i}```
{b}
{i}Links carry `= V - 200 kN`; see [[#s_l]].
{b}
{i}```calc digits=2
{i}s_l = V / 3
{i}else
{i}```
{b}
{i}Minimum links suffice.
{b}
{i}```calc
{i}s_m = V / 7
{i}end
{i}```

The end.
"""


@pytest.mark.parametrize(("lead", "blank"), [("", ""), ("> ", ">")])
@pytest.mark.parametrize(
    ("shear", "printed", "cut"), [(250, ["Links carry 50", "83"], "Minimum"), (140, ["Minimum links", "20"], "carry")]
)
def test_prose_belongs_to_its_branch(tmp_path, lead, blank, shear, printed, cut):
    page = CalcRun(tmp_path, SPANNING.format(V=shear, i=lead, b=blank))
    text = page.html.text
    assert [each for each in printed if each not in text] == []
    assert (cut in text, "83.3" in text, "The end." in text) == (False, False, True)
    assert len(page.html.all("blockquote")) == bool(lead)
    assert not page.project.summary(page.path).diagnostics


def test_section_of_a_branch_not_taken_has_no_number():
    page = f"# A\n\n{IF}## Gone\n\n![Gone](no.png)\n\n{END}\n## Kept\n\n```calc\ny = 1 + 1\n```\n"
    assert run_page(page)["y"]["number"] == "1.1"


def test_misspelt_live_value_in_a_branch_not_taken_is_reported():
    report = run_page(SPANNING.format(V=100, i="", b="").replace("= V -", "= W -"))
    assert (report.error["line"], report.error["message"]) == (8, "`W` is not defined")


@pytest.mark.parametrize("condition", ["V > 200 m", "V >"])
def test_page_with_a_faulty_branch_is_still_shown(tmp_path, condition):
    text = SPANNING.format(V=250, i="", b="").replace("V > 200 kN", condition).replace("Minimum", "## Minimum")
    assert "error" in CalcRun(tmp_path, text).html.text


IF, END = "```calc\nif 1 > 2\n```\n\n", "```calc\nend\n```\n"


@pytest.mark.parametrize(
    ("page", "words"),
    [
        (f"# A\n\n{IF}!!! note\n\n{indent(END, '    ')}", "crosses the edge"),
        (f"# A\n\n!!! note\n\n{indent(IF, '    ')}!!! warning\n\n{indent(END, '    ')}", "crosses the edge"),
        (f"{IF}# A\n\n{END}", "title stands within"),
    ],
)
def test_branch_may_not_hold_what_the_rest_of_the_page_needs(page, words):
    assert words in run_page(page).error["message"]


@pytest.mark.parametrize("block", ["if h > 10\nk = 1.5\nend", "choose t from [1]\nk = 1.5\ncheck t > 0\nend"])
def test_setting_an_input_leaves_its_namesake_in_a_block_alone(block):
    calc = f"k = 1\nh = 20\n{block}"
    assert run(calc, "--set", "k = 1.1").value("k") == 1.5
    assert run("from 01 import k with k = 1.1", files={"01.md": page_of(calc)}).value("k") == 1.5


def test_second_run_of_a_template_leaves_no_value_of_the_first():
    statements = "from 01 import * with e = 0.9 m\nfrom 01 import * with e = 0.1 m\ny = L_c"
    assert_refused(run(statements, files={"01.md": page_of(FOOTING.format(e=0.25))}), 3, "not taken")
