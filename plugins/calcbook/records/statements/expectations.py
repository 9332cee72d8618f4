"""Holds what `expect=fail` names against the checks of a template and the rows of a schedule."""

from collections.abc import Iterator, Sequence

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.records import model
from calcbook.records.statements.check import refuse_unknown_labels
from calcbook.syntax.options import Options
from calcbook.syntax.statements import Fail


def refuse_vague_rows(check: model.Check) -> None:
    """Refuses an `expect=fail` on a schedule's check that does not name its rows."""
    options = check.heading.options
    refuse_unknown_labels(options.failing, check.labels, "row")
    if options.expect == "fail" and not options.failing:
        example = ", ".join(f'"{label}"' for label in check.failed or check.labels[:1])
        raise CalcError("in a schedule, `expect=fail` names the rows that fail", f"write `expect=fail({example})`")


def _names_of(check: model.Check) -> Iterator[str]:
    reason = check.statement.reason if isinstance(check.statement, Fail) else ""
    return filter(None, (check.heading.options.label, check.heading.description, reason))


def refuse_vague_expectations(checks: Sequence[model.Check], options: Options) -> None:
    """Refuses an `expect=fail` that does not name the rows of a check in a schedule.

    Otherwise a row that fails later would be taken for a known finding.
    """
    for check in (each for each in checks if each.in_schedule and _is_named(each, options)):
        name = next(_names_of(check), "description")
        example = ", ".join(f'"{name}: {row}"' for row in check.failed or check.labels[:1])
        raise CalcError("in a schedule, `expect=fail` names the rows that fail", f"write `expect=fail({example})`")
    names = [name for check in checks for name in _names_of(check)]
    rows = [f"{name}: {row}" for check in checks for name in _names_of(check) for row in check.labels]
    refuse_unknown_labels(options.failing, names + rows, "check")


def _is_named(check: model.Check, options: Options) -> bool:
    """Whether the whole check is expected to fail. A bare `expect=fail` means every check."""
    return bool(set(options.failing) & set(_names_of(check))) if options.failing else options.expect == "fail"


def expecting(check: model.Check, options: Options) -> model.Check:
    """Returns a check with the caller's expectations. Those of the template were for its own inputs."""
    rows = tuple(row for row in check.labels if any(f"{name}: {row}" in options.failing for name in _names_of(check)))
    fails = bool(rows) or _is_named(check, options)
    own = replace(check.heading.options, expect="fail" if fails else "pass", failing=rows)
    return replace(check, heading=replace(check.heading, options=own))
