"""What the cache keeps of a calc: its summary, what it exports, and what it was computed from."""

import os
from collections.abc import Collection
from functools import cached_property
from typing import NamedTuple

from msgspec import Struct

from calcbook.project.cache.ancestry import Ancestry, ancestry_of
from calcbook.project.cache.exports import Export, export_of, pack_export, unpack_export
from calcbook.project.cache.packing import UnstorableError, pack, unpack
from calcbook.project.summary import Summary
from calcbook.records.calc import Calc, Exports

_MOST_NAMES = 15_000  # Of a calc that is stored. Its ancestry can grow as their square, to 50 MB here.


class Need(NamedTuple):
    """An import: these `names` of a calc, or all if there are none, and the digest that they had."""

    calc: str
    names: tuple[str, ...]
    is_template: bool
    digest: str


class _Stored(Struct, frozen=True):
    """A calc as it lies in the cache. Each export is packed apart, so that an importer reads only those it names."""

    stamp: str
    needs: tuple[Need, ...]
    summary: Summary
    exports: dict[str, bytes]
    ancestry: Ancestry


class SavedCalc(Struct, dict=True):
    """A calc that has run, in this process or an earlier one. It has its `calc`, or its `stored` form, or both.

    `stamp` stands for all that went into it.
    """

    stamp: str
    needs: tuple[Need, ...]
    summary: Summary
    calc: Calc | None = None
    stored: _Stored | None = None

    @classmethod
    def from_bytes(cls, content: bytes) -> "SavedCalc":
        stored = unpack(content, _Stored)
        return cls(stored.stamp, stored.needs, stored.summary, stored=stored)

    def to_bytes(self) -> bytes:
        if self.calc is not None and len(self.calc.names) > _MOST_NAMES:
            raise UnstorableError
        return pack(_Stored(self.stamp, self.needs, self.summary, self._packed_exports, self._ancestry))

    @cached_property
    def _ancestry(self) -> Ancestry:
        if self.stored is not None:
            return self.stored.ancestry
        assert self.calc is not None
        return ancestry_of(self.calc)

    @cached_property
    def _packed_exports(self) -> dict[str, bytes]:
        if self.stored is not None:
            return self.stored.exports
        assert self.calc is not None
        return {name: pack_export(export_of(self.calc, name)) for name in self.calc.names}

    @cached_property
    def identity(self) -> str:
        """What tells this run from any other. A calc with errors has no stamp, and is like no other."""
        return self.stamp or os.urandom(16).hex()

    def digest_parts(self, names: tuple[str, ...]) -> list[object]:
        """Returns all that an import of these names rests on."""
        packed, ancestry = self._packed_exports, self._ancestry
        # An import of all takes over the reasons for which some have no value, too.
        absent = sorted(self.summary.absent) if names else sorted(self.summary.absent.items())
        parts: list[object] = [self.summary.id, sorted(self.summary.broken), absent]
        for name in _names_to_give(names, packed):
            parts += [name, packed[name] or self.identity, ancestry.origins_of(name), ancestry.bases_of(name)]
        return parts

    def exports(self, names: tuple[str, ...]) -> Exports | None:
        """Returns what an import of these names gets, or None if the calc must run to give it."""
        exports: dict[str, Export] = {}
        for name in _names_to_give(names, self.calc.names if self.calc else self._packed_exports):
            export = export_of(self.calc, name) if self.calc else unpack_export(self._packed_exports[name])
            if export is None:
                return None
            exports[name] = export
        origins = {name: export.binding.origin for name, export in exports.items() if export.binding.origin}
        return Exports(
            id=self.summary.id,
            names={name: export.binding for name, export in exports.items()},
            broken=self.summary.broken,
            absent=self.summary.absent,
            superseded=frozenset(origin for export in exports.values() for origin in export.superseded),
            lineage={origin: self._ancestry.origins_of(name) for name, origin in origins.items()},
            bases={origin: self._ancestry.bases_of(name) for name, origin in origins.items()},
        )


def _names_to_give(wanted: tuple[str, ...], present: Collection[str]) -> Collection[str]:
    """Returns the names wanted, or all if none is. Where one is missing, the error's hint needs all the others."""
    return wanted if wanted and all(name in present for name in wanted) else present
