"""Reads a column's heading as a number, as those along the top of a two-way table are."""

import re

from calcbook.data.cells import quoted, read_cell
from calcbook.data.headings import Heading, read_heading
from calcbook.data.marks import MarkOf, read_numbers
from calcbook.data.model import HeadingNumber
from calcbook.units.unit import NO_UNIT

_NUMBER_AND_UNIT = re.compile(r"([-+−–]?[0-9.,' ]*[0-9](?:[eE][-+]?[0-9]+)?) ?(.*)")


def heading_number(heading: Heading, mark_of: MarkOf) -> HeadingNumber | None:
    """Returns the number that a heading is, such as `0.5` or `10 ft`."""
    match = _NUMBER_AND_UNIT.fullmatch(heading.title)
    if not match or not (cell := read_cell(match[1])).is_number:
        return None
    after = read_heading(f"({match[2]})")
    if after.problem or after.title:
        return None
    (digits,), problems = read_numbers([cell], mark_of([cell]))
    problem = problems.get(0, "")
    if heading.sign and not match[2]:
        number, sign = heading.title, heading.sign
        problem = (
            f"in the heading {quoted(number + sign)}, the `{sign}` could be the unit of the heading or of its cells; "
            f"write `{number}{sign} (-)`, with the cells' unit in the brackets, or `{number} ({sign})`"
        )
    return HeadingNumber(digits or "0", after.unit or NO_UNIT, problem)
