"""Builds of whole sites, beside MkDocs with the plugin off."""

import re
import shutil
from collections.abc import Iterator
from functools import partial
from itertools import count
from pathlib import Path

import yaml
from measuring import RUNS, Cost, build, medians, save_to_reload
from table import row, slower
from workloads import write_project

ROOT = Path(__file__).parent.parent


def _retype(page: Path, name: str, number: int) -> None:
    text, found = re.subn(
        rf"^({name} *= *)[\d.]+", rf"\g<1>{number}", page.read_text("utf-8"), count=1, flags=re.MULTILINE
    )
    assert found
    page.write_text(text, "utf-8")


def linked(folder: Path) -> Iterator[str]:
    project, numbers = write_project(folder, 100, 50), count(20)

    def edited(name: str) -> Cost:
        _retype(project / "calcs" / "0050-member.md", name, next(numbers))
        return build(project, cache=folder / "cache")

    edited("L_1")
    builds = [
        partial(build, project, "off.yml"),
        partial(build, project),
        partial(edited, "L_1"),
        partial(edited, "P_1"),
    ]
    off, cold, local, reaching = medians(2 * RUNS - 1, *builds)
    yield slower("100 linked calcs of 50 equations, cold, no PDFs", cold, off, 4)
    yield slower("the same after one edit", local, off, 1.5)
    yield slower("after an edit that 9 other calcs import", reaching, off, 1.5)


def preview(folder: Path) -> Iterator[str]:
    shutil.copytree(ROOT / "calcs", folder / "calcs")
    config = yaml.safe_load((ROOT / "mkdocs.yml").read_text("utf-8"))
    (folder / "mkdocs.yml").write_text(yaml.safe_dump(config))
    (folder / "off.yml").write_text(yaml.safe_dump(config | {"plugins": ["search"]}))
    (page,) = (folder / "calcs").glob("0401*.md")
    ours, off = (
        save_to_reload(folder, name, page, lambda count: _retype(page, "dl_01", 7 + count), 9)
        for name in ("mkdocs.yml", "off.yml")
    )
    yield slower("save to reloaded page, a load in calcs/0401", ours, off, 1.5)


def scale(folder: Path) -> Iterator[str]:
    shares = []
    for calcs, runs in ((100, RUNS), (1000, 1)):
        project = write_project(folder / str(calcs), calcs, 50)
        on, off = medians(runs, partial(build, project), partial(build, project, "off.yml"))
        shares.append(on - off)
    yield slower("our share of 1,000 calcs, cold", shares[1], shares[0], 12, "of 100 calcs")


def package(folder: Path) -> Iterator[str]:
    import pikepdf  # Not at the top: the memory of this process is a floor under that of each one that it starts.

    cost = build(write_project(folder, 200, 50, pdf=True))
    with pikepdf.open(folder / "site" / "pdf" / "package.pdf") as pdf:
        work = f"a package of {len(pdf.pages):,} pages and its 200 calcs, cold"
    yield row(work, f"{cost.seconds:.0f} s", "", f"{cost.megabytes / 1000:.2f} GB", "1.5 GB", 0 < cost.megabytes < 1500)
