"""Waivers, what the command prints, and the audit of the worked calcs."""

import json

import pytest

from support import ROOT, command, page_of, run, write_files
from support.audits import audited, found


def kinds(findings):
    return [each["kind"] for each in findings]


@pytest.mark.parametrize(
    ("waiver", "left", "waived"),
    [
        ('"why"', [], ["unused-input", "undescribed"]),
        ('unused("why")', ["undescribed"], ["unused-input"]),
        ('unused-input("why") digits=3', ["undescribed"], ["unused-input"]),
        ('undescribed("why"), unused("why"), digits=3', [], ["unused-input", "undescribed"]),
        ('unused-result("why")', ["unused-input", "undescribed", "stale-waiver"], []),
        ('unused("why"), retyped("why")', ["undescribed", "stale-waiver"], ["unused-input"]),
    ],
)
def test_a_waiver_hides_only_its_kind(waiver, left, waived):
    report = audited(f"a = 1 | waive={waiver}")
    assert (kinds(report["findings"]), kinds(report["waived"])) == (left, waived)
    assert all(each["reason"] == "why" for each in report["waived"])


def test_a_waiver_belongs_to_its_own_line():
    statements = 'v = [1, 2] # V\nschedule v | waive="why"\nk = 2 # K\nj = 3 | waive="why"\ncheck v > 0\nend'
    assert found("", statements) == ["1:2 ", "1:3 k"]


@pytest.mark.parametrize(
    ("waiver", "words"),
    [
        ('""', "needs a reason"),
        ('unused("  ")', "needs a reason"),
        ("unused", "needs a reason"),
        ("unused()", "needs a reason"),
        ("3", "needs a reason"),
        ('unsued("why")', "did you mean `unused`"),
        ('stale-waiver("why")', "not a kind of finding"),
        ('unused("a"), unused-input("b")', "waived twice"),
    ],
)
def test_a_bad_waiver_is_an_error(waiver, words):
    assert words in run(f"a = 1 | waive={waiver}").error["text"]


def test_the_printed_report(tmp_path):
    write_files(tmp_path, {"01-a.md": page_of('a = 1  # A\nb = 2 | waive=unused("For the record")  # B')})
    code, out, _ = command("audit", tmp_path)
    assert code == 1
    assert "01-a.md:4:1: warning: `a` is never used [unused-input]\n    4 | a = 1  # A\n      | ^^^^^\n   hint:" in out
    assert "1 finding; 1 waived" in out
    assert "For the record" not in out
    assert (
        "01-a.md:5:1: waived: `b` is never used [unused-input]\n   reason: For the record"
        in (command("audit", tmp_path, "--waived")[1])
    )


def test_an_error_stops_the_audit_only_of_what_it_is_linked_to():
    calcs = "a = 1", "from 01 import a\nb = a +", "c = 1 # C"
    for path in ("", "01-calc.md"):
        report = audited(*calcs, path=path)
        assert (report["findings"], len(report["diagnostics"])) == ([], 1)
    assert found("", *calcs, path="03-calc.md") == ["3:1 c"]


def test_a_missing_file(tmp_path):
    code, _, err = command("audit", tmp_path / "none.md")
    assert (code, "there is no such file" in err) == (2, True)
    assert audited("a = 1", path="none.md")["diagnostics"][0]["message"] == "there is no such file"


def test_the_worked_calcs_are_clean():
    code, out, _ = command("audit", ROOT, "--json")
    report = json.loads(out)
    assert (code, report["findings"], report["diagnostics"]) == (0, [], [])
    assert [each["name"] for each in report["waived"]] == ["omega_src", "Omega_0", "70 ksi"]
