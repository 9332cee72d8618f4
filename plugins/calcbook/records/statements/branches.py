"""Runs an `if`: its conditions in turn, and the steps of the first branch that applies."""

from collections.abc import Iterator
from itertools import pairwise

from msgspec.structs import replace

from calcbook.diagnostics import CalcError, Span
from calcbook.records import model
from calcbook.records.calc import Absence
from calcbook.records.sheet import BlockedError, Runner, Sheet
from calcbook.records.statements.condition import numbers_of, quoted
from calcbook.records.statements.vetting import vet
from calcbook.syntax import document as doc
from calcbook.syntax import statements as st
from calcbook.syntax.options import INHERITED, Options
from calcbook.syntax.tree import Expr


def run_if(run: Runner, sheet: Sheet, statement: st.If, options: Options) -> model.Branches:
    branches, prose = statement.steps, _stretches(sheet, statement)
    heading = sheet.heading(statement, replace(options, show="all"))  # Each of its parts has its own say.

    def options_of(step: st.Statement) -> Options | None:
        return options if step.item == statement.item else sheet.options_for(step)

    shared = {key: value for key, value in branches[0].settings.items() if key in INHERITED}  # By all its conditions.
    tried: list[model.Condition] = []
    for branch in branches:
        record = run(sheet, branch, (options_of(branch) or options).with_settings(shared))
        if not isinstance(record, model.Condition):
            raise BlockedError
        tried.append(record)
        if record.holds:
            break
    if not tried[-1].holds and len(branches) > 1:
        hints = [f"`{quoted(sheet, _condition(each))}` does not hold{numbers_of(sheet, each)}" for each in tried]
        raise CalcError("no branch applies", *hints, "add a last branch with `else`")
    taken = len(tried) - 1 if tried[-1].holds else None

    # The others are gone through first, while the names are as they would have found them.
    untaken = [at for at in range(len(branches)) if at != taken]
    vetted = {at: vet(sheet, branches[at]) for at in untaken}
    steps: list[model.Record] = []
    for at, branch in enumerate(branches):
        steps += tried[at : at + 1]
        if at == taken:
            steps += _run_taken(run, sheet, tried, [(step, options_of(step)) for step in branch.steps])
            continue
        deciding = tried[min(at, len(tried) - 1)]
        own = model.Heading(statement=branch, line=sheet.source.line_of(branch.span.start), options=options)
        steps.append(model.Skipped(own, _condition(deciding), deciding.holds, vetted[at].checks, prose[at]))
        sheet.absent |= {name: _absence(sheet, deciding, line) for name, line in vetted[at].names.items()}
    return model.Branches(heading, tuple(steps))


def _condition(record: model.Condition) -> Expr:
    assert record.working is not None  # Only `else` has none, and it rules out no other branch.
    return record.working.symbolic


def _run_taken(
    run: Runner, sheet: Sheet, tried: list[model.Condition], steps: list[tuple[st.Statement, Options | None]]
) -> Iterator[model.Record]:
    """Runs the steps of a branch. What they define rests on the conditions too."""
    outer = sheet.deciding
    sheet.deciding = (*outer, *(origin for record in tried for origin in record.heading.uses.values()))
    yield from (run(sheet, step, options) for step, options in steps if options is not None)
    sheet.deciding = outer


def _absence(sheet: Sheet, deciding: model.Condition, line: int) -> Absence:
    when = f"`{quoted(sheet, _condition(deciding))}`{' does not hold' if deciding.holds else ''}"
    hint = f"{sheet.source.name}:{line} defines it only if {when}{numbers_of(sheet, deciding)}"
    return Absence("has no value, since its branch is not taken", hint)


def _stretches(sheet: Sheet, statement: st.If) -> list[Span | None]:
    """Returns for each branch the lines between its first fence and its last, which are cut if it is not taken."""
    fences = [sheet.document.items[place] for place in (*(each.item for each in statement.steps), statement.last_item)]
    return [None if first is last else _text_between(sheet.document, first, last) for first, last in pairwise(fences)]


def _text_between(document: doc.Document, first: doc.Item, last: doc.Item) -> Span:
    """Returns the lines between two fences, once it is known that the page can do without them."""
    assert isinstance(first, doc.Fence)
    assert isinstance(last, doc.Fence)
    text = document.source.text
    span = Span(first.span.end, text.rfind("\n", 0, last.span.start))
    lines = (line.expandtabs(4) for line in text[span.start : last.span.start + 1].split("\n") if line.strip(" \t>"))
    if first.prefix != last.prefix or not all(line.startswith(first.prefix.expandtabs(4)) for line in lines):
        hint = "put the fences of its `if`, `else` and `end` all within one list item, note or tab, or all outside"
        raise CalcError("this `if` crosses the edge of a list, a note or a tab", hint)
    if document.title_at is not None and span.start <= document.title_at < span.end:
        raise CalcError("the calc's title stands within this `if`", "move its `#` heading above the `if`")
    return span
