"""What a check says of its verdict, its elements and its rows."""

import pytest

from calcbook.document.blocks import Step
from calcbook.document.inlines import Badge, Gauge
from support.blocks import found, said, shown

BEAMS = {"beams.csv": "mark,P (kN)\nB1,4\nB2,12\nB3,8\n"}


def check_in(blocks):
    (check,) = [step for step in found(Step, blocks) if step.judgement]
    return check


@pytest.mark.parametrize(
    ("claim", "gauge"),
    [
        ("3 <= 4", Gauge("0.75", 75, Badge("OK", True))),
        ("5 <= 4", Gauge("1.25", 100, Badge("NG", False))),
        ('"a" == "a"', Gauge("", None, Badge("OK", True))),
    ],
)
def test_the_gauge(tmp_path, claim, gauge):
    judgement = check_in(shown(tmp_path, f"check {claim}")).judgement
    assert (judgement.gauge, judgement.passed) == (gauge, gauge.badge.passed)


@pytest.mark.parametrize(
    ("statement", "notes"),
    [
        ("check [1, 3] <= 2", ["Element 2 of 2 governs. In order: 0.50 OK, 1.50 NG."]),
        ("check (1 .. 30) <= 40", ["Element 30 of 30 governs."]),
        ("check (1 .. 30) <= 29", ["Element 30 of 30 governs. 1 is NG."]),
        ("check (1 .. 30) <= 27", ["Element 30 of 30 governs. 3 are NG."]),
        ("check 3 <= 2 | expect=fail", ["This NG is an expected finding."]),
        ("check 1 <= 2 | expect=fail", ["NG was expected here."]),
    ],
)
def test_the_notes_of_a_check(tmp_path, statement, notes):
    assert [said(note) for note in check_in(shown(tmp_path, statement)).body] == notes


@pytest.mark.parametrize(
    ("statement", "notes"),
    [
        ("check P <= 20 kN", ["Row B2 governs. All 3 rows are OK."]),
        ("check P <= 6 kN", ["Row B2 governs. NG in 2 of 3 rows: B2, B3."]),
        (
            'check P <= 6 kN | expect=fail("B2", "B3")',
            ["Row B2 governs. NG in 2 of 3 rows: B2, B3.", "These NG are expected findings."],
        ),
        (
            'check P <= 6 kN | expect=fail("B2")',
            ["Row B2 governs. NG in 2 of 3 rows: B2, B3.", "NG was expected in B2 alone."],
        ),
    ],
)
def test_the_notes_of_a_check_in_a_schedule(tmp_path, statement, notes):
    blocks = shown(tmp_path, f'beams = read("beams.csv")\nschedule beams\n{statement}\nend', BEAMS)
    assert [said(note) for note in check_in(blocks).body] == notes
    assert "Worked for row B2, which governs. Table" in said(*blocks)


def test_a_check_fails_as_a_whole_though_the_row_that_is_worked_passes(tmp_path):
    blocks = shown(tmp_path, 'beams = read("beams.csv")\nschedule beams | row="B1"\ncheck P <= 10 kN\nend', BEAMS)
    check = check_in(blocks)
    assert (check.judgement.gauge, check.judgement.passed) == (Gauge("0.40", 40, Badge("OK", True)), False)
    assert said(*check.body) == "Row B2 governs, at 1.20: 12 kN>10 kN. NG in 1 of 3 rows: B2."
