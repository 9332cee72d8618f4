"""Evaluates a formula for one value after another of the names that a table or a plot sweeps."""

from collections.abc import Sequence

from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import describe
from calcbook.engine.doubts import rows
from calcbook.engine.frame import Frame, with_typed_digits
from calcbook.engine.shapes import size_of
from calcbook.engine.values import Binding, Value
from calcbook.records.sheet import Sheet
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr


def swept_values(sheet: Sheet, given: st.Given, options: Options) -> Binding:
    """The vector after `for name =`. It is described as that vector is, or else as the calc describes the name."""
    value, frame, node = sheet.compute(given.value)
    if len(value.shape) != 1:
        raise CalcError(f"a sweep goes over a vector, and this is {size_of(value.shape)}", span=node.span)
    sheet.evaluator.doubt(rows.of_use(value), node.span)
    own = with_typed_digits(value, node, frame)
    origins = [each.origin for each in (own, sheet.names.get(given.name.name)) if each and each.origin]
    shown = sheet.shown(value, given.unit, options.keeping_units(), node.span)
    return Binding(shown, next((each for each in origins if each.description), None), own.typed)


def doubt_fixed_values(sheet: Sheet, sweeps: Sequence[st.Given], formulas: Sequence[Expr]) -> None:
    """Warns of each name in a table or a plot that another calc computed from a swept name."""
    bound = frozenset(sweep.name.name for sweep in sweeps)
    formulas = [formula for formula in formulas if all(formula != sweep.name for sweep in sweeps)]
    for sweep in sweeps:
        sheet.evaluator.doubt(sheet.history.of_sweep(sweep.name.name, sweep.value, formulas, bound), sweep.name.span)


class Sweep:
    def __init__(self, sheet: Sheet, formula: Expr, sweeps: Sequence[st.Given]) -> None:
        self.sheet = sheet
        self.names = [each.name.name for each in sweeps]
        for name in self.names:
            sheet.refuse_frozen(name, [formula], frozenset(self.names))
        self.node = sheet.prepare(formula, frozenset(self.names))
        sheet.evaluator.in_row = True
        self._repeated = sheet.evaluator.repeated(tree.Group(self.node), [self.node], self.names, Frame(sheet.names))

    def uses(self, name: str) -> bool:
        return any(use.name == name for use in tree.free_names(self.node))

    def frame(self, *values: Value) -> Frame:
        return Frame(dict(zip(self.names, map(Binding, values), strict=False)), Frame(self.sheet.names))

    def at(self, *values: Value) -> Value:
        try:
            (result,) = self._repeated.at(*values)
            if result.shape:
                raise CalcError(f"a sweep needs a single value here, not {size_of(result.shape)}", span=self.node.span)
        except CalcError as fault:
            place = ", ".join(f"{name} = {describe(value)}" for name, value in zip(self.names, values, strict=True))
            fault.hints += (f"at {place}",)
            raise
        return result
