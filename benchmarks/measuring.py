"""Times whole processes, and a save in a running preview."""

import os
import socket
import statistics
import subprocess
import sys
import tempfile
import threading
import time
import urllib.request
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

MKDOCS = [sys.executable, "-m", "mkdocs"]


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def environment(cache: Path) -> dict[str, str]:
    return {**os.environ, "CALCBOOK_CACHE": str(cache), "NO_MKDOCS_2_WARNING": "1"}


def _resident(pid: int) -> float:
    """Returns the memory of a process and all below it, in MB. It needs Linux, and is 0 elsewhere."""
    with suppress(OSError):
        own = int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") / 1e6
        below = [
            int(child)
            for task in Path(f"/proc/{pid}/task").iterdir()
            for child in (task / "children").read_text().split()
        ]
        return own + sum(map(_resident, below))
    return 0.0


def cost_of(command: Sequence[str], folder: Path, cache: Path | None = None) -> Cost:
    """Runs a command, and returns its time and peak memory. Without a `cache` the run is cold."""
    with tempfile.TemporaryDirectory() as empty:
        start, peak, done = time.perf_counter(), [0.0], threading.Event()
        process = subprocess.Popen(command, cwd=folder, env=environment(cache or Path(empty)))

        def watch() -> None:
            while not done.wait(0.1):
                peak.append(_resident(process.pid))

        threading.Thread(target=watch).start()
        code = process.wait()
        done.set()
        if code:
            raise SystemExit(f"{' '.join(command)} failed in {folder}")
        return Cost(time.perf_counter() - start, max(peak))


def build(folder: Path, config: str = "mkdocs.yml", cache: Path | None = None) -> Cost:
    return cost_of([*MKDOCS, "build", "--quiet", "--config-file", config], folder, cache)


def medians(runs: int, *measures: Callable[[], Cost]) -> list[float]:
    """Returns the median time of each measure. They take turns, so a machine whose speed drifts treats them alike."""
    rounds = [[measure().seconds for measure in measures] for _ in range(runs)]
    return [statistics.median(times) for times in zip(*rounds, strict=True)]


def save_to_reload(folder: Path, config: str, page: Path, edit: Callable[[int], None], runs: int) -> float:
    """Returns the median time from a save until the server has told the browser to reload and sent the new page."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{probe.getsockname()[1]}"
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def get(path: str) -> str:
        with opener.open(f"http://{address}/{path}") as response:
            return str(response.read().decode())

    command = [*MKDOCS, "serve", "--quiet", "--config-file", config, "--dev-addr", address]
    process = subprocess.Popen(command, cwd=folder, env=environment(folder / "cache"))
    try:
        epoch = ""
        while not epoch and process.poll() is None:
            time.sleep(0.2)
            with suppress(OSError):
                epoch = get("livereload/0/0")
        times = []
        for count in range(runs):
            # MkDocs looks for changes twice a second; these saves fall evenly between.
            time.sleep(1 + 0.5 * count / runs)
            start = time.perf_counter()
            edit(count)
            epoch = get(f"livereload/{epoch}/0")
            get(f"{page.stem}/")
            times.append(time.perf_counter() - start)
        return statistics.median(times)
    finally:
        process.terminate()
        process.wait()
