"""The blocks of inputs and imports: compact lists of description, symbol = value, and reference."""

from collections.abc import Iterable, Sequence
from typing import TypeGuard

from calcbook.document.blocks import Block, Given, Givens, Member, Members, Paragraph
from calcbook.document.equations import name_of
from calcbook.document.forms import EQUALS, formula
from calcbook.document.inlines import Inlines, Styled
from calcbook.document.steps import replaced_text
from calcbook.document.view import View
from calcbook.document.words import cited, described, joined, maths, styled
from calcbook.engine.resolution import kind_of_callee
from calcbook.engine.values import Fields, Function, Routine
from calcbook.notation.abridging import abridged
from calcbook.notation.linear import linear
from calcbook.notation.mathml import Node
from calcbook.notation.printer import numeric, symbolic
from calcbook.notation.text import value_text
from calcbook.records import model
from calcbook.syntax import tree

_BESIDE_VALUE = 0.55  # The share of a line that is kept for description and symbol.
_AROUND_MATRIX = 6.0  # In ems, as is the next.
_BESIDE_CELL = 7.0
_MOST_CHOICES = 12  # More than this are only counted.


def is_listed(record: model.Record, view: View) -> TypeGuard[model.Equation]:
    """Returns whether a record goes in a list of inputs. A wide matrix needs the whole line."""
    if not isinstance(record, model.Equation) or not record.is_input:
        return False
    if len(record.value.shape) < 2:
        return True
    return numeric(record.working.result).width < view.width * (1 - _BESIDE_VALUE) - _AROUND_MATRIX


def input_list(records: Iterable[model.Equation], view: View, *caption: str) -> Givens:
    return Givens(tuple([_input(record, view) for record in records]), _value_room(view), caption)


def schedule_row(records: Sequence[model.Equation], view: View) -> Block:
    """Returns the cells of a schedule's row. Without descriptions they need no list, and run along the line."""
    if sum(bool(record.heading.description) for record in records) > len(records) / 2:
        return input_list(records, view)
    return Members(
        tuple(running_member(record, view, [numeric(record.working.result)]) for record in records), is_row=True
    )


def running_member(record: model.Equation, view: View, forms: Sequence[Node] = ()) -> Member:
    """Returns a value that runs along the line with others: with these forms, or else with all that it has."""
    values = [formula(form, view.width - _BESIDE_CELL, EQUALS) for form in forms or _forms(record)]
    return Member((maths(name_of(record.name, record.value)), *values), record.heading.anchor)


def imported_list(record: model.Imports | model.Instance, view: View, caption: Inlines) -> Givens:
    may_pack = record.heading.options.pack_inputs
    rows = tuple(_imported(name, view, may_pack=may_pack) for name in record.names if name.listed)
    return Givens(rows, _value_room(view), caption)


def import_list(record: model.Imports, view: View) -> Givens:
    caption = ("From ", view.link_to_calc(record.calc), *_after_colon(record.heading), *cited(record.heading))
    return imported_list(record, view, caption)


def routine_list(record: model.Routines) -> list[Block]:
    source = ("From the Python file ", styled("code", record.file), *_after_colon(record.heading))
    lines: list[Block] = [Paragraph(source, "source")]
    for imported in record.names:
        if isinstance(routine := imported.binding.value, Routine):
            signature = styled("code", f"{imported.name}({', '.join(routine.parameters)})")
            lines.append(Paragraph((signature,), "entry", imported.origin.anchor))
    return lines


def _after_colon(heading: model.Heading) -> Inlines:
    return (": ", *described(heading.description)) if heading.description else ()


def _value_room(view: View) -> float:
    return view.width - view.width * _BESIDE_VALUE


def _description(text: str, replaces: model.Replaced | None, view: View) -> Inlines:
    if replaces is None:
        return described(text)
    return (*described(text), " ", Styled("replaces", replaced_text(replaces, view)))


def _with_choices(heading: model.Heading) -> str:
    """Returns an input's description, and after it what the input may be."""
    choices = heading.options.choices
    if choices is None:
        return heading.description
    count = len(choices.items)
    listed = f"{count} choices" if count > _MOST_CHOICES else value_text(choices).replace("$", r"\$")
    return f"{heading.description} (one of {listed})" if heading.description else f"One of {listed}"


def _forms(record: model.Equation) -> list[Node]:
    working = record.working
    stages = (working.symbolic, working.substituted, working.result, record.also)
    distinct = {linear(form): form for form in stages if form is not None}
    return [symbolic(form) if form is working.symbolic else numeric(form) for form in distinct.values()]


def _input(record: model.Equation, view: View) -> Given:
    heading, forms = record.heading, _forms(record)
    source = record.value.printed_at if isinstance(record.value, Fields) else None
    return Given(
        anchor=heading.anchor,
        description=_description(_with_choices(heading), record.replaces, view),
        symbol=name_of(record.name, record.value),
        forms=tuple([abridged(form, _value_room(view)) for form in forms]),
        reference=joined(", ", [(view.link_to_table(source),) if source else (), described(heading.reference)]),
        may_pack=heading.options.pack_inputs,
    )


def _imported(imported: model.Imported, view: View, *, may_pack: bool) -> Given:
    origin, value = imported.binding.origin or imported.origin, imported.binding.value
    left = name_of(imported.name, value)
    if isinstance(value, Function):
        parameters = tuple(map(tree.Name, value.parameters))
        left = symbolic(tree.Call(imported.name, parameters, kind_of_callee(value)))
    source: Inlines = (view.link_to_origin(origin) if origin.anchor else origin.calc,)
    if origin.name != imported.name and origin.title:
        source = (maths(name_of(origin.name, value)), ", ", *source)
    return Given(
        anchor=imported.origin.anchor,
        description=_description(origin.description, imported.replaces, view),
        symbol=left,
        forms=(abridged(numeric(imported.shown), _value_room(view)),) if imported.shown else (),
        reference=source,
        may_pack=may_pack,
    )
