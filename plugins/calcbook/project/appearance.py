"""How a record is printed, apart from its value and its description, as plain data that two revisions can compare."""

import hashlib
from collections.abc import Mapping
from functools import cache, lru_cache

from msgspec import Struct
from msgspec.structs import replace

from calcbook.engine.origins import Origin
from calcbook.engine.values import Routine
from calcbook.notation.linear import linear
from calcbook.project.entries import Appearance, Entry
from calcbook.records import model
from calcbook.records.working.model import Decision, Working
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr, is_expression
from calcbook.units.unit import Unit

# The fields of records that an entry has in another form, or that are not printed.
_KEPT_ELSEWHERE = frozenset(
    ("heading", "value", "binding", "cells", "verdicts", "elements", "labels", "xs", "ys", "svg", "in_calls", "gaps")
)
# Printed with `show=all` alone.
_MODELS = (model.__name__, Working.__module__)  # Whose structs hold what is printed.
_ONLY_IN_FULL = frozenset(("substituted", "expanded", "decisions", "calls", "table_uses"))


def short_digest(held: object) -> str:
    return hashlib.sha256(repr(held).encode(errors="replace")).hexdigest()[:16]


def appearance_of(
    heading: model.Heading, printed: object, labels: Mapping[str, str], *, is_hidden: bool, in_prose: bool
) -> Appearance:
    """Returns how an entry is printed.

    `printed` is the record, or those of its parts that the entry stands for.
    """
    options = heading.options
    if is_hidden or in_prose:  # The paragraph has the options of a value within it.
        return Appearance((), (), "", "")
    is_table = isinstance(printed, model.Table)
    texts = [options.show, str(options.across and is_table)]
    _gather(printed, texts, _KEPT_ELSEWHERE if options.show == "all" else _KEPT_ELSEWHERE | _ONLY_IN_FULL)
    working = ""
    if isinstance(printed, model.Equation | model.Check) and options.show == "all":
        worked = ((isinstance(printed, model.Check) and printed.worked) or printed).working
        conditions = [each.evaluated for each in worked.decisions if isinstance(each, Decision)]
        working = "; ".join(map(linear, [*conditions, worked.substituted]))
    every_label = {**_labels(printed), **labels}
    return Appearance(set_options(options, is_table), tuple(every_label.items()), working, short_digest(texts))


def _gather(part: object, texts: list[str], skipped: frozenset[str]) -> None:
    """Adds the text of a record's every field, so that one which is added to a record is compared too.

    Values and unrounded numbers have no text here: what is printed of them is in the record's forms.
    """
    if part is None or isinstance(part, str | int | Unit):
        texts.append(str(part))
    elif is_expression(part):
        texts.append(linear(part))
    elif isinstance(part, tuple | list):
        for each in part:
            _gather(each, texts, skipped)
    elif isinstance(part, Mapping):
        _gather(list(part.items()), texts, skipped)
    elif isinstance(part, model.Verdict):
        texts += [part.word, part.utilisation_text]
    elif isinstance(part, Origin):
        texts += [part.calc, part.name]
    elif isinstance(part, Routine):
        texts += [part.file, part.summary, *part.parameters]
    elif isinstance(part, Struct) and type(part).__module__ in _MODELS:
        for name in _fields(type(part), skipped):
            _gather(getattr(part, name), texts, skipped)


@cache
def _fields(kind: type[Struct], skipped: frozenset[str]) -> list[str]:
    return [name for name in kind.__struct_fields__ if name not in skipped]


def _labels(printed: object) -> dict[str, str]:
    """The words within a table, a plot or a run, each by its place."""
    named: list[tuple[str, Expr | None, str]] = []
    if isinstance(printed, model.Table):
        columns = filter(None, (*printed.columns, printed.top, printed.body))
        named = [("column", column.header, column.description) for column in columns]
    elif isinstance(printed, model.Plot):
        named = [("x axis", None, printed.x.description), ("y axis", None, printed.y.description)]
        named += [("legend", curve.symbol, curve.title) for curve in printed.curves]
    elif isinstance(printed, model.Run):
        return {each.name: described(each.heading) for each in printed.given}
    labels: dict[str, str] = {}
    for count, (noun, symbol, words) in enumerate(named, 1):
        place = noun if symbol is None else f"{noun} {linear(symbol)}"
        labels[f"{place} ({count})" if place in labels else place] = words
    return labels


def described(heading: model.Heading | Entry) -> str:
    """Returns the description and the reference, as they are typed."""
    return f"{heading.description} [{heading.reference}]".removesuffix(" []").strip()


def option_texts(options: Options) -> dict[str, str]:
    """Returns the options that bear on print, each as it is typed. `expect` is part of a verdict."""
    precision, total = options.precision, options.total
    values = {
        "digits": precision.digits,
        "decimals": precision.decimals,
        "show": options.show,
        "units": options.units,
        "also": options.also,
        "across": str(options.across).lower(),
        "total": ", ".join(total) if isinstance(total, tuple) else str(total).lower(),
        "fit_units": str(options.fit_units).lower(),
        "pack_inputs": str(options.pack_inputs).lower(),
        "log": options.log,
        "row": options.row,
        "label": options.label,
        "choices": options.choices and linear(options.choices),
        "empirical": ", ".join(map(str, options.empirical)),
        "display_units": ", ".join(map(str, options.preferred)),
    }
    return {name: "" if value is None else str(value) for name, value in values.items()}


DEFAULT_OPTIONS = option_texts(Options())


@lru_cache(maxsize=1024)
def set_options(options: Options, is_table: bool) -> tuple[tuple[str, str], ...]:
    """Returns the options that differ from their defaults, and can bear on an entry of this kind."""
    options = options if is_table else replace(options, across=False, total=False)
    return tuple((name, text) for name, text in option_texts(options).items() if text != DEFAULT_OPTIONS[name])
