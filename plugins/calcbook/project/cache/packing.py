"""Plain data as MessagePack, which keeps every float exactly and takes a fifth of the time of JSON."""

from typing import Any

from msgspec import msgpack


class UnstorableError(Exception):
    """It is not worth storing, or cannot be: an integer past 64 bits, or a file name that is not Unicode."""


def _plain(held: Any) -> Any:
    """A kind of text, or one of NumPy's numbers."""
    return str.__str__(held) if isinstance(held, str) else held.item()


def pack(data: object) -> bytes:
    try:
        return msgpack.encode(data, enc_hook=_plain)
    except (OverflowError, UnicodeError) as problem:
        raise UnstorableError from problem


def unpack(content: bytes) -> Any:
    """Tuples come back as lists."""
    return msgpack.decode(content)
