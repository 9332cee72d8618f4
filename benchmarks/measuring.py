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
from collections.abc import Callable, Container, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

MKDOCS = [sys.executable, "-m", "mkdocs"]
CALCBOOK = [str(Path(sys.executable).with_name("calcbook"))]
RUNS = 5
MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024  # The unit in which `wait4` gives a process's peak memory.


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str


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


def cost_of(
    command: Sequence[str], folder: Path, cache: Path | None = None, *, exit_codes: Container[int] = (0,)
) -> Cost:
    """Runs a command, and returns its time, its peak memory and what it printed. Without a `cache` the run is cold.

    The kernel knows the true peak of one process. That of several together is sampled, and the greater figure counts.
    """
    with tempfile.TemporaryDirectory() as empty, tempfile.TemporaryFile("w+", encoding="utf-8") as printed:
        start, samples, done = time.perf_counter(), [0.0], threading.Event()
        process = subprocess.Popen(command, cwd=folder, env=environment(cache or Path(empty)), stdout=printed)

        def watch() -> None:
            while not done.wait(0.1):
                samples.append(_resident(process.pid))

        threading.Thread(target=watch, daemon=True).start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        done.set()
        process.returncode = os.waitstatus_to_exitcode(status)
        printed.seek(0)
        output = printed.read()
    if process.returncode not in exit_codes:
        raise SystemExit(f"{output[-2000:]}\n{' '.join(command)} failed in {folder}")
    return Cost(seconds, max(usage.ru_maxrss * MAXRSS_BYTES / 1e6, *samples), output)


def build(folder: Path, config: str = "mkdocs.yml", cache: Path | None = None) -> Cost:
    return cost_of([*MKDOCS, "build", "--quiet", "--config-file", config], folder, cache)


def in_turns(runs: int, *measures: Callable[[], Cost]) -> list[Sequence[Cost]]:
    """Returns the costs of each measure's runs. They take turns, so a machine whose speed drifts treats them alike."""
    rounds = [[measure() for measure in measures] for _ in range(runs)]
    return list(zip(*rounds, strict=True))


def median_time(costs: Sequence[Cost]) -> float:
    return statistics.median(cost.seconds for cost in costs)


def medians(runs: int, *measures: Callable[[], Cost]) -> list[float]:
    """Returns the median time of each measure, run in turns."""
    return [median_time(costs) for costs in in_turns(runs, *measures)]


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
