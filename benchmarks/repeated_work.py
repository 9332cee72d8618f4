"""Calcs whose work repeats, each beside a plain NumPy and SciPy script of the same work.

`repeated/NAME.md` is the calc. `repeated/NAME.py` is the script, which prints some of the calc's names as JSON, with
their values in the calc's units.
"""

import json
import math
import shutil
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import data_files
from measuring import CALCBOOK, RUNS, Cost, cost_of, in_turns, median_time
from table import row

SOURCES = Path(__file__).parent / "repeated"
TARGET_RATIO = 3
TARGET_MEGABYTES = 300
TOLERANCE = 1e-6  # Relative. SciPy's integrals of a formula with kinks are good to little more.


@dataclass(frozen=True)
class Work:
    title: str
    templates: tuple[str, ...] = ()
    tables: tuple[Callable[[], Iterator[str]], ...] = ()  # Each gives the lines of the CSV file of its name.
    has_memory_target: bool = False


WORKS = {
    "column": Work("a column by strain compatibility, with its interaction plot"),
    "spans": Work("a beam of four spans by virtual work"),
    "footing": Work("the stress below a footing, a double integral"),
    "plate": Work("a plate's double series of 40,000 terms"),
    "members": Work("the greatest result of each of 600 members, among 120,000"),
    "strain": Work("a section's strain, a root around an integral"),
    "pad": Work("a pad that lifts and yields, a double integral with kinks"),
    "slope": Work("a slope's 961 circles of 40 slices"),
    "envelope": Work("an envelope of 61 sections under 421 places of 5 axles"),
    "million": Work("a sum of a million terms", has_memory_target=True),
    "history": Work("a time history of 20,000 steps", has_memory_target=True),
    "choice": Work(
        "a choice among 300 sections through a template",
        templates=("strut",),
        tables=(data_files.sections,),
        has_memory_target=True,
    ),
    "export": Work(
        "600 members of a CSV export of 120,000 rows, with lookups",
        tables=(data_files.sections, data_files.members, data_files.forces),
    ),
}


def write_work(name: str, folder: Path) -> None:
    """Puts a work's calc, its script and all that they read into a folder."""
    work = WORKS[name]
    for file in (f"{name}.md", f"{name}.py", *(f"{template}.md" for template in work.templates)):
        shutil.copy(SOURCES / file, folder)
    for table in work.tables:
        with (folder / f"{table.__name__}.csv").open("w", encoding="utf-8") as output:
            output.writelines(f"{line}\n" for line in table())


def _agree(ours: object, theirs: object) -> bool:
    if isinstance(ours, list) and isinstance(theirs, list):
        return len(ours) == len(theirs) and all(map(_agree, ours, theirs))
    if isinstance(ours, int | float) and isinstance(theirs, int | float):
        return math.isclose(ours, theirs, rel_tol=TOLERANCE)
    return False


def _demand_same_results(name: str, calc: Cost, script: Cost) -> None:
    values = json.loads(calc.output)["values"]
    for result, theirs in json.loads(script.output).items():
        ours = values.get(result, {}).get("value")
        if not _agree(ours, theirs):
            raise SystemExit(f"{name}: `{result}` is {ours} in the calc, and {theirs} in the script")


def repeated(name: str, folder: Path) -> Iterator[str]:
    """Times one work, and ends the benchmark if its calc and its script give different results."""
    work = WORKS[name]
    write_work(name, folder)
    calcs, scripts = in_turns(
        RUNS,
        partial(cost_of, [*CALCBOOK, "eval", "--json", f"{name}.md"], folder),
        partial(cost_of, [sys.executable, f"{name}.py"], folder),
    )
    _demand_same_results(name, calcs[0], scripts[0])
    ours, theirs = median_time(calcs), median_time(scripts)
    our_memory, their_memory = (max(cost.megabytes for cost in costs) for costs in (calcs, scripts))
    target, is_met = f"{TARGET_RATIO}×", ours / theirs <= TARGET_RATIO
    if work.has_memory_target:
        target, is_met = f"{target} and {TARGET_MEGABYTES} MB", is_met and our_memory < TARGET_MEGABYTES
    yield row(
        f"{name}: {work.title}",
        f"{ours:.2f} s, {our_memory:.0f} MB",
        f"script {theirs:.2f} s, {their_memory:.0f} MB",
        f"{ours / theirs:.1f}× as long",
        target,
        is_met,
    )
