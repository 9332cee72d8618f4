"""The numbers that are typed in a formula, each with how much a match with it would mean."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec import Struct
from msgspec.structs import replace

from calcbook.diagnostics import Span
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.digits import NOISE
from calcbook.units.unit import NO_UNIT, Unit, named

_INCH = named("in")
_SURE_DIGITS = 4  # With this many, the last may have been cut off rather than rounded.
_MARGIN = 1e-9  # Keeps a value that lies just on the edge of a rounding within it.


class Typed(Struct, frozen=True):
    """A number that is typed in a formula.

    `number` is in `unit`, and could be the rounding of anything within `slack`. `digits` are those that tell.
    """

    span: Span
    number: float
    unit: Unit
    slack: float
    digits: int

    @property
    def magnitude(self) -> float:
        return self.number * self.unit.scale + self.unit.offset

    def is_exactly(self, magnitude: float) -> bool:
        return abs(abs(magnitude) - abs(self.magnitude)) <= NOISE * abs(magnitude)

    def rounds(self, magnitude: float) -> bool:
        """Whatever the sign, which a formula often has apart from its number."""
        gap = abs(magnitude) - abs(self.magnitude)
        return self.is_exactly(magnitude) or -self.slack <= gap / self.unit.scale * (1 - _MARGIN) <= self._slack_above

    def bounds(self, *, is_exact: bool) -> tuple[float, float]:
        """Returns a range that holds each size which this `is_exactly`, or else `rounds`, and hardly any other."""
        size, scale = abs(self.magnitude), self.unit.scale
        below, above = (0.0, 0.0) if is_exact else (self.slack * scale, self._slack_above * scale)
        margin = _MARGIN * (size + above)
        return size - below - margin, size + above + margin

    @property
    def _slack_above(self) -> float:
        return self.slack * (2 if self.digits >= _SURE_DIGITS else 1)


def typed_in(node: Expr, unit: Unit = NO_UNIT) -> Iterator[Typed]:
    """Exponents, indexes and the ends of ranges are left out: they count or bound, and measure nothing."""
    match node:
        case tree.Negate(tree.Number() as inner):
            yield replace(_number(inner, unit, -1), span=node.span)
        case tree.Number():
            yield _number(node, unit, 1)
        case tree.Drawing(parts) if parts[0].unit.angle:
            degrees = sum(float(part.whole) * part.unit.scale for part in parts) / parts[0].unit.scale
            yield Typed(node.span, degrees, parts[0].unit, 0, sum(len(part.whole) for part in parts))
        case tree.Drawing(parts):
            sizes = [float(p.whole or 0) + float(p.numerator or 0) / float(p.denominator or 1) for p in parts]
            inches = round(sum(size * p.unit.scale for size, p in zip(sizes, parts, strict=True)) / _INCH.scale, 9)
            is_feet = inches % 12 == 0
            yield Typed(node.span, inches, _INCH, 0, _telling(Decimal(str(inches / 12 if is_feet else inches))))
        case tree.Power(inner, _) | tree.Index(inner, _):
            yield from typed_in(inner)
        case tree.Vector(items, its):
            for item in items:
                yield from typed_in(item, unit if its is NO_UNIT else its)
        case tree.Range():
            return
        case _:
            for child in tree.children(node):
                yield from typed_in(child)


def _number(node: tree.Number, around: Unit, sign: int) -> Typed:
    size = Decimal(node.digits)
    # The zeros of 2950 may be a rounding, while those of 29.50 were typed to be believed.
    last = (size if "." in node.digits else size.normalize()).as_tuple().exponent
    slack = float(Decimal(5).scaleb(int(last) - 1)) if size else 0.0
    return Typed(node.span, sign * float(size), around if node.unit is NO_UNIT else node.unit, slack, _telling(size))


def _telling(size: Decimal) -> int:
    """Significant digits, of which a stock fraction such as .375 counts as one: many things are made in that size."""
    if not size:
        return 0
    digits = len(size.normalize().as_tuple().digits)
    sixteenths = float(size) * 16
    if sixteenths.is_integer() and size != int(size):
        return min(digits, len(str(int(size)).lstrip("0")) + 1)
    return digits
