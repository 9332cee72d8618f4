"""The blocks of a system of equations: what is solved, the solution, and both sides of each equation there."""

from collections.abc import Sequence
from itertools import groupby

from msgspec.structs import replace

from calcbook.document.blocks import Block, Paragraph, Step
from calcbook.document.forms import EQUALS, IMPLIES, as_result, chain, distinct_forms, formula
from calcbook.document.inlines import Inlines
from calcbook.document.steps import (
    NOTE_INDENT,
    call_notes,
    decision_notes,
    note,
    replaced_text,
    routine_notes,
    step,
)
from calcbook.document.view import View
from calcbook.document.words import joined
from calcbook.notation import mathml
from calcbook.notation.mathml import mo, row
from calcbook.notation.printer import braced, numeric, symbolic, word
from calcbook.notation.symbols import symbol
from calcbook.records import model
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.style import current_style


def system_steps(record: model.Solution, system: model.System, view: View) -> list[Step]:
    """Returns a step that states the equations and their solution, and one that confirms it."""
    heading, show = record.heading, record.heading.options.show
    body = [] if show == "result" else _problem(system, view)
    for equation, unknown in zip(record.results, system.written.variables, strict=True):
        anchor = "" if equation is record.results[0] else equation.heading.anchor  # The step has the first.
        body += result_line(equation, equation.name if show == "result" else unknown, anchor, view)
    solved = step(heading, [*body, *routine_notes(system.routines)])
    if show != "all":
        return [solved]
    return [solved, step(replace(heading, description="", reference="", number="", anchor=""), _balances(system, view))]


def _problem(system: model.System, view: View) -> list[Block]:
    """Returns the equations behind their brace, and then the ranges. Neighbours with one range share it."""
    box = system.written
    forms = [braced(box)]
    if system.closed and system.closed.bodies != box.bodies:
        forms.append(braced(system.closed))
    ranged = zip(box.variables, box.ranges, system.ranges, strict=True)
    ranges = [
        _range([unknown for unknown, *_ in alike], over, in_numbers, view)
        for (over, in_numbers), alike in groupby(ranged, key=lambda each: each[1:])
    ]
    listed = joined("; ", ranges)
    return [chain(None, forms, view.width, sign=IMPLIES), Paragraph(("Solved for ", *listed, ":"), "line")]


def _range(unknowns: Sequence[str], over: Expr, in_numbers: Expr, view: View) -> Inlines:
    """Returns `x, y from 0 m to L`, with the value of each end that is a formula."""
    parts = [mathml.joined(map(symbol, unknowns), mo(current_style().comma))]
    for text, end, number in zip(("from", "to"), tree.children(over), tree.children(in_numbers), strict=True):
        parts += word(text), symbolic(end)
        if not tree.is_literal(end):
            parts += EQUALS, numeric(number)
    return (formula(row(*parts), view.width - NOTE_INDENT),)


def result_line(equation: model.Equation, unknown: str, anchor: str, view: View) -> list[Block]:
    """Returns `name = unknown = value`, in which a name that is spelled as its unknown stands once."""
    parts = [symbol(equation.name), EQUALS]
    if unknown != equation.name:
        parts += symbol(unknown), EQUALS
    parts.append(as_result(numeric(equation.working.result)))
    if equation.also:
        parts += EQUALS, numeric(equation.also)
    line = Paragraph((formula(row(*parts), view.width - NOTE_INDENT),), "line", anchor)
    return [line, note(*replaced_text(equation.replaces, view))] if equation.replaces else [line]


def _balances(system: model.System, view: View) -> list[Block]:
    """Returns each equation with the solution in it, and then the working of the functions that they call."""
    lines: list[Block] = [note("Both sides of each equation, at this solution:")]
    for balance in system.balances:
        *forms, _ = distinct_forms([], [balance.substituted], balance.result)  # The result is not bold here.
        lines.append(chain(None, [*forms, numeric(balance.result)], view.width, sign=IMPLIES))
        lines += decision_notes(balance.decisions, view)
    calls = [call for balance in system.balances for call in balance.calls]
    return [*lines, *call_notes([call for at, call in enumerate(calls) if call not in calls[:at]], view)]
