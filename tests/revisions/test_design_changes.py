"""What `calcbook diff` says of branches, choices and iterations."""

import pytest

from support import command, page_of
from support.repositories import commit, edit
from support.sites import project

DESIGN = (
    page_of(
        """
    P = 90 kN
    choose t from [8, 10, 12] mm            # Plate
      check P <= t * 10 [kN/mm]               # Tension
    end
    mark = ["a", "b"]
    F = [5, 7] kN
    schedule mark, F from S = 0 kN          # Bolts
      S = prev(S) + F
      choose n from 1 .. 9
        check S <= n * 4 kN                 # Shear
      end
    end
    x = 1
    if x > 2                                # Large
      k = 2
      check x < 5                           # Bounded
    """
    )
    + "\nIt is large.\n\n```calc\nelse\nk = 1\nend\n```\n"
)
CASES = {
    "choice": ("90 kN", "110 kN", ["choice t: 10 mm -> 12 mm", "Choices changed: 1."]),
    "same choice": ("90 kN", "95 kN", ["No verdict changed."]),
    "a row's choice": ("[5, 7]", "[5, 9]", ["choice n, row b: 3 -> 4", "Choices changed: 1."]),
    "start": ("S = 0 kN", "S = -1 kN", ["input S: 0 kN -> −1 kN"]),
    "candidates": ("[8, 10, 12]", "[8, 10, 14]", ["formula t: from [8, 10, 12] mm -> from [8, 10, 14] mm"]),
    "branch": (
        "x = 1",
        "x = 3",
        ["result Large: No -> Yes", "result k: 1 -> 2 (+100.0%)", "added Check 7 Bounded: OK 0.60"],
    ),
    "condition": ("x > 2", "x > 2.5", ["formula Large: x > 2 -> x > 2.5"]),
    "another unit": ("[8, 10, 12] mm", "[0.8, 1, 1.2] cm", ["No verdict changed."]),
    "unmade check": ("check x < 5", "# check x < 5", ["removed Bounded: not applicable"]),
    "prose not printed": ("It is large.", "It is huge.", ["Nothing has changed since A."]),
}


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    return commit(project(tmp_path_factory.mktemp("design"), {"1-a.md": DESIGN}), "A")


@pytest.mark.parametrize(("old", "new", "expected"), CASES.values(), ids=CASES)
def test_change_is_listed(issued, old, new, expected):
    page = issued / "calcs" / "1-a.md"
    page.write_text(DESIGN, "utf-8")
    edit(page, (old, new))
    code, out, errors = command("diff", "A", issued)
    lines = [" ".join(line.split()) for line in out.splitlines()]
    assert (code, [line for line in expected if line not in lines]) == (0, []), out + errors
