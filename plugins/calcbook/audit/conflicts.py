"""One name with different values in a calc and in one that it rests on."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator

import numpy as np

from calcbook.audit.calc_sets import NO_CALCS, CalcSet
from calcbook.audit.model import Definition, Finding, Outline, finding
from calcbook.audit.size_index import Sized, SizeIndex
from calcbook.diagnostics import CalcError
from calcbook.engine.values import Quantity, Text, Value
from calcbook.notation.linear import linear
from calcbook.records.working.literals import literal
from calcbook.syntax.statements import Import, Statement
from calcbook.units.digits import NOISE, Precision, digits_apart


class Conflicts:
    """The definitions that a project's calcs export, against which each calc is held."""

    def __init__(self, calcs: Iterable[Outline]) -> None:
        self._namesakes: defaultdict[tuple[str, Hashable], _Namesakes] = defaultdict(_Namesakes)
        self._exporters: dict[Definition, CalcSet] = {}
        for calc in calcs:
            alone = CalcSet.of(calc.number)
            for name, definition in calc.names.items():
                if definition.calc == calc.id and not _is_handed_on(definition) and (kind := _kind(definition.value)):
                    self._namesakes[name, kind].add(definition, calc.number)
                    self._exporters[definition] = alone

    def within(self, calc: Outline) -> Iterator[Finding]:
        """Yields a finding for each name that has another value in another calc."""
        # To import a value under another name is to say that its own name means something else here.
        renamed_from: defaultdict[str, CalcSet] = defaultdict(CalcSet)
        for own in calc.definitions:
            if own.name != own.root.name:
                renamed_from[own.root.name] |= self._exporters.get(own.root, NO_CALCS)
        reported: set[str] = set()
        for own in calc.definitions:
            if own.name in reported or _is_handed_on(own):
                continue
            if other := self._opponent(own, calc.upstream - renamed_from[own.name]):
                reported.add(own.name)
                yield _finding(own, other.root)
        for default in calc.defaults:
            if _differ(default.own.value, default.kept.value):
                yield _default_finding(calc, default.statement, default.own, default.kept)

    def _opponent(self, own: Definition, calcs: CalcSet) -> Definition | None:
        """Returns the import that a definition replaces, or else a namesake in these calcs, if they conflict."""
        if (replaced := own.replaces) and replaced.root.calc != own.calc:
            return replaced if _differ(own.value, replaced.value) and not _are_told_apart(own, replaced) else None
        namesakes = self._namesakes.get((own.name, _kind(own.value)))
        return namesakes.last_opponent(own, calcs) if namesakes else None


class _Namesakes:
    """The exported definitions of one name and one kind of value, of which each calc has one at most."""

    def __init__(self) -> None:
        self._by_calc: dict[int, Definition] = {}
        self._calcs = NO_CALCS
        self._calcs_by_distinction: defaultdict[str, CalcSet] = defaultdict(CalcSet)
        self._by_text: defaultdict[Hashable, SizeIndex] = defaultdict(SizeIndex)

    def add(self, definition: Definition, calc: int) -> None:
        self._by_calc[calc] = definition
        self._calcs |= CalcSet.of(calc)
        self._calcs_by_distinction[_distinction(definition)] |= CalcSet.of(calc)
        self._by_text[_text(definition.value)].add(Sized(_size(definition.value), calc, 0, 0, definition))

    def last_opponent(self, own: Definition, calcs: CalcSet) -> Definition | None:
        """Returns the last of those in these calcs that could be taken for `own`, if every one of them differs from it.

        Where those calcs already differ, that is their finding, and agreeing with one of them is no other.
        """
        calcs &= self._calcs
        if distinction := _distinction(own):
            calcs &= self._calcs_by_distinction[distinction] | self._calcs_by_distinction[""]
        if not calcs:
            return None
        size = _size(own.value)
        near = self._by_text[_text(own.value)].between(size * (1 - 2 * NOISE), size * (1 + 2 * NOISE), calcs)
        if all(_differ(own.value, other.definition.value) for other in near):
            return self._by_calc[calcs.last()]
        return None


def _is_handed_on(definition: Definition) -> bool:
    """Whether it is an import that keeps its name."""
    return definition.original is not None and definition.original.name == definition.name


def _distinction(definition: Definition) -> str:
    """Returns the description of a result, which shows its working and so can be told from a namesake, or else ""."""
    return definition.root.description.lower() if definition.root.role == "result" else ""


def _are_told_apart(one: Definition, other: Definition) -> bool:
    """Whether two results' descriptions say which is which, as for two `F_cr`."""
    distinctions = {_distinction(one), _distinction(other)}
    return len(distinctions) == 2 and all(distinctions)


def _kind(value: Value | None) -> Hashable:
    """Returns what two values share if a reader could take one for the other, or None for one that is not compared.

    Nobody confuses a span and a live load, though both are `L`.
    """
    if isinstance(value, Quantity):
        return value.dimension, len(value.shape)
    return ("text", len(value.shape)) if isinstance(value, Text) else None


def _size(value: Value | None) -> float:
    """Returns a number in which values that agree are near to each other."""
    return float(np.abs(value.magnitude).sum()) if isinstance(value, Quantity) else 0.0


def _text(value: Value | None) -> Hashable:
    return tuple(np.ravel(value.cells).tolist()) if isinstance(value, Text) else ()


def _differ(one: Value | None, other: Value | None) -> bool:
    if _kind(one) != _kind(other):
        return False
    if isinstance(one, Quantity) and isinstance(other, Quantity):
        return one.shape != other.shape or not np.allclose(one.magnitude, other.magnitude, rtol=NOISE, atol=0)
    return isinstance(one, Text) and isinstance(other, Text) and not np.array_equal(one.cells, other.cells)


def _texts(one: Value | None, other: Value | None) -> tuple[str, str]:
    """Returns two values as text, with enough digits to show that they differ."""
    assert one is not None
    assert other is not None
    shared = 0
    if isinstance(one, Quantity) and isinstance(other, Quantity) and not one.shape:
        shared = digits_apart(float(one.magnitude), float(other.magnitude))
    precision = Precision().sharper(max(0, shared - 2))
    return linear(literal(one, precision)), linear(literal(other, precision))


def _finding(own: Definition, other: Definition) -> Finding:
    here, there = _texts(own.value, other.value)
    about = f" ({other.description})" if other.description else ""
    fault = CalcError(
        f"`{own.name}` is {here} here, and {there} in calc {other.calc}",
        f"the other is at {other.place}{about}",
        "if they are one quantity, import it; if they are two, rename one",
        span=own.span,
    )
    return finding("conflict", own.name, own.source, own.statement, fault)


def _default_finding(calc: Outline, statement: Statement, own: Definition, kept: Definition) -> Finding:
    assert isinstance(statement, Import)
    here, there = _texts(own.value, kept.value)
    fault = CalcError(
        f"`{kept.name}` is {here} here, and the template runs with its own {there}",
        f"the other is at {kept.place}",
        f"to hand it on, add `{kept.name} = {kept.name}` after `with`",
        span=statement.calc_span,
    )
    return finding("conflict", kept.name, calc.source, statement, fault)
