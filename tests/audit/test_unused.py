"""Inputs and results that nothing uses."""

import pytest

from support.audits import audited, found

BEAMS = {"beams.csv": "mark,L (m)\nB1,4\nB2,6\n"}


@pytest.mark.parametrize(
    "statements",
    [
        "a = 2\nb = a * 2\ncheck b > 1",
        "v = [1, 2]\ntable v",
        "a = 2\nf(x) = a * x\nv = [1, 2]\ntable f(x) for x = v",
        "a = 2\nb = 3\nc = 1\nplot a * x for x = 0 .. b at c",
        "x = [1, 2]\ny = [3, 4]\nplot y against x",
        "n = 3\ncheck sum(i for i = 1 .. n) > 1",
        "a = 2\nb = 3\nc = a if 1 < 2 else b\ncheck c > 0",
        "a = 1\na = a + 1\ncheck a > 0",
        "f(x) = x^2\nf(3)",
        "M(x) = x^2\nshow diff(M(x), x)",
        't = read("beams.csv")\nk = 2\nschedule t\nM = k * L\nend',
        't = read("beams.csv")\nschedule t\nM = 2 * L\ntable M\nend',
        't = read("beams.csv")\nschedule t\nM = 2 * L | show=none\nend\ncheck max(M) > 0',
        'L = 9 m\nt = read("beams.csv")\nschedule t\nM = 2 * L\nend\ncheck L > 0',
        'mark = ["a", "b"]\nL = [1, 2] m\nschedule mark, L\ncheck L > 0\nend',
    ],
)
def test_what_is_used_is_left_alone(statements):
    assert found("unused", statements, files=BEAMS) == []


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ("a = 2\nb = 3\ncheck a > 1", ["1:2 b"]),
        ("a = 1\na = 2\ncheck a > 1", ["1:1 a"]),
        ("x = 1\nf(x) = x^2\ncheck f(2) > 1", ["1:1 x"]),
        ("x = 1\ntable x^2 for x = 1 .. 3", ["1:1 x"]),
        ("i = 1\ncheck sum(i for i = 1 .. 3) > 1", ["1:1 i"]),
        ("L = 2 m\nL -> ft\nshow M = L^2", ["1:1 L"]),
        ("f(n) = 1 if n < 1 else n * f(n - 1)", ["1:1 f"]),
        ('t = read("beams.csv")', ["1:1 t"]),
        ('L = 9 m\nt = read("beams.csv")\nschedule t\nM = 2 * L\nend', ["1:1 L"]),
        ('t = read("beams.csv")\nschedule t\nk = 2\nM = 2 * L\nN = 3 * L\ntable M\nend', ["1:3 k", "1:5 N"]),
        ('mark = ["a", "b"]\nL = [1, 2]\nw = [3, 4]\nschedule mark, L, w\ncheck L > 0\nend', ["1:3 w"]),
    ],
)
def test_what_is_not_used_is_found(statements, expected):
    assert found("unused", statements, files=BEAMS) == expected


def test_a_dead_chain_is_one_finding_that_names_what_serves_only_it():
    report = audited("a = 2 # A\nk = 3 # K\nb = a * k\nc = b * 2\ncheck k > 1")
    (finding,) = report["findings"]
    assert (finding["kind"], finding["name"]) == ("unused-result", "c")
    assert "of `a`, `b`, on" in finding["hints"][-1]


@pytest.mark.parametrize("prose", ["It is `= b`.", "`= 2 * b -> %`", "See [[#b]].", "See [[01#b]].", "[[#twice]]"])
def test_prose_is_a_use(prose):
    assert found("unused", "a = 2\nb = a * 2 | label=twice", prose=prose) == []


def test_latex_and_code_are_no_use():
    assert found("unused", "b = 2", prose="$b$ and `b` and [[01]]") == ["1:1 b"]


def test_a_link_means_the_definition_above_it():
    assert found("unused", "b = 1", prose="[[#b]]\n\n```calc\nb = 2\n```") == ["1:7 b"]


def test_a_page_that_is_no_calc_can_cite():
    assert found("unused", "a = 2\nb = 3", files={"index.md": "See [[01#a]]."}) == ["1:2 b"]


def test_imports():
    upstream = "a = 1\nb = 2\nc = 3"
    assert found("unused", upstream, "from 01 import a as x, b\ncheck x > 0") == ["1:3 c", "2:1 b"]
    assert found("unused", upstream, "from 01 import *\ncheck a > 0") == ["1:2 b", "1:3 c"]
    assert found("unused", "a = 1", "from 01 import a", "from 02 import *", "from 03 import a\ncheck a > 0") == []


def test_one_calc_is_audited_with_its_users_in_view():
    assert found("unused", "a = 1\nb = 2", "from 01 import a\nz = a", path="01-calc.md") == ["1:2 b"]


def test_templates():
    template = "L = 2 m\nA = L^2\nV = L^3"
    assert found("unused", template, "s = 3 m\nfrom 01 import A, V as V_1 with L = s\ncheck A > 0") == ["2:2 V_1"]
    assert found("unused", template, "from 01 import * with L = 3 m\ncheck A > 0") == []


def test_placeholders_and_python():
    files = {"job.py": "print({{ a }} + {{ b }})", "lib.py": "def f(x):\n    return x\ndef g(x):\n    return x"}
    statements = """
        a = 1
        b = 2
        c = 3
        from "lib.py" import f, g
        run job = "python", "job.py" using "job.py" with b = c
        out = read(job, "stdout")
        check f(out) > 0
        """
    assert found("unused", statements, files=files, flags=["--allow-code"]) == ["1:2 b", "1:4 g"]
