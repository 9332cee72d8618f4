"""The notes that tell which rows and entries of a table a step has used."""

from collections.abc import Iterable
from typing import assert_never

from calcbook.document.blocks import Block
from calcbook.document.forms import chain, distinct_forms
from calcbook.document.inlines import Inlines
from calcbook.document.steps import NOTE_INDENT, indented, note
from calcbook.document.view import View
from calcbook.notation.text import value_text
from calcbook.records.working.model import ColumnTaken, Interpolation, Point, RowsTaken, Segment, Source, TableUse
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.style import counted, current_style


def table_notes(uses: Iterable[TableUse], view: View) -> list[Block]:
    notes: list[Block] = []
    for use in uses:
        match use:
            case RowsTaken():
                notes.append(note(*_from(use.source, view), f"{_rows(use)}."))
            case ColumnTaken():
                notes.append(note(*_from(use.source, view), "."))
            case Interpolation():
                notes += _interpolation(use, view)
            case Point():
                notes.append(_worked(use, view))
            case _:
                assert_never(use)
    return notes


def _from(source: Source, view: View) -> Inlines:
    table = view.link_to_table(source.printed_at) if source.printed_at else source.name
    return "From ", table, f", column {source.column}" if source.column else ""


def _listed(texts: Iterable[str]) -> str:
    *others, last = texts
    separator = "; " if current_style().comma == ";" or any("," in text for text in (*others, last)) else ", "
    return f"{separator.join(others)} and {last}" if others else last


def _key(node: Expr) -> str:
    return f"“{node.text}”" if isinstance(node, tree.String) else value_text(node)


def _rows(taken: RowsTaken) -> str:
    noun = "row" if taken.count == 1 else "rows"
    which = f"{noun} {_listed(map(str, taken.numbers))}" if taken.numbers else f"the {noun}"
    if taken.keys:
        return f", {which} for {taken.key_name} {_listed(map(_key, taken.keys))}"
    return f", {which if taken.numbers else f'{counted(taken.count)} {noun}'}"


def _worked(point: Point, view: View) -> Block:
    first, *rest = distinct_forms([point.symbolic], [point.substituted], point.result)
    return indented(chain(first, rest, view.width, taken=NOTE_INDENT))


def _interpolation(use: Interpolation, view: View) -> list[Block]:
    """Returns the entries, and each straight line that is not a step of the formula's own working."""
    segment, lead = use.segment, (*_from(use.source, view), ": ") if use.source else ()
    notes = [_worked(point, view) for point in use.points]
    if use.rows:
        place = f"{_place(segment, 'row')}; {_place(use.rows[0], 'column')}"
        notes.append(note(*lead, f"{place}."))
        for known, row in zip(segment.known, use.rows, strict=True):
            entry = ":" if row.line else f", the entry is {value_text(row.result)}."
            notes += [note(f"In row {value_text(known)}{entry}"), *_line(row, view)]
        if segment.line and not use.is_whole:
            notes.append(note("Between the rows:"))
    else:
        notes.append(note(*lead, f"{_entries(segment)}."))
    return notes if use.is_whole else [*notes, *_line(segment, view)]


def _place(segment: Segment, noun: str) -> str:
    at, known = value_text(segment.at), [value_text(each) for each in segment.known]
    if segment.line:
        return f"{at} lies between {noun}s {known[0]} and {known[1]}"
    if segment.beyond:
        return f"{at} is {_side(segment)} the {noun}s, and is held at {noun} {known[0]}"
    return f"{at} is a {noun}"


def _entries(segment: Segment) -> str:
    at = value_text(segment.at)
    entries = [
        f"{value_text(x)}, which gives {value_text(y)}" for x, y in zip(segment.known, segment.values, strict=True)
    ]
    if segment.line:
        return f"{at} lies between {entries[0]}, and {entries[1]}"
    if segment.beyond:
        return f"{at} is {_side(segment)} the entries, and is held at {entries[0]}"
    return f"{at} is an entry, which gives {value_text(segment.values[0])}"


def _side(segment: Segment) -> str:
    return "below" if segment.beyond < 0 else "above"


def _line(segment: Segment, view: View) -> list[Block]:
    if segment.line is None:
        return []
    return [indented(chain(None, distinct_forms([], [segment.line], segment.result), view.width, taken=NOTE_INDENT))]
