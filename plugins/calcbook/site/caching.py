"""How a build opens the cache, and starts over when the cache proves to be stale."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from calcbook.config.settings import Settings
from calcbook.diagnostics import CalcError
from calcbook.project.cache.store import Store, folder_for
from calcbook.project.project import StaleCacheError


def store_for(settings: Settings, previous: Store | None) -> Store:
    """Returns the project's store. A preview keeps its `previous` one, with all that is in memory there."""
    if not settings.cache:
        return Store()
    folder = folder_for(settings.root)
    return previous if previous is not None and previous.folder == folder else Store(folder)


def retry_if_stale(store: Store, build: Callable[[], None]) -> None:
    """Runs a build, and runs it again on an empty cache if a calc gave other results than the cache had."""
    try:
        build()
    except StaleCacheError:
        store.clear()
        with failing_if_stale(store):
            build()


@contextmanager
def failing_if_stale(
    store: Store, than: str = "the cache had, which is now empty: build again", hint: str = ""
) -> Iterator[None]:
    """Empties a stale cache and raises `CalcError`, where it is too late to start over."""
    try:
        yield
    except StaleCacheError as calc:
        store.clear()
        raise CalcError(f"{calc} gave other results than {than}", hint) from calc
