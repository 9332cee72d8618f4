"""What a calc's exports rest on, in a form small enough to keep.

An importer needs two ancestries. The *origins* let it refuse a sweep that an imported value would not follow. The
*bases* let it warn of a value that was computed from a namesake of one that varies.
"""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_
from typing import TypeVar

from msgspec import Struct

from calcbook.engine.origins import Basis, Origin
from calcbook.records.calc import Calc

_MOST_BASES = 300  # Handed on with one export, the nearest first. A long chain of calcs would otherwise hand on all.
_Item = TypeVar("_Item")


class Ancestry(Struct, frozen=True):
    """Two lists, and for each export by name, those in each list that it rests on, as the bits of a hex number.

    `origins` are those of the calc's own exports. `bases` are single values, of any calc. Neither has line numbers, so
    that no importer has to run again because the prose here has grown.
    """

    origins: list[Origin]
    origin_masks: dict[str, str]
    bases: list[Basis]
    basis_masks: dict[str, str]

    def origins_of(self, name: str) -> tuple[Origin, ...]:
        """Returns the other exports that an export rests on."""
        return tuple(_select(self.origins, self.origin_masks.get(name, "0")))

    def bases_of(self, name: str) -> tuple[Basis, ...]:
        """Returns the single values behind an export, itself included, with the nearest alone of any namesakes."""
        nearest: dict[tuple[str, str], Basis] = {}
        for basis in _select(self.bases, self.basis_masks.get(name, "0")):
            nearest.setdefault((basis.name, basis.kind), basis)
            if len(nearest) == _MOST_BASES:
                break
        return tuple(nearest.values())


def _select(items: Sequence[_Item], mask: str) -> Iterator[_Item]:
    bits = reversed(f"{int(mask, 16):b}")
    return (item for item, bit in zip(items, bits, strict=False) if bit == "1")


def ancestry_of(calc: Calc) -> Ancestry:
    exports = {name: binding.origin for name, binding in calc.names.items() if binding.origin}
    origins, origin_masks = _list_origins(calc, exports)
    bases, basis_masks = _list_bases(calc, exports)
    return Ancestry(origins, origin_masks, bases, basis_masks)


def _list_origins(calc: Calc, exports: dict[str, Origin]) -> tuple[list[Origin], dict[str, str]]:
    """Returns the origins of a calc's exports, and which of those each export rests on."""
    origins = list(dict.fromkeys(exports.values()))
    behind = _masks_behind(calc, {origin: 1 << place for place, origin in enumerate(origins)})
    masks = {name: f"{behind[origin]:x}" for name, origin in exports.items() if origin in behind}
    return [Origin(origin.calc, origin.name, origin.file, 0, "", key=origin.key) for origin in origins], masks


def _list_bases(calc: Calc, exports: dict[str, Origin]) -> tuple[list[Basis], dict[str, str]]:
    """Returns a calc's own inputs, then its results, then what it imported; and which of those each export has."""
    file = calc.document.source.name
    places: dict[Basis, int] = {}
    own: dict[Origin, int] = {}
    for origin in sorted(calc.bases, key=lambda origin: (origin.file != file, origin in calc.lineage)):
        bits = [1 << places.setdefault(basis._replace(line=0), len(places)) for basis in calc.bases[origin]]
        own[origin] = reduce(or_, bits, 0)
    behind = _masks_behind(calc, own)
    return list(places), {name: f"{own.get(origin, 0) | behind.get(origin, 0):x}" for name, origin in exports.items()}


def _masks_behind(calc: Calc, bits: dict[Origin, int]) -> dict[Origin, int]:
    """Returns, for each definition, the bits of all those that it rests on."""
    through = dict(bits)
    behind: dict[Origin, int] = {}
    for origin, sources in calc.lineage.items():  # A definition comes after those that it uses.
        behind[origin] = mask = reduce(or_, [through.get(source, 0) for source in sources], 0)
        through[origin] = through.get(origin, 0) | mask
    return behind
