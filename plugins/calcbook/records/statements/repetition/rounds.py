"""Runs the steps of a block once, on a fork of the sheet: for one row, one pass or one candidate."""

from collections.abc import Container, Iterable, Sequence

from msgspec.structs import replace

from calcbook.diagnostics import CalcError, Diagnostic, amended, errors_in, without_numbers
from calcbook.engine.budget import elements_in
from calcbook.engine.fields import binding_of, rows_of
from calcbook.engine.origins import Origin
from calcbook.engine.resolution import resolved
from calcbook.engine.values import Binding, Fields, Member, Text
from calcbook.records import model
from calcbook.records.places import own_records
from calcbook.records.sheet import BlockedError, Sheet
from calcbook.records.working.literals import DASH, bound_literal, typed_digits, typed_elements
from calcbook.records.working.model import Working
from calcbook.syntax import statements as st
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr
from calcbook.units.unit import NO_UNIT


def refuse_misfits(statement: st.Repetition, noun: str) -> None:
    for step in st.walk(statement.steps):
        if not st.facts_of(step).fits_schedule:
            hint = "a plot, a figure, a program's run and an import from Python go before or after it"
            raise CalcError(f"this statement cannot stand in {noun}", hint, span=step.span)


def options_of_steps(options: Options) -> Options:
    """Returns the options that a block hands on to its steps."""
    show = "all" if options.show == "none" else options.show
    return replace(options, label="", row="", expect="pass", failing=(), show=show, passes=Options().passes)


def refits_units(statement: st.Repetition, options: Options) -> bool:
    """Whether `fit_units` holds for a block and all its steps alike."""
    return options.fit_units and not any("fit_units" in step.settings for step in st.walk(statement.steps))


def names_mentioned(statement: st.Repetition) -> set[str]:
    """Returns the names that a block's steps use, and what it computes after them."""
    own = replace(st.facts_of(statement), formulas=(), givens=()).uses
    return own.union(*(st.facts_of(step).uses for step in st.walk(statement.steps)))


def member_of(binding: Binding) -> Member:
    """Returns a vector as a column of a table, with the digits that were typed for it."""
    description = binding.origin.description if binding.origin else ""
    if binding.gaps is not None:
        return Member(binding.value, description, (), tuple(binding.fault if gap else "" for gap in binding.gaps))
    unit = getattr(binding.value, "unit", None) or NO_UNIT
    texts = tuple(text for each in typed_elements(binding) or () if (text := typed_digits(each, unit)))
    return Member(binding.value, description, texts if len(texts) == binding.value.shape[0] else ())


def give(
    own: Sheet, statement: st.Repetition, options: Options, name: str, binding: Binding, *, about: str, key: str = ""
) -> model.Equation:
    """Gives a name its value for this round, and returns the line that shows it. It rests on what `own` has `used`."""
    heading = own.heading(replace(statement, description=about, reference=""), options, None, key or name)
    origin = own.origin(heading, name)
    own.names[name] = binding = replace(binding, origin=origin)
    own.rest(origin, (*own.used.values(), *own.deciding))
    own.broken.discard(name)
    is_empty = binding.fault and binding.gaps is None
    shown = DASH if is_empty else bound_literal(binding, options.precision)
    working = Working.of(shown)
    return model.Equation(heading, name, Text("") if is_empty else binding.value, working, True, gaps=binding.gaps)


def give_cell(
    own: Sheet, statement: st.Repetition, options: Options, table: Fields, name: str, at: int, source: int = 0
) -> model.Equation:
    """Gives a column's name its cell in one row. The table is the block's `source` of that place."""
    cell = rows_of(replace(table, members={name: table.members[name]}), at).members[name]
    line = give(own, statement, options, name, binding_of(cell), about=cell.description)
    if own.recorder:
        own.recorder.cell(own.names[name], table, name, source)
    return line


def compute_afterwards(own: Sheet, node: Expr) -> Binding:
    """Computes a formula of the block's own among the names that its steps have left, or reports why not."""
    own.start_statement()
    budget, held = own.evaluator.budget, own.evaluator.budget.held
    try:
        computed = own.compute(written := resolved(node, own.names))
    except CalcError as fault:
        own.report(fault, node.span)
        raise BlockedError from fault
    own.diagnostics += [own.source.diagnose(each, "warning") for each in own.evaluator.warnings.values()]
    binding = Binding(computed.value)
    budget.held = min(budget.held, held + elements_in(computed.value))  # Its frames are dropped.
    if own.recorder:
        own.recorder.formula(own, binding, written, computed)
    return binding


def has_failed(own: Sheet, records: Iterable[model.Record]) -> bool:
    return bool(errors_in(own.diagnostics)) or any(
        isinstance(part, model.Failure) for part in model.with_parts(records)
    )


def pass_on(sheet: Sheet, own: Sheet, where: str) -> None:
    """Reports what a round met, each thing once, with a hint that tells `where`."""
    if own.diagnostics:
        lines = {each.line for each in own.diagnostics}
        known = {_gist(each) for each in sheet.diagnostics if each.line in lines}
        new = [each for each in own.diagnostics if _gist(each) not in known]
        sheet.diagnostics += [amended(each, hints=(*each.hints, where)) for each in new]


def _gist(diagnostic: Diagnostic) -> tuple[int, int, str]:
    return diagnostic.line, diagnostic.column, without_numbers(diagnostic.message)


def used_in(rounds: Iterable[Iterable[model.Record]]) -> list[Origin]:
    """Returns the origins of all the values that the steps of some rounds used, each once."""
    records = (record for steps in rounds for record in own_records(steps))
    return list(dict.fromkeys(origin for record in records for origin in record.heading.uses.values()))


def take_over(
    sheet: Sheet, own: Sheet, options: Options, *, lent: Container[str], deciding: Sequence[Origin] = ()
) -> None:
    """Goes on from the round that stands. The names that were only `lent` to its steps stay behind.

    What it defined rests on the `deciding` values too, by which that round came to stand.
    """
    sheet.adopt(own)
    used, sheet.used = sheet.used, {}
    for name in [name for name in sheet.names if name not in own.names and name not in lent]:
        del sheet.names[name]
    sheet.absent |= {name: absence for name, absence in own.absent.items() if name not in lent}
    for name, binding in own.names.items():
        if name not in lent and sheet.names.get(name) is not binding:
            sheet.bind(name, binding, options)
            if binding.origin is not None:
                sheet.rest(binding.origin, tuple(deciding))
    sheet.superseded |= own.superseded
    sheet.used = used
