"""The values of `integral` and `root`, with their units and their errors."""

import math

from msgspec.structs import replace

from calcbook.engine.arithmetic import add, combined
from calcbook.engine.conversion import describe
from calcbook.engine.corners import Reader
from calcbook.engine.domain import DomainError
from calcbook.engine.limit_at_zero import keep_clear
from calcbook.engine.measuring import plain
from calcbook.engine.noise import without_residue
from calcbook.engine.quadrature import quadrature
from calcbook.engine.roots import findings
from calcbook.engine.sampling import Probe
from calcbook.engine.scan import despite_noise
from calcbook.engine.values import Marks, Quantity
from calcbook.units.dimension import PLAIN


def integral(probe: Probe) -> Quantity:
    """Returns the integral of a formula over its interval."""
    total, size, _ = quadrature(probe)
    step = add([probe.value(probe.last), probe.value(probe.first)], ["-"])
    step = plain(1.0) if step.dimension == PLAIN else step  # An angle counts in radians, and leaves no unit behind.
    kind = probe.kinds[0]
    kind = replace(kind, marks=kind.marks | Marks.OPEN_ZERO) if kind.marks & Marks.ZERO else kind
    return combined(kind, step, without_residue(total, size), 1)


def root(probe: Probe) -> Quantity:
    """Returns the one place in its interval at which a formula is zero."""
    reader = Reader(probe, signed=True)
    keep_clear(reader)
    return probe.variable.holding(despite_noise(reader, _only_root), without=Marks.TYPED)


def _only_root(reader: Reader) -> float:
    probe = reader.probe

    def named(place: float) -> str:
        return describe(probe.value(place))

    def span() -> str:
        return f"between {named(probe.first)} and {named(probe.last)}"

    ends = probe.number(probe.first), probe.number(probe.last)
    roots: list[float] = []
    jumps: list[float] = []
    for kind, place, end in findings(reader):
        if kind in ("flat", "faint"):
            where = f"at {named(place)}" if named(place) == named(end) else f"from {named(place)} to {named(end)}"
            hint = f"it is zero, or too near zero to tell, {where}"
            raise DomainError(f"there may be more than one root {span()}, or none", hint)
        (roots if kind == "root" else jumps).append(place)
        if len(roots) > 1:
            both = f"{named(roots[0])} and {named(roots[1])}"
            if math.isclose(*roots, rel_tol=1e-3):  # They would print alike.
                apart = add([probe.value(roots[1]), probe.value(roots[0])], ["-"])
                both = f"two are near {named(roots[0])}, {describe(apart)} apart"
            hint = f"narrow the range to one of them: {both}"
            raise DomainError(f"there is more than one root {span()}", hint)
    if not roots:
        gaps = " to ".join(describe(probe.kinds[0].holding(number)) for number in ends)
        hint = f"it jumps across zero near {named(jumps[0])}" if jumps else f"it goes from {gaps}"
        raise DomainError(f"there is no root {span()}", hint)
    return roots[0]
