"""The sentences that open the working of a schedule, an iteration and a choice."""

from calcbook.diagnostics import plural
from calcbook.document.blocks import Block, Member, Members, Step
from calcbook.document.givens import running_member
from calcbook.document.inlines import Inlines, Link
from calcbook.document.steps import note, step
from calcbook.document.view import View
from calcbook.document.words import joined, label_of, maths, styled
from calcbook.engine.values import Fields
from calcbook.notation.printer import in_line
from calcbook.notation.symbols import spelled, symbol
from calcbook.notation.text import row_label, value_text
from calcbook.records import model
from calcbook.syntax.statements import Ranking
from calcbook.syntax.tree import ungrouped
from calcbook.units.style import counted


def schedule_opening(record: model.Schedule, view: View) -> list[Block]:
    worked, table = record.rows[0].label, _link(record.table, view)
    governs: Inlines = (" governs",) if record.ranking is None else (" has ", *_extreme(record.ranking))
    if record.name:
        governs += (", and is called ", maths(spelled(record.name)))
    if worked == record.governing:
        remark: Inlines = (", which", *governs, ". ")
    elif record.ranking or record.name:
        remark = (". Row ", styled("bold", row_label(record.governing)), *governs, ". ")
    else:
        remark = (". ",)
    if record.table.full_count:
        rows = f" has the first, last and extreme of the {counted(record.count)} rows."
    else:
        rows = " has both rows." if record.count == 2 else f" has all {plural(record.count, 'row')}."
    opening = note("Worked for row ", styled("bold", row_label(worked)), *remark, table, rows)
    return [step(record.heading, [opening], opens=True), *_starts(record.starts, "Starting from", view)]


def further_opening(row: model.WorkedRow) -> Step:
    remark = note("Row ", styled("bold", row_label(row.label)), " takes another branch.")
    return step(row.heading, [remark], opens=True)


def iteration_opening(record: model.Iteration, view: View) -> list[Block]:
    which = "its one pass" if record.passes == 1 else f"the last of {counted(record.passes)} passes"
    remark = note(f"By iteration. Worked for {which}; see ", _link(record.table, view), ".")
    return [step(record.heading, [remark], opens=True), *_starts(record.starts, "Starting from", view)]


def choice_opening(record: model.Choice, view: View) -> Step:
    chosen = joined(", ", [_chosen(result) for result in record.results])
    among = plural(record.count, "candidate")
    if not record.passed:
        remark: Inlines = (styled("bold", f"No candidate passes, of {counted(record.count)}."), " Worked for ")
        remark += (*chosen, ", which comes nearest.")
    elif record.ranking is None:
        remark = ("Use ", *chosen, f", the first of {among} to pass every check.")
    else:
        remark = ("Use ", *chosen, f". Of {among}, it has ", *_extreme(record.ranking), " of those that pass.")
    if record.table is not None:
        shown = len(record.table.columns[0].cells) - 1
        rejected = "the one" if record.rejected == 1 else f"the {counted(record.rejected)}"
        nearest = "the nearest of " if shown < record.rejected else ""
        remark += (" ", _link(record.table, view), f" has {nearest}{rejected} rejected.")
    return step(record.heading, [note(*remark)], opens=True)


def _chosen(result: model.Equation) -> Inlines:
    text = styled("bold", value_text(result.working.result))
    return (text,) if isinstance(result.value, Fields) else (maths(symbol(result.name)), "\xa0=\xa0", text)


def _extreme(ranking: Ranking) -> Inlines:
    return f"the {ranking.word} ", maths(in_line(ungrouped(ranking.key)))


def _link(table: model.Table, view: View) -> Link:
    return Link((label_of(table.heading),), view.calc, table.heading.anchor)


def _starts(starts: tuple[model.Equation, ...], lead: str, view: View) -> list[Block]:
    members = [Member((styled("note", lead),)), *(running_member(start, view) for start in starts)]
    return [Members(tuple(members), is_row=True)] if starts else []
