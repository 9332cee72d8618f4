"""Makes each check and choice that a schedule prints stand for that check or choice in all its rows."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple, TypeAlias

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.records import model
from calcbook.records.places import Located, Place, located
from calcbook.records.recording.replay import Rounds
from calcbook.records.statements.check import severity
from calcbook.records.statements.expectations import expecting, refuse_vague_expectations, refuse_vague_rows
from calcbook.records.statements.schedule.rows import Plan, Row
from calcbook.syntax.tree import Expr

_Key: TypeAlias = tuple[Place, int]  # A statement may make several checks, which are counted.


class Summarised(NamedTuple):
    """The printed `rows` with their checks standing for all, and a `column` of verdicts for each of those checks."""

    rows: tuple[model.WorkedRow, ...]
    columns: tuple[model.Column, ...]


def summarised(plan: Plan, rows: Rounds[Row], printed: Mapping[int, model.WorkedRow]) -> Summarised:
    checks: defaultdict[_Key, dict[int, model.Check]] = defaultdict(dict)
    choices: defaultdict[_Key, dict[int, model.Choice]] = defaultdict(dict)
    keyed: dict[int, list[tuple[_Key, model.Check | model.Choice]]] = {}  # Once for all the rows that went one way.
    for at, row in enumerate(rows.done):
        if id(row.like) not in keyed:
            keyed[id(row.like)] = list(_keyed(row.like.record.steps))
        for key, record in keyed[id(row.like)]:
            if isinstance(record, model.Check):
                checks[key][at] = replace(record, verdict=row.verdict(record)) if row.is_quick else record
            else:
                choices[key][at] = record

    wholes: dict[int, model.Check] = {}  # By the identity of the printed record's heading, as is the next.
    by_row: dict[int, tuple[tuple[str, tuple[Expr, ...]], ...]] = {}
    columns = []
    for at, worked in printed.items():
        for key, record in _keyed(worked.steps):
            if isinstance(record, model.Choice):
                by_row[id(record.heading)] = tuple(_choices(choices.pop(key, {}), plan.labels))
            elif own := checks.pop(key, None):
                worst = _worst(own, at)
                own[worst] = _check_at(key, rows.in_full(worst).record.steps)  # A quick row has no working of its own.
                wholes[id(record.heading)] = _for_all_rows(own, worst, at, plan.labels)
                columns.append(_verdict_column(record, own, len(plan.labels)))
            else:
                heading = replace(record.heading, options=replace(record.heading.options, expect="pass", failing=()))
                wholes[id(record.heading)] = replace(record, heading=heading, is_repeat=True)
    assert not checks, "a check that a row made is not printed"

    def for_all_rows(record: model.Record) -> model.Record:
        if isinstance(record, model.Choice):
            own = by_row.get(id(record.heading))
            return replace(record, by_row=own or (), is_repeat=not own)
        return wholes.get(id(record.heading), record) if isinstance(record, model.Check) else record

    whole = [_mapped(worked, for_all_rows) for worked in printed.values()]
    return Summarised(tuple(whole if plan.sheet.in_schedule else _with_expectations(whole)), tuple(columns))


def _mapped(row: model.WorkedRow, change: Callable[[model.Record], model.Record]) -> model.WorkedRow:
    return replace(row, steps=tuple(model.map_parts(step, change) for step in row.steps))


def _keyed(records: Iterable[model.Record]) -> Iterator[tuple[_Key, model.Check | model.Choice]]:
    counts: Counter[Place] = Counter()
    for found in located(records):
        if isinstance(record := found.record, model.Check | model.Choice) and not record.is_repeat:
            counts[found.place] += 1
            yield (found.place, counts[found.place]), record


def _choices(choices: Mapping[int, model.Choice], labels: list[str]) -> Iterator[tuple[str, tuple[Expr, ...]]]:
    for at, choice in choices.items():
        yield from ((f"{labels[at]}: {inner}", chosen) for inner, chosen in choice.by_row)
        if not choice.by_row:
            yield labels[at], choice.chosen


def _worst(checks: Mapping[int, model.Check], worked: int) -> int:
    return max(checks, key=lambda at: (severity(checks[at].verdict), at == worked))


def _check_at(key: _Key, steps: Iterable[model.Record]) -> model.Check:
    return next(record for its, record in _keyed(steps) if its == key and isinstance(record, model.Check))


def _for_all_rows(checks: Mapping[int, model.Check], worst: int, worked: int, labels: list[str]) -> model.Check:
    """Returns the check of the worked row, standing for all. One within an inner schedule has a row for each pair."""
    verdicts: dict[str, model.Verdict] = {}
    for at, check in checks.items():
        if check.in_schedule:
            pairs = zip(check.labels, check.elements, strict=True)
            verdicts |= {f"{labels[at]}: {inner}": verdict for inner, verdict in pairs}
        else:
            verdicts[labels[at]] = check.verdict
    governing, printed = checks[worst], checks[worked]
    return replace(
        governing,
        heading=printed.heading,
        elements=tuple(verdicts.values()),
        governing=f"{labels[worst]}: {governing.governing}" if governing.in_schedule else labels[worst],
        labels=tuple(verdicts),
        in_schedule=True,
        worked=printed.worked if worst == worked else printed.worked or printed,
        is_partial=len(checks) < len(labels) or any(check.is_partial for check in checks.values()),
    )


def _verdict_column(printed: model.Check, checks: Mapping[int, model.Check], count: int) -> model.Column:
    verdicts = tuple(checks[at].verdict if at in checks else None for at in range(count))
    words = tuple(verdict.word if verdict else "" for verdict in verdicts)
    return model.Column(None, printed.heading.description or printed.heading.title, None, words, verdicts=verdicts)


def _with_expectations(rows: list[model.WorkedRow]) -> list[model.WorkedRow]:
    """Holds what `expect=fail` names against all the rows. That of a template's check is on the line that runs it."""
    expected: dict[int, model.Check] = {}
    by_statement: defaultdict[int, list[Located]] = defaultdict(list)
    for found in located(rows):
        if model.is_counted(found.record):
            by_statement[found.place[0]].append(found)
    for group in by_statement.values():
        checks = [found.record for found in group if isinstance(found.record, model.Check)]
        outermost = group[0].runs[0] if group[0].runs else checks[0]
        try:
            if isinstance(outermost, model.Instance):
                refuse_vague_expectations(checks, outermost.heading.options)
                expected |= {id(check): expecting(check, outermost.heading.options) for check in checks}
            else:
                for check in checks:
                    refuse_vague_rows(check)
        except CalcError as fault:
            fault.span = outermost.statement.span
            raise
    return [_mapped(row, lambda record: expected.get(id(record), record)) for row in rows]
