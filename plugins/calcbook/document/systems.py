"""The blocks of a system of equations: what is solved, the solution, and both sides of each equation there."""

from msgspec.structs import replace

from calcbook.document.blocks import Block, Paragraph, Step
from calcbook.document.equations import name_of
from calcbook.document.forms import IMPLIES, as_result, chain, distinct_forms, formula
from calcbook.document.inlines import Inlines
from calcbook.document.steps import (
    NOTE_INDENT,
    call_notes,
    decision_notes,
    indented,
    note,
    replaced_text,
    routine_notes,
    step,
)
from calcbook.document.view import View
from calcbook.document.words import joined
from calcbook.notation.mathml import mo, row
from calcbook.notation.printer import braced, numeric, symbolic, word
from calcbook.notation.symbols import symbol
from calcbook.records import model
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.style import current_style


def system_steps(record: model.Solution, system: model.System, view: View) -> list[Step]:
    """Returns a step for each name, so that each has its anchor. The first has the equations; the last, their sides."""
    show = record.heading.options.show
    pairs = zip(record.results, system.written.variables, strict=True)
    bodies = [_result(equation, None if show == "result" else unknown, view) for equation, unknown in pairs]
    if show != "result":
        bodies[0][:0] = _problem(system, view)
    bodies[-1] += routine_notes(system.routines)
    if show == "all":
        bodies[-1] += _balances(system, view)
    further = [replace(each.heading, description="", reference="", number="") for each in record.results[1:]]
    return [step(heading, body) for heading, body in zip([record.heading, *further], bodies, strict=True)]


def _problem(system: model.System, view: View) -> list[Block]:
    """Returns the equations behind their brace, and then the range of each unknown."""
    box = system.written
    forms = [braced(each) for each in (box, system.closed) if each and (each is box or each.bodies != box.bodies)]
    ranges = [_range(*each, view) for each in zip(box.variables, box.ranges, system.ranges, strict=True)]
    listed = joined(f"{current_style().comma} ", ranges)
    return [chain(None, forms, view.width, sign=IMPLIES), Paragraph(("Solved for ", *listed, ":"), "line")]


def _range(unknown: str, over: Expr, in_numbers: Expr, view: View) -> Inlines:
    """Returns `x from 0 m to L`, with the value of each end that is a formula."""
    parts = [symbol(unknown)]
    for text, end, number in zip(("from", "to"), tree.children(over), tree.children(in_numbers), strict=True):
        parts += (
            [word(text), symbolic(end)]
            if tree.is_literal(end)
            else [word(text), symbolic(end), mo("="), numeric(number)]
        )
    return (formula(row(*parts), view.width - NOTE_INDENT),)


def _result(equation: model.Equation, unknown: str | None, view: View) -> list[Block]:
    forms = [symbol(unknown)] if unknown and unknown != equation.name else []
    forms.append(as_result(numeric(equation.working.result)))
    if equation.also:
        forms.append(numeric(equation.also))
    body: list[Block] = [chain(name_of(equation.name, equation.value), forms, view.width)]
    if equation.replaces:
        body.append(note(*replaced_text(equation.replaces, view)))
    return body


def _balances(system: model.System, view: View) -> list[Block]:
    lines: list[Block] = [note("Both sides of each equation, at this solution:")]
    for balance in system.balances:
        *forms, _ = distinct_forms([], [balance.substituted, balance.expanded], balance.result)
        lines.append(
            indented(chain(None, [*forms, numeric(balance.result)], view.width, sign=IMPLIES, taken=NOTE_INDENT))
        )
        lines += decision_notes(balance.decisions, view)
    calls = [call for balance in system.balances for call in balance.calls]
    return [*lines, *call_notes([call for at, call in enumerate(calls) if call not in calls[:at]], view)]
