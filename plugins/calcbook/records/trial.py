"""Follows one candidate of a `choose`, through whichever blocks and templates its steps run."""

from typing import NamedTuple

from msgspec import Struct, field

from calcbook.diagnostics import Diagnostic
from calcbook.records import model


class Exclusion(NamedTuple):
    """A `requirement` that a candidate does not meet, and that `reason` in the words of a message."""

    requirement: model.Condition
    reason: str


class ExcludedError(Exception):
    def __init__(self, exclusion: Exclusion) -> None:
        super().__init__()
        self.exclusion = exclusion


class AbandonedError(Exception):
    """The candidate has failed a check, and then met `errors`, as an undersized section often does."""

    def __init__(self, errors: list[Diagnostic]) -> None:
        super().__init__()
        self.errors = errors


class Trial(Struct):
    """What a candidate has met so far. One that `is_provisional` is in a pass whose checks may not count."""

    failed: list[model.Check] = field(default_factory=list)
    has_error: bool = False
    is_provisional: bool = False

    def note(self, record: model.Record) -> None:
        if not self.is_provisional and not self.has_error:
            self.failed += [check for check in model.checks_in([record]) if not check.verdict.passed]

    def meet(self, errors: list[Diagnostic]) -> None:
        """Abandons a candidate that has failed already. Any other error is the calc's own."""
        if self.failed:
            raise AbandonedError(errors)
        self.has_error = True

    def exclude(self, exclusion: Exclusion) -> None:
        if not self.has_error:
            raise ExcludedError(exclusion)
