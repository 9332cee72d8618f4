"""What is shown of a template's working, and of each input that it left at the template's own value."""

import pytest

from calcbook.document.blocks import Fold, Givens, Paragraph
from support import page_of
from support.blocks import found, said, shown
from support.templates import DEFAULTS_MARK, LINTEL_FILES, assert_defaults_listed

BEAM = """# Beam

## Given
```calc
L = 2 m  # Span
b = 1 m  # Width
```
## Area
```calc
# Plan
A = L * b  # Area
```
## Remarks
The span is `= L`.
"""


@pytest.fixture
def working(tmp_path):
    _, group = shown(tmp_path, "L = 4 m\nw = 3 m\nfrom 0800 import A with L = L, b = w", {"0800-beam.md": BEAM})
    return group


def test_a_heading_with_nothing_under_it_is_left_out(working):
    assert [said(line) for line in found(Paragraph, working) if line.role == "subheading"] == ["Area", "Plan"]


def test_a_value_handed_on_under_its_own_name_is_printed_once(working):
    span, width = found(Givens, working)[0].rows
    assert (len(span.forms), len(width.forms)) == (1, 2)


@pytest.mark.parametrize("is_print", [False, True])
@pytest.mark.parametrize("show", ["all", "result", "none"])
def test_defaults_are_listed_and_never_folded(tmp_path, show, is_print):
    blocks = shown(tmp_path, f"from 0800 import Z with b = 150 mm | show={show}", LINTEL_FILES, is_print=is_print)
    assert_defaults_listed(said(*blocks))
    assert DEFAULTS_MARK not in said(*found(Fold, blocks))


@pytest.mark.parametrize("is_print", [False, True])
def test_a_folded_working_is_left_off_paper_but_for_its_checks(tmp_path, is_print):
    blocks = shown(tmp_path, "from 0800 import Z with b = 150 mm | show=result", LINTEL_FILES, is_print=is_print)
    folded = said(*found(Fold, blocks))
    assert ("Modulus" in folded, "Bending" in folded, "Bending" in said(*blocks)) == (not is_print, False, True)


def test_a_folded_run_lists_a_constant_that_is_typed_as_arithmetic(tmp_path):
    slab = page_of("L = 4 m\nq = 1.5 kPa + 1.25 kPa  # Imposed load\nM = q * L^2 / 8")
    blocks = shown(tmp_path, "from 0800 import M with L = 5 m | show=result", {"0800-slab.md": slab}, is_print=True)
    (listed,) = [said(givens) for givens in found(Givens, blocks) if DEFAULTS_MARK in said(givens)]
    assert "Imposed load" in listed and "2.75" in listed
