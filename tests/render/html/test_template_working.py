"""What is printed of a template's working."""

import pytest

from support import page_of
from support.sites import build, project

TEMPLATE = """# Beam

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


@pytest.fixture(scope="module")
def working(tmp_path_factory):
    user = page_of("L = 4 m\nw = 3 m\nfrom 0800 import A with L = L, b = w")
    folder = project(tmp_path_factory.mktemp("template"), {"0800-beam.md": TEMPLATE, "0801-use.md": user})
    return build(folder).page("0801-use").one(".cb-within")


def test_a_heading_with_nothing_under_it_is_left_out(working):
    assert working.texts(".cb-subheading") == ["Area", "Plan"]


def test_a_value_handed_on_under_its_own_name_is_printed_once(working):
    span, width = working.all(".cb-inputs")[0].texts(".cb-given")
    assert (span.count("="), width.count("=")) == (1, 2)
