"""What the worker processes of a build have in common."""

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_MOST_WORKERS = 8  # One that lays out PDFs takes some 200 MB.


def start_worker() -> None:
    """Sets a worker to ignore Ctrl+C, which is for the build to act on, and to end if the build is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_the_build, daemon=True).start()


def _end_with_the_build() -> None:
    import multiprocessing

    if (build := multiprocessing.parent_process()) is not None:
        build.join()
        os._exit(1)


@contextmanager
def interrupts_deferred() -> Iterator[None]:
    """Holds back Ctrl+C. A worker that is started meanwhile inherits this, and so ignores it while it loads."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def cores() -> int:
    """Returns how many processes are worth running at once."""
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(usable, _MOST_WORKERS)
