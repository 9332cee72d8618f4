"""Makes the table of a choice's nearest rejected candidates, each with the reason."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from calcbook.engine.fields import binding_of, rows_of
from calcbook.engine.gaps import stacked
from calcbook.engine.values import Binding
from calcbook.records import model
from calcbook.records.statements.choice.attempts import Attempt
from calcbook.records.statements.choice.candidates import Candidates, Source
from calcbook.records.working.columns import column_of, columns_of
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.statements import Fail, Ranking
from calcbook.syntax.tree import Expr
from calcbook.units.unit import NO_UNIT

_NEAREST = 5


def nearest_of(chosen: Attempt, rejected: Sequence[Attempt]) -> Sequence[Attempt]:
    """Returns the last that were rejected. If the chosen one fails too, they are the next best."""
    if chosen.passed:
        return rejected[-_NEAREST:]
    return sorted(rejected, key=lambda each: (not each.checks, each.shortfall))[:_NEAREST][::-1]


def table_of_rejected(candidates: Candidates, chosen: Attempt, nearest: Sequence[Attempt]) -> model.Table:
    """Returns the table of the nearest candidates, and then the chosen one."""
    listed, statement = [*nearest, chosen], candidates.statement
    options = replace(candidates.options, show="all", also=None, total=False, across=False)
    columns = [
        _labels(source, [each.candidate[at] for each in listed], options)
        for at, source in enumerate(candidates.sources)
    ]
    ranking = statement.ranking
    if ranking and ranking.key not in [column.header for column in columns] and any(each.key for each in listed):
        columns += _keys(candidates, ranking, listed, options)
    words, formulas = zip(*map(_reason, listed), strict=True)
    if not chosen.passed:  # One of these may look nearer than that which is worked.
        words = tuple(
            ", ".join(filter(None, ["Cannot be worked" if each.errors else "", text]))
            for each, text in zip(listed, words, strict=True)
        )
    columns.append(model.Column(None, "Governed by", None, words, formulas=formulas))
    checks = [None if each.excluded else each.governing for each in listed]
    # These have no badges, since a rejected candidate's NG is none of the calc's.
    used = tuple(check.verdict.utilisation_digits if check else "" for check in checks)
    columns += [model.Column(None, "Utilisation", NO_UNIT, used)] if any(used) else []
    about = f"{statement.description}: nearest candidates" if statement.description else "Nearest candidates"
    heading = candidates.sheet.heading(replace(statement, description=about), options, "table")
    return model.Table(heading, tuple(columns), marked=len(nearest))


def _labels(source: Source, places: list[int], options: Options) -> model.Column:
    if source.is_vector:
        member = rows_of(source.table, np.array(places)).members[source.name]
        return column_of(tree.Name(source.name), binding_of(member), source.precision or options.precision)
    return model.Column(tree.Name(source.name, is_word=True), "", None, tuple(map(source.text_at, places)))


def _keys(candidates: Candidates, ranking: Ranking, listed: Sequence[Attempt], options: Options) -> list[model.Column]:
    value, gaps = stacked([Binding(each.key) if each.key else None for each in listed])
    is_named = isinstance(ranking.key, tree.Name | tree.Field)
    shown = candidates.sheet.shown(value, None, options.keeping_units() if is_named else options, ranking.key.span)
    return columns_of(ranking.key, Binding(shown, gaps=gaps), candidates.statement, options)


def _reason(attempt: Attempt) -> tuple[str, tuple[Expr, ...]]:
    """Returns the words and the formulas that tell what decided a candidate."""
    record = attempt.excluded.requirement if attempt.excluded else attempt.governing
    if record is None or record.working is None:
        return "No check applies", ()
    working, words = record.working, record.heading.description
    formulas: tuple[Expr, ...] = (
        (working.result,) if words or working.symbolic == working.result else (working.symbolic, working.result)
    )
    if isinstance(record.statement, Fail):
        words, formulas = record.statement.reason, ()
    if isinstance(record, model.Condition):
        words = f"Outside the scope ({words})" if words else "Outside the scope"
    elif record.in_schedule:
        words = f"{words}, row {record.governing}" if words else f"Row {record.governing}"
    return words, formulas
