"""Literals that repeat a value which has a name.

Numbers agree by chance, and the rounder they are the more often. So a match must have enough telling digits, and
needs fewer where the names or descriptions are alike too.
"""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import takewhile
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from calcbook.audit.literals import Typed, typed_in
from calcbook.audit.model import Definition, Finding, Outline, Step, finding
from calcbook.diagnostics import CalcError, Span
from calcbook.engine.shapes import pick
from calcbook.engine.values import Quantity
from calcbook.notation.linear import linear
from calcbook.records.working.literals import literal
from calcbook.syntax import tree
from calcbook.units.digits import Precision
from calcbook.units.dimension import PLAIN, Dimension
from calcbook.units.unit import NO_UNIT, Unit

_TELLING = 3  # The digits that a match needs with nothing else to speak for it.
_LONGEST_VECTOR = 24  # Among the elements of a longer one, any number finds its match.
_FILLERS = frozenset({"a", "an", "and", "at", "for", "from", "in", "of", "on", "the", "to"})


class _Known(NamedTuple):
    """A named value, or an `element` of one, counted from 1."""

    size: float
    definition: Definition
    element: int = 0


class Copies:
    def __init__(self, calcs: Sequence[Outline]) -> None:
        self.calcs = {calc.id: calc for calc in calcs}
        self.known: defaultdict[tuple[Dimension, bool], list[_Known]] = defaultdict(list)
        self.users: defaultdict[Definition, set[Step]] = defaultdict(set)
        for calc in calcs:
            for step in calc.steps:
                for used in step.uses:
                    self.users[used.root].add(step)
            for each in calc.definitions:
                if isinstance(value := each.value, Quantity) and each.original is None:
                    self.known[value.dimension, bool(value.angle)] += _known(each, value)
        for listed in self.known.values():
            listed.sort(key=lambda each: each.size)

    def within(self, calc: Outline) -> Iterator[Finding]:
        for place, step in enumerate(calc.steps):
            own = next((each for each in step.defines if each.role == "input"), None)
            for formula in step.formulas:
                for numbers in _groups(formula, step.statement.settings.get("empirical", ())):
                    if match := self._source(calc, place, own, numbers):
                        span = formula.span if len(numbers) > 1 else numbers[0].span
                        yield _finding(calc, step, calc.source.quote(span), span, match, numbers)
                        if len(numbers) > 1:
                            break

    def _near(self, typed: Typed) -> Iterator[_Known]:
        listed = self.known.get((typed.unit.dimension, bool(typed.unit.angle)), [])
        size = abs(typed.magnitude)
        reach = 2 * typed.slack * typed.unit.scale + 1e-9 * size
        places = range(bisect_left(listed, size - reach, key=lambda each: each.size), len(listed))
        return takewhile(lambda each: each.size <= size + reach, (listed[at] for at in places))

    def _source(self, calc: Outline, place: int, own: Definition | None, numbers: Sequence[Typed]) -> _Known | None:
        """The named value that these numbers most likely copy: the whole of it, or for one number an element too."""
        step, is_list = calc.steps[place], len(numbers) > 1
        digits = sum({each.number: each.digits for each in numbers}.values())
        digits = (digits + 1) // 2 if is_list else digits  # Round lists, such as 1, 2, 3, recur as round numbers do.
        is_part = own is not None and not is_list and len(_sizes(own)) > 1
        found = []
        for known in self._near(numbers[0]) if digits else ():
            source = known.definition
            sizes = _sizes(source) if is_list else [known.size]
            if (is_list and known.element != 1) or len(sizes) != len(numbers) or source in step.defines:
                continue
            if not all(each.rounds(size) for each, size in zip(numbers, sizes, strict=True)):
                continue
            is_exact = all(each.is_exactly(size) for each, size in zip(numbers, sizes, strict=True))
            is_whole = is_list or not known.element
            likeness = _likeness(own, source) if own and not is_part else 0
            needed = self._needed(calc, place, own, source, likeness, is_exact=is_exact)
            chances = 0 if is_whole or likeness else 1 + is_part  # Each element is one more chance of a match.
            if needed and digits >= needed + chances and not self._meet(step, own, source):
                found.append(((likeness, is_exact, is_whole), known._replace(element=0) if is_whole else known))
        return max(found, key=lambda each: each[0])[1] if found else None

    def _needed(
        self, calc: Outline, place: int, own: Definition | None, source: Definition, likeness: int, *, is_exact: bool
    ) -> int | None:
        """How many telling digits make a copy of this source; None if the step cannot be taken to know of it."""
        is_here = calc.reach.get(source, place + 1) <= place
        is_exported = self.calcs[source.calc].names.get(source.name) is source
        has_unit = isinstance(source.value, Quantity) and source.value.dimension != PLAIN
        if source.calc == calc.id and own is not None:
            # The inputs of one calc are separate facts: two floors may well weigh the same.
            return _TELLING + (source.role == "input") if is_here else None
        if not is_here and not (is_exported and source.calc in calc.upstream):
            # To retype a result instead of importing it leaves no link to follow.
            is_apart = source.calc != calc.id and calc.id not in self.calcs[source.calc].upstream
            return _TELLING if likeness and is_apart and is_exported and source.role == "result" else None
        if is_exact and (likeness == 2 or (likeness and has_unit)):
            return 1
        return _TELLING - bool(likeness or (is_exact and is_here and has_unit and own is None))

    def _meet(self, step: Step, own: Definition | None, source: Definition) -> bool:
        """A literal that stands beside the value is held against it, as a limit or a published figure is."""
        beside = self.users.get(source, set())
        return step in beside or (own is not None and not beside.isdisjoint(self.users.get(own, ())))


def _sizes(definition: Definition) -> list[float]:
    value = definition.value
    return [abs(float(each)) for each in np.ravel(value.magnitude)] if isinstance(value, Quantity) else []


def _known(definition: Definition, value: Quantity) -> list[_Known]:
    if len(value.shape) > 1 or np.size(value.magnitude) > _LONGEST_VECTOR:
        return []
    return [_Known(size, definition, at * bool(value.shape)) for at, size in enumerate(_sizes(definition), 1)]


def _groups(formula: tree.Expr, empirical: Sequence[Unit]) -> Iterator[Sequence[Typed]]:
    """A list of literals as a whole, and then each number by itself. A plain one may be in any `empirical` unit."""
    numbers = list(typed_in(formula))
    if isinstance(formula, tree.Vector) and tree.is_literal(formula) and len(numbers) == len(formula.items) > 1:
        yield numbers
    yield from ([each] for each in numbers)
    yield from ([replace(each, unit=unit)] for each in numbers if each.unit is NO_UNIT for unit in empirical)


@cache
def _words(description: str) -> frozenset[str]:
    return frozenset(re.findall(r"\w+", description.lower())) - _FILLERS


def _likeness(one: Definition, other: Definition) -> int:
    """2 for one name, 1 for names that differ only in a number or descriptions of which one holds the other."""
    if one.name == other.name:
        return 2
    stems = [re.sub(r"[\d_]", "", each.name) for each in (one, other)]
    fewer, more = sorted((_words(one.description), _words(other.description)), key=len)
    return int((stems[0] == stems[1] and len(stems[0]) > 1) or (len(fewer) > 1 and fewer <= more))


def _finding(calc: Outline, step: Step, text: str, span: Span, known: _Known, numbers: Sequence[Typed]) -> Finding:
    source = known.definition
    assert isinstance(source.value, Quantity)
    value = pick(source.value, known.element - 1) if known.element else source.value
    name = f"{source.name}[{known.element}]" if known.element else source.name
    shown = linear(literal(value, Precision(max(4, *(each.digits + 1 for each in numbers)))))
    is_own = source.calc == calc.id
    remedy = f"write `{name}` instead" if is_own else f"take it with `from {source.calc} import {source.name}`"
    whose = "" if is_own else f" of calc {source.calc}"
    about = f" ({source.description})" if source.description else ""
    fault = CalcError(
        f"`{text}` retypes `{name}`{whose}",
        f"that is {shown}, at {source.place}{about}",
        f"{remedy}, so that this follows a change in it",
        span=span,
    )
    return finding("retyped", text, calc.source, step.statement, fault)
