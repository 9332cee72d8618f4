"""A calc of 1,000 equations, beside handcalcs and efficalc."""

import sys
from collections.abc import Iterator
from functools import partial
from importlib.metadata import version
from pathlib import Path

from measuring import RUNS, build, cost_of, medians
from table import faster
from workloads import efficalc_script, handcalcs_script, write_project


def peers(folder: Path) -> Iterator[str]:
    scripts = {"handcalcs": handcalcs_script, "efficalc": efficalc_script}
    for name, script in scripts.items():
        (folder / f"with_{name}.py").write_text(script(1000))
    site, printed = write_project(folder / "site", 1, 1000), write_project(folder / "pdf", 1, 1000, pdf=True)
    builds = [partial(build, site), partial(build, site, "off.yml"), partial(build, printed)]
    others = [partial(cost_of, [sys.executable, f"with_{name}.py"], folder) for name in scripts]
    ours, off, with_pdfs, handcalcs, efficalc = medians(RUNS, *builds, *others)
    yield faster("1,000 equations, cold, no PDF", ours, f"handcalcs {version('handcalcs')}", handcalcs, 20)
    yield faster("the same", ours, f"efficalc {version('efficalc')}", efficalc, 8)
    yield f"| the same | {ours:.2f} s | plugin off {off:.2f} s | | |"
    yield faster("the same, with its PDF and the package", with_pdfs, "handcalcs", handcalcs, 3)
