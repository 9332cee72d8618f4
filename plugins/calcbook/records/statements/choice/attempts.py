"""Runs the steps of a choice for its candidates, and judges each."""

import math
from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from calcbook.diagnostics import Diagnostic
from calcbook.engine.evaluator import value_if_any
from calcbook.engine.kinds import as_quantity
from calcbook.engine.values import Binding, Quantity
from calcbook.records import model
from calcbook.records.recording.outcomes import Outcome
from calcbook.records.recording.recorder import Recorder
from calcbook.records.recording.replay import FEWEST_ROUNDS, Rounds
from calcbook.records.sheet import BlockedError, Runner, Sheet
from calcbook.records.statements.check import severity
from calcbook.records.statements.choice.candidates import Candidate, Candidates, Entered
from calcbook.records.statements.repetition.ranking import key_of
from calcbook.records.statements.repetition.rounds import has_failed, pass_on
from calcbook.records.trial import AbandonedError, ExcludedError, Exclusion, Trial
from calcbook.syntax.statements import Ranking, defined_by


class Attempt(Struct, frozen=True, eq=False):
    """A candidate that has been tried, with the `checks` that it made.

    It has `steps` if they all ran. If not, a requirement has `excluded` it, or it met `errors` after a check failed.
    One that went the quick way has its own key and verdicts, but the records of another: it has no `entered`.
    """

    candidate: Candidate
    entered: Entered | None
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


def keys_before_steps(candidates: Candidates) -> list[Quantity]:
    """Returns the key of every candidate, where that rests on no step."""
    ranking = candidates.statement.ranking
    assert ranking is not None

    def work(places: Sequence[int], carried: object, recorder: Recorder | None) -> Outcome[None]:
        own = candidates.enter(tuple(places), recorder).sheet
        try:
            return Outcome(None, {}, [key_of(own, ranking)])
        finally:
            pass_on(candidates.sheet, own, f"for the candidate {candidates.text_of(tuple(places))}")

    rounds, may_record = Rounds(candidates.sheet, work), candidates.count >= FEWEST_ROUNDS
    for done, candidate in enumerate(every := candidates.every, 1):
        rounds.run(candidate, may_record=may_record, to_come=len(every) - done)
    return [as_quantity(key.value) for key in rounds.cells(lambda outcome: outcome.results[0]) if key]


class Attempts:
    """Tries candidates. An error that does not reject one is reported with its name, and stops the choice."""

    def __init__(self, run: Runner, candidates: Candidates, *, are_keyed: bool) -> None:
        """Those that `are_keyed` have their keys before their steps run."""
        self._run, self._candidates, self._are_keyed = run, candidates, are_keyed
        self._places: dict[Candidate, int] = {}
        kept = [name for step in candidates.statement.steps for name in defined_by(step)]
        self.rounds = Rounds(candidates.sheet, self._work, kept=kept)

    def of(self, candidate: Candidate, key: Quantity | None = None) -> Attempt:
        self._places[candidate] = len(self.rounds.done)
        tried = self.rounds.run(candidate, may_record=self._candidates.count >= FEWEST_ROUNDS)
        like = tried.like.record
        if own := tried.own(tried.like.results[0]):
            key = as_quantity(own.value)
        if not tried.is_quick:
            return replace(like, key=key)
        checks = tuple(replace(check, verdict=tried.verdict(check)) for check in like.checks)
        return replace(like, candidate=candidate, entered=None, key=key, checks=checks)

    def in_full(self, attempt: Attempt) -> Attempt:
        """Returns an attempt with its own records."""
        if attempt.entered is not None:
            return attempt
        whole = self.rounds.in_full(self._places[attempt.candidate]).record
        return replace(whole, key=attempt.key if whole.key is None else whole.key)

    def _work(self, places: Sequence[int], carried: object, recorder: Recorder | None) -> Outcome[Attempt]:
        candidates, candidate = self._candidates, tuple(places)
        entered, ranking = candidates.enter(candidate, recorder), candidates.statement.ranking
        own, key = entered.sheet, None
        own.trial = trial = Trial()
        try:
            steps = tuple(self._run(own, step, candidates.options) for step in candidates.statement.steps)
        except ExcludedError as excluded:
            if recorder:
                recorder.guard_verdicts()  # It keeps only the checks that it has failed.
            tried = Attempt(candidate, entered, None, tuple(trial.failed), excluded=excluded.exclusion)
        except AbandonedError as abandonment:
            if recorder:
                recorder.is_spoilt = True
            tried = Attempt(candidate, entered, None, tuple(trial.failed), errors=tuple(abandonment.errors))
        else:
            tried = Attempt(candidate, entered, None, tuple(model.checks_in(steps)), steps)
            try:
                if has_failed(own, steps):
                    raise BlockedError
                key = None if ranking is None or self._are_keyed else _key_after_steps(own, ranking, tried)
            finally:
                pass_on(candidates.sheet, own, f"for the candidate {candidates.text_of(candidate)}")
        own.recorder = None
        return Outcome(replace(tried, key=as_quantity(key.value) if key else None), own.names, [key], tried.checks)


def _key_after_steps(own: Sheet, ranking: Ranking, tried: Attempt) -> Binding | None:
    """Returns a candidate's key. One that is rejected needs none, and may have left it in a branch not taken."""
    if tried.passed or isinstance(value_if_any(ranking.key, own.names), Quantity):
        return key_of(own, ranking)
    if own.recorder:
        own.recorder.is_spoilt = True
    return None
