"""Chooses the unit in which a result is shown when its author names none.

The choice depends on the operands' units and never on the value, so a unit does not jump when an input is edited.
"""

from functools import cache

from calcbook.units import table
from calcbook.units.dimension import (
    DENSITY,
    LENGTH,
    LINE_LOAD,
    MOMENT,
    POWER,
    PRESSURE,
    RATE,
    SPEED,
    UNIT_WEIGHT,
    Dimension,
    Exponent,
)
from calcbook.units.table import ENTRIES, System
from calcbook.units.unit import Factors, Unit, named, unit_of

_NAMED_PRODUCTS = {
    (entry.force, entry.length, power): name
    for power, names in {-1: "plf klf", -2: "psf ksf psi ksi Pa kPa MPa", -3: "pcf kcf pci"}.items()
    for name in names.split()
    for entry in [ENTRIES[name]]
} | {("N", "mm", -2): "MPa", ("MN", "mm", -2): "MPa", ("MN", "m", -2): "MPa", ("kN", "cm", -2): "MPa"}
_ELECTRICAL = ("A", "V", "ohm", "coulomb", "farad", "henry")
_ENERGY_AND_POWER = frozenset(entry.name for entry in table.GROUPS["Energy and power"])
_KILOWATT_SIZED = frozenset({"kW", "MW", "GW", "kJ", "MJ", "GJ", "kWh", "GWh", "kcal", "Mcal", "Gcal", "kV"})
_MASSES = frozenset(entry.name for entry in table.GROUPS["Mass"])
_BTU_SIZED = frozenset({"Btu", "kBtu", "therm", "MMBtu", "MBH", "TR"})
_AMOUNTS = frozenset(entry.name for entry in table.GROUPS["Amount of substance"])
_TIMES = ("ms", "s", "min", "hr", "day", "week", "yr")
_COUNTERPARTS = {"in": "mm", "ft": "m", "mm": "in", "cm": "in", "m": "ft"}
_ROAD_LENGTHS = {"km": "km", "kph": "km", "mi": "mi", "mph": "mi"}


@cache
def customary_unit(dimension: Dimension, operands: tuple[Unit, ...], wanted: System | None) -> Unit:
    """An operand's unit if its dimension fits, else one built from the operands' system, force first."""
    system = wanted or next((unit.system for unit in operands if unit.system), "si")
    for unit in operands:
        inheritable = not (unit.offset or unit.angle or unit.has(table.CYCLES))
        if unit.dimension == dimension and inheritable and (wanted is None or unit.system in (None, wanted)):
            return unit
    dimensions = {unit.dimension for unit in operands}
    if dimension == MOMENT and dimensions == {POWER, RATE}:
        return unit_of([("lb", 1), ("ft", 1)] if system == "us" else [("N", 1), ("m", 1)])  # The torque of a shaft.
    if dimension == PRESSURE and dimensions & {UNIT_WEIGHT, DENSITY}:
        # The weight of a layer is an area load, however thin the layer: 150 pcf over 8 in is in psf.
        operands = tuple(unit for unit in operands if unit.dimension != LENGTH)
    names = [name for unit in operands for name, _ in unit.factors if ENTRIES[name].system in (None, system)]
    if wanted and not any(ENTRIES[name].length for name in names):
        # Small lengths stay small in the other system: inches become millimetres, and so ksi becomes MPa.
        lengths = [ENTRIES[name].length for unit in operands for name, _ in unit.factors]
        names += [_COUNTERPARTS[name] for name in lengths if name in _COUNTERPARTS]
    return unit_of(_compose(dimension, names, system))


def _compose(dimension: Dimension, names: list[str], system: System) -> Factors:
    if dimension.substance:
        amount = next((name for name in names if name in _AMOUNTS), "mol")
        return ((amount, dimension.substance), *_compose(dimension._replace(substance=0), names, system))
    if dimension.current:
        fitting = next((name for name in _ELECTRICAL if named(name).dimension == dimension), None)
        rest = dimension._replace(current=0)
        return ((fitting, 1),) if fitting else (*_compose(rest, ["W"], "si"), ("A", dimension.current))
    if dimension.temperature:
        rest = dimension._replace(temperature=0)
        return (*_compose(rest, names, system), (_degree(dimension, names, system), dimension.temperature))
    length = _length(dimension, names, system)
    if not dimension.mass:
        time = next((name for name in names if name in _TIMES), "s")
        if time == "hr" and dimension in (LENGTH, SPEED):
            length = next((_ROAD_LENGTHS[name] for name in names if name in _ROAD_LENGTHS), length)
        return ((length, dimension.length), (time, dimension.time))
    if dimension.mass == -1 and (conductance := _thermal(dimension.raised(-1), names, system)):
        return tuple((name, -power) for name, power in conductance)
    return _thermal(dimension, names, system) or _mechanical(dimension, names, system, length)


def _degree(dimension: Dimension, names: list[str], system: System) -> str:
    if system == "si" and not {"degC", "delta_degC"} & set(names):
        return "K"
    degree = "degC" if system == "si" else "degF"
    return table.INTERVALS[degree] if dimension == Dimension(temperature=1) else degree


def _length(dimension: Dimension, names: list[str], system: System) -> str:
    lengths = [ENTRIES[name].length for name in names if ENTRIES[name].length]
    if not lengths:
        return "ft" if system == "us" else "m"
    if dimension == PRESSURE or (not dimension.mass and not dimension.time and dimension.length > 2):
        return min(lengths, key=lambda name: named(name).scale)
    if dimension in (MOMENT, LINE_LOAD):
        return max(lengths, key=lambda name: named(name).scale)
    return next((name for name in names if name in lengths), lengths[0])


def _thermal(dimension: Dimension, names: list[str], system: System) -> Factors:
    """Power in any case; energy only when heat or power went in and no force did."""
    from_heat = any(name in _ENERGY_AND_POWER for name in names) and not any(ENTRIES[name].force for name in names)
    if dimension == MOMENT and from_heat:
        if system == "us":
            return (("Btu", 1),)
        return (("kWh" if "hr" in names else "J" if {"J", "W"} & set(names) else "kJ", 1),)
    if dimension._replace(length=2) != POWER or not (from_heat or dimension == POWER):
        return ()
    if system == "si":
        kilo = _KILOWATT_SIZED & set(names) or any(ENTRIES[name].force == "kN" for name in names)
        return (("kW" if kilo else "W", 1), ("m", dimension.length - 2))
    return (
        (("Btu", 1), ("hr", -1), ("ft", dimension.length - 2))
        if _BTU_SIZED & set(names)
        else (("hp", 1), ("ft", dimension.length - 2))
    )


def _mechanical(dimension: Dimension, names: list[str], system: System, length: str) -> Factors:
    forces = [ENTRIES[name].force for name in names if ENTRIES[name].force]
    masses = [name for name in names if name in _MASSES]
    count = dimension.mass
    seconds: Exponent = dimension.time + 2 * count
    if seconds and ((masses and not forces) or (system == "si" and not dimension.time)):
        mass = masses[0] if masses else "kg"
        return ((mass, count), (length, dimension.length), ("s", dimension.time))
    light = masses and not {"tonne", "megagram"} & set(masses)
    usual = ("lb" if light else "kip") if system == "us" else ("N" if light else "kN")
    force = max(forces, key=lambda name: named(name).scale, default=usual)
    if force != "N" and system == "si" and dimension in (MOMENT, LINE_LOAD):
        length = "m"
    lengths = dimension.length - count
    if count == 1 and not seconds and (force, length, lengths) in _NAMED_PRODUCTS:
        return ((_NAMED_PRODUCTS[force, length, int(lengths)], 1),)
    return ((force, count), ("s", seconds), (length, lengths))
