"""Rounds a number to the digits that are printed. The result is plain text such as `-1234.5` or `1.2e-5`."""

import math
import re
from collections.abc import Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from calcbook import limits
from calcbook.units.style import current_style
from calcbook.units.unit import superscript

SMALLEST_PLAIN, LARGEST_PLAIN = -4, 8  # The powers of ten between which a number is written out in full.
NOISE = 1e-12  # Relative differences below this are the float's, not the engineer's.
_CONTEXT = Context(prec=60, rounding=ROUND_HALF_UP)
_LEANING_DIGITS = 2
_DIGITS_ABOVE_NOISE = 13
_LONG_COLUMN = 100
_WIDEST_COLUMN = 3  # How many digits more than asked for a column may show, to give all its cells the same decimals.


class Precision(Struct, frozen=True):
    """Significant digits, unless a number of decimals is given.

    A place beside a jump has a `lean`: it is rounded up if that is 1 and down if it is -1, so that it keeps its side.
    """

    digits: int = 4
    decimals: int | None = None
    lean: int = 0

    def sharper(self, extra: int) -> "Precision":
        decimals = None if self.decimals is None else self.decimals + extra
        return Precision(min(self.digits + extra, limits.DIGITS), decimals, self.lean)

    def leaning(self, lean: int) -> "Precision":
        """Returns the precision of a place with this lean. It has more digits, so that leaning changes no result."""
        return replace(self.sharper(_LEANING_DIGITS), lean=lean) if lean else self


def _exact(number: float, digits: int = limits.DIGITS - 1) -> Decimal:
    """The decimal that the float stands for: 2.675, not 2.67499999999999982."""
    return Decimal(f"{number:.{digits}g}")


def _to_places(number: Decimal, places: int) -> Decimal:
    return number.quantize(Decimal(1).scaleb(-places), context=_CONTEXT)


def _leant(number: Decimal, precision: Precision) -> Decimal:
    """Rounds a number in the direction of its lean, to no more digits than are printed."""
    rounding = ROUND_CEILING if precision.lean > 0 else ROUND_FLOOR
    places = precision.digits - 1 - number.adjusted()
    if precision.decimals is not None and -precision.decimals <= number.adjusted() <= LARGEST_PLAIN:
        places = precision.decimals
    return number.quantize(Decimal(1).scaleb(-places), rounding, _CONTEXT)


@lru_cache(maxsize=4096)
def round_digits(number: float, precision: Precision) -> str:
    """Halves go away from zero. Trailing zeros are kept only where they tell that the value was rounded."""
    exact = _exact(number, max(precision.digits, limits.DIGITS - 1))
    if precision.lean:
        exact = _leant(_exact(number, _DIGITS_ABOVE_NOISE), precision)
    if precision.decimals is not None and exact.adjusted() <= LARGEST_PLAIN:
        fixed = _to_places(exact, precision.decimals)
        if fixed or not exact:  # A small value never prints as zero.
            return f"{fixed or abs(fixed):f}"
    if not exact:
        return "0"
    rounded = Context(prec=precision.digits, rounding=ROUND_HALF_UP).plus(exact)
    if rounded == exact:
        rounded = rounded.normalize()
    power = rounded.adjusted()
    if not SMALLEST_PLAIN <= power <= LARGEST_PLAIN:
        return f"{rounded.scaleb(-power):f}e{power}"
    return f"{_to_places(exact, 0) if power >= precision.digits else rounded:f}"


def round_column(numbers: Sequence[float], precision: Precision) -> list[str]:
    """Like `round_digits`, with the same decimals all the way down unless the sizes are too far apart."""
    if len(numbers) > _LONG_COLUMN and (places := _exact_places(numbers, precision)) is not None:
        return [f"{number + 0.0:.{places}f}" for number in numbers]
    texts = [round_digits(number, precision) for number in numbers]
    if precision.decimals is not None or any("e" in text for text in texts):
        return texts
    places = max((len(text.partition(".")[2]) for text in texts), default=0)
    shared = [round_digits(number, Precision(precision.digits, places)) for number in numbers]
    widest = max(map(significant_digits, shared), default=0)
    return shared if widest <= precision.digits + _WIDEST_COLUMN else texts


def _exact_places(numbers: Sequence[float], precision: Precision) -> int | None:
    """Returns the decimals of a column that needs no rounding, such as the times of a history, or else None."""
    if precision.decimals is not None or precision.lean:
        return None
    sizes = np.abs(numbers)
    for places in range(1 - SMALLEST_PLAIN):
        scaled = sizes * 10**places
        whole = np.rint(scaled)
        if np.all(abs(scaled - whole) <= 2e-15 * whole):
            return places if whole.max() < 10 ** min(precision.digits, LARGEST_PLAIN) else None
    return None


def significant_digits(text: str) -> int:
    return len(text.partition("e")[0].replace(".", "").lstrip("+-0"))


def digits_apart(one: float, other: float) -> int:
    """How many leading digits two different numbers share; 0 for numbers that are equal or far apart."""
    gap, size = abs(one - other), max(abs(one), abs(other))
    if not NOISE * size < gap < math.inf:
        return 0
    return max(0, math.floor(math.log10(size / gap)))


def grouped(text: str) -> tuple[str, str]:
    """A number's digits with thousands separated, and its power of ten or ""."""
    style = current_style()
    return _grouped(text, style.decimal, style.thousands, style.engineering)


@lru_cache(maxsize=4096)
def _grouped(text: str, decimal: str, thousands: str, engineering: bool) -> tuple[str, str]:
    mantissa, _, power = text.lower().partition("e")
    if power and engineering:
        mantissa, power = _in_threes(mantissa, int(power))
    sign = "-" if mantissa.startswith("-") else ""
    before, _, after = mantissa.removeprefix("-").partition(".")
    if not before.startswith("0"):
        before = re.sub(r"(?<=\d)(?=(?:\d{3})+$)", thousands, before)
    return f"{sign}{before or '0'}{decimal if after else ''}{after}", str(int(power)) if power else ""


def _in_threes(mantissa: str, power: int) -> tuple[str, str]:
    shift = power % 3
    return f"{Decimal(f'{mantissa}e{shift}'):f}", str(power - shift or "")


def readable(text: str) -> str:
    """A number for running text: `29,000`, `1.2×10⁻⁵`."""
    digits, power = grouped(text)
    return f"{digits}{current_style().times}10{superscript(power)}" if power else digits
