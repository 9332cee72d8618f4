"""The cache's storage: one file for each slot, and what has been decoded from it in memory.

It lies in the user's cache folder and not in the project, so a project that someone sends cannot bring a forged one.
"""

import hashlib
import io
import os
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import Any, TypeVar, cast

from msgspec import DecodeError

from calcbook import __version__
from calcbook.diagnostics import CalcError
from calcbook.project.cache.packing import UnstorableError
from calcbook.project.writing import write_whole

FOLDER_VARIABLE = "CALCBOOK_CACHE"
# What reading an entry may raise, where it is not what it should be.
BAD_ENTRY = (DecodeError, ValueError, TypeError, LookupError, RecursionError)
_KEPT_SECONDS = 30 * 86_400
_Item = TypeVar("_Item")


def _as_bytes(part: object) -> bytes:
    if isinstance(part, bytes):
        return part
    return (part if isinstance(part, str) else repr(part)).encode(errors="surrogatepass")


def key_of(*parts: object) -> str:
    """Returns a digest of the parts, which are text, bytes, or values whose `repr` tells all about them."""
    digest = hashlib.sha256()
    for part in parts:
        content = _as_bytes(part)
        digest.update(b"%d:" % len(content))
        digest.update(content)
    return digest.hexdigest()


@cache
def _fingerprint() -> str:
    """Returns a digest of our own code, and of which packages are installed beside it.

    It goes by content and not by time, so that a cache outlasts the fresh install of each run in CI.
    """
    folders = [folder for folder in sys.path if folder.endswith("-packages")]
    installed = sorted(entry.name for folder in folders for entry in _entries(folder) if entry.name.endswith("-info"))
    return key_of(__version__, sys.version, installed, *_contents(str(Path(__file__).parents[2])))


def _entries(folder: str) -> list[os.DirEntry[str]]:
    with suppress(OSError), os.scandir(folder) as entries:
        return sorted(entries, key=attrgetter("name"))
    return []


def _contents(folder: str) -> Iterator[str | bytes]:
    for entry in _entries(folder):
        if entry.name != "__pycache__":
            yield entry.name
            if entry.is_dir():
                yield from _contents(entry.path)
            else:
                with io.FileIO(entry) as file:
                    yield file.readall()


def folder_for(root: Path) -> Path | None:
    """Returns the folder of the cache of the project at `root`, or None for a user who has no place for one."""
    base = os.environ.get(FOLDER_VARIABLE) or _users_folder()
    return Path(base, f"project-{key_of(str(root))[:20]}") if base else None


def _users_folder() -> str:
    """Returns "" for a user without a home, as in some containers. A relative path might lie within the project."""
    import platformdirs

    with suppress(RuntimeError):
        if Path(folder := platformdirs.user_cache_dir("calcbook", appauthor=False)).is_absolute():
            return folder
    return ""


class Store:
    """A cache with one item in each slot, which is good for one key. Without a `folder` it uses memory alone."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder
        self._memory: dict[str, tuple[str, Any]] = {}

    def _file(self, slot: str) -> Path:
        assert self.folder is not None
        return self.folder / key_of(slot)[:32]

    def get(self, slot: str, key: str, decode: Callable[[bytes], _Item]) -> _Item | None:
        """Returns the item in a slot, or None unless it is whole and was stored under this key."""
        kept_key, item = self._memory.get(slot, ("", None))
        if kept_key == key:
            return cast(_Item, item)
        if self.folder is None:
            return None
        try:
            seal, _, content = self._file(slot).read_bytes().partition(b"\n")
            if seal != _seal(slot, key, content):
                return None
            decoded = decode(content)
        except (OSError, *BAD_ENTRY):
            return None
        self._memory[slot] = key, decoded
        return decoded

    def put(self, slot: str, key: str, item: _Item, encode: Callable[[_Item], bytes]) -> None:
        """Stores an item. A folder that cannot be written only makes the next build slower."""
        self._memory[slot] = key, item
        if self.folder is None:
            return
        with suppress(OSError, CalcError, UnstorableError):
            content = encode(item)
            self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            write_whole(self._file(slot), _seal(slot, key, content) + b"\n" + content)

    def clear(self) -> None:
        self._memory.clear()
        if self.folder is not None:
            shutil.rmtree(self.folder, ignore_errors=True)

    def prune(self) -> None:
        """Removes what was written a month ago or more, in this project and in others. It looks once a day."""
        if self.folder is None:
            return
        mark, now = self.folder.parent / "pruned", time.time()
        with suppress(OSError):
            if mark.exists() and now - mark.stat().st_mtime < 86_400:
                return
            mark.touch()
            for folder in self.folder.parent.glob("project-" + "[0-9a-f]" * 20):
                for file in folder.iterdir():
                    if now - file.stat().st_mtime > _KEPT_SECONDS:
                        file.unlink()
                with suppress(OSError):
                    folder.rmdir()


def _seal(slot: str, key: str, content: bytes) -> bytes:
    """Returns the first line of an entry's file, which ties its content to its slot, its key and our code."""
    return key_of(_fingerprint(), slot, key, content).encode()
