"""The hint for two values whose dimensions do not agree."""

from collections.abc import Sequence

from calcbook.units.dimension import ACCELERATION, LENGTH, MASS, PLAIN, Dimension
from calcbook.units.unit import Unit


def mismatch_hint(one: Dimension, other: Dimension, units: Sequence[Unit]) -> str:
    """The usual reason for two dimensions to differ as these do. `units` are those that the values came from."""
    if one.is_fractional or other.is_fractional:
        # The coefficient of such a formula holds for one unit only, so the example must not pass for a recipe.
        stress = "MPa" if all(unit.system != "us" for unit in units) else "psi"
        return (
            f"an empirical formula drops its unit first, as in `sqrt(f'_c / 1 {stress}) * 1 {stress}`; "
            "take the unit that its source names"
        )
    gaps = {one.over(other), other.over(one)}
    if ACCELERATION.over(MASS) in gaps and any(unit.has(["g"]) for unit in units):
        return "`g` is standard gravity here; a mass is in `gram`"
    if PLAIN in (one, other):
        return "is a unit missing after a number?"
    if LENGTH in gaps:
        return "is a length missing, such as a tributary width?"
    if Dimension(2) in gaps:
        return "is an area missing?"
    if ACCELERATION not in gaps:
        return ""
    pounds = "`lb` is a force, and a pound of mass is `lbm`" if any(unit.has(["lb", "pcf"]) for unit in units) else ""
    if max(one.mass, other.mass) <= 0:  # No mass is there to be weighed, as in a heat for each pound.
        return pounds
    return "; ".join(filter(None, ["one is a mass and the other a weight: multiply the mass by `1 g`", pounds]))
