"""Draws a plot with matplotlib, as SVG."""

from functools import lru_cache
from math import ceil
from typing import Any

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.notation.linear import linear
from calcbook.notation.mathtext import label, mathtext
from calcbook.notation.printer import in_line
from calcbook.notation.symbols import unit_gap, unit_text
from calcbook.notation.text import digits
from calcbook.outside.drawing import COLOURS, DASHES, house_style, svg_of
from calcbook.records import model
from calcbook.render.point_names import Point, name_points
from calcbook.syntax import tree
from calcbook.units.digits import Precision, round_digits
from calcbook.units.style import Style, current_style

_MARKERS = "os^Dv<"
_MOST_MARKERS = 30  # Data of more points than this is drawn as a line alone.
_MOST_SYMBOLS = 3
_LEGEND_LETTERS = 88


def plot_svg(x: model.Axis, y: model.Axis, curves: tuple[model.Curve, ...], precision: Precision) -> str:
    return _svg(x, y, curves, precision, current_style())


@lru_cache(maxsize=64)
def _svg(x: model.Axis, y: model.Axis, curves: tuple[model.Curve, ...], precision: Precision, _style: Style) -> str:
    from matplotlib.figure import Figure

    with house_style():
        figure = Figure()
        axes = figure.add_subplot()
        lines = [curve for curve in curves if curve.style != "mark"]
        handles = [_draw(axes, curve, place) for place, curve in enumerate(lines)]
        _scale(axes, x, y, curves)
        for mark in (curve for curve in curves if curve.style == "mark"):
            _mark(axes, mark, x, y, precision)
        _name_points(axes, curves)
        axes.set_xlabel(_axis_label(x))
        axes.set_ylabel(_axis_label(y, most=48))
        if len(lines) > 1 or any(curve.title for curve in lines):
            widths = [len(curve.title or linear(curve.symbol or tree.Word(""))) + 10 for curve in lines]
            columns = len(lines) if sum(widths) <= _LEGEND_LETTERS else max(1, _LEGEND_LETTERS // max(widths))
            columns = ceil(len(lines) / ceil(len(lines) / columns))
            labels = [_curve_label(curve) for curve in lines]
            axes.legend(handles, labels, loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, borderaxespad=0.3)
        return svg_of(figure)


def _draw(axes: Any, curve: model.Curve, place: int) -> Any:
    look = {"color": COLOURS[place % len(COLOURS)], "linestyle": DASHES[(place + place // len(DASHES)) % len(DASHES)]}
    if curve.style == "level":
        return axes.axhline(curve.ys[0], linewidth=1.0, **look)
    if curve.style == "scatter":
        size = 5 if len(curve.xs) <= limits.NAMED_POINTS else 2.5
        shape = _MARKERS[place % len(_MARKERS)]
        return axes.plot(curve.xs, curve.ys, shape, color=look["color"], markersize=size, clip_on=False, zorder=3.5)[0]
    has_markers = curve.style == "points" and len(curve.xs) <= _MOST_MARKERS
    marker = _MARKERS[place % len(_MARKERS)] if has_markers else ""
    return axes.plot(curve.xs, curve.ys, marker=marker, markersize=4, clip_on=False, **look)[0]


def _name_points(axes: Any, curves: tuple[model.Curve, ...]) -> None:
    """Writes the labels of the points that have them. Points that coincide share one."""
    labels: dict[Point, dict[str, None]] = {}
    for curve in curves:
        for text, x, y in zip(curve.labels, curve.xs, curve.ys, strict=False):
            if text:
                labels.setdefault((x, y), {})[text] = None
    if labels:
        names = {point: ", ".join(texts).replace("$", r"\$") for point, texts in labels.items()}
        marked = [curve for curve in curves if curve.labels or curve.style == "mark"]
        name_points(axes, names, [point for curve in marked for point in zip(curve.xs, curve.ys, strict=True)])


def _log_steps(ratio: float) -> tuple[int, ...]:
    """Returns the multiples of each power of ten that get a label, on an axis whose ends are in this ratio."""
    if ratio > 2000:
        return (1,)
    return (1, 2, 5) if ratio > 5 else tuple(range(1, 10))


def _ticks(drawn: Any, axis: model.Axis, numbers: list[float]) -> None:
    from matplotlib import ticker

    def tick(number: float, _: int) -> str:
        return digits(round_digits(number, Precision(12)))

    low, high = min(numbers), max(numbers)
    if axis.is_logarithmic:
        ratio = high / low
        drawn.set_major_locator(ticker.LogLocator(subs=_log_steps(ratio)) if ratio > 2 else ticker.AutoLocator())
        drawn.set_minor_formatter(ticker.NullFormatter())
        drawn.set_major_formatter(tick)
        drawn.grid(True, which="minor", linewidth=0.25)
        return
    if not axis.unit.factors and high - low > 1 and all(number == round(number) for number in numbers):
        drawn.get_major_locator().set_params(integer=True)  # There is no story 2.5.
    noise = 1e-9 * (high - low)
    drawn.set_major_formatter(lambda number, place: tick(number if abs(number) > noise else 0.0, place))


def _scale(axes: Any, x: model.Axis, y: model.Axis, curves: tuple[model.Curve, ...]) -> None:
    for which, drawn, axis, numbers in (
        ("x", axes.xaxis, x, [number for curve in curves for number in curve.xs]),
        ("y", axes.yaxis, y, [number for curve in curves for number in curve.ys]),
    ):
        if axis.is_logarithmic:
            axes.set(**{f"{which}scale": "log"})
        _ticks(drawn, axis, numbers)
        low, high = min(numbers), max(numbers)
        spare = 0.0 if which == "x" and all(curve.style not in ("points", "scatter") for curve in curves) else 0.06
        if not axis.is_logarithmic and low < high:
            starts_at_zero = 0 <= low < (0.6 if which == "y" else 0.0001) * high
            gap = spare * (high - low)
            is_marked = which == "y" and any(max(curve.ys) > high - gap for curve in curves if curve.style == "mark")
            headroom = gap * (2 if is_marked else 1)  # A point marked at the top has its label above it.
            axes.set(**{f"{which}lim": (0 if starts_at_zero else low - gap, high + headroom)})
        elif low < high:
            axes.set(**{f"{which}lim": (low / (high / low) ** spare, high * (high / low) ** spare)})
    axes.grid(True)
    if not y.is_logarithmic and axes.get_ylim()[0] < 0 < axes.get_ylim()[1]:
        axes.axhline(0, color="black", linewidth=0.6, linestyle="-", zorder=1)


def _mark(axes: Any, mark: model.Curve, x: model.Axis, y: model.Axis, precision: Precision) -> None:
    """Draws a point with its name and coordinates beside it, in the corner where they hide least."""
    axes.plot(mark.xs, mark.ys, "o", color="black", markersize=4, clip_on=False, zorder=4, scalex=False, scaley=False)
    for point in zip(mark.xs, mark.ys, strict=True):
        texts = [
            digits(round_digits(n, precision)) + unit_gap(a.unit) + unit_text(a.unit)
            for n, a in zip(point, (x, y), strict=True)
        ]
        name = _words(mark.title) or (_symbol(mark.symbol) if isinstance(mark.symbol, tree.Name) else "")
        text = f"{name} ({'; '.join(texts)})".strip()
        if any(placed.get_text() == text for placed in axes.texts):  # Curves that meet there share the label.
            continue
        corners = [
            axes.annotate(
                text,
                point,
                xytext=(5 * side, 4 * rise),
                textcoords="offset points",
                ha="left" if side > 0 else "right",
                va="bottom" if rise > 0 else "top",
                fontsize=8,
                annotation_clip=False,
                bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.8},
            )
            for side, rise in ((1, 1), (1, -1), (-1, 1), (-1, -1))
        ]
        earlier = axes.texts[: -len(corners)]
        for worse in sorted(corners, key=lambda placed: _hidden_by(placed, axes, earlier))[1:]:
            worse.remove()


def _hidden_by(text: Any, axes: Any, earlier: list[Any]) -> tuple[bool, int, int]:
    """Returns whether a label leaves the plot, and how many labels and curves it covers."""
    box, room = text.get_window_extent(), axes.get_window_extent()
    is_outside = box.x0 < room.x0 or box.x1 > room.x1 or box.y0 < room.y0 or box.y1 > room.y1
    curves = [line.get_transform().transform_path(line.get_path()) for line in axes.lines]
    return (
        bool(is_outside),
        box.count_overlaps([other.get_window_extent() for other in earlier]),
        sum(curve.intersects_bbox(box, filled=False) for curve in curves),
    )


def _symbol(node: tree.Expr) -> str:
    from matplotlib.mathtext import MathTextParser

    parts = node.items if isinstance(node, tree.Vector) else (node,)
    text = f"{current_style().comma} ".join(mathtext(in_line(part)) for part in parts)
    try:
        MathTextParser("path").parse(text)
    except ValueError:
        return f"{current_style().comma} ".join(map(linear, parts)).replace("$", r"\$")
    return text


def _words(text: str) -> str:
    from matplotlib.mathtext import MathTextParser

    try:
        if "$" in text:
            MathTextParser("path").parse(label(text))
        return label(text)
    except (ValueError, CalcError):
        return text.replace("$", r"\$")


def _curve_label(curve: model.Curve) -> str:
    return _words(curve.title) if curve.title or curve.symbol is None else _symbol(curve.symbol)


def _axis_label(axis: model.Axis, most: int = 90) -> str:
    is_brief = len(axis.symbols) <= _MOST_SYMBOLS and sum(len(linear(symbol)) for symbol in axis.symbols) <= most
    symbols = f"{current_style().comma} ".join(map(_symbol, axis.symbols)) if is_brief else ""
    unit = "deg" if axis.unit.lone_name == "deg" else axis.unit.symbol
    tail = f"{symbols} ({unit})".strip() if unit else symbols
    separator = ", " if symbols else " "
    if len(axis.description) + len(unit) + 8 > most:
        separator = "\n"
    return separator.join(filter(None, [_words(axis.description), tail]))
