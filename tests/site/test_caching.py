"""A build that finds the cache stale starts over once."""

import pytest

from calcbook.diagnostics import CalcError
from calcbook.project.cache.store import Store
from calcbook.project.project import StaleCacheError
from calcbook.site.caching import retry_if_stale


def test_a_stale_cache_is_emptied_before_the_second_try(tmp_path):
    def build():
        found.append(store.get("slot", "key", bytes))
        if found[-1]:
            raise StaleCacheError("dice.md")

    store, found = Store(tmp_path / "cache"), []
    store.put("slot", "key", b"old", bytes)
    retry_if_stale(store, build)
    assert found == [b"old", None]


def test_a_cache_that_is_stale_twice_is_an_error_and_is_left_empty(tmp_path):
    def build():
        store.put("slot", "key", b"old", bytes)
        raise StaleCacheError("dice.md")

    store = Store(tmp_path / "cache")
    with pytest.raises(CalcError, match=r"dice\.md gave other results than the cache had"):
        retry_if_stale(store, build)
    assert store.get("slot", "key", bytes) is None
