"""Literals that repeat a value which has a name.

Numbers agree by chance, and the rounder they are the more often. So a match must have enough telling digits, and
needs fewer where the names or descriptions are alike too. The values are filed by all that those digits depend on, so a
literal is held only against values that it could match, and the likeliest first.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from itertools import product
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from calcbook.audit.calc_sets import ALL_CALCS
from calcbook.audit.likeness import Key, Likeness, LikenessKeys, likeness_of
from calcbook.audit.literals import Typed, typed_in
from calcbook.audit.model import Definition, Finding, Outline, Step, finding
from calcbook.audit.size_index import Sized, SizeIndex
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


class _Standing(Enum):
    """How a value stands to the step that may have copied it. The first three have a name above that step."""

    OWN_INPUT = auto()
    OWN_RESULT = auto()
    IMPORTED = auto()
    UPSTREAM = auto()
    UNLINKED_RESULT = auto()


class _Form(NamedTuple):
    """What sort of value literals could be a copy of: one of `length` numbers, or an element of one."""

    dimension: Dimension
    is_angle: bool
    length: int
    is_whole: bool


class _Suspect(NamedTuple):
    """A number or a list that is typed in a step of a calc. `own` is the input that the step defines, if any."""

    calc: Outline
    step: Step
    own: Definition | None
    numbers: Sequence[Typed]

    @property
    def digits(self) -> int:
        digits = sum({typed.number: typed.digits for typed in self.numbers}.values())
        # Round lists, such as 1, 2, 3, recur as round numbers do.
        return (digits + 1) // 2 if len(self.numbers) > 1 else digits

    @property
    def is_part(self) -> bool:
        """Whether it is one number of an input that has several."""
        return self.own is not None and len(self.numbers) == 1 and len(_sizes(self.own)) > 1


class _Match(NamedTuple):
    """A way for literals to match a value. Of two, the greater is the likelier to be a copy."""

    likeness: Likeness
    is_exact: bool
    is_whole: bool


_LIKELIEST_FIRST = sorted(map(_Match._make, product(Likeness, (False, True), (False, True))), reverse=True)


def _digits_needed(suspect: _Suspect, match: _Match, standing: _Standing) -> int | None:
    """Returns how many telling digits make a copy of a value, or None if the step cannot be taken to know of it."""
    has_unit = suspect.numbers[0].unit.dimension != PLAIN
    chances = 0 if match.is_whole or match.likeness else 1 + suspect.is_part  # Each element is one more to match.
    if standing is _Standing.UNLINKED_RESULT:
        # To retype a result instead of importing it leaves no link to follow.
        return _TELLING if match.likeness else None
    if standing in (_Standing.OWN_INPUT, _Standing.OWN_RESULT) and suspect.own is not None:
        # The inputs of one calc are separate facts: two floors may well weigh the same.
        return _TELLING + (standing is _Standing.OWN_INPUT) + chances
    if match.is_exact and (match.likeness is Likeness.SAME_NAME or (match.likeness and has_unit)):
        return 1
    is_at_hand = match.is_exact and has_unit and suspect.own is None and standing is not _Standing.UPSTREAM
    return _TELLING - bool(match.likeness or is_at_hand) + chances


class Copies:
    """A project's named values, against which the literals of each calc are held."""

    def __init__(self, calcs: Sequence[Outline]) -> None:
        self._calcs = {calc.id: calc for calc in calcs}
        self._keys = LikenessKeys(definition for calc in calcs for definition in calc.definitions)
        self._values: dict[Definition, list[tuple[_Form, Sized]]] = {}
        self._users: defaultdict[Definition, set[Step]] = defaultdict(set)
        self._files: dict[_Standing, defaultdict[tuple[_Form, Key], SizeIndex]] = {
            standing: defaultdict(SizeIndex) for standing in _Standing
        }
        for calc in calcs:
            for step in calc.steps:
                for used in step.uses:
                    self._users[used.root].add(step)
            for place, definition in enumerate(calc.definitions):
                self._values[definition] = list(_values_of(definition, calc.number, place))
                if calc.names.get(definition.name) is definition:
                    self._file(definition, _Standing.UPSTREAM)
                    if definition.role == "result":
                        self._file(definition, _Standing.UNLINKED_RESULT)

    def within(self, calc: Outline) -> Iterator[Finding]:
        for standing in (_Standing.OWN_INPUT, _Standing.OWN_RESULT, _Standing.IMPORTED):
            self._files[standing].clear()
        named_before: defaultdict[int, list[Definition]] = defaultdict(list)
        for definition, place in calc.reach.items():
            named_before[place].append(definition)
        for place, step in enumerate(calc.steps):
            for definition in named_before[place]:
                self._file(definition, _standing_within(calc, definition))
            yield from self._of_step(calc, step)

    def _file(self, definition: Definition, standing: _Standing) -> None:
        for (form, value), key in product(self._values.get(definition, ()), self._keys.to_file(definition)):
            self._files[standing][form, key].add(value)

    def _of_step(self, calc: Outline, step: Step) -> Iterator[Finding]:
        own = next((each for each in step.defines if each.role == "input"), None)
        for formula in step.formulas:
            for numbers in _groups(formula, step.statement.settings.get("empirical", ())):
                if source := self._source(_Suspect(calc, step, own, numbers)):
                    span = formula.span if len(numbers) > 1 else numbers[0].span
                    yield _finding(calc, step, calc.source.quote(span), span, source, numbers)
                    if len(numbers) > 1:
                        break

    def _source(self, suspect: _Suspect) -> Sized | None:
        """Returns the named value that is most likely copied: the whole of it, or for one number an element too."""
        digits, can_be_alike = suspect.digits, suspect.own is not None and not suspect.is_part
        for match in _LIKELIEST_FIRST:
            if match.likeness and not can_be_alike:
                continue
            found: list[Sized] = []
            for standing in _Standing:
                if (needed := _digits_needed(suspect, match, standing)) and digits >= needed:
                    found += self._first_matches(suspect, match, standing)
            if found:
                return min(found)
        return None

    def _first_matches(self, suspect: _Suspect, match: _Match, standing: _Standing) -> Iterator[Sized]:
        """Yields the first value that matches so, from each file that can have one."""
        first = suspect.numbers[0]
        form = _Form(first.unit.dimension, bool(first.unit.angle), len(suspect.numbers), match.is_whole)
        calcs = suspect.calc.upstream if standing is _Standing.UPSTREAM else ALL_CALCS
        for key in self._keys.to_seek(suspect.own, match.likeness):
            if index := self._files[standing].get((form, key)):
                for value in index.between(*first.bounds(is_exact=match.is_exact), calcs):
                    if _matches(suspect, match, value) and self._could_copy(suspect, standing, value.definition):
                        yield value
                        break

    def _could_copy(self, suspect: _Suspect, standing: _Standing, source: Definition) -> bool:
        calc, theirs = suspect.calc, self._calcs[source.calc]
        if standing is _Standing.UNLINKED_RESULT and (theirs is calc or calc.number in theirs.upstream):
            return False
        return not self._meet(suspect.step, suspect.own, source)

    def _meet(self, step: Step, own: Definition | None, source: Definition) -> bool:
        """A literal that stands beside the value is held against it, as a limit or a published figure is."""
        beside = self._users.get(source, set())
        return step in beside or (own is not None and not beside.isdisjoint(self._users.get(own, ())))


def _standing_within(calc: Outline, definition: Definition) -> _Standing:
    if definition.calc != calc.id:
        return _Standing.IMPORTED
    return _Standing.OWN_INPUT if definition.role == "input" else _Standing.OWN_RESULT


def _matches(suspect: _Suspect, match: _Match, value: Sized) -> bool:
    sizes = _sizes(value.definition) if len(suspect.numbers) > 1 else [value.size]
    agrees = Typed.is_exactly if match.is_exact else Typed.rounds
    if not all(map(agrees, suspect.numbers, sizes)):
        return False
    return suspect.own is None or likeness_of(suspect.own, value.definition) >= match.likeness


def _sizes(definition: Definition) -> list[float]:
    value = definition.value
    return [abs(float(each)) for each in np.ravel(value.magnitude)] if isinstance(value, Quantity) else []


def _values_of(definition: Definition, calc: int, place: int) -> Iterator[tuple[_Form, Sized]]:
    """Yields what literals could copy of a definition: its elements, and the whole, which has its first one's size."""
    value = definition.value
    if not isinstance(value, Quantity) or definition.original is not None:
        return
    if len(value.shape) > 1 or np.size(value.magnitude) > _LONGEST_VECTOR:
        return
    sizes, is_angle = _sizes(definition), bool(value.angle)
    if not value.shape or len(sizes) > 1:
        yield _Form(value.dimension, is_angle, len(sizes), is_whole=True), Sized(sizes[0], calc, place, 0, definition)
    if value.shape:
        for element, size in enumerate(sizes, 1):
            yield _Form(value.dimension, is_angle, 1, is_whole=False), Sized(size, calc, place, element, definition)


def _groups(formula: tree.Expr, empirical: Sequence[Unit]) -> Iterator[Sequence[Typed]]:
    """A list of literals as a whole, and then each number by itself. A plain one may be in any `empirical` unit."""
    numbers = list(typed_in(formula))
    if isinstance(formula, tree.Vector) and tree.is_literal(formula) and len(numbers) == len(formula.items) > 1:
        yield numbers
    yield from ([each] for each in numbers)
    yield from ([replace(each, unit=unit)] for each in numbers if each.unit is NO_UNIT for unit in empirical)


def _finding(calc: Outline, step: Step, text: str, span: Span, known: Sized, numbers: Sequence[Typed]) -> Finding:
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
