"""Carries values from one pass or row to the next, where `prev(x)` has them."""

from collections.abc import Container, Mapping

from msgspec import Struct
from msgspec.structs import replace

from calcbook.diagnostics import CalcError, suggest
from calcbook.engine.agreement import agree
from calcbook.engine.functions import callee_of
from calcbook.engine.kinds import kind_of
from calcbook.engine.values import Binding, Quantity, Value
from calcbook.records import model
from calcbook.records.calc import Absence
from calcbook.records.recording.outcomes import without_noise
from calcbook.records.sheet import Sheet
from calcbook.records.statements.givens import evaluate_given
from calcbook.records.statements.repetition.rounds import give
from calcbook.syntax import statements as st
from calcbook.syntax.names import PREVIOUS, previous
from calcbook.syntax.options import Options


class Carrier(Struct, frozen=True):
    """The `starts` of a block, as they are printed, and their values.

    The `hidden` names are those that its steps define: until they do, none has a value, be it one from above.
    """

    statement: st.Schedule | st.Iteration
    options: Options
    starts: tuple[model.Equation, ...]
    first: dict[str, Binding]
    hidden: dict[str, Absence]

    @property
    def lent(self) -> set[str]:
        return set(map(previous, self.first))

    def carry(self, own: Sheet, before: Mapping[str, Binding]) -> tuple[model.Equation, ...]:
        """Gives a round the values that are carried into it, and returns the lines that show them."""
        for name, absence in self.hidden.items():
            own.withhold(name, absence)
        lines = []
        for name in self.first:
            binding = before.get(name)
            if binding is None:
                hint = f"define `{name}` in every branch; to keep it as it is, write `{name} = {previous(name)}`"
                own.withhold(previous(name), Absence("has no value, since the steps left it none last time", hint))
                continue
            own.used = {name: binding.origin} if binding.origin else {}
            exact = without_noise(binding)
            lines.append(give(own, self.statement, self.options, previous(name), exact, about="", key=f"prev-{name}"))
            if own.recorder:
                own.recorder.alias(own.names[previous(name)], binding)
        return tuple(lines)

    def refuse_other_kinds(self, own: Sheet) -> None:
        """Refuses a value that its round has left of another kind than its start."""
        for given in self.statement.starts:
            name = given.name.name
            try:
                if name in own.names and not own.names[name].fault:
                    _agree(name, self.first[name].value, own.names[name].value)
            except CalcError as fault:
                fault.span = given.value.span
                raise


def _agree(name: str, start: Value, value: Value) -> None:
    if isinstance(start, Quantity) and isinstance(value, Quantity):
        agree([start, value], f"start `{name}` from {{}}, when its steps make it {{}}")
    elif type(start) is not type(value):
        raise CalcError(f"cannot start `{name}` from {kind_of(start)}, when its steps make it {kind_of(value)}")


def start_carrying(
    sheet: Sheet, statement: st.Schedule | st.Iteration, options: Options, columns: Container[str] = ()
) -> Carrier:
    """Computes a block's start values. Each is of a name that its steps define, or of one of its `columns`."""
    defined = [name for step in statement.steps for name in st.defined_by(step)]
    if statement.starts and callee_of(PREVIOUS, sheet.names.get(PREVIOUS)):
        raise CalcError(
            f"this calc has its own function `{PREVIOUS}`, so nothing can be carried", "rename the function"
        )
    starts, first = [], {}
    for given in statement.starts:
        name = given.name.name
        if name not in defined and name not in columns and "*" not in defined:
            hint = suggest(name, defined) or f"add a step `{name} = ...` that uses `{previous(name)}`"
            raise CalcError(f"`{name}` has a start value, but no step defines it", hint, span=given.name.span)
        binding, line = evaluate_given(sheet, statement, given, options)
        used, sheet.used = sheet.used, dict(line.heading.uses)
        heading = sheet.heading(replace(statement, description="", reference=""), options, None, f"start-{name}")
        origin = sheet.origin(heading, previous(name))
        sheet.rest(origin, tuple(sheet.used.values()))
        sheet.used = used
        starts.append(replace(line, heading=heading))
        first[name] = replace(binding, origin=origin)
        if sheet.recorder:
            sheet.recorder.alias(first[name], binding)
    noun = "row" if isinstance(statement, st.Schedule) else "pass"
    hidden = {name: _too_early(name, noun, is_carried=name in first) for name in defined if name not in columns}
    return Carrier(statement, options, tuple(starts), first, hidden if first else {})


def _too_early(name: str, noun: str, *, is_carried: bool) -> Absence:
    hint = f"for that of the {noun} before, write `{previous(name)}`"
    if not is_carried:
        hint += f", and add `{name} = ...` after `from`; for a value from above, give one of the two another name"
    return Absence(f"has no value yet in this {noun}", hint)
