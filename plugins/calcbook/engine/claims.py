"""Holds a closed form against the integral or the equation that it stands for, once its names have values.

SymPy answers for the general case. It integrates straight across a pole, keeps a solution that squaring brought in,
and gives one solution of several.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import describe
from calcbook.engine.corners import Reader
from calcbook.engine.domain import DomainError, for_all, live_elements
from calcbook.engine.frame import Frame
from calcbook.engine.kinds import as_quantity
from calcbook.engine.quadrature import quadrature
from calcbook.engine.roots import findings
from calcbook.engine.sampling import Probe
from calcbook.engine.shapes import pick
from calcbook.engine.values import Binding, Quantity
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr

Prober = Callable[[Expr, str, Expr, Frame], Probe]
Warner = Callable[[str, str], None]  # Takes a message and a hint.
_AGREEMENT = 1e-6
_APART = 1e-5  # Solutions nearer than this, relatively, are one.
_MOST_ELEMENTS = 24  # Of a longer vector, this many are tried, evenly spread.
_SEARCHED = 1e9  # Other solutions are looked for up to this many times the size of the one found, or of 1.
_FIRST, _LAST = tree.Name("~first"), tree.Name("~last")


def confirm(claim: tree.Claim, value: Quantity, frame: Frame, probe: Prober, warn: Warner) -> None:
    for element, names in _elements(claim, value, frame):
        with for_all():
            try:
                if claim.over is None:
                    _confirm_solution(claim, element, names, probe, warn)
                else:
                    _confirm_integral(claim, element, names, probe)
            except DomainError as fault:
                fault.span = None
                raise
            except CalcError:
                continue  # It cannot be worked numerically, which says nothing against its closed form.


def _elements(claim: tree.Claim, value: Quantity, frame: Frame) -> Iterator[tuple[Quantity, Frame]]:
    if len(value.shape) != 1:
        yield from [] if value.shape else [(value, frame)]
        return
    used = {use.name for node in (claim.formula, claim.over) if node for use in tree.free_names(node)}
    vectors = {name: held.value for name in used if (held := frame.find(name)) and held.value.shape == value.shape}
    live = np.flatnonzero(live_elements(value.shape))
    for at in live[:: -max(1, len(live) // _MOST_ELEMENTS)]:
        names = {name: Binding(pick(each, at)) for name, each in vectors.items()}
        yield as_quantity(pick(value, at)), Frame(names, frame)


def _confirm_integral(claim: tree.Claim, value: Quantity, frame: Frame, probe: Prober) -> None:
    assert claim.over is not None
    integrand = probe(claim.formula, claim.variable, claim.over, Frame({}, frame))
    if integrand.first == integrand.last:
        return
    try:
        total, size, _ = quadrature(integrand)
    except DomainError as fault:
        raise DomainError(f"this closed form cannot be confirmed: {fault.message}", *fault.hints) from fault
    if abs(total - value.magnitude) > _AGREEMENT * size > 0:
        raise DomainError(
            "this closed form does not hold for these values",
            f"it gives {describe(value)}, and numerically the integral is {describe(value.holding(total))}",
            "`integral` works numerically",
        )


def _confirm_solution(claim: tree.Claim, value: Quantity, frame: Frame, probe: Prober, warn: Warner) -> None:
    name, place = claim.variable, float(value.magnitude)
    if (claim.sign == ">" and place < 0) or (claim.sign == "<" and place > 0):
        raise DomainError(f"this equation has no solution with `{name} {claim.sign} 0`", f"it has {describe(value)}")
    far = _SEARCHED * max(abs(place), 1.0)
    first, last = 0.0 if claim.sign == ">" else -far, 0.0 if claim.sign == "<" else far
    ends = {_FIRST.name: Binding(value.holding(first)), _LAST.name: Binding(value.holding(last))}
    gap = probe(claim.formula, name, tree.Range(_FIRST, _LAST, None), Frame(ends, frame))
    missed, changes = gap.number(place), []
    for nearby in (place * (1 - _AGREEMENT), place * (1 + _AGREEMENT)) if place else (-_AGREEMENT, _AGREEMENT):
        with suppress(DomainError):
            changes.append(abs(gap.number(nearby) - missed))
    if changes and abs(missed) > max(changes):
        raise DomainError(
            f"this equation has no solution for `{name}` with these values",
            f"its closed form gives {describe(value)}, which does not satisfy it",
        )
    if not claim.is_sole:
        _confirm_sole(gap, place, claim.sign, warn)


def _confirm_sole(gap: Probe, solution: float, sign: str, warn: Warner) -> None:
    """Refuses a solution that has a rival. One that is the only positive solution is likely meant, so it only warns."""
    message = f"this equation has more than one solution for `{gap.name}` with these values"
    for kind, place, end in findings(Reader(gap, signed=True), [0.0, solution], may_be_undefined=True):
        other = max(place, end, key=lambda each: abs(each - solution))
        # A flat stretch that does not take in the solution is a tail that has underflowed.
        is_rival = kind == "root" or (kind == "flat" and place <= solution <= end)
        if not is_rival or abs(other - solution) <= _APART * abs(solution) + 1e-12 or (sign and not other):
            continue
        both = f"both {describe(gap.value(solution))} and {describe(gap.value(other))} satisfy it"
        if not (kind == "root" and other <= 0 < solution):
            raise DomainError(message, both, "`root` finds one within a range")
        warn(message, f"{both}; for the positive one, write `{gap.name} > 0`")
