"""`calcbook check`."""

from xml.etree import ElementTree

import pytest

from support import command, page_of, write_files
from support.sites import project

BEAMS = """
name = ["B1", "B2", "B3"]
M = [30, 120, 110] kN*m
schedule name, M  # Purlins
check M <= 100 kN*m  # Bending <&> [EC3 6.2]
end
from 1 import P as P_A with P = 9 kN | expect=fail("Old footing")  # Corner
"""
FILES = {
    "1-post.md": page_of("P = 4 kN\ncheck P <= 10 kN  # Bearing\ncheck P <= 2 kN | expect=fail  # Old footing"),
    "steel/2-beams.md": page_of(BEAMS),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(project(tmp_path, FILES))


def register(*arguments):
    code, out, _ = command("check", *arguments)
    return code, [" ".join(line.split()) for line in out.splitlines()]


def test_every_check_is_listed_with_its_place():
    assert register() == (
        1,
        [
            "OK 0.40 1 (1) Bearing calcs/1-post.md:5",
            "NG expected 2.00 1 (2) Old footing calcs/1-post.md:6",
            "NG 1.20 2 (1) Purlins: Bending <&> [EC3 6.2] (of 3 rows, B2 governs; NG in B2, B3)"
            + " calcs/steel/2-beams.md:7",
            "OK 0.90 2 (3.1) Corner: Bearing calcs/steel/2-beams.md:9",
            "NG expected 4.50 2 (3.2) Corner: Old footing calcs/steel/2-beams.md:9",
            "5 checks: 2 OK, 1 NG, 2 NG as expected.",
            "Worst: 2 (1) Bending <&>: 1.20 NG, at calcs/steel/2-beams.md:7",
        ],
    )


def test_worst_first():
    _, lines = register("--worst-first")
    assert [line.replace(" expected", "").split()[1] for line in lines[:5]] == ["1.20", "4.50", "2.00", "0.90", "0.40"]


@pytest.mark.parametrize(("path", "code", "count"), [("calcs/1-post.md", 0, 2), ("calcs/steel", 1, 3), ("calcs", 1, 5)])
def test_path_narrows_the_register(path, code, count):
    status, lines = register(path)
    assert (status, lines[count].split()[:2]) == (code, [str(count), "checks:"])


@pytest.mark.parametrize(
    ("statements", "code", "words"),
    [
        ("x = 1", 0, "There are no checks."),
        ("check 1 < 2", 0, "1 OK"),
        ("check 3 < 2", 1, "1 NG"),
        ("check 3 < 2 | show=none", 1, "1 NG"),
        ("check 1 < 2 | expect=fail", 1, "1 OK where NG was expected"),
        ("check 3 < 2\ncheck 1 m < 2 s", 2, "incomplete"),
        ("from 9 import x\ncheck 1 < 2", 2, "incomplete"),
    ],
)
def test_exit_code(statements, code, words):
    write_files("calcs", {"3-case.md": page_of(statements)})
    status, lines = register("calcs/3-case.md")
    assert (status, words in lines[-1]) == (code, True), lines


def test_folder_without_calcs_is_an_error_and_not_a_pass():
    write_files("calcs", {"empty/notes.md": "# Notes\n"})
    assert [command("check", each)[0] for each in ("calcs/empty", "absent")] == [2, 2]


def test_junit():
    write_files("calcs", {"3-case.md": page_of("check 1 < 2  # Bell\x07\nx = 1 m + 1 s")})
    assert command("check", "--junit", "out/checks.xml")[0] == 2
    root = ElementTree.parse("out/checks.xml").getroot()
    assert [root.get(each) for each in ("tests", "failures", "errors")] == ["7", "1", "1"]
    (failed,), (faulty,) = root.findall(".//testcase[failure]"), root.findall(".//testcase[error]")
    name = "1 Purlins: Bending <&> [EC3 6.2]"
    assert failed.attrib == {"classname": "2", "name": name, "file": "calcs/steel/2-beams.md", "line": "7"}
    assert failed[0].get("message") == "120 kN*m > 100 kN*m: 1.20 NG (of 3 rows, B2 governs; NG in B2, B3)"
    assert (faulty.get("file"), faulty.get("line")) == ("calcs/3-case.md", "5")


def test_junit_never_replaces_a_calc():
    assert command("check", "--junit", "calcs/1-post.md")[0] == 2
    assert register("calcs/1-post.md")[0] == 0
