"""Converts the tables of `[a]`, in whose formulas on-c-e drops each name's unit without converting it."""

import ast
import re
from contextlib import suppress

import numpy as np
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import in_unit
from calcbook.engine.functions import BUILTINS
from calcbook.engine.values import Cells, Quantity, Text, Value
from calcbook.once import markup, terms, units
from calcbook.once.expressions import translate
from calcbook.once.formats import Format, format_of
from calcbook.once.model import Entry, Model
from calcbook.once.reading import Reading
from calcbook.once.statements import Draft, assignments, sides
from calcbook.once.terms import Term
from calcbook.records.working.literals import LONGEST_VECTOR, label_text

_CAPTION = re.compile(r"^table *[-:] *(?=\S)", re.IGNORECASE)  # The page says "Table" itself.


def convert_table(draft: Draft, model: Model, entry: Entry) -> None:
    found = [sides(each) for each in assignments(entry.body)]
    if len(found) not in (2, 3) or len({name for name, _ in found}) != len(found):
        raise CalcError("`[a]` is followed by one or two ranges and a statement, each with a name of its own")
    *ranges, (name, source) = found
    for axis, over in ranges:
        _define_range(draft, axis, over)
    form = format_of(model, entry, draft.reading.cautions)
    axes = [axis for axis, _ in ranges]
    used = _names_in(source)
    if len(axes) == 1:
        table = _one_way(draft, axes[0], name, source, form, sweeps=axes[0] in used)
    elif used & set(axes):
        table = _two_way(draft, axes, name, source, form)
    else:
        table = _grid(draft, axes, name, source, form)
    draft.state(table, _CAPTION.sub("", entry.description))


def _define_range(draft: Draft, name: str, source: str) -> None:
    """The table prints it. Models repeat their labels for each table, and a calc needs them once."""
    scope, term = draft.reading.scope, translate(draft.reading, source)
    value = scope.value(term)
    if len(value.shape) != 1:
        raise CalcError(f"the range `{name}` is not a list of single values")
    if name in scope.known and isinstance(value, Text):
        earlier = scope.value(scope.known[name])
        if isinstance(earlier, Text) and np.array_equal(earlier.cells, value.cells):
            scope.define(name, term)
            return
    is_constant = not _names_in(source) & scope.known.keys()
    if is_constant and term.is_whole and term.held == () and value.shape[0] <= LONGEST_VECTOR:
        # Written out, whole numbers head the table as they are, and not with its decimals.
        term = replace(terms.listed([terms.whole(round(each)) for each in _cells(value)]), lists=term.lists)
    draft.define(name, term, " | show=none" if is_constant else "")


def _names_in(source: str) -> set[str]:
    return {node.id for node in ast.walk(terms.parsed(source)[0]) if isinstance(node, ast.Name)}


def _cells(value: Value) -> Cells:
    return in_unit(value) if isinstance(value, Quantity) else getattr(value, "cells", None)


def _values(reading: Reading, source: str, *, sweeps: bool) -> tuple[Term, str]:
    """The formula, and the unit to show it in.

    It keeps its units where they give the figures that on-c-e printed, since later equations saw them too. It never
    does over a range of bare numbers, which would leave the result with the wrong unit.
    """
    bare = translate(replace(reading, drops_units=True), source)
    figures = _cells(reading.scope.value(bare))
    if sweeps:
        return bare, ""
    try:
        kept = translate(replace(reading, cautions=[]), source)
        value = reading.scope.value(kept)
    except CalcError:
        return bare, ""
    if kept.text == bare.text or not isinstance(value, Quantity):
        return bare, ""
    candidates = [value.unit]
    with suppress(CalcError):
        candidates.append(units.measure(kept.held or ())[1])
    for unit in candidates:
        if unit and unit.dimension == value.dimension and np.allclose(value.magnitude / unit.scale, figures, 1e-9, 0):
            return kept, "" if unit is value.unit else f" -> {unit}"
    reading.cautions.append(
        "as in on-c-e, this table drops units without converting them; with them its figures differ"
    )
    return bare, ""


def _titled(name: str, title: str) -> str:
    return f"{name} as {markup.quoted(title)}" if title and title != name else name


def _one_way(draft: Draft, axis: str, name: str, source: str, form: Format, *, sweeps: bool) -> str:
    scope = draft.reading.scope.fork()
    scope.define(axis, replace(scope.known[axis], lists=0))  # The formula is for each cell, even over a list.
    term, arrow = _values(replace(draft.reading, scope=scope), source, sweeps=sweeps)
    decimals = f"decimals={form.table_decimals}"
    draft.define(name, term, f"{arrow} | {decimals} show={'none' if term.is_figure else 'formula'}")
    return f"table {_titled(axis, form.unit)}, {name} | across {decimals}"


def _two_way(draft: Draft, axes: list[str], name: str, source: str, form: Format) -> str:
    if name in BUILTINS:
        raise CalcError(f"a two-way table becomes a function, and `{name}` would hide one that is built in")
    columns, rows = axes
    scope = draft.reading.scope.fork()
    for axis in axes:
        scope.step_into(axis, scope.known[axis])
    term = translate(replace(draft.reading, scope=scope, drops_units=True, varies=True), source)
    draft.state(f"{name}({rows}, {columns}) = {term.text}")
    draft.reading.scope.lose(name, "which a two-way table has made into a function")
    return (
        f"table {name}({rows}, {columns}) for {rows} = {rows}, {columns} = {columns} | decimals={form.table_decimals}"
    )


def _grid(draft: Draft, axes: list[str], name: str, source: str, form: Format) -> str:
    """A matrix, with ranges that are mere labels."""
    scope = draft.reading.scope
    term, arrow = _values(draft.reading, source, sweeps=False)
    tops, lefts = (_cells(scope.value(scope.known[axis])) for axis in axes)
    if scope.value(term).shape != np.shape(lefts) + np.shape(tops):
        raise CalcError("this table does not have a value for each of its rows and columns")
    decimals = f"decimals={form.table_decimals}"
    draft.define(name, term, f"{arrow} | {decimals} show={'none' if term.is_figure else 'formula'}")
    titles = [f"{form.unit} {label_text(top)}".strip() for top in tops]
    columns = [_titled(f"{name}[:, {place}]", title) for place, title in enumerate(titles, 1)]
    return f"table {_titled(axes[1], form.level)}, {', '.join(columns)} | {decimals}"
