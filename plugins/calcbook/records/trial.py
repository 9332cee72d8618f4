"""Follows one candidate of a choice, or one pass of an iteration, through the blocks and templates that it runs."""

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
    """What a candidate has met so far.

    One that `is_provisional` is a pass, whose checks and `unmet` requirements count only if it is the last.
    """

    failed: list[model.Check] = field(default_factory=list)
    has_error: bool = False
    is_provisional: bool = False
    unmet: list[Exclusion] = field(default_factory=list)

    def note(self, record: model.Record) -> None:
        if not self.is_provisional and not self.has_error:
            self.failed += [check for check in model.checks_in([record]) if not check.verdict.passed]

    def meet(self, errors: list[Diagnostic]) -> None:
        """Abandons a candidate that has failed already. Any other error is the calc's own."""
        if self.failed:
            raise AbandonedError(errors)
        self.has_error = True

    def exclude(self, exclusion: Exclusion) -> bool:
        """Ends a candidate that is outside a method's scope. Returns true if it is too early to tell."""
        if self.is_provisional:
            self.unmet.append(exclusion)
        elif not self.has_error:
            raise ExcludedError(exclusion)
        return self.is_provisional
