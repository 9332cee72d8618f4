"""Typed data as MessagePack, which keeps every float exactly and takes a fifth of the time of JSON.

What is read back is checked against the type that is asked for, and a file can name no other class to be made.
"""

from typing import Any, TypeVar

import numpy as np
from msgspec import msgpack

_Data = TypeVar("_Data")


class UnstorableError(Exception):
    """The data is too large, or has what MessagePack cannot hold: an integer past 64 bits, or text not in Unicode."""


def as_plain(data: Any) -> Any:
    """Returns Python's own form of a kind of text, or of one of NumPy's numbers."""
    if isinstance(data, str):
        return str.__str__(data)
    if isinstance(data, np.generic):
        return data.item()
    raise TypeError(f"the cache cannot hold a {type(data).__name__}")


_PLAIN = msgpack.Encoder(enc_hook=as_plain)


def pack(data: object, encoder: msgpack.Encoder = _PLAIN) -> bytes:
    try:
        return encoder.encode(data)
    except (OverflowError, UnicodeError, RecursionError) as problem:
        raise UnstorableError from problem


def unpack(content: bytes, kind: type[_Data]) -> _Data:
    """Returns the data as this type, or raises `msgspec.DecodeError`."""
    return msgpack.decode(content, type=kind)
