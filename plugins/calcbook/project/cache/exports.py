"""A value as one calc hands it to another, and as bytes from which it comes back exactly.

msgspec reads values and expressions by their annotations. Hooks here add what it does not know: NumPy's arrays and
numbers, units and fractions.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from enum import IntEnum
from fractions import Fraction
from functools import lru_cache
from typing import Any, assert_never

import numpy as np
from msgspec import Struct, msgpack
from msgspec.structs import replace

from calcbook.diagnostics import NOWHERE
from calcbook.engine.deferring import Deferred
from calcbook.engine.origins import Origin
from calcbook.engine.values import Binding, Fields, Function, Job, OwnFunction, Quantity, Routine, Text, Truth, Value
from calcbook.project.cache.packing import UnstorableError, as_plain, pack, unpack
from calcbook.project.cache.store import BAD_ENTRY
from calcbook.records.calc import Calc
from calcbook.records.lineage import captured_by
from calcbook.syntax import tree
from calcbook.units.own import own_names
from calcbook.units.table import OwnName
from calcbook.units.unit import Unit, unit_of

_MOST_PARTS = 50_000  # In one value. Past that, running its calc again is as quick as storing it.
_BYTES_IN_A_PART = 20


class Export(Struct, frozen=True, eq=False):
    """What another calc gets for a name. `superseded` are the values that a function holds and that were redefined."""

    binding: Binding
    superseded: tuple[Origin, ...] = ()


def export_of(calc: Calc, name: str) -> Export:
    """Returns what a calc exports under a name.

    Only a function keeps its place in the file, which its errors need. So no other value changes when prose is added.
    """
    binding = calc.names[name]
    if isinstance(binding.value, Function):
        origins = (captured.origin for _, captured in captured_by(binding, set()))
        return Export(binding, tuple(origin for origin in origins if origin and origin in calc.superseded))
    origin = binding.origin and replace(binding.origin, line=0)
    return Export(replace(binding, origin=origin, typed=binding.typed and _without_places(binding.typed)))


def _without_places(node: tree.Expr) -> tree.Expr:
    node = replace(tree.map_children(node, _without_places), span=NOWHERE)
    return replace(node, words=()) if isinstance(node, tree.Literal) else node


def pack_export(export: Export) -> bytes:
    """Returns an export as bytes, or b"" if it is too large to be worth storing."""
    with suppress(UnstorableError, RecursionError):
        if _count_parts(export.binding.value, {}) <= _MOST_PARTS:
            return pack(export, _ENCODER)
    return b""


def unpack_export(content: bytes) -> Export | None:
    """Returns the export, or None if it was not stored or cannot be read. The project's own units must be in force."""
    try:
        return msgpack.decode(content, type=Export, ext_hook=_decode_extension)
    except BAD_ENTRY:
        return None


def _count_parts(value: Value, counted: dict[int, int]) -> int:
    """Returns the size of a value as it would be written, with a function repeated wherever another holds it."""
    match value:
        case Quantity() | Text() | Truth():
            rows = value.taken_from
            return math.prod(value.shape) + (len(rows.numbers) * (1 + len(rows.labels)) if rows else 0)
        case Fields():
            return sum(_count_parts(member.value, counted) + len(member.texts) for member in value.members.values())
        case Job():
            return sum(map(len, value.files.values())) // _BYTES_IN_A_PART
        case Routine():
            return 1
        case OwnFunction():
            if id(value) not in counted:
                captured = sum(_count_parts(binding.value, counted) for binding in value.captured.values())
                counted[id(value)] = len(tree.walk(value.body)) + captured
            return counted[id(value)]
        case _:
            assert_never(value)


class _Extension(IntEnum):
    """The codes of our additions to MessagePack."""

    ARRAY = 1
    NUMPY_SCALAR = 2
    UNIT = 3
    FRACTION = 4


def _encode_extension(data: Any) -> Any:
    match data:
        case Unit():
            return _encode_unit(data)
        case np.ndarray():
            return msgpack.Ext(_Extension.ARRAY.value, _pack_array(data))
        case Deferred():
            return _encode_extension(data.result())
        case np.floating() | np.bool_():  # They do not act as Python's do: `~True` is -2.
            return msgpack.Ext(_Extension.NUMPY_SCALAR.value, _pack_array(np.asarray(data)))
        case Fraction():
            return msgpack.Ext(_Extension.FRACTION.value, str(data).encode())
        case Mapping():
            return dict(data)
        case _:
            return as_plain(data)


_ENCODER = msgpack.Encoder(enc_hook=_encode_extension)


def _decode_extension(code: int, content: memoryview) -> Any:
    match extension := _Extension(code):
        case _Extension.ARRAY:
            return _unpack_array(bytes(content))
        case _Extension.NUMPY_SCALAR:
            return _unpack_array(bytes(content))[()]
        case _Extension.UNIT:
            return _unpack_unit(bytes(content))
        case _Extension.FRACTION:
            return Fraction(bytes(content).decode())
        case _:
            assert_never(extension)


def _pack_array(array: np.ndarray) -> bytes:
    """Packs numbers as their own bytes, and an array of labels, which are texts or numbers, as a list."""
    cells = array.ravel().tolist() if array.dtype == object else array.tobytes()
    return pack((array.dtype.str, array.shape, cells))


def _unpack_array(content: bytes) -> np.ndarray:
    dtype, shape, cells = unpack(content, tuple[str, tuple[int, ...], bytes | list[str | float]])
    flat = np.frombuffer(cells, dtype).copy() if isinstance(cells, bytes) else np.array(cells, dtype=object)
    return flat.reshape(shape)


@lru_cache(maxsize=1024)  # A calc has few units, and each of its values has some.
def _encode_unit(unit: Unit) -> msgpack.Ext:
    factors = [(name, isinstance(name, OwnName), str(power)) for name, power in unit.factors]
    return msgpack.Ext(_Extension.UNIT.value, pack(factors))


def _unpack_unit(content: bytes) -> Unit:
    own = {str(name): name for name in own_names()}
    factors = unpack(content, list[tuple[str, bool, str]])
    return unit_of((own[name] if is_own else name, Fraction(power)) for name, is_own, power in factors)
