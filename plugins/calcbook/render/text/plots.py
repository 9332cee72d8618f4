"""What a plot shows, in words and numbers: how far each curve reaches, and the points that are marked."""

from calcbook.document.blocks import Plot
from calcbook.document.inlines import Maths
from calcbook.document.spelling import spell_title
from calcbook.notation.printer import symbolic
from calcbook.notation.text import digits
from calcbook.records import model
from calcbook.render.paper.blocks import Grid, GridCell, GridRow, Prose
from calcbook.render.paper.runs import Run, Words
from calcbook.syntax.tree import Expr
from calcbook.units.digits import round_digits


def plot_grid(plot: Plot) -> Grid:
    def reach(*numbers: float) -> GridCell:
        ends = (digits(round_digits(end, plot.precision)) for end in (min(numbers), max(numbers)))
        return _cell(Words(" to ".join(dict.fromkeys(ends))))

    rows = [GridRow((_cell(Words("Drawn")), _axis(plot.x, "Across"), _axis(plot.y, "Up")), "head")]
    for curve in plot.curves:
        name = _name(curve.title, curve.symbol)
        if curve.style == "mark":
            points = zip(curve.xs, curve.ys, strict=True)
            rows += [GridRow((_cell(Words("• "), name), reach(x), reach(y))) for x, y in points]
        elif curve.labels:
            rows.append(GridRow((_cell(name), GridCell(), GridCell())))
            cases = zip(curve.labels, curve.xs, curve.ys, strict=True)
            rows += [GridRow((_cell(Words(f"• {label}")), reach(x), reach(y))) for label, x, y in cases]
        else:
            across = GridCell() if curve.style == "level" else reach(*curve.xs)
            rows.append(GridRow((_cell(name), across, reach(*curve.ys))))
    return Grid(tuple(rows))


def _cell(*content: Run) -> GridCell:
    return GridCell((Prose(content),))


def _name(title: str, symbol: Expr | None) -> Run:
    return Words(spell_title(title)) if title or symbol is None else Maths(symbolic(symbol))


def _axis(axis: model.Axis, direction: str) -> GridCell:
    name = _name(axis.description, axis.symbols[0] if len(axis.symbols) == 1 else None)
    lead = direction if name == Words("") else f"{direction}: "
    return _cell(Words(lead), name, Words(f" ({axis.unit.symbol})" if axis.unit.factors else ""))
