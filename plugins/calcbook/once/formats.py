"""A row of the format table."""

import re

from msgspec import Struct

from calcbook import limits
from calcbook.once.model import Entry, Model

_SHOW = {"0": "none", "1": "result", "2": "formula"}


class Format(Struct, frozen=True):
    """For a table, `unit` and `level` are the labels of its columns and rows."""

    table_decimals: int = 3
    decimals: int = 3
    unit: str = ""
    level: str = ""

    @property
    def options(self) -> str:
        """Those of an equation."""
        return f"decimals={self.decimals}" + (f" show={_SHOW[self.level]}" if self.level in _SHOW else "")


def format_of(model: Model, entry: Entry, cautions: list[str]) -> Format:
    row = model.formats.get(1 if entry.number is None else entry.number)
    if row is None:
        if entry.number is not None:
            cautions.append(f"the format table has no row {entry.number:02}, so this is shown with 3 decimals")
        return Format()
    pair = re.fullmatch(r"([0-9]{1,3}) *, *([0-9]{1,3})", row.field(0))
    first, second = (min(int(each), limits.DIGITS) for each in (pair.groups() if pair else "33"))
    return Format(first, second, row.field(1), row.field(2))
