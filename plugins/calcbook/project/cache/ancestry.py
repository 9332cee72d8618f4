"""Which of a calc's exports rest on which, in a form small enough to keep. An importer needs it to judge a sweep."""

from collections.abc import Sequence
from functools import reduce
from operator import or_
from typing import NamedTuple

from calcbook.engine.values import Origin
from calcbook.records.model import Calc


class Ancestry(NamedTuple):
    """Each export's origin as calc, name, file and key; and by name, those behind it as the bits of a hex number."""

    origins: Sequence[Sequence[str]]
    masks: dict[str, str]

    def of(self, name: str) -> list[tuple[str, ...]]:
        bits = f"{int(self.masks.get(name, '0'), 16):b}"
        return [tuple(origin) for origin, bit in zip(self.origins, reversed(bits), strict=False) if bit == "1"]


def ancestry_of(calc: Calc | None) -> Ancestry:
    if calc is None:
        return Ancestry([], {})
    origins = list(dict.fromkeys(each.origin for each in calc.names.values() if each.origin))
    through = {origin: 1 << place for place, origin in enumerate(origins)}  # Its own bit, and those behind it.
    behind: dict[Origin | None, int] = {}
    for origin, sources in calc.lineage.items():  # A definition comes after those that it uses.
        behind[origin] = mask = reduce(or_, [through.get(source, 0) for source in sources], 0)
        through[origin] = through.get(origin, 0) | mask
    masks = {name: f"{held:x}" for name, each in calc.names.items() if (held := behind.get(each.origin)) is not None}
    return Ancestry([(each.calc, each.name, each.file, each.key) for each in origins], masks)
