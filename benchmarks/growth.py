"""Every command on a project, and on one of ten times the calcs or statements."""

import shutil
import subprocess
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import NamedTuple

import growing_projects
from growing_projects import LAST
from measuring import CALCBOOK, Cost, build, cost_of, median_time
from table import slower
from workloads import write_configs

FACTOR = 10
TARGET = 12
SMALL_RUNS = 3  # The large project is run once.

# In this order, since `verify` reads what `pdf` writes.
COMMANDS = (
    ("eval", f"calcs/{LAST}", "--json"),
    ("check",),
    ("audit",),
    ("diff", "HEAD"),
    ("text", f"calcs/{LAST}"),
    ("docx", f"calcs/{LAST}"),
    ("pdf", f"calcs/{LAST}", "-o", "last.pdf"),
    ("verify", "last.pdf"),
)


class Shape(NamedTuple):
    """A way in which a project grows, with its smaller `size`, and a `title` that has a place for a size."""

    files: Callable[[int], Mapping[str, str]]
    size: int
    title: str


PROJECTS = {
    "chain": Shape(growing_projects.chain, 50, "a chain of {:,} calcs"),
    "fan": Shape(growing_projects.fan, 50, "a fan of {:,} calcs"),
    "long-calc": Shape(growing_projects.long_calc, 300, "a calc of {:,} statements"),
}
MODELS = (
    Shape(growing_projects.long_model, 300, "a model of {:,} statements"),
    Shape(growing_projects.many_models, 100, "{:,} models"),
)


def _write(folder: Path, files: Mapping[str, str]) -> Path:
    folder.mkdir(parents=True)
    for name, text in files.items():
        (folder / name).write_text(text, "utf-8")
    return folder


def _edited_project(folder: Path, files: Mapping[str, str]) -> Path:
    """Commits a project, and then changes its first load and its prose, so that `diff` has much to report."""
    calcs = _write(folder / "calcs", files)
    write_configs(folder)
    git = ["git", "-c", "user.name=Benchmark", "-c", "user.email=benchmark@calcs.example"]
    for arguments in (["init"], ["add", "--all"], ["commit", "--no-gpg-sign", "--message", "Issue"]):
        subprocess.run([*git, *arguments], cwd=folder, check=True, capture_output=True)
    for name, text in files.items():
        (calcs / name).write_text(text.replace("10 kN  # Start", "11 kN  # Start").replace("takes", "carries"), "utf-8")
    return folder


def _row(work: str, shape: Shape, seconds: Callable[[Path, int], float], small: Path, large: Path) -> str:
    """Compares two sizes. `seconds` gives the time in a folder, as the median of some runs."""
    before, after = seconds(small, SMALL_RUNS), seconds(large, 1)
    title = f"{work}, {shape.title.format(FACTOR * shape.size)}"
    return slower(title, after, before, TARGET, f"of {shape.size:,},")


def _median(measure: Callable[[], Cost], runs: int) -> float:
    return median_time([measure() for _ in range(runs)])


def _command_time(arguments: tuple[str, ...], folder: Path, runs: int) -> float:
    exit_codes = (0, 1) if arguments[0] == "audit" else (0,)  # Its findings are part of the work.
    return _median(partial(cost_of, [*CALCBOOK, *arguments], folder, exit_codes=exit_codes), runs)


def _share_of_build(folder: Path, runs: int) -> float:
    """Returns what the plugin adds. The theme's own time grows faster, since every page lists all the others."""
    return _median(partial(build, folder), runs) - _median(partial(build, folder, "off.yml"), runs)


def _import_time(folder: Path, runs: int) -> float:
    def imported() -> Cost:
        shutil.rmtree(folder / "calcs", ignore_errors=True)
        models = sorted(model.name for model in folder.glob("*.txt"))
        return cost_of([*CALCBOOK, "import-once", *models, "-o", "calcs"], folder)

    return _median(imported, runs)


def commands(shape: Shape, folder: Path) -> Iterator[str]:
    small, large = (
        _edited_project(folder / str(size), shape.files(size)) for size in (shape.size, FACTOR * shape.size)
    )
    for arguments in COMMANDS:
        yield _row(f"`{arguments[0]}`", shape, partial(_command_time, arguments), small, large)
    yield _row("our share of a site", shape, _share_of_build, small, large)


def import_once(folder: Path) -> Iterator[str]:
    for shape in MODELS:
        sizes = (shape.size, FACTOR * shape.size)
        small, large = (_write(folder / shape.files.__name__ / str(size), shape.files(size)) for size in sizes)
        yield _row("`import-once`", shape, _import_time, small, large)
