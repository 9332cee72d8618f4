"""What a command pays for the calcs that it does not need: an export of one calc, and a check with nothing changed."""

import shutil
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from measuring import CALCBOOK, RUNS, cost_of, in_turns, median_time, medians
from table import faster, slower
from workloads import write_project

ROOT = Path(__file__).parent.parent
BEAM = "calcs/0101-floor-beam.md"  # It imports nothing, and links to no other calc.
BUILDING = "calcs/0401-building-data.md"  # It imports nothing, and names the four calcs that use it.


def _copy_examples(folder: Path) -> Path:
    shutil.copytree(ROOT / "calcs", folder / "calcs")
    shutil.copy(ROOT / "mkdocs.yml", folder)
    return folder


def start_up(folder: Path) -> Iterator[str]:
    (folder / "01.md").write_text("# Sum\n\n```calc\na = 2 m + 3 m\n```\n")
    commands = [*CALCBOOK, "eval", "01.md"], [sys.executable, "-c", "import numpy"]
    ours, theirs = medians(2 * RUNS - 1, *(partial(cost_of, command, folder) for command in commands))
    yield slower("`eval` of one line", ours, theirs, 3, "loading NumPy")


def one_calc(folder: Path) -> Iterator[str]:
    among, alone = _copy_examples(folder / "among"), _copy_examples(folder / "alone")
    for page in set((alone / "calcs").glob("*.md")) - {alone / BEAM}:
        page.unlink()
    for export in ("text", "pdf", "docx"):
        runs = [partial(cost_of, [*CALCBOOK, export, BEAM], project) for project in (among, alone)]
        ours, theirs = medians(RUNS, *runs)
        yield slower(f"`{export}` of calcs/0101, cold", ours, theirs, 1.3, "in a project of its own")
    for calc in (BEAM, BUILDING):
        runs = [partial(cost_of, [*CALCBOOK, command, calc], among) for command in ("text", "eval")]
        text, evaluation = medians(RUNS, *runs)
        yield slower(f"`text` of {calc.partition('-')[0]}, cold", text, evaluation, 3, "its `eval`")


def check_again(folder: Path) -> Iterator[str]:
    projects = {
        "calcs/, two of which run code": _copy_examples(folder / "examples"),
        "100 linked calcs": write_project(folder / "linked", 100, 50),
    }
    for name, project in projects.items():
        cold = partial(cost_of, [*CALCBOOK, "check"], project)
        warm = partial(cold, folder / "cache")
        warm()
        first, again = in_turns(RUNS, cold, warm)
        if len({cost.output for cost in (*first, *again)}) > 1:
            raise SystemExit(f"{name}: a check from the cache prints another register")
        yield faster(f"`check` again of {name}", median_time(again), "the first", median_time(first), 3)
