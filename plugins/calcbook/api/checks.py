"""A check as a script sees it."""

from dataclasses import dataclass

from calcbook.records import model


@dataclass(frozen=True, kw_only=True)
class Check:
    """The outcome of a check.

    `utilisation` is None where a check has none. Of a vector or a schedule it is the governing row's.
    `as_expected` differs from `passed` only under `expect=fail`. `failed_rows` are the labels of the rows that are NG.
    """

    number: str
    description: str
    reference: str
    passed: bool
    as_expected: bool
    utilisation: float | None
    failed_rows: tuple[str, ...]

    def __bool__(self) -> bool:
        """Returns whether it passed, so that `all(calc.checks)` is never true of a calc that fails."""
        return self.passed


def check_of(record: model.Check) -> Check:
    heading, verdict = record.heading, record.verdict
    return Check(
        number=heading.number,
        description=heading.description,
        reference=heading.reference,
        passed=bool(verdict.passed),
        as_expected=bool(record.as_expected),
        utilisation=None if verdict.utilisation is None else float(verdict.utilisation),
        failed_rows=record.failed,
    )
