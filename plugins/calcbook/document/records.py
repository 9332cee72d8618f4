"""From records to blocks. A new kind of record needs a case in `record_blocks`, and nothing in any renderer."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import assert_never

from calcbook.diagnostics import Diagnostic
from calcbook.document import checks, conditions, equations, figures, givens, openings, runs, solutions, tables
from calcbook.document.blocks import Block, Blocks, Fold, Group, Message, Paragraph
from calcbook.document.steps import note, step
from calcbook.document.view import View
from calcbook.document.words import caption_of, cited, described
from calcbook.project.entries import subheading_mark
from calcbook.records import model


def blocks_of(records: Iterable[model.Record], view: View) -> Blocks:
    """Returns the blocks of the records that are printed, with consecutive inputs gathered into one list."""
    body: list[Block] = []
    for are_inputs, run in groupby(filter(_is_printed, records), lambda record: givens.is_listed(record, view)):
        if are_inputs:
            body.append(givens.input_list([record for record in run if isinstance(record, model.Equation)], view))
        else:
            for record in run:
                body += record_blocks(record, view)
    return tuple(body)


def record_blocks(record: model.Record, view: View) -> Sequence[Block]:
    match record:
        case model.Equation():
            return [equations.equation_step(record, view)]
        case model.Solution():
            return solutions.solution_steps(record, view)
        case model.Formula():
            return [equations.formula_step(record, view)]
        case model.Check():
            return [checks.check_step(record, view)]
        case model.Imports():
            return [givens.import_list(record, view)]
        case model.Instance():
            return [_template_working(record, view)]
        case model.Routines():
            return givens.routine_list(record)
        case model.Run():
            return [runs.run_step(record, view)]
        case model.Table():
            return [tables.table_block(record, view)]
        case model.Schedule():
            return _schedule_blocks(record, view)
        case model.WorkedRow():
            return [_working([openings.further_opening(record)], record.given, record.steps, view)]
        case model.Iteration():
            working = _working(openings.iteration_opening(record, view), record.given, record.steps, view)
            return [working, tables.table_block(record.table, view)]
        case model.Choice():
            working = _working([openings.choice_opening(record, view)], record.given, record.steps, view)
            return [working, tables.table_block(record.table, view)] if record.table else [working]
        case model.Branches():
            return _branch_blocks(record, view)
        case model.Condition():
            return [conditions.condition_block(record, view)]
        case model.Skipped():
            return []
        case model.TypedTable():
            return [Paragraph(caption_of(record.heading), "caption", record.heading.anchor)]
        case model.Picture():
            return [figures.picture_figure(record, view)]
        case model.Drawing():
            return [figures.drawing_figure(record)]
        case model.Plot():
            return [figures.plot_figure(record)]
        case model.Subheading():
            return [_subheading(record.heading)]
        case model.Section():
            return []  # Its heading is prose, into which the page puts its number.
        case model.Failure():
            return _failure(record)
        case _:
            assert_never(record)


def messages_of(diagnostics: Iterable[Diagnostic]) -> Blocks:
    return tuple(Message(diagnostic.severity, str(diagnostic)) for diagnostic in diagnostics)


def _is_printed(record: model.Record) -> bool:
    return record.heading.options.show != "none" or isinstance(record, model.Failure)


def _failure(record: model.Failure) -> Blocks:
    waiting = Message("waiting", record.text, "Not computed: it rests on a line with an error.")
    return messages_of(record.diagnostics) or (waiting,)


def _subheading(heading: model.Heading) -> Paragraph:
    return Paragraph((*described(heading.description), *cited(heading)), "subheading", key=subheading_mark(heading))


def _branch_blocks(record: model.Branches, view: View) -> Blocks:
    """Returns the conditions that do not hold, and then that which does with its steps beside a rule."""
    if not any(isinstance(part, model.Condition) and part.role == "branch" for part in record.steps):
        steps = blocks_of(record.steps, view)  # The branch goes on from an earlier fence.
        return (Group("working", steps),) if steps else ()
    for at, part in enumerate(record.steps):
        if isinstance(part, model.Condition) and part.role == "branch" and part.holds and _is_printed(part):
            return (*blocks_of(record.steps[:at], view), Group("working", blocks_of(record.steps[at:], view)))
    return blocks_of(record.steps, view)


def _schedule_blocks(record: model.Schedule, view: View) -> list[Block]:
    worked, *further = record.rows
    return [
        _working(openings.schedule_opening(record, view), worked.given, worked.steps, view),
        *blocks_of(further, view),
        tables.table_block(record.table, view),
    ]


def _working(
    opening: Sequence[Block], given: Sequence[model.Equation], steps: Sequence[model.Record], view: View
) -> Group:
    """Returns the working of one row, pass or candidate."""
    return Group("working", (*opening, givens.schedule_row(given, view), *blocks_of(steps, view)))


def _template_working(record: model.Instance, view: View) -> Group:
    remark = note("By the procedure of ", view.link_to_calc(record.calc), ", with")
    body: list[Block] = [step(record.heading, [remark], opens=True), givens.input_list(record.given, view)]
    if record.defaults:
        body.append(givens.input_list(record.defaults, view, "Not given, and so left at the procedure’s own values"))
    steps: Sequence[model.Record] = record.steps
    if record.heading.options.show == "result":
        steps = [inner for inner in record.steps if _is_never_folded(inner)]
        if not view.is_print:
            folded = [inner for inner in record.steps if not _is_never_folded(inner)]
            body.append(Fold("Working", blocks_of(folded, view)))
    body += blocks_of(steps, view)
    body.append(givens.imported_list(record, view, ("Results",)))
    return Group("working", tuple(body))


def _is_never_folded(record: model.Record) -> bool:
    """Returns whether a step holds a check, or runs another template and leaves inputs at that one's own values."""
    parts = model.with_parts([record])
    return any(isinstance(part, model.Check) or (isinstance(part, model.Instance) and part.defaults) for part in parts)
