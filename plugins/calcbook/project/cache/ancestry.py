"""What a calc's exports rest on, in a form small enough to keep. An importer needs it to judge a sweep."""

from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_
from typing import Any, NamedTuple, TypeVar

from calcbook.engine.values import Basis, Origin
from calcbook.records.model import Calc

_MOST_BASES = 300  # Handed on with one export, the nearest first. A long chain of calcs would otherwise hand on all.
_Item = TypeVar("_Item")


class Ancestry(NamedTuple):
    """Two lists, and for each export by name, those in each list that it rests on, as the bits of a hex number.

    `origins` are the calc's own exports, as calc, name, file and key. `bases` are single values, of any calc.
    """

    origins: Sequence[Sequence[str]]
    masks: dict[str, str]
    bases: Sequence[Sequence[Any]]
    basis_masks: dict[str, str]

    def of(self, name: str) -> list[tuple[str, ...]]:
        return [tuple(origin) for origin in _chosen(self.origins, self.masks.get(name, "0"))]

    def bases_of(self, name: str) -> tuple[Basis, ...]:
        """Returns the single values behind an export, itself included, with the nearest alone of any namesakes."""
        nearest: dict[tuple[str, str], Basis] = {}
        for basis in map(Basis._make, _chosen(self.bases, self.basis_masks.get(name, "0"))):
            nearest.setdefault((basis.name, basis.kind), basis)
            if len(nearest) == _MOST_BASES:
                break
        return tuple(nearest.values())


def _chosen(items: Sequence[_Item], mask: str) -> Iterator[_Item]:
    return (item for item, bit in zip(items, reversed(f"{int(mask, 16):b}"), strict=False) if bit == "1")


def ancestry_of(calc: Calc | None) -> Ancestry:
    if calc is None:
        return Ancestry([], {}, [], {})
    origins = list(dict.fromkeys(each.origin for each in calc.names.values() if each.origin))
    behind = _behind(calc, {origin: 1 << place for place, origin in enumerate(origins)})
    masks = {name: f"{held:x}" for name, each in calc.names.items() if (held := behind.get(each.origin)) is not None}
    return Ancestry([(each.calc, each.name, each.file, each.key) for each in origins], masks, *_bases_of(calc))


def _bases_of(calc: Calc) -> tuple[list[Basis], dict[str, str]]:
    """Returns a calc's own inputs, then its results, then what it imported; and which of those each export has."""
    file = calc.document.source.name
    places: dict[Basis, int] = {}
    own: dict[Origin, int] = {}
    for origin in sorted(calc.bases, key=lambda origin: (origin.file != file, origin in calc.lineage)):
        # Without its line, so that no importer has to run again because the prose here has grown.
        bits = [1 << places.setdefault(basis._replace(line=0), len(places)) for basis in calc.bases[origin]]
        own[origin] = reduce(or_, bits, 0)
    behind = _behind(calc, own)
    exports = {name: each.origin for name, each in calc.names.items() if each.origin}
    return list(places), {name: f"{own.get(origin, 0) | behind.get(origin, 0):x}" for name, origin in exports.items()}


def _behind(calc: Calc, bits: dict[Origin, int]) -> dict[Origin | None, int]:
    """Returns, for each definition, the bits of all those that it rests on."""
    through = dict(bits)
    behind: dict[Origin | None, int] = {}
    for origin, sources in calc.lineage.items():  # A definition comes after those that it uses.
        behind[origin] = mask = reduce(or_, [through.get(source, 0) for source in sources], 0)
        through[origin] = through.get(origin, 0) | mask
    return behind
