"""What a plot shows, in words and numbers: how far each curve reaches, and the points that are marked."""

from calcbook.document.blocks import Cell, Inline, Inlines, Maths, Paragraph, Row, Table, Words
from calcbook.notation.printer import symbolic
from calcbook.notation.text import digits
from calcbook.records import model
from calcbook.render.html.text import bare
from calcbook.syntax.tree import Expr
from calcbook.units.digits import round_digits


def _cell(*content: Inline) -> Cell:
    return Cell((Paragraph(content),))


def _name(title: str, symbols: tuple[Expr, ...]) -> Inlines:
    return (Words(bare(title)),) if title or not symbols else (Maths(symbolic(symbols[0])),)


def _axis(axis: model.Axis, word: str) -> Cell:
    name = _name(axis.description, axis.symbols if len(axis.symbols) == 1 else ())
    return _cell(
        Words(f"{word}: " if name != (Words(""),) else word),
        *name,
        Words(f" ({axis.unit.symbol})" * bool(axis.unit.factors)),
    )


def plot_table(plot: model.Plot) -> Table:
    def shown(number: float) -> str:
        return digits(round_digits(number, plot.heading.options.precision))

    def reach(numbers: tuple[float, ...]) -> Cell:
        return _cell(Words(" to ".join(dict.fromkeys([shown(min(numbers)), shown(max(numbers))]))))

    rows = [Row((_cell(Words("Drawn")), _axis(plot.x, "Across"), _axis(plot.y, "Up")), "head")]
    for curve in plot.curves:
        name = _name(curve.title, (curve.symbol,) if curve.symbol else ())
        if curve.style == "mark":
            points = zip(curve.xs, curve.ys, strict=True)
            rows += [Row((_cell(Words("• "), *name), reach((x,)), reach((y,)))) for x, y in points]
        else:
            rows.append(Row((_cell(*name), Cell() if curve.style == "level" else reach(curve.xs), reach(curve.ys))))
    return Table(tuple(rows))
