"""Keeps the plans for one piece of work, and tells whether more of them are worth making."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from itertools import chain
from typing import Generic, TypeVar

_MOST_PLANS = 200
_MOST_ELEMENTS = 10_000_000  # In the witnesses, which their plans keep.
_MOST_UNPROVEN = 24
_PATIENCE = 50  # So many more runs may be checked than go the quick way, before that is given up.
_Plan = TypeVar("_Plan")


class Repertoire(Generic[_Plan]):
    """Plans by the kinds of their inputs. Among those, the one that served last comes first."""

    def __init__(self) -> None:
        self._plans: defaultdict[Hashable, list[_Plan]] = defaultdict(list)
        self._unproven: dict[_Plan, Hashable] = {}  # Those that have never served, with their kinds.
        self._count = self._held = 0
        self._credit = _PATIENCE

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[_Plan]:
        return chain.from_iterable(self._plans.values())

    @property
    def has_given_up(self) -> bool:
        return self._credit <= 0

    @property
    def is_open(self) -> bool:
        """Whether it takes another plan."""
        return not self.has_given_up and self._count < _MOST_PLANS and self._held < _MOST_ELEMENTS

    def plans(self, kinds: Hashable) -> list[_Plan]:
        return [] if self.has_given_up else self._plans[kinds]

    def add(self, kinds: Hashable, plan: _Plan) -> None:
        self._plans[kinds].insert(0, plan)
        self._unproven[plan] = kinds
        self._count += 1

    def served(self, plans: list[_Plan], plan: _Plan, runs: int = 1) -> None:
        """Notes that one of these plans has done some runs."""
        self._credit += runs
        self._unproven.pop(plan, None)
        if plan in plans and plans[0] is not plan:  # It may have been dropped while it ran, if it calls itself.
            plans.remove(plan)
            plans.insert(0, plan)

    def missed(self, held: int = 0) -> None:
        """Notes that a run was left to the checking evaluator, whose working `held` so many elements."""
        self._credit -= 1
        self._held += held
        if len(self._unproven) > (_MOST_UNPROVEN if self.is_open else 0):  # Each is tried in vain at every miss.
            oldest = next(iter(self._unproven))
            self._plans[self._unproven.pop(oldest)].remove(oldest)

    def give_up(self) -> None:
        self._credit = 0
