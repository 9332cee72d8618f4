"""Lays out many documents at once, each in a process of its own."""

import gc
import multiprocessing
from collections.abc import Iterator, Mapping
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor, as_completed
from contextlib import suppress
from typing import TypeVar

from calcbook.diagnostics import CalcError
from calcbook.project import processes
from calcbook.project.collecting import without_collecting
from calcbook.render.pdf.sheets import Job, Sheets

_WORTH_SHARING = 400_000  # Characters of HTML. Less is done before the workers would have started.
_SWEPT_AFTER = 500_000
_unswept: list[int] = []
_Name = TypeVar("_Name")


def attempt(job: Job) -> Sheets | CalcError:
    from calcbook.render.pdf.typesetting import typeset

    _sweep(len(job.html))
    try:
        with without_collecting():
            return typeset(job)
    except CalcError as fault:
        return fault
    except RecursionError:
        return CalcError("this page's HTML or one of its drawings is nested too deeply to print")


def _sweep(size: int) -> None:
    """A layout is full of cycles, which only a full collection frees. That takes time, so several wait for one."""
    if sum(_unswept) > _SWEPT_AFTER:
        _unswept.clear()
        gc.collect()
    _unswept.append(size)


def typeset_all(jobs: Mapping[_Name, Job]) -> Iterator[tuple[_Name, Sheets | CalcError]]:
    """In the order in which they finish."""
    waiting = dict(sorted(jobs.items(), key=lambda each: -len(each[1].html)))
    count = min(processes.cores(), len(jobs))
    if count > 1 and sum(len(job.html) for job in list(waiting.values())[1:]) > _WORTH_SHARING:
        # Forking is not safe once Typst has started its threads. Where no process can start, this one does the work.
        with suppress(BrokenExecutor, OSError, NotImplementedError):
            spawning = multiprocessing.get_context("spawn")
            pool = ProcessPoolExecutor(count, spawning, processes.start_worker)
            try:
                with processes.interrupts_deferred():
                    names = {pool.submit(attempt, job): name for name, job in waiting.items()}
                for future in as_completed(names):
                    yield names[future], future.result()
                    del waiting[names.pop(future)]
            finally:
                pool.shutdown(cancel_futures=True)
    for name, job in reversed(waiting.items()):  # The largest is last, and need not be swept.
        yield name, attempt(job)
