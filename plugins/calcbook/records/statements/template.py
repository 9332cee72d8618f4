"""Runs a calc as a template: afresh, with other inputs, its working printed in place."""

from collections.abc import Iterator
from functools import partial

from msgspec.structs import replace

from calcbook.diagnostics import CalcError, Diagnostic, errors_in
from calcbook.records import model
from calcbook.records.calc import Calc
from calcbook.records.sheet import BlockedError, Host, Sheet
from calcbook.records.statements.expectations import expecting, refuse_vague_expectations
from calcbook.records.statements.givens import evaluate_given
from calcbook.records.statements.imports import settable_input, take_names, upstream_of
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options


def run_template(sheet: Sheet, statement: st.Import, options: Options) -> model.Instance:
    template = upstream_of(sheet, statement, sheet.surroundings.template)
    if errors_in(template.diagnostics) or template.broken:
        raise BlockedError
    for each in statement.given:
        try:
            settable_input(template.document, each.name.name)
        except CalcError as fault:
            fault.span = each.name.span
            raise
    pairs = [evaluate_given(sheet, statement, each, options) for each in statement.given]
    options = replace(options, show="result") if options.show == "none" else options  # Its checks are never hidden.
    heading = sheet.heading(statement, options, "template")
    uses = {line.name: line.heading.uses for _, line in pairs}
    host = Host(
        sheet.calc,
        heading.number,
        uses,
        sheet.evaluator.budget,
        sheet.trial,
        sheet.deciding,
        sheet.in_schedule,
        sheet.recorder,
    )
    run = sheet.surroundings.instance(statement.calc, {line.name: binding for binding, line in pairs}, host)
    sheet.surroundings.world.files |= run.files
    _pass_on(sheet, statement, template, [each for each in run.diagnostics if each not in template.diagnostics])
    # An input that was given is printed once, at the top, with the template's description of it.
    taken = {each.name: each for each in run.records if isinstance(each, model.Equation) and each.is_input}
    given = tuple(_as_given(line, taken[line.name]) for _, line in pairs)
    defaults, steps = _set_apart_defaults(run, [taken[line.name] for line in given], options)
    if not sheet.in_schedule:
        refuse_vague_expectations(run.checks, options)
    steps = tuple(
        model.map_checks(step, partial(expecting, options=options)) for step in _without_empty_sections(steps)
    )
    sheet.used = {}  # What the results rest on is in the working.
    return model.Instance(heading, template.id, take_names(sheet, statement, run, options), given, steps, defaults)


def _set_apart_defaults(
    run: Calc, given: list[model.Equation], options: Options
) -> tuple[tuple[model.Equation, ...], tuple[model.Record, ...]]:
    """Returns the inputs that were left at the template's own values, and the rest of its working.

    They are printed whatever the options say, since a forgotten one is a wrong number. One whose name is defined more
    than once stays in the working too, where its place tells which lines it is for. So does a formula of numbers
    alone, such as `2 ft + 6 in`, which is listed only where its own line is not printed.
    """
    defaults, steps = [], []
    for record in run.records:
        if any(record is each for each in given) or isinstance(record, model.TypedTable):
            continue
        is_out_of_sight = options.show == "result" or record.heading.options.show == "none"
        is_constant = isinstance(record, model.Equation) and record.name and not record.heading.uses
        if not (isinstance(record, model.Equation) and (record.is_input or (is_constant and is_out_of_sight))):
            steps.append(record)
            continue
        heading = replace(record.heading, options=replace(record.heading.options, show="all"))
        if not record.is_input or len(run.targets[record.name]) > 1:
            steps.append(record)
            heading = replace(heading, anchor="", key="", number="")
        defaults.append(replace(record, heading=heading, replaces=None))
    return tuple(defaults), tuple(steps)


def _as_given(line: model.Equation, taken: model.Equation) -> model.Equation:
    heading = replace(taken.heading, options=replace(taken.heading.options, show="all"))
    working = replace(line.working, result=taken.working.result)
    if working.symbolic == tree.Name(line.name):  # `with L = L` hands the value on, and says no more than that.
        working = replace(working, symbolic=working.result, substituted=working.result)
    return replace(taken, heading=heading, working=working)


def _without_empty_sections(steps: tuple[model.Record, ...]) -> Iterator[model.Record]:
    """Drops each heading that has nothing under it, as when its section held only prose or given inputs."""
    for step, following in zip(steps, (*steps[1:], None), strict=False):
        if _depth(step) > 1 or (following is not None and _depth(following) > _depth(step)):
            yield step


def _depth(record: model.Record) -> int:
    """Returns 0 for a `##` heading, 1 for a subheading under it, and 2 for all else."""
    if not isinstance(record, model.Subheading):
        return 2
    return 0 if isinstance(record.statement, st.Section) else 1


def _pass_on(sheet: Sheet, statement: st.Import, template: Calc, diagnostics: list[Diagnostic]) -> None:
    """Reports, where the inputs are given, what goes wrong only with those inputs."""
    for each in diagnostics:
        place = f"at {each.file}:{each.line}: {each.excerpt.strip()}"
        fault = CalcError(
            f"calc {template.id}, with these inputs: {each.message}", place, *each.hints, span=statement.span
        )
        sheet.diagnostics.append(sheet.source.diagnose(fault, each.severity))
    if errors_in(diagnostics):
        raise BlockedError
