"""Runs a choice: it takes the first candidate that passes all its checks."""

from collections.abc import Sequence

from msgspec.structs import replace

from calcbook.diagnostics import CalcError, amended
from calcbook.records import model
from calcbook.records.sheet import BlockedError, Runner, Sheet
from calcbook.records.statements.choice.attempts import Attempt, Attempts, keys_before_steps
from calcbook.records.statements.choice.candidates import Candidates, candidates_of
from calcbook.records.statements.choice.table import nearest_of, table_of_rejected
from calcbook.records.statements.repetition.doubts import warn_of_fixed_values
from calcbook.records.statements.repetition.ranking import ranked
from calcbook.records.statements.repetition.rounds import options_of_steps, refuse_misfits, take_over, used_in
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options

_MOST_QUOTED = 3


def run_choice(run: Runner, sheet: Sheet, statement: st.Choice, options: Options) -> model.Choice:
    refuse_misfits(statement, "a choice")
    _refuse_unchecked(statement)
    candidates = candidates_of(sheet, statement, options_of_steps(options), options.label)
    ranking = statement.ranking
    trying = Attempts(run, candidates, are_keyed=not (ranking and _rests_on_steps(statement, ranking)))
    attempts, unranked = _attempts(trying, candidates)
    best = next((each for each in attempts if each.passed), None) or _least_bad(trying, candidates, attempts, unranked)
    chosen = trying.in_full(best)
    assert chosen.steps is not None
    assert chosen.entered is not None
    before = attempts[: attempts.index(best)] if chosen.passed else attempts
    rejected = [each for each in (*unranked, *before) if each is not best]
    listed = [trying.in_full(each) for each in nearest_of(chosen, rejected)]

    for source in candidates.sources:
        warn_of_fixed_values(
            sheet,
            "choice",
            trying.rounds.values_of,
            chosen.steps,
            columns=source.table.members,
            mentioned=(source.name, *source.columns),
        )
    # The choice rests on all that any candidate was judged by.
    every = [*attempts, *unranked]
    used = used_in({id(each.steps): each.steps or () for each in every}.values())
    deciding = [*sheet.used.values(), *used, *chosen.entered.sheet.used.values()]
    take_over(sheet, chosen.entered.sheet, options, lent=candidates.lent, deciding=deciding)
    return model.Choice(
        heading=sheet.heading(statement, replace(options, show=candidates.options.show, label="")),
        passed=chosen.passed,
        ranking=statement.ranking,
        count=candidates.count,
        rejected=len(rejected),
        given=chosen.entered.given,
        steps=chosen.steps,
        table=table_of_rejected(candidates, chosen, listed) if rejected else None,
        results=chosen.entered.results,
    )


def _refuse_unchecked(statement: st.Choice) -> None:
    checks = [step for step in st.walk(statement.steps) if "expect" in st.facts_of(step).options]
    if not checks:
        raise CalcError("this choice has no check, so any candidate would do", "add a `check` among its steps")
    if all(isinstance(step, st.Fail) for step in checks):
        raise CalcError("this choice has no check that a candidate could pass", "add a `check` beside the `fail`")


def _attempts(trying: Attempts, candidates: Candidates) -> tuple[list[Attempt], list[Attempt]]:
    """Returns the candidates that were tried, from the best, and then those that were rejected before they had a key.

    Where the order is known before any step runs, none is tried after the first that passes.
    """
    every, ranking = candidates.every, candidates.statement.ranking
    if ranking is not None and _rests_on_steps(candidates.statement, ranking):
        tried = [trying.of(candidate) for candidate in every]
        keyed = [(each, each.key) for each in tried if each.key is not None]
        order = ranked([key for _, key in keyed], ranking) if keyed else []
        return [keyed[at][0] for at in order], [each for each in tried if each.key is None]
    keys = keys_before_steps(candidates) if ranking else []
    attempts = []
    for at in ranked(keys, ranking) if ranking else range(len(every)):
        attempts.append(trying.of(every[at], keys[at] if keys else None))
        if attempts[-1].passed:
            break
    return attempts, []


def _rests_on_steps(statement: st.Choice, ranking: st.Ranking) -> bool:
    defined = {name for step in statement.steps for name in st.defined_by(step)}
    return "*" in defined or any(use.name in defined for use in tree.free_names(ranking.key))


def _least_bad(
    trying: Attempts, candidates: Candidates, attempts: Sequence[Attempt], unranked: Sequence[Attempt]
) -> Attempt:
    """Returns the candidate that is worked when none passes. Raises if none can be."""
    sheet, every = candidates.sheet, [*attempts, *unranked]
    if whole := [each for each in every if each.steps is not None and each.checks]:
        if unchecked := next((each for each in every if each.steps is not None and not each.checks), None):
            message = f"no candidate passes, and no check applies to {candidates.text_of(unchecked.candidate)}"
            sheet.evaluator.warn(candidates.statement.span, message, "if it may be chosen, give its branch a `check`")
        return min(whole, key=lambda each: each.shortfall)
    if abandoned := [each for each in every if each.steps is None and each.excluded is None]:
        nearest = min(abandoned, key=lambda each: each.shortfall)
        hint = (
            f"no candidate passes, and {candidates.text_of(nearest.candidate)}, which comes nearest, meets this error"
        )
        sheet.diagnostics += [amended(error, hints=(*error.hints, hint)) for error in nearest.errors]
        raise BlockedError
    last = [trying.in_full(each) for each in [each for each in every if each.excluded is not None][-_MOST_QUOTED:]]
    if excluded := [(each, each.excluded) for each in last if each.excluded is not None]:
        if sheet.trial:
            sheet.trial.exclude(excluded[-1][1])
        hints = [f"for {candidates.text_of(each.candidate)}, {why.reason}" for each, why in excluded]
        raise CalcError("no candidate is within the method's scope and has a check that applies", *hints)
    raise CalcError("no check applies to any candidate", "give every branch a check, or a `fail`")
