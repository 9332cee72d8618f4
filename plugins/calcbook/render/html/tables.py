"""The HTML of numbered tables. Numbers align on the decimal mark."""

from collections.abc import Sequence
from itertools import takewhile

from msgspec import Struct
from msgspec.structs import replace

from calcbook.notation.mathml import width
from calcbook.notation.printer import symbolic
from calcbook.notation.text import digits, row_label
from calcbook.records import model
from calcbook.render.html.equations import anchor_of, badge
from calcbook.render.html.maths import math
from calcbook.render.html.medium import Medium
from calcbook.render.html.text import classes, plain, words
from calcbook.syntax import tree
from calcbook.units.style import current_style

_CHARACTER = 0.48  # In ems of maths.
_PADDING = 1.3
_LONGEST_UNBROKEN = 22  # Longer text wraps within its cell.
_KEPT_WHOLE = 15  # A table of up to this many rows is not split between pages.


class _Cell(Struct, frozen=True):
    html: str
    width: float
    kind: str = ""
    follows: bool = False  # It heads a column that means nothing apart from the one before it.

    def written(self, tag: str) -> str:
        return f'<{tag} class="{self.kind}">{self.html}</{tag}>' if self.kind else f"<{tag}>{self.html}</{tag}>"


def caption(kind: str, heading: model.Heading) -> str:
    reference = f' <span class="cb-reference">{words(heading.reference)}</span>' if heading.reference else ""
    return f"<b>{kind}\xa0{heading.number}</b> {words(heading.description)}{reference}"


def _header(column: model.Column, kind: str) -> _Cell:
    """Labels are headed by their description alone; a value has its symbol and unit too."""
    parts, widths = [], [0.0]
    if column.description:
        parts.append(f'<span class="cb-about">{words(column.description)}</span>')
        widths.append(_CHARACTER * 0.9 * max(map(len, column.description.split())))
    is_label = column.unit is None and isinstance(column.header, tree.Name) and column.description
    is_repeat = len(column.description) > 2 and column.header == tree.Name(column.description.lower())
    if column.header is not None and not is_label and not is_repeat:
        node = symbolic(column.header)
        parts.append(math(node, display=True))
        widths.append(width(node))
    if column.unit is not None and column.unit.factors:
        unit = "deg" if column.unit.lone_name == "deg" else column.unit.symbol
        parts.append(f'<span class="cb-unit">{plain(unit)}</span>')
        widths.append(_CHARACTER * len(unit))
    return _Cell(" ".join(parts), max(widths), kind)


def _repeats(columns: Sequence[model.Column], place: int) -> bool:
    """Whether a column is the one before it in a second unit, so that its unit is header enough."""
    before, column = columns[place - 1], columns[place]
    is_same = column.header is not None and column.header == before.header and column.unit != before.unit
    return place > 0 and is_same and column.description in ("", before.description)


def _cells(column: model.Column, *, aligned: bool, totalled: bool) -> list[_Cell]:
    texts = [*column.cells, column.total] if totalled else list(column.cells)
    if column.verdicts:
        judged = [f'<span class="cb-used">{each.utilisation_text}</span> {badge(each)}' for each in column.verdicts]
        letters = 7 + current_style().longest_word
        cells = [_Cell(html, _CHARACTER * letters) for html in judged]
        return [*cells, _Cell("", 0)] if totalled else cells
    if column.unit is None:
        kind = classes("cb-text", brief=all(len(text) <= _LONGEST_UNBROKEN for text in texts))
        return [_Cell(plain(row_label(text)), _CHARACTER * min(len(text), _LONGEST_UNBROKEN), kind) for text in texts]
    shown = [digits(text) if text else "–" for text in column.cells]
    if totalled:
        shown.append(digits(column.total) if column.total else "")
    return _number_cells(shown, aligned=aligned)


def _number_cells(shown: Sequence[str], *, aligned: bool) -> list[_Cell]:
    style = current_style()
    tails = [text[len(text.partition(style.decimal)[0].partition(style.times)[0]) :] for text in shown]
    longest = max(tails, key=len) if aligned else ""
    cells = []
    for text, tail in zip(shown, tails, strict=True):
        # Unseen characters fill a short cell out to the longest, which brings the points into line.
        pad = longest[len(tail) :] if text else ""
        cells.append(_Cell(f'{text}<span data-pad="{pad}"></span>' if pad else text, _CHARACTER * len(text + pad)))
    return cells


def _grid(record: model.Table, across: bool) -> list[list[_Cell]]:
    """Rows of cells, of which the first is the header."""
    totalled = any(column.total for column in record.columns)
    lines = []
    tops = _cells(record.top, aligned=False, totalled=False) if record.top else []
    for place, column in enumerate(record.columns):
        header = _header(column, "cb-text" if across or (column.unit is None and not column.verdicts) else "")
        if _repeats(record.columns, place):
            header = replace(_header(replace(column, header=None, description=""), header.kind), follows=not across)
        header = replace(tops[place - 1], kind="") if tops and place else header
        cells = _cells(column, aligned=not across, totalled=totalled)
        lines.append([header, *[_Cell(each.html, each.width) if across else each for each in cells]])
    if totalled and not record.columns[0].total:
        lines[0][-1] = _Cell("Total", 5 * _CHARACTER, lines[0][-1].kind)
    elif totalled:
        labels = [_Cell("", 0)] * (len(lines[0]) - 1)
        lines.insert(0, [*labels, _Cell("Total", 5 * _CHARACTER, "cb-text")])
    return lines if across else [list(row) for row in zip(*lines, strict=True)]


def _panels(grid: Sequence[Sequence[_Cell]], room: float) -> list[list[int]]:
    """Paper cannot scroll, so a wide table is printed in parts, each with the first column again."""
    widths = [max(row[at].width for row in grid) + _PADDING for at in range(len(grid[0]))]
    panels = [[0]]
    for place in range(1, len(widths)):
        if grid[0][place].follows:
            panels[-1].append(place)
            continue
        twins = takewhile(lambda at: grid[0][at].follows, range(place + 1, len(widths)))
        if len(panels[-1]) > 1 and sum(widths[at] for at in (*panels[-1], place, *twins)) > room:
            panels.append([0])
        panels[-1].append(place)
    return panels


def table(record: model.Table, medium: Medium) -> str:
    across = record.heading.options.across
    grid = _grid(record, across)
    totalled = any(column.total for column in record.columns)
    kinds = classes("cb-data", grid=bool(record.top), across=across, totalled=totalled)
    parts = []
    for panel in _panels(grid, medium.width) if medium.is_print else [list(range(len(grid[0])))]:
        head = "".join(grid[0][at].written("th") for at in panel)
        if record.top and record.top.header:
            head = "".join(grid[0][at].written("th") for at in panel[1:])
            corner = grid[0][0].written("th").replace("<th", '<th rowspan="2"', 1)
            spanner = f'<th class="cb-top" colspan="{len(panel) - 1}">{_header(record.top, "").html}</th>'
            head = f"{corner}{spanner}</tr><tr>{head}"
        rows = ["".join(row[at].written("th" if across and not at else "td") for at in panel) for row in grid[1:]]
        marked = None if across else record.marked
        body = "".join(
            f'<tr class="cb-marked">{row}</tr>' if at == marked else f"<tr>{row}</tr>" for at, row in enumerate(rows)
        )
        parts.append(f'<table class="{kinds}"><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>')
    subject = f'<div class="cb-subject">{_header(record.body, "").html}</div>' if record.body else ""
    frame = classes("cb-table", whole=len(grid) * len(parts) <= _KEPT_WHOLE)
    return (
        f'<div class="{frame}"{anchor_of(record.heading)}>'
        f'<div class="cb-caption">{caption("Table", record.heading)}</div>{subject}'
        f'<div class="cb-scroll">{"".join(parts)}</div></div>'
    )
