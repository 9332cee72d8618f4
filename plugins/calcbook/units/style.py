"""The marks and words in which numbers and verdicts are printed for people. What programs read never follows them.

A style is in force only within `styled`, and only on that thread. A cache of printed text has it in its key.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from msgspec import Struct

SPACE = "\xa0"  # The text font has no narrow space.


class Style(Struct, frozen=True):
    """`dot` is the product sign between symbols, and `times` that between numbers."""

    decimal: str = "."
    thousands: str = ","
    dot: str = "·"
    times: str = "×"
    engineering: bool = False
    ok: str = "OK"
    ng: str = "NG"

    @property
    def comma(self) -> str:
        """What stands between the items of a list, and between arguments."""
        return ";" if self.decimal == "," else ","

    @property
    def longest_word(self) -> int:
        return max(len(self.ok), len(self.ng))

    @property
    def gaps_separate(self) -> bool:
        """Whether a gap alone is enough between the numbers of a vector."""
        return self.decimal == "." and self.thousands != SPACE


STANDARD = Style()
_STYLE = ContextVar("style", default=STANDARD)
current_style = _STYLE.get


@contextmanager
def styled(style: Style) -> Iterator[None]:
    before = _STYLE.set(style)
    try:
        yield
    finally:
        _STYLE.reset(before)


def counted(count: int) -> str:
    return f"{count:,}".replace(",", current_style().thousands)
