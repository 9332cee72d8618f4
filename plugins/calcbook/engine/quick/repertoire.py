"""Keeps the plans for one piece of work, and tells whether more of them are worth making."""

from collections import defaultdict
from collections.abc import Hashable
from typing import Generic, TypeVar

_MOST_PLANS = 200
_MOST_ELEMENTS = 10_000_000  # In the witnesses, which their plans keep.
_PATIENCE = 50  # So many more runs may be checked than go the quick way, before that is given up.
_Plan = TypeVar("_Plan")


class Repertoire(Generic[_Plan]):
    """Plans by the kinds of their inputs. Among those, the one that served last comes first."""

    def __init__(self) -> None:
        self._plans: defaultdict[Hashable, list[_Plan]] = defaultdict(list)
        self._count = self._held = 0
        self._credit = _PATIENCE

    def __len__(self) -> int:
        return self._count

    @property
    def has_given_up(self) -> bool:
        return self._credit <= 0

    @property
    def is_open(self) -> bool:
        """Whether it takes another plan."""
        return not self.has_given_up and self._count < _MOST_PLANS and self._held < _MOST_ELEMENTS

    def plans(self, kinds: Hashable) -> list[_Plan]:
        return self._plans[kinds] if self._credit > 0 else []

    def add(self, kinds: Hashable, plan: _Plan) -> None:
        self._plans[kinds].insert(0, plan)
        self._count += 1

    def served(self, plans: list[_Plan], plan: _Plan, runs: int = 1) -> None:
        """Notes that one of these plans has done some runs."""
        self._credit += runs
        if plans[0] is not plan:
            plans.remove(plan)
            plans.insert(0, plan)

    def missed(self, held: int = 0) -> None:
        """Notes that a run was left to the checking evaluator, whose working `held` so many elements."""
        self._credit -= 1
        self._held += held

    def give_up(self) -> None:
        self._credit = 0
