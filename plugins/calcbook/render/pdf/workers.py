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
_COLLECTED_AFTER = 500_000  # Characters of HTML.
_uncollected_sizes: list[int] = []
_Name = TypeVar("_Name")


def _try_typeset(job: Job) -> Sheets | CalcError:
    """Returns a job's sheets, or its error, which then stops no other job."""
    from calcbook.render.pdf.typesetting import typeset

    _collect_if_due(len(job.html))
    try:
        with without_collecting():
            return typeset(job)
    except CalcError as fault:
        return fault
    except RecursionError:
        return CalcError("this page's HTML or one of its drawings is nested too deeply to print")


def _collect_if_due(size: int) -> None:
    """Frees earlier layouts, once there are enough of them to be worth the full collection that their cycles need."""
    if sum(_uncollected_sizes) > _COLLECTED_AFTER:
        _uncollected_sizes.clear()
        gc.collect()
    _uncollected_sizes.append(size)


def typeset_all(jobs: Mapping[_Name, Job]) -> Iterator[tuple[_Name, Sheets | CalcError]]:
    """Yields the name and the outcome of each job, in the order in which they finish."""
    waiting = dict(sorted(jobs.items(), key=lambda named: -len(named[1].html)))
    count = min(processes.cores(), len(jobs))
    besides_largest = list(waiting.values())[1:]
    if count > 1 and sum(len(job.html) for job in besides_largest) > _WORTH_SHARING:
        # Forking is not safe once Typst has started its threads. Where no process can start, this one does the work.
        with suppress(BrokenExecutor, OSError, NotImplementedError):
            spawning = multiprocessing.get_context("spawn")
            pool = ProcessPoolExecutor(count, spawning, processes.start_worker)
            try:
                with processes.interrupts_deferred():
                    names = {pool.submit(_try_typeset, job): name for name, job in waiting.items()}
                for future in as_completed(names):
                    yield names[future], future.result()
                    del waiting[names.pop(future)]
            finally:
                pool.shutdown(cancel_futures=True)
    for name, job in reversed(waiting.items()):  # The largest is last, so that nothing waits for it to be freed.
        yield name, _try_typeset(job)
