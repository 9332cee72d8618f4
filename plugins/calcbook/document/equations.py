"""The blocks of equations and formulas."""

from collections.abc import Sequence

from calcbook.diagnostics import plural
from calcbook.document.blocks import Block, Member, Members, Step
from calcbook.document.fits import fit_blocks
from calcbook.document.forms import EQUALS, as_result, chain, distinct_forms, is_abridged
from calcbook.document.steps import (
    NOTE_INDENT,
    call_notes,
    decision_notes,
    empirical_notes,
    indented,
    note,
    numeric_forms,
    replaced_text,
    routine_notes,
    step,
)
from calcbook.document.table_uses import table_notes
from calcbook.document.view import View
from calcbook.document.words import maths
from calcbook.engine.shapes import size_of
from calcbook.engine.values import Value, is_named_by_word
from calcbook.notation.linear import linear
from calcbook.notation.mathml import Node, token
from calcbook.notation.printer import numeric, symbolic
from calcbook.notation.symbols import name_as, symbol
from calcbook.records import model
from calcbook.syntax.tree import Expr

_SHORT_MEMBER = 9.0  # In ems. Members that are all shorter than this run along the line.


def name_of(name: str, value: Value) -> Node:
    return name_as(name, is_named_by_word(value))


def equation_step(record: model.Equation, view: View) -> Step:
    working = record.working
    if record.fit:
        body = fit_blocks(record.name, record.fit, view)
    else:
        body = _members(record, view) if record.members else _working(record, view)
    if record.value.shape and is_abridged(body):
        body.append(note(f"Abridged from {size_of(record.value.shape)}."))
    if record.heading.options.show != "result":
        body += empirical_notes(working.empirical)
    body += routine_notes(working.routines)
    if record.heading.options.show == "all":
        body += call_notes(working.calls, view) + table_notes(working.table_uses, view)
    if record.replaces:
        body.append(note(*replaced_text(record.replaces, view)))
    return step(record.heading, body)


def formula_step(record: model.Formula, view: View) -> Step:
    first, *rest = map(symbolic, record.sides)
    body: list[Block] = [chain(first, rest, view.width) if rest else chain(None, [first], view.width)]
    body += [*empirical_notes(record.empirical), *routine_notes(record.routines)]
    if record.replaces:
        body.append(note(*replaced_text(record.replaces, view)))
    return step(record.heading, body)


def _symbolic_forms(record: model.Equation) -> list[Expr]:
    """Returns the forms in symbols. A value that is only shown again has its own on the left."""
    working = record.working
    if record.heading.options.show == "result":
        return []
    if working.closed and working.closed == working.taken:
        return [working.symbolic, working.closed] if record.name else [working.closed]
    return [working.taken] if record.name else []


def _numeric_forms(record: model.Equation) -> Sequence[Expr | None]:
    working = record.working
    if record.heading.options.show != "all":
        return []
    if not record.name and linear(working.substituted) == linear(working.symbolic):
        return numeric_forms(working)[1:]
    return numeric_forms(working)


def _working(record: model.Equation, view: View) -> list[Block]:
    """Returns the forms of a value. A piecewise one is stated whole, decided, and then worked for its branch."""
    working = record.working
    left = name_of(record.name, record.value) if record.name else symbolic(working.symbolic)
    symbols = _symbolic_forms(record)
    forms = distinct_forms(symbols, _numeric_forms(record), working.result)
    if record.also:
        forms.append(numeric(record.also))
    worked = chain(left, forms, view.width)
    decisions = decision_notes(working.decisions, view) if record.heading.options.show == "all" else []
    whole = [working.symbolic, working.closed] if working.closed else [working.symbolic]
    if symbols and working.taken != whole[-1]:
        return [chain(left, [symbolic(form) for form in whole], view.width), *decisions, worked]
    return [worked, *decisions]


def _members(record: model.Equation, view: View) -> list[Block]:
    """Returns where a row or a record came from, and then each value in it."""
    working = record.working
    forms = distinct_forms(_symbolic_forms(record), _numeric_forms(record)[:1], working.result)[:-1]
    left = token("mtext", record.name) if record.name else symbolic(working.symbolic)
    body: list[Block] = [chain(left, forms or [numeric(working.result)], view.width)]
    pairs = [(symbol(name), numeric(value)) for name, value in record.members.items()]
    if all(value.width < _SHORT_MEMBER for _, value in pairs):
        body.append(Members(tuple(Member((maths(name, EQUALS, value),)) for name, value in pairs)))
    else:
        body += [indented(chain(name, [as_result(value)], view.width, taken=NOTE_INDENT)) for name, value in pairs]
    if record.omitted:
        body.append(note(f"Not used in this calc: {plural(record.omitted, 'other column')}."))
    return body
