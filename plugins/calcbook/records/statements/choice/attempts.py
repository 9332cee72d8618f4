"""Runs the steps of a choice for one candidate, and judges it."""

import math

from msgspec import Struct
from msgspec.structs import replace

from calcbook.diagnostics import Diagnostic
from calcbook.engine.evaluator import value_if_any
from calcbook.engine.values import Quantity
from calcbook.records import model
from calcbook.records.sheet import BlockedError, Runner
from calcbook.records.statements.check import severity
from calcbook.records.statements.choice.candidates import Candidate, Candidates, Entered
from calcbook.records.statements.repetition.ranking import key_of
from calcbook.records.statements.repetition.rounds import has_failed, pass_on
from calcbook.records.trial import AbandonedError, ExcludedError, Exclusion, Trial
from calcbook.syntax.statements import Ranking


class Attempt(Struct, frozen=True, eq=False):
    """A candidate that has been tried, with the `checks` that it made.

    It has `steps` if they all ran. If not, a requirement has `excluded` it, or it met `errors` after a check failed.
    """

    candidate: Candidate
    entered: Entered
    key: Quantity | None
    checks: tuple[model.Check, ...] = ()
    steps: tuple[model.Record, ...] | None = None
    excluded: Exclusion | None = None
    errors: tuple[Diagnostic, ...] = ()

    @property
    def passed(self) -> bool:
        return self.steps is not None and bool(self.checks) and all(check.verdict.passed for check in self.checks)

    @property
    def governing(self) -> model.Check | None:
        return max(self.checks, key=lambda check: severity(check.verdict), default=None)

    @property
    def shortfall(self) -> tuple[float, float, float]:
        """Its worst utilisation. A failure that has none is worse than any, and goes by its excess."""
        verdicts = [check.verdict for check in self.checks]
        worst = max((verdict.utilisation for verdict in verdicts if verdict.utilisation is not None), default=0.0)
        excesses = [verdict.excess or 0.0 for verdict in verdicts if not verdict.passed and verdict.utilisation is None]
        return (math.inf, max(excesses), worst) if excesses else (worst, 0.0, 0.0)


def key_before_steps(candidates: Candidates, candidate: Candidate) -> Quantity:
    """Returns a candidate's key, where that rests on no step."""
    own, ranking = candidates.enter(candidate).sheet, candidates.statement.ranking
    assert ranking is not None
    try:
        return key_of(own, ranking)
    finally:
        pass_on(candidates.sheet, own, f"for the candidate {candidates.text_of(candidate)}")


def attempt(run: Runner, candidates: Candidates, candidate: Candidate, key: Quantity | None) -> Attempt:
    """Tries a candidate. An error that does not reject it is reported with its name, and stops the choice."""
    entered, statement = candidates.enter(candidate), candidates.statement
    own = entered.sheet
    own.trial = trial = Trial()
    try:
        steps = tuple(run(own, step, candidates.options) for step in statement.steps)
    except ExcludedError as excluded:
        return Attempt(candidate, entered, key, tuple(trial.failed), excluded=excluded.exclusion)
    except AbandonedError as abandonment:
        return Attempt(candidate, entered, key, tuple(trial.failed), errors=tuple(abandonment.errors))
    try:
        if has_failed(own, steps):
            raise BlockedError
        tried = Attempt(candidate, entered, key, tuple(model.checks_in(steps)), steps)
        if statement.ranking is not None and key is None and (tried.passed or _has_key(entered, statement.ranking)):
            return replace(tried, key=key_of(own, statement.ranking))
        return tried
    finally:
        pass_on(candidates.sheet, own, f"for the candidate {candidates.text_of(candidate)}")


def _has_key(entered: Entered, ranking: Ranking) -> bool:
    """Whether a rejected candidate has a key. It needs none, and may have left it in a branch not taken."""
    return isinstance(value_if_any(ranking.key, entered.sheet.names), Quantity)
