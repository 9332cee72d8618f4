"""What the cache keeps of a calc: its summary, what it exports, and what it was computed from."""

import os
from functools import cached_property
from typing import Any, NamedTuple

from msgspec import Struct, field
from msgspec.structs import astuple

from calcbook.engine.values import Binding, Function, Origin
from calcbook.project.cache.ancestry import Ancestry, ancestry_of
from calcbook.project.cache.codec import Encoder, decode
from calcbook.project.cache.packing import UnstorableError, pack, unpack
from calcbook.project.entries import Appearance, Entry, Judged, PlacedPassage
from calcbook.project.summary import Pointer, Summary
from calcbook.records.lineage import captured_by
from calcbook.records.model import Calc, Exports


class Need(NamedTuple):
    """An import: these `names` of a calc, or all if there are none, and the digest that they had."""

    calc: str
    names: tuple[str, ...]
    is_template: bool
    digest: str


class Saved(Struct, dict=True):
    """`stamp` stands for all that went into the calc. `calc` is there if this process has run it."""

    stamp: str
    needs: tuple[Need, ...]
    summary: Summary
    calc: Calc | None = None
    stored: dict[str, bytes] = field(default_factory=dict)
    stored_ancestry: Ancestry | None = None

    @cached_property
    def ancestry(self) -> Ancestry:
        return self.stored_ancestry or ancestry_of(self.calc)

    @cached_property
    def encoded(self) -> dict[str, bytes]:
        """Each export packed, or empty for one that is too large."""
        if self.calc is None:
            return self.stored
        return {name: _encoded(binding, self.calc) for name, binding in self.calc.names.items()}

    @cached_property
    def identity(self) -> str:
        """A calc with errors has no stamp, and is like no other."""
        return self.stamp or os.urandom(16).hex()

    def digest_parts(self, names: tuple[str, ...]) -> list[object]:
        """What an import of these names rests on. Where a name is missing, the error's hint rests on all the others."""
        is_whole = bool(names) and all(name in self.encoded for name in names)
        wanted = names if is_whole else tuple(self.encoded)
        return [
            self.summary.id,
            sorted(self.summary.broken),
            *[(name, self.encoded[name] or self.identity, self.ancestry.of(name)) for name in wanted],
            *[self.ancestry.bases_of(name) for name in wanted],
        ]

    def exports(self, names: tuple[str, ...]) -> Exports | None:
        """None if the calc must run to give them."""
        is_whole = bool(names) and all(name in (self.calc.names if self.calc else self.stored) for name in names)
        if self.calc is not None:
            pairs = {
                name: _exported(self.calc.names[name], self.calc) for name in (names if is_whole else self.calc.names)
            }
        else:
            packed = {name: self.stored[name] for name in (names if is_whole else self.stored)}
            if not all(packed.values()):
                return None
            pairs = {name: decode(unpack(each)) for name, each in packed.items()}
        superseded = frozenset(origin for _, stale in pairs.values() for origin in stale)
        bindings = {name: pair[0] for name, pair in pairs.items()}
        lineage = {
            each.origin: tuple(
                Origin(calc, its, file, 0, "", key=key) for calc, its, file, key in self.ancestry.of(name)
            )
            for name, each in bindings.items()
            if each.origin
        }
        bases = {each.origin: self.ancestry.bases_of(name) for name, each in bindings.items() if each.origin}
        return Exports(self.summary.id, bindings, self.summary.broken, superseded, lineage, bases)


def _exported(binding: Binding, calc: Calc) -> tuple[Binding, tuple[Origin, ...]]:
    """A binding as another calc gets it, and those of a function's values that were since redefined."""
    if isinstance(binding.value, Function):
        held = [each.origin for _, each in captured_by(binding, set()) if each.origin in calc.superseded]
        return binding, tuple(origin for origin in held if origin)
    origin = binding.origin
    if origin is None or not origin.line:
        return binding, ()
    lineless = Origin(
        origin.calc, origin.name, origin.file, 0, origin.anchor, origin.title, origin.description, origin.key
    )
    return Binding(binding.value, lineless, binding.typed, binding.precision, binding.fault), ()


def _encoded(binding: Binding, calc: Calc) -> bytes:
    try:
        return pack(Encoder().of(_exported(binding, calc)))
    except (UnstorableError, RecursionError):
        return b""


def summary_data(summary: Summary) -> list[Any]:
    targets = {name: list(map(astuple, held)) for name, held in summary.targets.items()}
    diagnostics = [Encoder().of(each) for each in summary.diagnostics]
    plain = [summary.id, summary.title, summary.is_calc, summary.imports, summary.entries, summary.checks, targets]
    return [
        *plain,
        sorted(summary.broken),
        summary.pointers,
        summary.passages,
        diagnostics,
        summary.files,
        summary.results,
    ]


def summary_from(data: list[Any]) -> Summary:
    calc, title, is_calc, imports, entries, checks, targets, broken, pointers, passages, diagnostics, *rest = data
    return Summary(
        calc,
        title,
        is_calc,
        tuple(imports),
        tuple(map(_entry_from, entries)),
        tuple(map(Judged._make, checks)),
        {name: tuple(Origin(*each) for each in held) for name, held in targets.items()},
        frozenset(broken),
        tuple(map(Pointer._make, pointers)),
        tuple(map(PlacedPassage._make, passages)),
        tuple(map(decode, diagnostics)),
        *rest,
    )


def _entry_from(data: list[Any]) -> Entry:
    *plain, numbers, content, uses, scope, in_prose, (options, labels, working, digest) = data
    appearance = Appearance(tuple(map(tuple, options)), tuple(map(tuple, labels)), working, digest)
    return Entry._make([*plain, tuple(numbers), content, tuple(map(tuple, uses)), scope, in_prose, appearance])


def to_bytes(saved: Saved) -> bytes:
    return pack([saved.stamp, saved.needs, summary_data(saved.summary), saved.encoded, saved.ancestry])


def from_bytes(content: bytes) -> Saved:
    stamp, needs, summary, stored, ancestry = unpack(content)
    wanted = tuple(Need(calc, tuple(names), is_template, digest) for calc, names, is_template, digest in needs)
    return Saved(stamp, wanted, summary_from(summary), None, stored, Ancestry(*ancestry))
