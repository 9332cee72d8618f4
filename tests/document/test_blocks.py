"""What the page and the register say of branches, iterations and choices."""

import pytest

from support import command, page_of, write_files
from support.calcs import CalcRun, run_calc

BRANCHES = """
x = 3
require x < 9           # Small enough
if x < 2                # Low
  check x > 0           # Positive
else                    # High
  fail "Too high"
end
"""


def text_of(tmp_path, statements):
    write_files(tmp_path, {"01.md": page_of(statements)})
    code, out, _ = command("text", tmp_path / "01.md")
    assert code == 0
    return " ".join(out.replace("│", "").split())


@pytest.mark.parametrize(
    ("statements", "phrases"),
    [
        (BRANCHES, ["Scope. Small enough: x < 9 holds, as 3 < 9.", "Low Is x < 2 ? ⇒ 3 ≥ 2 ⇒ No", "Otherwise: High"]),
        (
            "iterate from x = 8 until x < 1.5\nx = prev(x) / 2\nend",
            ["the last of 3 passes", "Starting from x = 8", "Has it settled? Is x < 1.5 ? ⇒ 1 < 1.5 ⇒ Yes"],
        ),
        (
            "choose t from 1 .. 9\ncheck t >= 8  # Thick\nend",
            ["Use t = 8, the first of 9 candidates", "the nearest of the 7 rejected", "7 Thick: 7 < 8 1.14"],
        ),
        ("choose t from [1, 2]\ncheck t >= 8\nend", ["No candidate passes, of 2. Worked for t = 2"]),
        (
            "x = [1, 2]\nschedule x for greatest y as top\ny = 2 * x\nend",
            ["Worked for row 2, which has the greatest y, and is called top."],
        ),
    ],
)
def test_words(tmp_path, statements, phrases):
    text = text_of(tmp_path, statements)
    assert [phrase for phrase in phrases if phrase not in text] == [], text


def test_reason_for_a_failure_is_printed_once(tmp_path):
    assert run_calc(tmp_path, BRANCHES).html.one(".cb-check.cb-is-ng").text.count("Too high") == 1


def test_hidden_condition_hides_no_verdict(tmp_path):
    page = CalcRun(tmp_path, "```calc show=none\nif 1 < 2\ncheck 3 < 2\nend\n```\n")
    assert (len(page.html.all(".cb-is-ng.cb-check")), "Yes" in page.html.text) == (1, False)


def test_option_of_an_if_is_for_all_its_conditions(tmp_path):
    text = run_calc(tmp_path, "if 1 > 2 | show=none\ny = 1\nelse\ny = 77\nend").html.text
    assert ("Otherwise" in text, "77" in text) == (False, True)


def test_register_lists_what_is_not_applicable(tmp_path):
    page = CalcRun(tmp_path, page_of(BRANCHES) + "\n<!-- checks -->\n")
    assert page.html.all(".cb-register tbody tr")[-1].texts("td")[1::2] == [
        "Positive as x < 2 does not hold",
        "not applicable",
    ]
    code, out, _ = command("check", page.path)
    assert (code, out.splitlines()[-1]) == (1, "1 check: 1 NG. A further 1 is not applicable.")
