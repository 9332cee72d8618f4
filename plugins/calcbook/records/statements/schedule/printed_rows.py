"""Chooses the rows of a schedule that are printed, so that each formula which any row used is on the page."""

from collections.abc import Iterable, Iterator, Sequence

from msgspec.structs import replace

from calcbook.engine.values import Cellular
from calcbook.records import model
from calcbook.records.places import Place, located, own_records
from calcbook.records.recording.replay import Rounds
from calcbook.records.statements.schedule.rows import Plan, Row, run_row
from calcbook.records.working.model import Working


def printed_rows(plan: Plan, rows: Rounds[Row], worked: int, others: Iterable[int]) -> dict[int, model.WorkedRow]:
    """Returns the worked row whole, and of the `others`, in turn, those steps that take a branch not yet printed.

    Each of those runs again to get its numbers, and takes its earlier run's place in `rows`.
    """
    sheet, first = plan.sheet, rows.in_full(worked).record
    heading = model.Heading(
        statement=plan.statement, line=sheet.source.line_of(plan.statement.span.start), options=plan.options
    )
    printed = {worked: model.WorkedRow(heading, plan.labels[worked], first.given, first.steps)}
    numbers = first.sheet.fork()
    for at, new in sorted(_further_steps(rows, worked, others)):
        labels = numbers.numbering.labels.copy()
        numbers.numbering.labels.clear()  # A statement that is printed again has its label again.
        rows.put(at, run_row(plan, at, rows.printed_into(at), after=numbers, printed=new))
        row = rows.in_full(at).record
        numbers.numbering.labels |= labels
        steps = tuple(row.steps[place] for place in new)
        printed[at] = model.WorkedRow(heading, plan.labels[at], (*row.given, *_taken_from_above(row, new)), steps)
    sheet.adopt(numbers)
    return printed


def _further_steps(rows: Rounds[Row], worked: int, others: Iterable[int]) -> Iterator[tuple[int, list[int]]]:
    """Yields the place of each further row that is printed, with those of its steps that are."""
    seen, met = _places(rows.done[worked].like.record.steps), set()
    for at in others:
        steps = rows.done[at].like.record.steps  # The rows that went one way have the same.
        if id(steps) not in met and not (own := _places(steps)) <= seen:
            yield at, [place for place, step in enumerate(steps) if not _places([step]) <= seen]
            seen |= own
        met.add(id(steps))


def _places(records: Iterable[model.Record]) -> set[Place]:
    """Returns the places of what is printed. The line of `else` says nothing by itself, and nor does one skipped."""
    return {found.place for found in located(records) if _says_something(found.record)}


def _says_something(record: model.Record) -> bool:
    return not isinstance(record, model.Skipped) and not (isinstance(record, model.Condition) and not record.working)


def _taken_from_above(row: Row, printed: Sequence[int]) -> list[model.Equation]:
    """Returns the values that the printed steps take from the row's other steps, as if they were given to it."""
    used = {
        (name, origin.line)
        for record in own_records(row.steps[place] for place in printed)
        for name, origin in record.heading.uses.items()
    }
    lines = []
    for result in model.results_in(step for place, step in enumerate(row.steps) if place not in printed):
        is_used = isinstance(result, model.Equation) and (result.name, result.heading.line) in used
        if isinstance(result, model.Equation) and is_used and isinstance(result.value, Cellular):
            shown = result.working.result
            heading = replace(result.heading, anchor="", key="", number="", description="", reference="", uses={})
            working = Working.of(shown)
            lines.append(model.Equation(heading, result.name, result.value, working, is_input=True, gaps=result.gaps))
    return lines
