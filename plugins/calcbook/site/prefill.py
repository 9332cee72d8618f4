"""Fills a cold cache on all cores, before a build that then goes as usual.

The processes share nothing but the cache, and the build checks each entry as it checks any. So whatever goes wrong
here costs time and nothing else.
"""

import sys
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import accumulate
from pathlib import Path

from calcbook.config.settings import Settings
from calcbook.diagnostics import errors_in
from calcbook.document.page_context import PageContext
from calcbook.project import processes
from calcbook.project.cache.store import Store
from calcbook.project.collecting import without_collecting
from calcbook.project.project import Project
from calcbook.project.urls import link_to_url
from calcbook.render.html.pages import is_stored_for_screen, prepared_page
from calcbook.site.pages import HOMES
from calcbook.site.progress import ProgressLine

_WORTH_A_PROCESS = 40_000  # Characters of calcs. Less is computed before another process would be of use.


def prefill_cache(settings: Settings, pages: Sequence[Path], urls: Mapping[Path, str], store: Store) -> None:
    """Computes and prepares the pages that the store lacks, if they are enough for several processes.

    `urls` are those of the site's files. With `pdf` on in the settings, pages are made ready for print too.
    """
    if store.folder is None or processes.cores() < 2:
        return
    project = Project(settings, pages, store)
    lacking = [page for page in pages if page.name not in HOMES and not is_stored_for_screen(project, page)]
    shares = _share_out(project, lacking)
    if len(shares) < 2:
        return
    import multiprocessing

    can_fork = sys.platform == "linux" and threading.active_count() == 1 and "typst" not in sys.modules
    context = multiprocessing.get_context("fork") if can_fork else multiprocessing.get_context("spawn")
    workers = []
    try:
        with suppress(Exception), processes.interrupts_deferred():
            for share in shares[1:]:
                arguments = settings, pages, urls, store.folder, share
                worker = context.Process(target=_run_worker, args=arguments, daemon=True)
                worker.start()
                workers.append(worker)
        _fill(project, urls, shares[0], ProgressLine())
        for worker in workers:
            worker.join()
    finally:
        for worker in workers:
            worker.kill()


def _share_out(project: Project, pages: list[Path]) -> list[list[Path]]:
    """Splits the pages into a share for each process, of about the same length of text.

    Neighbours stay together, since they are the likeliest to import from each other.
    """
    lengths = [len(project.catalogue.identified(page).source.text) for page in pages]
    total = sum(lengths)
    count = min(processes.cores(), len(pages), total // _WORTH_A_PROCESS)
    if count < 2:
        return [pages]
    shares: list[list[Path]] = [[] for _ in range(count)]
    for page, end in zip(pages, accumulate(lengths), strict=True):
        shares[max(end - 1, 0) * count // total].append(page)
    return shares


def _run_worker(
    settings: Settings, pages: Sequence[Path], urls: Mapping[Path, str], folder: Path, share: list[Path]
) -> None:
    processes.start_worker()
    _fill(Project(settings, pages, Store(folder)), urls, share)


def _fill(project: Project, urls: Mapping[Path, str], share: list[Path], progress: ProgressLine | None = None) -> None:
    """Computes and prepares these pages, which leaves them in the cache."""
    from calcbook.render.pdf.documents import Documents

    project.runs_code = False  # A calc with code then has errors, is not stored, and so runs once: in the build.
    with without_collecting():
        for count, page in enumerate(share, 1):
            with suppress(Exception):
                summary = project.summary(page)
                if not errors_in(summary.diagnostics) and not summary.broken:
                    prepared_page(PageContext(project, page, partial(_address, urls, page)))
                    if project.settings.pdf and summary.is_calc:
                        Documents(project, {}, {}).prepared(page)
            if progress:
                progress("Computing, on each core", count, len(share))


def _address(urls: Mapping[Path, str], page: Path, other: Path) -> str:
    return link_to_url(urls.get(other), from_url=urls.get(page))
