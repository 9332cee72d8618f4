"""Inputs and imported values, as compact lists: description, symbol = value, reference."""

from collections.abc import Sequence
from html import escape

from msgspec import Struct

from calcbook.engine.resolution import kind_of_callee
from calcbook.engine.values import Function, Routine
from calcbook.notation.linear import linear
from calcbook.notation.mathml import Node, width
from calcbook.notation.printer import numeric, symbolic
from calcbook.notation.symbols import symbol
from calcbook.records import model
from calcbook.render.html.equations import anchor_of, name_of, replaced_text
from calcbook.render.html.maths import EQUALS, flowing, math
from calcbook.render.html.medium import Medium
from calcbook.render.html.text import calc_link, origin_link, plain, words
from calcbook.syntax import tree

_BESIDE_VALUE = 0.55  # The share of a line that is kept for description and symbol.
_USUAL_VALUE = 7.0  # In ems; on a phone, a longer value gets a line of its own.


class _Row(Struct, frozen=True):
    anchor: str
    description: str
    left: Node
    values: Sequence[Node]
    reference: str
    replaces: model.Replaced | None


def _listing(rows: Sequence[_Row], medium: Medium, caption: str = "") -> str:
    lines = []
    for row in rows:
        taken = medium.width * _BESIDE_VALUE
        values = "".join(flowing(each, medium, taken, EQUALS, phone_taken=width(row.left)) for each in row.values)
        kind = "cb-given cb-long" if sum(map(width, row.values)) > _USUAL_VALUE else "cb-given"
        reference = f'<span class="cb-reference">{row.reference}</span>' if row.reference else ""
        replaces = f' <span class="cb-replaces">{replaced_text(row.replaces, medium)}</span>' if row.replaces else ""
        lines.append(
            (f'<tr id="{escape(row.anchor)}">' if row.anchor else "<tr>")
            + f'<td class="cb-description">{row.description}{replaces}</td><td class="cb-symbol">{math(row.left)}</td>'
            + f'<td class="{kind}"><span>{values}</span>{reference}</td></tr>'
        )
    caption = f"<caption>{caption}</caption>" if caption else ""
    return f'<table class="cb-inputs">{caption}<tbody>{"".join(lines)}</tbody></table>'


def is_listed(record: model.Record, medium: Medium) -> bool:
    """Whether it goes in a list of inputs. A wide matrix needs the whole line."""
    if not isinstance(record, model.Equation) or not record.is_input:
        return False
    return len(record.value.shape) < 2 or width(numeric(record.working.result)) < medium.width * (1 - _BESIDE_VALUE) - 6


def inputs(records: Sequence[model.Equation], medium: Medium, caption: str = "") -> str:
    rows = []
    for record in records:
        heading, working = record.heading, record.working
        steps = (working.symbolic, working.substituted, working.result, record.also)
        forms = {linear(each): each for each in steps if each is not None}
        values = [(symbolic if each is working.symbolic else numeric)(each) for each in forms.values()]
        description, reference = words(heading.description), words(heading.reference)
        rows.append(
            _Row(heading.anchor, description, name_of(record.name, record.value), values, reference, record.replaces)
        )
    return _listing(rows, medium, caption)


def row(records: Sequence[model.Equation], medium: Medium) -> str:
    """The cells of a schedule's row. Without descriptions they need no list, and run along the line."""
    if sum(bool(each.heading.description) for each in records) > len(records) / 2:
        return inputs(records, medium)
    cells = [
        f'<span class="cb-member"{anchor_of(each.heading)}>{math(symbol(each.name))}'
        f"{flowing(numeric(each.working.result), medium, _USUAL_VALUE, EQUALS)}</span>"
        for each in records
    ]
    return f'<div class="cb-members cb-row">{" ".join(cells)}</div>'


def imported_rows(names: Sequence[model.Imported], medium: Medium, caption: str) -> str:
    rows = []
    for each in (name for name in names if name.listed):
        origin, value = each.binding.origin or each.origin, each.binding.value
        left, values = name_of(each.name, value), [numeric(each.shown)] if each.shown else []
        if isinstance(value, Function):
            left = symbolic(tree.Call(each.name, tuple(map(tree.Name, value.parameters)), kind_of_callee(value)))
        source = origin_link(medium, origin) if origin.anchor else plain(origin.calc)
        if origin.name != each.name and origin.title:
            source = f"{math(name_of(origin.name, value))}, {source}"
        rows.append(_Row(each.origin.anchor, words(origin.description), left, values, source, each.replaces))
    return _listing(rows, medium, caption)


def imports(record: model.Imports, medium: Medium) -> str:
    caption = f"From {calc_link(medium, record.calc)}"
    heading = record.heading
    caption += f": {words(heading.description)}" if heading.description else ""
    caption += f' <span class="cb-reference">{words(heading.reference)}</span>' if heading.reference else ""
    return imported_rows(record.names, medium, caption)


def routines(record: model.Routines, medium: Medium) -> str:
    about = f": {words(record.heading.description)}" if record.heading.description else ""
    rows = [
        f'<div class="cb-routine" id="{escape(each.origin.anchor)}">'
        f"<code>{plain(each.name)}({plain(', '.join(value.parameters))})</code></div>"
        for each in record.names
        if isinstance(value := each.binding.value, Routine)
    ]
    return f'<div class="cb-source">From the Python file <code>{plain(record.file)}</code>{about}</div>{"".join(rows)}'
