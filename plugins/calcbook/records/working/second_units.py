"""Writes a result again in the unit that `also=` asks for."""

from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import convert, settle
from calcbook.engine.doubts import review
from calcbook.engine.kinds import kind_of
from calcbook.engine.values import Quantity, Value
from calcbook.records.sheet import Sheet
from calcbook.records.working.fitting import fitted, printed_unit
from calcbook.records.working.literals import literal
from calcbook.syntax import statements as st
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr
from calcbook.units.unit import Unit


def suits(unit: Unit, value: Quantity) -> bool:
    """Whether a second unit that was set for many values is meant for this one. A ratio is no angle, nor Hz rad/s."""
    return unit.dimension == value.dimension and unit.angle == value.angle


def in_second_unit(value: Quantity, statement: st.Statement, options: Options) -> Quantity | None:
    """What `also=` asks for. One that a fence or a page sets applies only where it fits."""
    if isinstance(options.also, Unit):
        if not suits(options.also, value) and "also" not in statement.settings:
            return None
        again = convert(value, options.also)
    else:
        again = settle(value, options.also)
        if again.unit is not value.unit:
            again = fitted(settle(again, options.also, options.preferred), options)
    return None if printed_unit(again) is printed_unit(value) else again


def second_unit(sheet: Sheet, value: Value, statement: st.Statement, options: Options) -> Expr | None:
    if options.also is None:
        return None
    if not isinstance(value, Quantity):
        if "also" in statement.settings:
            raise CalcError(f"cannot show {kind_of(value)} in a second unit")
        return None
    again = in_second_unit(value, statement, options)
    if again is None:
        return None
    asked = options.also if isinstance(options.also, Unit) else None
    sheet.evaluator.doubt(review.of_showing(value, again, asked, None), statement.span)
    if sheet.recorder:
        sheet.recorder.shown_again(value, again, asked)
    return literal(again, options.precision)
