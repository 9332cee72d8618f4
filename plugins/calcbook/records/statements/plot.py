"""Runs plots: works out their points, in the units of the axes. The page draws them."""

from collections.abc import Iterator, Sequence

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.conversion import in_unit
from calcbook.engine.curves import outline
from calcbook.engine.doubts import rows, turns
from calcbook.engine.frame import Frame
from calcbook.engine.kinds import as_quantity
from calcbook.engine.shapes import common_shape, pick, size_of
from calcbook.engine.values import Binding, OwnFunction, Quantity, Value
from calcbook.engine.vectors import stack
from calcbook.records import model
from calcbook.records.sheet import Sheet
from calcbook.records.statements.plot_points import names_of_points
from calcbook.records.statements.sweeps import Sweep, doubt_fixed_values, swept_values
from calcbook.records.working.fitting import as_printed, fitted, printed_in, printed_unit
from calcbook.records.working.literals import literal
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr
from calcbook.units.unit import NO_UNIT

_LARGEST = 1e150


class _Series(Struct, frozen=True):
    """A curve before it has the units of the axes. A level has no `xs`."""

    style: model.CurveStyle
    xs: Quantity | None
    ys: Quantity
    symbol: Expr | None
    title: str
    labels: tuple[str, ...] = ()


def run_plot(sheet: Sheet, statement: st.Plot, options: Options) -> model.Plot:
    curves = _with_abscissas(statement)
    bound = frozenset(each.name.name for each in statement.sweeps)
    sheet.resolve(*(each.value for each in statement.sweeps), *statement.marks)
    sheet.resolve(*(each.value for pair in curves for each in pair), bound=bound)
    doubt_fixed_values(sheet, statement.sweeps, [each.value for pair in curves for each in pair])
    series: list[_Series] = []
    for y, x in curves:
        if {use.name for each in (y, x) for use in tree.free_names(each.value)} & bound:
            if x.is_points:
                hint = "make vectors of the points first, as in `P = [P(c) for c = ...]`"
                raise CalcError("`as points` takes vectors, and this curve is swept", hint, span=y.value.span)
            series += _swept(sheet, statement, options, y, x)
        else:
            for name in bound:
                sheet.refuse_frozen(name, [y.value])
            series.append(_of_vectors(sheet, y, x))
        if sum(each.style != "mark" for each in series) > limits.CURVES:
            raise CalcError(f"this plot has more curves than the limit of {limits.CURVES}")
    if sum(np.size(each.ys.magnitude) for each in series) > limits.PLOTTED_POINTS:
        raise CalcError(f"this plot has more points than the limit of {limits.PLOTTED_POINTS:,}")
    abscissas = [each.xs for each in series if each.xs is not None]
    if not abscissas:
        raise CalcError(f"nothing in this plot depends on `{statement.sweeps[0].name.name}`")
    x_axis, xs = _axis(sheet, [x for _, x in curves], abscissas, options, "x")
    y_axis, ys = _axis(sheet, [y for y, _ in curves], [each.ys for each in series], options, "y")
    if any(x.is_points for _, x in curves):
        x_axis, y_axis = _by_own_names(x_axis), _by_own_names(y_axis)
    drawn = [
        model.Curve(each.style, xs.pop(0) if each.xs else (), numbers, each.symbol, each.title, each.labels)
        for each, numbers in zip(series, ys, strict=True)
    ]
    return model.Plot(sheet.heading(statement, options, "figure"), x_axis, y_axis, tuple(drawn))


def _by_own_names(axis: model.Axis) -> model.Axis:
    """Returns the axis with each column of a table under its own name, as a printed table has it."""
    names = (tree.Name(symbol.name) if isinstance(symbol, tree.Field) else symbol for symbol in axis.symbols)
    return replace(axis, symbols=tuple(dict.fromkeys(names)))


def _with_abscissas(statement: st.Plot) -> list[tuple[st.Column, st.Column]]:
    """Pairs each curve with what it is plotted against.

    In a sweep, that is the swept name unless the curve says otherwise; else it is the next that is named.
    """
    if statement.sweeps:
        swept = st.Column(statement.sweeps[0].name, statement.sweeps[0].unit)
        return [(curve, curve.against or swept) for curve in statement.curves]
    named = [curve.against for curve in statement.curves]
    return [(curve, next(filter(None, named[place:]))) for place, curve in enumerate(statement.curves)]


def _of_vectors(sheet: Sheet, y: st.Column, x: st.Column) -> _Series:
    ys, xs = (as_quantity(sheet.compute(each.value).value) for each in (y, x))
    shape = common_shape(ys, xs)
    sheet.evaluator.doubt(rows.of_sorted_list([(y.value, ys), (x.value, xs)], Frame(sheet.names)), y.value.span)
    pairing = rows.of_pairing([each.taken_from for each in (ys, xs) if each.taken_from])
    sheet.evaluator.doubt([*pairing, *rows.of_use(ys), *rows.of_use(xs)], y.value.span)
    if len(shape) > 1:
        raise CalcError(
            f"a curve is a vector, and this is {size_of(shape)}", "take a column: `Phi[:, 1]`", span=y.value.span
        )
    if x.is_points:
        labels = names_of_points(sheet, x.naming, xs, ys)
        xs, ys = (each.holding(np.broadcast_to(each.magnitude, shape or 1)) for each in (xs, ys))
        return _Series("scatter", xs, ys, y.value, y.title, labels)
    if not shape:
        return _Series("mark", xs, ys, y.value, y.title)
    xs, ys = (each.holding(np.broadcast_to(each.magnitude, shape)) for each in (xs, ys))
    return _Series("points" if np.ptp(ys.magnitude) and np.ptp(xs.magnitude) else "line", xs, ys, y.value, y.title)


def _swept(sheet: Sheet, statement: st.Plot, options: Options, y: st.Column, x: st.Column) -> Iterator[_Series]:
    first, *second = statement.sweeps
    order = (*second, first)  # The name along the curve is bound last.
    pair = Sweep(sheet, x.value, order), Sweep(sheet, y.value, order)
    family: Sequence[tuple[Value, ...]] = [()]
    if second:
        members = swept_values(sheet, second[0], options).value
        count = members.shape[0] if any(each.uses(second[0].name.name) for each in pair) else 1
        family = [(pick(members, place),) for place in range(min(count, limits.CURVES + 1))]
    for outer in family:
        sheet.evaluator.start_afresh()
        symbol: Expr | None = y.value
        if outer and any(each.uses(second[0].name.name) for each in pair):
            member = tree.Compare((second[0].name, literal(outer[0], options.precision)), ("==",))
            symbol = member if len(statement.curves) == 1 else tree.Vector((y.value, member))
        if not any(each.uses(first.name.name) for each in pair[1:]) and x.value == first.name:
            level = sheet.evaluator.quantity(pair[1].node, pair[1].frame(*outer))
            if level.shape:
                raise CalcError(
                    f"this vector does not depend on `{first.name.name}`",
                    "give it its own `against`",
                    span=y.value.span,
                )
            yield _Series("level", None, level, symbol, y.title)
            continue
        if _is_interval(first.value):
            interval = sheet.prepare(first.value)
            probe = sheet.evaluator.probe(
                [each.node for each in pair], first.name.name, interval, pair[0].frame(*outer)
            )
            geometric = "x" in options.log and x.value == first.name
            if geometric and min(probe.first, probe.last) <= 0:
                raise CalcError("a logarithmic axis needs values above zero", span=interval.span)
            points = outline(probe, [each in options.log for each in "xy"], geometric=geometric)
            xs, ys = (kind.holding(points[:, at]) for at, kind in enumerate(probe.kinds))
            yield _Series("line", xs, ys, symbol, y.title)
        else:
            xs, ys = _points(pair, outer, swept_values(sheet, first, options).value)
            yield _Series("points", xs, ys, symbol, y.title)
        for mark in statement.marks:
            xs, ys = _points(pair, outer, sheet.compute(mark).value)
            yield _Series("mark", xs, ys, mark, "")


def _is_interval(node: Expr) -> bool:
    return isinstance(node, tree.Range) and node.step is None


def _points(pair: tuple[Sweep, Sweep], outer: tuple[Value, ...], along: Value) -> tuple[Quantity, Quantity]:
    places = [pick(along, place) for place in range(along.shape[0])] if along.shape else [along]
    xs, ys = (as_quantity(stack([each.at(*outer, place) for place in places])) for each in pair)
    return xs, ys


def _is_converted(sheet: Sheet, node: Expr) -> bool:
    """Whether a curve is one call of a function that names its unit."""
    binding = sheet.names.get(node.name) if isinstance(node, tree.Call) else None
    return binding is not None and isinstance(binding.value, OwnFunction) and binding.value.unit is not None


def _fitted_axis(
    kind: Quantity, columns: Sequence[st.Column], values: Sequence[Quantity], options: Options
) -> Quantity:
    """Returns the kind of an axis with the unit that fits all its values. A name keeps the unit that it has."""
    if kind.is_converted or any(value.is_converted and value.unit is kind.unit for value in values):
        return kind
    if all(isinstance(column.value, tree.Name | tree.Field) for column in columns) and values[0].unit is kind.unit:
        return printed_in(kind, printed_unit(values[0]))
    return fitted(kind, options, among=values)


def _axis(
    sheet: Sheet, columns: Sequence[st.Column], values: Sequence[Quantity], options: Options, which: str
) -> tuple[model.Axis, list[tuple[float, ...]]]:
    units = list(dict.fromkeys(column.unit for column in columns if column.unit is not None))
    if len(units) > 1:
        raise CalcError(f"the {which} axis has one unit, and both {units[0]} and {units[1]} are asked for")
    kind = agree(values, "plot {} and {} on one axis")
    sheet.evaluator.doubt(turns.of_meeting(values), columns[0].value.span)
    if options.preferred and all(isinstance(column.value, tree.Name) for column in columns):
        options = replace(options, preferred=())  # As in a table, a name keeps the unit that it has.
    shown = as_quantity(sheet.shown(kind, units[0] if units else None, options, columns[0].value.span))
    shown = (
        shown if _is_converted(sheet, columns[0].value) else as_printed(_fitted_axis(shown, columns, values, options))
    )
    numbers = [tuple(map(float, np.atleast_1d(in_unit(shown.holding(each.magnitude))))) for each in values]
    if max(abs(number) for each in numbers for number in each) > _LARGEST:
        raise CalcError(f"overflow: the {which} axis has values too large to draw")
    if which in options.log and min(map(min, numbers)) <= 0:
        raise CalcError(
            f"a logarithmic axis needs values above zero, and the {which} axis has {min(map(min, numbers)):g}"
        )
    if which in options.log and min(map(min, numbers)) < 1 / _LARGEST:
        raise CalcError(f"the logarithmic {which} axis has values too small to draw")
    symbols = tuple(dict.fromkeys(column.value for column in columns if not tree.is_literal(column.value)))
    symbols = symbols or (columns[0].value,)
    label = options.xlabel if which == "x" else options.ylabel or ""
    titles = [column.title for column in columns if column.title and which == "x"]
    lead: Binding | None = sheet.names.get(symbols[0].name) if isinstance(symbols[0], tree.Name | tree.Call) else None
    description = lead.origin.description if lead and lead.origin and (len(symbols) == 1 or which == "x") else ""
    axis = model.Axis(symbols, label or next(iter(titles), description), shown.unit or NO_UNIT, which in options.log)
    has_one_name = len(symbols) == 1 and isinstance(symbols[0], tree.Name | tree.Call)
    return (replace(axis, symbols=()) if label and not has_one_name else axis), numbers
