"""The blocks of numbered tables."""

from collections.abc import Sequence

from msgspec.structs import replace

from calcbook.document.blocks import Cell, Table
from calcbook.document.forms import formula
from calcbook.document.inlines import Inlines, Styled
from calcbook.document.view import View
from calcbook.document.words import badge_of, caption_of, described, joined, maths, styled
from calcbook.notation.printer import in_line, numeric, symbolic
from calcbook.notation.text import digits, row_label
from calcbook.records import model
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.style import counted, current_style

_CHARACTER = 0.48  # In ems of maths.
_LONGEST_UNBROKEN = 22  # Longer text wraps within its cell.
_NAMING_COLUMNS = 3  # The name of a row is sought in so many.
_EMPTY = Cell((), 0)
_DASH = Cell(("–",), _CHARACTER)
_WIDEST_FORMULA = 18.0
_TOTAL = Cell(("Total",), 5 * _CHARACTER, "text")


def table_block(record: model.Table, view: View) -> Table:
    is_across = record.heading.options.across
    is_totalled = any(column.total for column in record.columns)
    lines = _lines(record, is_across=is_across, is_totalled=is_totalled)
    for line in lines:
        for at in reversed(record.cuts):
            line.insert(at + 1, Cell(("…" if is_across else "⋮",), _CHARACTER, line[at].kind))
    marked = None if record.marked is None else record.marked + sum(at <= record.marked for at in record.cuts)
    return Table(
        anchor=record.heading.anchor,
        caption=(*caption_of(record.heading), *_abridgement(record)),
        rows=tuple(map(tuple, lines)) if is_across else tuple(zip(*lines, strict=True)),
        room=view.width,
        is_across=is_across,
        is_totalled=is_totalled,
        is_two_way=record.top is not None,
        spanner=_header(record.top).content if record.top and record.top.header else None,
        subject=_header(record.body).content if record.body else None,
        marked=None if is_across else marked,
        naming=(0,) if is_across else _naming_columns(record),
    )


def _naming_columns(record: model.Table) -> tuple[int, ...]:
    """Returns the places of the first column and of those near it that are needed to know a row by its name."""
    first, *others = record.columns[:_NAMING_COLUMNS]
    places = [0]
    if record.top is None and len(set(first.cells)) < len(first.cells):  # As with a member and then a load case.
        counts = (count for count in range(2, len(others) + 2) if _tell_rows_apart(record.columns[:count]))
        places = list(range(next(counts, 1)))
    if record.top is None and all(record.columns[place].unit is not None for place in places):
        places += [place for place, column in enumerate(others, 1) if _is_names(column)][:1]
    if first.total:  # A column for the word "Total" then comes before all.
        return (0, *(place + 1 for place in places))
    return tuple(places)


def _tell_rows_apart(columns: Sequence[model.Column]) -> bool:
    rows = list(zip(*(column.cells for column in columns), strict=True))
    return len(set(rows)) == len(rows) and not any(column.verdicts for column in columns)


def _is_names(column: model.Column) -> bool:
    return column.unit is None and _tell_rows_apart([column])


def _abridgement(record: model.Table) -> Inlines:
    if not record.full_count:
        return ()
    return " ", styled("reference", f"Abridged to {len(record.columns[0].cells)} of {counted(record.full_count)} rows")


def _lines(record: model.Table, *, is_across: bool, is_totalled: bool) -> list[list[Cell]]:
    """Returns each column's header and cells."""
    tops = _cells(record.top, is_aligned=False, is_totalled=False) if record.top else []
    lines = []
    for place, column in enumerate(record.columns):
        if tops and place:
            header = replace(tops[place - 1], kind="number")
        else:
            header = _column_header(column, record.columns[place - 1] if place else None, is_across=is_across)
        cells = _cells(column, is_aligned=not is_across, is_totalled=is_totalled)
        if is_across:
            cells = [replace(cell, kind="number") for cell in cells]
        lines.append([header, *cells])
    if is_totalled and record.columns[0].total:
        lines.insert(0, [*(_EMPTY for _ in lines[0][1:]), _TOTAL])
    elif is_totalled:
        lines[0][-1] = replace(_TOTAL, kind=lines[0][-1].kind)
    return lines


def _column_header(column: model.Column, before: model.Column | None, *, is_across: bool) -> Cell:
    if before is not None and _is_in_second_unit(column, before):
        header = replace(_header(replace(column, header=None, description="")), follows=not is_across)
    else:
        header = _header(column)
    is_text = is_across or (column.unit is None and not column.verdicts)
    return replace(header, kind="text") if is_text else header


def _is_in_second_unit(column: model.Column, before: model.Column) -> bool:
    """Returns whether a column repeats the one before it in another unit, so that its unit is header enough."""
    is_same = column.header is not None and column.header == before.header and column.unit != before.unit
    return is_same and column.description in ("", before.description)


def _header(column: model.Column) -> Cell:
    """Labels are headed by their description alone; a value has its symbol and unit too."""
    parts: list[Inlines] = []
    widths = [0.0]
    if column.description:
        parts.append((Styled("about", described(column.description)),))
        widths.append(_CHARACTER * 0.9 * max(map(len, column.description.split())))
    is_label = column.unit is None and isinstance(column.header, tree.Name) and column.description
    is_repeat = len(column.description) > 2 and column.header == tree.Name(column.description.lower())
    if column.header is not None and not is_label and not is_repeat:
        node = symbolic(column.header)
        parts.append((maths(node, display=True),))
        widths.append(node.width)
    if column.unit is not None and column.unit.factors:
        unit = "deg" if column.unit.lone_name == "deg" else column.unit.symbol
        parts.append((styled("unit", unit),))
        widths.append(_CHARACTER * len(unit))
    return Cell(joined(" ", parts), max(widths))


def _cells(column: model.Column, *, is_aligned: bool, is_totalled: bool) -> list[Cell]:
    if column.verdicts:
        cells = [_verdict_cell(verdict) if verdict else _DASH for verdict in column.verdicts]
        return [*cells, _EMPTY] if is_totalled else cells
    if column.formulas:
        return [_reason_cell(*pair) for pair in zip(column.cells, column.formulas, strict=True)]
    if column.unit is None:
        return _text_cells([*column.cells, column.total] if is_totalled else column.cells)
    numbers = [digits(text) if text else "–" for text in column.cells]
    if is_totalled:
        numbers.append(digits(column.total) if column.total else "")
    return _number_cells(numbers, is_aligned=is_aligned)


def _verdict_cell(verdict: model.Verdict) -> Cell:
    letters = 7 + current_style().longest_word
    return Cell((styled("utilisation", verdict.utilisation_text), " ", badge_of(verdict)), _CHARACTER * letters)


def _reason_cell(words: str, formulas: Sequence[Expr]) -> Cell:
    """Returns words, and after them a comparison in symbols and in numbers, or in numbers alone."""
    nodes = [*map(in_line, formulas[:-1]), *map(numeric, formulas[-1:])]
    room = max([_LONGEST_UNBROKEN * _CHARACTER, *(min(node.width, _WIDEST_FORMULA) for node in nodes)])
    content = joined(": ", [described(words), joined(" ⇒ ", [(formula(node, room),) for node in nodes])])
    return Cell(content, room, "text")


def _text_cells(texts: Sequence[str]) -> list[Cell]:
    is_brief = all(len(text) <= _LONGEST_UNBROKEN for text in texts)
    return [
        Cell((row_label(text),), _CHARACTER * min(len(text), _LONGEST_UNBROKEN), "brief" if is_brief else "text")
        for text in texts
    ]


def _number_cells(numbers: Sequence[str], *, is_aligned: bool) -> list[Cell]:
    """Unseen characters fill a short cell out to the longest, which brings the decimal marks into line."""
    style = current_style()
    tails = [text[len(text.partition(style.decimal)[0].partition(style.times)[0]) :] for text in numbers]
    longest = max(tails, key=len) if is_aligned else ""
    cells = []
    for text, tail in zip(numbers, tails, strict=True):
        pad = longest[len(tail) :] if text else ""
        cells.append(Cell((text,), _CHARACTER * len(text + pad), pad=pad))
    return cells
