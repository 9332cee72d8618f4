"""A project's regional settings: its style of numbers, and its own units."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from calcbook.config.style_options import read_style_option
from calcbook.config.unit_options import read_own_units
from calcbook.units.own import spelling
from calcbook.units.style import STANDARD, Style, styled
from calcbook.units.table import OwnName

# In the order in which they are read: each may rest on those before it.
REGIONAL = (
    "decimal_mark",
    "thousands_separator",
    "product_sign",
    "engineering_notation",
    "verdict_words",
    "own_units",
)


class Region(Struct, frozen=True):
    """How a project prints numbers and verdicts, and the units that it defines for itself."""

    style: Style = STANDARD
    units: tuple[OwnName, ...] = ()

    @contextmanager
    def applied(self) -> Iterator[None]:
        """Puts the project's units and style in force, on this thread, for all that is read or printed meanwhile."""
        with styled(self.style), spelling(self.units):
            yield

    def with_option(self, key: str, value: Any) -> "Region":
        """Returns this region with one of the `REGIONAL` options set."""
        if key == "own_units":
            return replace(self, units=read_own_units(value))
        style = replace(self.style, **read_style_option(key, value, self.style))
        return replace(self, style=STANDARD if style == STANDARD else style)
