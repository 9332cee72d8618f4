"""Runs Calcbook beside its peers and beside plain MkDocs, and prints the ratios. `make bench` runs it."""

import argparse
import re
import shutil
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from importlib.metadata import version
from itertools import count
from pathlib import Path

import pikepdf
import yaml
from measuring import Cost, build, cost_of, medians, save_to_reload
from workloads import efficalc_script, handcalcs_script, write_project

ROOT = Path(__file__).parent.parent
RUNS = 5


def row(work: str, ours: str, theirs: str, ratio: str, target: str, is_met: bool) -> str:
    return f"| {work} | {ours} | {theirs} | {ratio} | {target}: {'met' if is_met else 'MISSED'} |"


def faster(work: str, ours: float, peer: str, theirs: float, target: float) -> str:
    ratio = theirs / ours
    return row(work, f"{ours:.2f} s", f"{peer} {theirs:.2f} s", f"{ratio:.1f}× faster", f"{target:g}×", ratio >= target)


def slower(work: str, ours: float, theirs: float, target: float, base: str = "plugin off") -> str:
    ratio = ours / theirs
    return row(
        work, f"{ours:.2f} s", f"{base} {theirs:.2f} s", f"{ratio:.2f}× as long", f"{target:g}×", ratio <= target
    )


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
    yield slower("the same after one edit", local, off, 2)
    yield slower("after an edit that 9 other calcs import", reaching, off, 2)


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
    cost = build(write_project(folder, 200, 50, pdf=True))
    with pikepdf.open(folder / "site" / "pdf" / "package.pdf") as pdf:
        work = f"a package of {len(pdf.pages):,} pages and its 200 calcs, cold"
    yield row(work, f"{cost.seconds:.0f} s", "", f"{cost.megabytes / 1000:.2f} GB", "1.5 GB", 0 < cost.megabytes < 1500)


def main() -> None:
    benchmarks = {benchmark.__name__: benchmark for benchmark in (peers, linked, preview, scale, package)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(benchmarks)} (default: all)")
    names = parser.parse_args().names
    for name in set(names) - benchmarks.keys():
        parser.error(f"there is no benchmark `{name}`: choose from {', '.join(benchmarks)}")
    print("| work, whole process | Calcbook | against | ratio | target |\n| --- | --- | --- | --- | --- |")
    for name in names or benchmarks:
        with tempfile.TemporaryDirectory() as folder:
            for line in benchmarks[name](Path(folder)):
                print(line, flush=True)


if __name__ == "__main__":
    main()
