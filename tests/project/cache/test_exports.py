"""Every kind of value and of expression comes back from the cache exactly. The examples are made from the unions."""

import struct
from collections.abc import Mapping
from fractions import Fraction
from numbers import Rational
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np
import pytest
from msgspec import Struct, msgpack

from calcbook.engine.origins import Origin
from calcbook.engine.values import Binding, OwnFunction, Quantity, Value
from calcbook.project.cache.ancestry import Ancestry
from calcbook.project.cache.exports import Export, pack_export, unpack_export
from calcbook.project.cache.packing import pack, unpack
from calcbook.project.summary import Summary
from calcbook.revisions.snapshot import Snapshot
from calcbook.syntax.tree import Expr, Name
from calcbook.units.own import own_unit, spelling
from calcbook.units.unit import NO_UNIT, Unit, named, unit_of

CELLS = [
    *(0.1 + 0.2, -0.0, 5e-324, float("nan"), float("-inf"), 3, True, None, "W12×26"),
    *(np.float64(0.1), np.True_, np.array(2.5), np.array([0.1, np.nan]), np.array([True, False]), np.arange(3)),
    *(np.arange(6.0).reshape(2, 3).T, np.empty((0, 3)), np.array([["é", 0.1]], dtype=object)),
]
LEAVES = {
    str: "é",
    int: -7,
    float: 0.1 + 0.2,
    bool: True,
    bytes: b"\0\xff",
    NoneType: None,
    Rational: Fraction(-2, 3),
    Unit: unit_of([("kip", 1), ("in", Fraction(-3, 2))]),
    Any: np.array([0.1, 0.2]),
}
ORIGIN = Origin("01", "f", "01.md", 3, "def-f")


def example(kind, depth=3):
    """An instance of a type with all its fields set, and nothing left at None or empty down to `depth`."""
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        return None if depth < 0 and NoneType in arguments else example(arguments[0], depth)
    if origin is Literal:
        return arguments[-1]
    if origin is tuple and arguments[-1] is not ...:
        return tuple(example(argument, depth) for argument in arguments)
    if origin in (tuple, list, frozenset):
        return origin([example(arguments[0], depth)] if depth >= 0 else [])
    if origin in (dict, Mapping):
        return {"key": example(arguments[1], depth)} if depth >= 0 else {}
    if kind in LEAVES:
        return LEAVES[kind]
    return kind(**{name: example(hint, depth - 1) for name, hint in get_type_hints(kind).items() if name[0] != "_"})


def exactly(data):
    """All that there is to tell of some data, with its types and the bits of its floats. A unit is one object."""
    if isinstance(data, np.ndarray):
        return type(data), data.dtype, data.shape, data.flags.writeable, exactly(data.tolist())
    if isinstance(data, Struct):
        return type(data), [exactly(getattr(data, name)) for name in data.__struct_fields__]
    if isinstance(data, tuple | list):
        return type(data), list(map(exactly, data))
    if isinstance(data, Mapping):
        return [(name, exactly(item)) for name, item in data.items()]
    return type(data), struct.pack("d", data) if isinstance(data, float) else data


def assert_comes_back(binding):
    export = Export(binding, (ORIGIN,))
    assert exactly(unpack_export(pack_export(export))) == exactly(export)


@pytest.mark.parametrize("kind", get_args(Value), ids=lambda kind: kind.__name__)
def test_every_kind_of_value(kind):
    assert_comes_back(Binding(example(kind)))


@pytest.mark.parametrize("kind", get_args(Expr), ids=lambda kind: kind.__name__)
def test_every_kind_of_expression(kind):
    assert_comes_back(Binding(OwnFunction("f", ("x",), example(kind), ORIGIN)))


def test_every_field_of_a_binding():
    assert_comes_back(example(Binding))


@pytest.mark.parametrize("cells", CELLS, ids=repr)
def test_every_form_of_cells(cells):
    assert_comes_back(Binding(Quantity(cells, unit=NO_UNIT)))


@pytest.mark.parametrize("kind", [Summary, Ancestry, Snapshot])
def test_every_field_of_what_else_is_kept(kind):
    kept = example(kind, depth=5)
    assert exactly(unpack(pack(kept), kind)) == exactly(kept)


def test_a_projects_own_unit_is_told_from_the_built_in_one_that_it_hides():
    own = own_unit("kip", 1000.0, named("N"), "a kip of our own")
    binding = Binding(Quantity(1.0, unit=unit_of([(own, 1)]), operands=(named("kip"),)))
    with spelling((own,)):
        assert_comes_back(binding)
    assert unpack_export(pack_export(Export(binding))) is None


@pytest.mark.parametrize(
    "value",
    [
        {"type": "Popen", "args": "true"},
        {"type": "Quantity", "magnitude": 1.0, "unit": "kip"},
        {"type": "Quantity", "magnitude": 1.0, "angle": 0.5},
        {"type": "Quantity", "magnitude": msgpack.Ext(99, b"")},
        {"type": "Quantity", "magnitude": msgpack.Ext(1, pack(["|O", [1], b"12345678"]))},
        {"type": "Quantity", "magnitude": msgpack.Ext(1, pack(["<f8", [2], b"12345678"]))},
    ],
    ids=["another class", "text for a unit", "a float for a power", "another extension", "pointers", "too few cells"],
)
def test_what_is_not_a_value_is_a_miss(value):
    assert unpack_export(pack({"binding": {"value": {"type": "Quantity", "magnitude": 1.0}}})) is not None
    assert unpack_export(pack({"binding": {"value": value}})) is None


def test_a_value_that_would_be_too_large_is_not_stored():
    function = OwnFunction("f", (), Name("x"), ORIGIN)
    for _ in range(60):  # Written out, it would be 2^60 functions.
        function = OwnFunction("f", (), Name("x"), ORIGIN, captured=dict.fromkeys("gh", Binding(function)))
    assert [pack_export(Export(Binding(value))) for value in (function, Quantity(np.ones(60_000)))] == [b"", b""]
    assert unpack_export(b"") is None
