"""One name with different values in a calc and in one that it rests on."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from calcbook.audit.model import Definition, Finding, Outline, finding
from calcbook.diagnostics import CalcError
from calcbook.engine.values import Quantity, Text, Value
from calcbook.notation.linear import linear
from calcbook.records.working.literals import literal
from calcbook.syntax.statements import Import, Statement
from calcbook.units.digits import NOISE, Precision, digits_apart


def conflicts(calc: Outline, exported: Mapping[str, Sequence[Definition]]) -> Iterator[Finding]:
    """Yields a finding for each name that has another value in another calc.

    `exported` has the project's definitions by name.
    """
    # To import a value under another name is to say that its own name means something else here.
    renamed = {each.root for each in calc.definitions if each.name != each.root.name}
    reported: set[str] = set()
    for own in calc.definitions:
        if own.name in reported or (own.original and own.original.name == own.name):
            continue
        others = [each for each in exported.get(own.name, ()) if each.calc in calc.upstream and each not in renamed]
        if own.replaces and own.replaces.root.calc != calc.id:
            others = [own.replaces]
        others = [each for each in others if not _are_told_apart(own.root, each.root)]
        # Where calcs upstream already differ, that is their finding, and agreeing with one of them is no other.
        differing = [each for each in others if _differ(own.value, each.value)]
        if differing and len(differing) == sum(_comparable(own.value, each.value) for each in others):
            reported.add(own.name)
            yield _finding(own, differing[-1].root)
    for default in calc.defaults:
        if _differ(default.own.value, default.kept.value):
            yield _default_finding(calc, default.statement, default.own, default.kept)


def _are_told_apart(one: Definition, other: Definition) -> bool:
    """Whether two results show their working, and their descriptions say which is which, as for two `F_cr`."""
    descriptions = {each.description.lower() for each in (one, other)}
    return one.role == other.role == "result" and len(descriptions) == 2 and all(descriptions)


def _comparable(one: Value | None, other: Value | None) -> bool:
    """Whether a reader could take one value for the other, as nobody does a span and a live load, both `L`."""
    if isinstance(one, Quantity) and isinstance(other, Quantity):
        return one.dimension == other.dimension and len(one.shape) == len(other.shape)
    return isinstance(one, Text) and isinstance(other, Text) and len(one.shape) == len(other.shape)


def _differ(one: Value | None, other: Value | None) -> bool:
    if not _comparable(one, other):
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
