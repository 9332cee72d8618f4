"""Runs the benchmarks, and prints each one's times, ratio and target. `make bench` runs it."""

import argparse
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import TypeAlias

import commands
import growth
import repeated_work
import sites
from peers import peers
from table import HEADER

# A benchmark is given an empty folder, and yields rows of the table.
Benchmark: TypeAlias = Callable[[Path], Iterator[str]]

GROUPS: dict[str, dict[str, Benchmark]] = {
    "peers": {"peers": peers},
    "linked": {"linked": sites.linked},
    "preview": {"preview": sites.preview},
    "scale": {"scale": sites.scale},
    "package": {"package": sites.package},
    "commands": {"start-up": commands.start_up, "one-calc": commands.one_calc, "check-again": commands.check_again},
    "repeated": {name: partial(repeated_work.repeated, name) for name in repeated_work.WORKS},
    "growth": {
        **{name: partial(growth.commands, shape) for name, shape in growth.PROJECTS.items()},
        "import-once": growth.import_once,
    },
}


def _benchmarks_by_name() -> dict[str, list[Benchmark]]:
    """Returns what each name runs: a whole group, or one benchmark of a group."""
    groups = {name: list(group.values()) for name, group in GROUPS.items()}
    return groups | {name: [benchmark] for group in GROUPS.values() for name, benchmark in group.items()}


def _print_rows(benchmark: Benchmark) -> None:
    with tempfile.TemporaryDirectory() as folder:
        for line in benchmark(Path(folder)):
            print(line, flush=True)


def main() -> None:
    benchmarks = _benchmarks_by_name()
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(benchmarks)} (default: all)")
    names = parser.parse_args().names
    for name in set(names) - benchmarks.keys():
        parser.error(f"there is no benchmark `{name}`: choose from {', '.join(benchmarks)}")
    print(HEADER, flush=True)
    for name in names or GROUPS:
        for benchmark in benchmarks[name]:
            # The memory of a process is a floor under that of each one that it starts, so it must not build up.
            with ProcessPoolExecutor(1) as process:
                process.submit(_print_rows, benchmark).result()


if __name__ == "__main__":
    main()
