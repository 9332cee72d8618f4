"""What reading a workbook needs of openpyxl that it offers no documented way to."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

_FORMULA = re.compile(rb"<(?:\w+:)?f[\s>/]")
_MERGED = re.compile(rb"""<(?:\w+:)?mergeCell\s+ref=["']([A-Z]+[0-9]+:[A-Z]+[0-9]+)""")


class MergedRange(NamedTuple):
    """Its first and last columns and rows, counted from 1."""

    left: int
    top: int
    right: int
    bottom: int


class SheetSource:
    """The XML of a sheet that is opened read-only. Such a sheet tells neither its merged cells nor if it has formulas.

    Opening it whole would, but that makes an object of each cell, with no limit on their number.
    """

    def __init__(self, sheet: Any) -> None:
        with sheet._get_source() as source:
            self._xml: bytes = source.read()

    def has_formulas(self) -> bool:
        return _FORMULA.search(self._xml) is not None

    def merged_ranges(self) -> Iterator[MergedRange]:
        from openpyxl.utils.cell import range_boundaries

        for reference in _MERGED.findall(self._xml):
            yield MergedRange(*(bound or 1 for bound in range_boundaries(reference.decode())))


def is_empty_text(cell: Any) -> bool:
    """Returns whether a formula's saved value is "". openpyxl gives None for that, as for one with no saved value."""
    return bool(cell.data_type == "str")
