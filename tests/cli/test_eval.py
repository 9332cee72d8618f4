"""`calcbook eval`: its text, its JSON, `--set`, and the printed form of an error."""

import re

import pytest

from support import HEAD_LINES, Report, command, page_of, run, write_files

LOADS = {"0100-loads.md": page_of("w = 2 klf"), "0200-other.md": page_of("z = 1")}
BEAM = """
from 0100 import w
L = 10 ft
M = w * L^2 / 8 -> kip*ft  # Moment
check M <= 20 kip*ft       # Bending
"""


@pytest.fixture
def evaluate(tmp_path, monkeypatch):
    def evaluate(calc):
        write_files(tmp_path, {"beam.md": page_of(calc), **LOADS})
        return command("eval", "beam.md")

    monkeypatch.chdir(tmp_path)
    return evaluate


def test_json():
    report = run(BEAM, files=LOADS)
    moment = {
        "value": 25,
        "unit": "kip*ft",
        "symbolic": "w * L^2 / 8",
        "substituted": "2 klf * (10 ft)^2 / 8",
        "result": "25 kip*ft",
    }
    assert (report.json["format"], report.json["diagnostics"], report.code) == (1, [], 0)
    assert moment.items() <= report["M"].items()
    assert [report["L"][form] for form in ("symbolic", "substituted", "result")] == ["10 ft"] * 3
    (check,) = report.checks
    assert (check["description"], check["passed"], check["utilisation"]) == ("Bending", False, pytest.approx(1.25))


def test_json_after_an_error_keeps_what_was_computed():
    report = run("a = 2\nb = a + c")
    assert {"severity": "error", "line": HEAD_LINES + 2, "column": 9}.items() <= report.error.items()
    assert (report.code, list(report.json["values"])) == (2, ["a"])


def test_text(evaluate):
    code, out, err = evaluate(BEAM)
    assert (code, err) == (0, "")
    assert re.search(r"^M = 25 kip\*ft +# Moment\nNG: 25 kip\*ft > 20 kip\*ft, utilisation 1.25 +# Bending$", out, re.M)


def test_a_narrow_failure_does_not_read_as_one(evaluate):
    assert "utilisation 1.0002" in evaluate("check 100.02 <= 100")[1]


def test_an_error_marks_both_operands(evaluate):
    code, _, err = evaluate("q_1 = 12 psf\nw_1 = 0.3 klf\nw = q_1 + w_1")
    assert code == 2
    assert err.rstrip().splitlines() == [
        "beam.md:6:5: error: cannot add a pressure to a line load",
        "    6 | w = q_1 + w_1",
        "      |     ^^^   ^^^ 0.3 klf",
        "      |     12 psf",
        "   hint: is a length missing, such as a tributary width?",
    ]


def test_a_warning_is_printed_and_exits_zero(evaluate):
    code, _, err = evaluate("x = 2 * 3 ft^2")
    assert code == 0
    assert err.startswith("beam.md:4:9: warning: ")


@pytest.mark.parametrize(("name", "words"), [("absent.md", "no such file"), ("", "a folder")])
def test_a_file_that_is_no_calc(tmp_path, name, words):
    assert words in Report(tmp_path / name).error["text"]


def flags(settings):
    return [word for setting in settings for word in ("--set", setting)]


@pytest.mark.parametrize(
    ("settings", "moment"),
    [
        (["L = 20 ft"], 100),
        (["L=240 in"], 100),
        (["L = 20'-0\""], 100),
        (["L = 0"], 0),
        (["L = [10, 20] ft"], [25, 100]),
        (["0100:w = 4 klf"], 50),
        (["0100:w = 4 klf", "L = 20 ft"], 200),
    ],
)
def test_set(settings, moment):
    assert run(BEAM, *flags(settings), files=LOADS).value("M") == pytest.approx(moment)


MISTAKES = {
    "unknown input": (["l = 2 ft"], "did you mean `L`"),
    "equation": (["M = 2 kip*ft"], "it is computed"),
    "imported value": (["w = 2 klf"], "`0100:w`"),
    "another dimension": (["L = 2 kip"], "a length, to a force"),
    "no unit": (["L = 2"], "a length, to a plain number"),
    "text for a number": (['L = "long"'], "a length, to text"),
    "no value": (["L"], "not a name and a value"),
    "unreadable value": (["L = 2 FT"], "`ft`"),
    "value that names another": (["L = 2 * M"], "`M` is not defined"),
    "set twice": (["L = 2 ft", "L = 3 ft"], "set twice"),
    "unknown calc": (["0777:w = 2 klf"], "no calc 0777"),
    "calc that is not upstream": (["0200:z = 2"], "does not rest on"),
}


@pytest.mark.parametrize(("settings", "words"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_refused(settings, words):
    assert words in run(BEAM, *flags(settings), files=LOADS).error["text"]


def test_an_input_given_twice_cannot_be_set():
    assert "more than once" in run("a = 1\na = 2", "--set", "a = 3").error["text"]


def test_set_is_refused_where_every_run_of_a_template_gives_that_input_itself():
    files = {"0800-span.md": page_of("L = 2 m\nw = 1 kN/m\nM = w * L^2 / 8")}
    calc = "from 0800 import M with L = 4 m"
    assert "would change nothing" in run(calc, "--set", "0800:L = 3 m", files=files).error["text"]
    assert run(calc, "--set", "0800:w = 3 kN/m", files=files).value("M") == pytest.approx(3 * 4**2 / 8)
