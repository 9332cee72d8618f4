"""Orders rows or candidates by what follows `for least` or `for greatest`."""

from collections.abc import Iterator, Sequence
from functools import cmp_to_key

from calcbook.diagnostics import CalcError
from calcbook.engine.agreement import agree
from calcbook.engine.conversion import describe
from calcbook.engine.noise import order
from calcbook.engine.values import Binding, Quantity
from calcbook.records.sheet import BlockedError, Sheet
from calcbook.records.statements.repetition.rounds import compute_afterwards
from calcbook.syntax import tree
from calcbook.syntax.statements import Ranking


def key_of(own: Sheet, ranking: Ranking) -> Binding:
    """Returns the value by which one row or candidate is ranked, or reports why it has none."""
    binding = compute_afterwards(own, ranking.key)
    key = binding.value
    if isinstance(key, Quantity) and not key.shape:
        return binding
    hint = f"take one number of it, as with `max({own.source.quote(ranking.key.span)})`" if key.shape else ""
    own.report(CalcError(f"`for {ranking.word}` takes one number, and this is {describe(key)}", hint), ranking.key.span)
    raise BlockedError


def ranked(keys: Sequence[Quantity], ranking: Ranking) -> list[int]:
    """Returns the places of the keys, from the best. Equal ones keep their order."""
    try:
        agree(list(keys), "compare {} with {}")
    except CalcError as fault:
        fault.span = ranking.key.span
        raise
    sign = 1 if ranking.word == "least" else -1

    def compared(one: int, other: int) -> int:
        return sign * int(order(keys[one], keys[other]))

    return sorted(range(len(keys)), key=cmp_to_key(compared))


def doubts_of_sign(sheet: Sheet, keys: Sequence[Quantity], ranking: Ranking) -> Iterator[CalcError]:
    """Yields a doubt if the greatest of some signed values is not the largest."""
    if ranking.word != "greatest" or not isinstance(ranking.key, tree.Name | tree.Field):
        return
    least, greatest = (pick(keys, key=lambda key: float(key.magnitude)) for pick in (min, max))
    if -least.magnitude > abs(greatest.magnitude) and not (least.unit and least.unit.offset):
        text = sheet.source.quote(ranking.key.span)
        yield CalcError(
            f"the greatest `{text}` is {describe(greatest)}, but another row has {describe(least)}, which is larger",
            f"for the largest of either sign, write `for greatest abs({text})`",
            f"for the greatest with its sign, write `for greatest ({text})`",
            span=ranking.key.span,
        )
