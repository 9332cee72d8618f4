"""Writes values as plain data, and reads them back exactly. Only the classes listed here can be made from a file."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache, lru_cache
from typing import Any

import numpy as np
from msgspec import Struct

from calcbook.data.model import Total
from calcbook.diagnostics import Diagnostic, Mark, Span
from calcbook.engine import values
from calcbook.project.cache.packing import UnstorableError
from calcbook.syntax import tree
from calcbook.units.digits import Precision
from calcbook.units.dimension import Dimension, whole
from calcbook.units.own import spellings
from calcbook.units.unit import Unit, unit_of

_LARGEST = 50_000  # Parts in one value. Past that, running its calc again is as quick as storing it.
_CLASSES: dict[str, Any] = {
    each.__name__ + "'" * (module is tree): each
    for module in (values, tree)
    for each in vars(module).values()
    if isinstance(each, type) and each.__module__ == module.__name__ and issubclass(each, Struct | tuple)
} | {each.__name__: each for each in (Precision, Dimension, Span, Diagnostic, Mark, Total)}
_TAGS = {kind: tag for tag, kind in _CLASSES.items()}
_PLAIN = frozenset({str, int, float, bool, type(None)})
_SHARED = frozenset({Unit, Dimension, Precision})
_FUNCTIONS = (values.OwnFunction, values.Routine)


@cache
def _fields(kind: Any, with_places: bool) -> tuple[str, ...]:
    names = kind.__struct_fields__ if issubclass(kind, Struct) else kind.__match_args__
    return tuple(name for name in names if with_places or name not in ("span", "words"))


class Encoder:
    """Where in its file a literal stood matters only within a function, so that an edit above it changes nothing."""

    def __init__(self) -> None:
        self.parts = 0

    def of(self, held: Any, with_places: bool = False) -> Any:
        kind: Any = type(held)
        if kind in _PLAIN:
            return held
        if kind in _SHARED:
            return _shared(held)
        self.parts += len(held) if kind is tuple else 1
        if self.parts > _LARGEST:
            raise UnstorableError
        if kind in _TAGS:
            with_places = with_places or kind in _FUNCTIONS
            tag, parts = _TAGS[kind], [getattr(held, name) for name in _fields(kind, with_places)]
        elif kind is tuple:
            tag, parts = "()", held
        else:
            return self._rare(held, with_places)
        return [tag, *[each if type(each) in _PLAIN else self.of(each, with_places) for each in parts]]

    def _rare(self, held: Any, with_places: bool) -> Any:
        if isinstance(held, Fraction):
            return ["/", held.numerator, held.denominator]
        if isinstance(held, Mapping):
            return ["{}", *[part for name, each in held.items() for part in (name, self.of(each, with_places))]]
        if not isinstance(held, bytes) and isinstance(held, np.generic):
            return held.item()
        self.parts += len(held) // 20 if isinstance(held, bytes) else held.size
        if self.parts > _LARGEST:
            raise UnstorableError
        return held if isinstance(held, bytes) else ["array", held.dtype.kind, held.tolist()]


@lru_cache(maxsize=1024, typed=True)
def _shared(held: Unit | Dimension | Precision) -> list[Any]:
    """A calc has few of these, and each of its values has some."""
    if isinstance(held, Precision):
        return ["Precision", held.digits, held.decimals]
    if isinstance(held, Dimension):
        return ["Dimension", *[Encoder().of(whole(each)) for each in held]]
    return ["unit", *[part for name, power in held.factors for part in (name, Encoder().of(power))]]


def decode(data: Any) -> Any:
    if type(data) is not list:
        return data
    tag = data[0]
    if tag == "array":
        return np.array(data[2], dtype={"f": float, "b": bool, "O": object, "i": np.int64}[data[1]])
    parts = [decode(each) for each in data[1:]]
    if tag in _CLASSES:
        kind = _CLASSES[tag]
        names = _fields(kind, len(parts) == len(_fields(kind, True)))
        return kind(**dict(zip(names, parts, strict=True)))
    if tag in ("unit", "{}"):
        pairs = zip(parts[::2], parts[1::2], strict=True)
        return unit_of((spellings()[name][0][0], power) for name, power in pairs) if tag == "unit" else dict(pairs)
    return Fraction(*parts) if tag == "/" else tuple(parts)
