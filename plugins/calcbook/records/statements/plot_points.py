"""Names the points of a curve that is drawn `as points`, such as load cases."""

from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError, plural
from calcbook.engine.conversion import settle
from calcbook.engine.doubts import rows
from calcbook.engine.fields import binding_of, labels_in
from calcbook.engine.frame import with_typed_digits
from calcbook.engine.kinds import kind_of
from calcbook.engine.values import Binding, Fields, Quantity, Rows, Text
from calcbook.engine.vectors import stack
from calcbook.records.sheet import Sheet
from calcbook.records.working.columns import column_of
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision

_SAY_WHICH = "say what names them: `as points named cases.name`"


def names_of_points(sheet: Sheet, naming: Expr | None, xs: Quantity, ys: Quantity) -> tuple[str, ...]:
    """Returns a name for each point: those after `named`, or else those of their rows; or none at all."""
    count = max(xs.shape + ys.shape, default=1)
    sources = [axis.taken_from for axis in (ys, xs) if axis.taken_from]
    if naming is not None:
        return _given_names(sheet, naming, count, sources)
    if count > limits.NAMED_POINTS:
        return ()
    choices = list(dict.fromkeys(filter(None, map(_names_of_rows, sources))))
    if len(choices) > 1:
        one, other = next(pair for pair in zip(*choices, strict=True) if pair[0] != pair[1])
        raise CalcError(f"a point is row `{one}` on one axis, and row `{other}` on the other", _SAY_WHICH)
    return choices[0] if choices else ()


def _names_of_rows(source: Rows) -> tuple[str, ...]:
    """Returns the first column, unless it holds measurements; then the first column of text, if there is one."""
    first, *others = source.labels
    is_measured = bool(source.unit) or (any(map(_is_fraction, first)) and all(map(_is_number, first)))
    names = next(iter(others), ()) if is_measured else first
    return names if any(names) else ()


def _is_number(label: str) -> bool:
    try:
        float(label)
    except ValueError:
        return False
    return True


def _is_fraction(label: str) -> bool:
    return _is_number(label) and not float(label).is_integer()


def _given_names(sheet: Sheet, naming: Expr, count: int, sources: list[Rows]) -> tuple[str, ...]:
    value, frame, node = sheet.compute(naming)
    if isinstance(value, Fields) and value.rows:
        first = next(iter(value.members.values()))
        binding = binding_of(first)
        if binding.fault:
            raise CalcError(binding.fault, span=naming.span)
    elif isinstance(value, Text | Quantity) and len(value.shape) == 1:
        binding = with_typed_digits(value, node, frame)
    elif isinstance(value, Text | Quantity) and not value.shape:
        binding = Binding(stack([value]))
    else:
        raise CalcError(f"points are named by a table or a vector, and this is {kind_of(value)}", span=naming.span)
    names = _texts_of(binding)
    if len(names) != count:
        raise CalcError(f"this has {plural(len(names), 'name')} for {plural(count, 'point')}", span=naming.span)
    if count > limits.NAMED_POINTS:
        message = f"this curve has more named points than the limit of {limits.NAMED_POINTS}"
        raise CalcError(message, "take the rows that matter first, or leave out `named`", span=naming.span)
    if own := rows.rows_for(node, value, is_first=False):
        _refuse_other_rows(own, sources, naming)
        sheet.evaluator.doubt(rows.of_pairing([own, *sources[:1]]), naming.span)
    return names


def _texts_of(binding: Binding) -> tuple[str, ...]:
    if isinstance(binding.value, Quantity):
        column = column_of(None, replace(binding, value=settle(binding.value)), Precision())
        return tuple(f"{cell} {column.unit.symbol if column.unit else ''}".strip() for cell in column.cells)
    return labels_in(binding.value)


def _refuse_other_rows(own: Rows, sources: list[Rows], naming: Expr) -> None:
    """Refuses names from other rows of the very file that the points come from, as after a filter of one alone."""
    if sources and own.source and all(its.source == own.source and its.labels[0] != own.labels[0] for its in sources):
        raise CalcError(
            f"these names and their points are from different rows of `{own.source}`",
            "take the same rows for both, or leave out `named`",
            span=naming.span,
        )
