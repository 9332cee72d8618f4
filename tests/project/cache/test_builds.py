"""The cache: what an edit runs again, and that a cached build is always the cold one."""

import json
import random
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from msgspec import msgpack
from msgspec.structs import replace

from calcbook.config.config_file import find_settings
from calcbook.project.cache import saved
from calcbook.project.cache.packing import pack
from calcbook.project.cache.store import Store
from calcbook.project.folder import markdown_files
from calcbook.site import prefill
from calcbook.site.build import Site
from calcbook.site.pages import SitePages
from calcbook.syntax.options import Options
from support import write_files
from support.pdfs import Pdf
from support.sites import build, project


def calc(title, statements, prose=""):
    return f"# {title}\n\n{prose}\n\n```calc\n{statements}\n```\n"


FILES = {
    "01-loads.md": calc("Loads", "w = 2 kN/m  # Load\nP = 5 kN\nf(x) = w * x^2"),
    "02-beam.md": calc("Beam", "from 01 import w\nL = 4 m\nM = w * L^2 / 8\ncheck M <= 9 kN*m", "See [[01#P]]."),
    "03-column.md": calc("Column", 'from 01 import P\nt = read("t.csv")\nN = P + sum(t.G)'),
    "04-joint.md": calc("Joint", "from 02 import M\nF = M / 0.5 m"),
    "t.csv": "case,G (kN)\na,1\nb,2\n",
}


class Built:
    """All that a build gives, but for PDFs. Each has a new `Store`, as a new process would, unless one is given."""

    def __init__(self, folder, store=None, **changes):
        settings = replace(find_settings(folder), pdf=False, **changes)
        self.site = site = Site(settings, markdown_files(settings), {}, store or Store(folder / "cache"))
        pages = SitePages(site, lambda name: name)
        names = [page.relative_to(settings.folder).as_posix() for page in site.diagnostics]
        self.pages = {name: pages.prepared(name) for name in [*names, *pages.generated]}
        self.data = dict(pages.data_files())
        self.diagnostics = list(map(str, site.all_diagnostics()))
        self.ran = sorted(page.name[:2] for page in site.project.ran)

    @property
    def output(self):
        return self.pages, self.data, self.diagnostics

    def value(self, calc_id, name):
        return json.loads(self.data["results.json"])["calcs"][calc_id]["values"][name]["value"]


def edit(folder, name, old, new):
    path = folder / "calcs" / name
    assert old in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


@pytest.fixture
def folder(tmp_path):
    assert Built(project(tmp_path, FILES)).ran == ["01", "02", "03", "04"]
    return tmp_path


@pytest.mark.parametrize(
    ("name", "old", "new", "ran"),
    [
        ("01-loads.md", "Loads", "Loads", []),
        ("01-loads.md", "# Loads\n", "# Loads\n\nMore\nprose.\n", ["01"]),
        ("01-loads.md", "5 kN", "6 kN", ["01", "03"]),
        ("01-loads.md", "2 kN/m", "3 kN/m", ["01", "02", "04"]),
        ("02-beam.md", "9 kN*m", "8 kN*m", ["02"]),
        ("04-joint.md", "0.5 m", "0.4 m", ["04"]),
        ("t.csv", "b,2", "b,3", ["03"]),
    ],
)
def test_an_edit_runs_only_what_it_reaches(folder, name, old, new, ran):
    edit(folder, name, old, new)
    assert Built(folder).ran == ran


def test_a_value_reaches_a_calc_through_one_that_did_not_run(folder):
    edit(folder, "04-joint.md", "0.5 m", "0.25 m")
    built = Built(folder)
    assert (built.ran, built.value("04", "F")) == (["04"], pytest.approx(2 * 4**2 / 8 / 0.25))


def test_other_settings_run_everything(folder):
    built = Built(folder, options=Options(units="us"))
    assert (built.ran, built.value("04", "F")) == (["01", "02", "03", "04"], pytest.approx(8 / 4.448222, rel=1e-6))


def test_memory_alone_serves_a_preview(tmp_path):
    store = Store()
    Built(project(tmp_path, FILES), store)
    edit(tmp_path, "01-loads.md", "5 kN", "6 kN")
    assert Built(tmp_path, store).ran == ["01", "03"]


def test_diagnostics_replay(folder):
    write_files(
        folder / "calcs", {"05-warns.md": calc("Warns", "x = 2 kN * 3 m^2"), "06-fails.md": calc("Fails", "y = z")}
    )
    first, second = Built(folder), Built(folder)
    assert [each.split(": ")[1] for each in second.diagnostics] == ["warning", "error"]
    assert (second.diagnostics, second.ran) == (first.diagnostics, ["06"])


@pytest.mark.parametrize(
    "damage",
    [
        lambda content, _: b"",
        lambda content, _: content[: len(content) // 2],
        lambda content, _: content.replace(b"4000.0", b"5000.0").replace(b"kN", b"MN"),
        lambda _, other: other,
    ],
    ids=["emptied", "cut short", "altered", "swapped"],
)
def test_a_damaged_cache_is_only_slower(folder, damage):
    whole = Built(folder).output
    files = sorted((folder / "cache").iterdir())
    contents = [file.read_bytes() for file in files]
    for file, content, other in zip(files, contents, contents[1:] + contents[:1], strict=True):
        file.write_bytes(damage(content, other))
    again = Built(folder)
    assert (again.output, again.ran) == (whole, ["01", "02", "03", "04"])


def test_an_export_that_cannot_be_read_runs_its_calc_again(tmp_path, monkeypatch):
    monkeypatch.setattr(saved, "pack_export", lambda export: pack({"binding": {"value": 4000.0}}))
    Built(project(tmp_path, FILES))
    edit(tmp_path, "04-joint.md", "0.5 m", "0.25 m")
    built = Built(tmp_path)
    assert (built.ran, built.value("04", "F")) == (["01", "02", "04"], pytest.approx(2 * 4**2 / 8 / 0.25))


def test_a_cache_that_cannot_be_written_is_only_slower(tmp_path):
    (project(tmp_path, FILES) / "cache").write_text("a file in the folder's place")
    assert Built(tmp_path).value("03", "N") == 5 + 1 + 2


def test_it_holds_plain_data_and_no_pickles(folder):
    for file in (folder / "cache").iterdir():
        assert msgpack.decode(file.read_bytes().partition(b"\n")[2])


def test_what_cannot_be_packed_is_kept_in_memory_alone(tmp_path):
    store = Store(tmp_path)
    for slot, held in {"large": [2**64], "not Unicode": ["\udce9.md"]}.items():
        store.put(slot, "key", held, pack)
        assert (store.get(slot, "key", bytes), Store(tmp_path).get(slot, "key", bytes)) == (held, None)


def test_builds_of_different_states_can_share_a_cache_at_once(folder):
    def moment(digits):
        built = Built(folder, options=Options().with_settings({"digits": digits}))
        return json.loads(built.data["results.json"])["calcs"]["02"]["values"]["M"]["result"]

    edit(folder, "02-beam.md", "4 m", "4.11 m")  # 2 × 4.11² / 8 = 4.223025
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(moment, [2, 3, 5] * 6)) == ["4.2 kN*m", "4.22 kN*m", "4.2230 kN*m"] * 6


CODE = {
    "01-code.md": calc("Code", 'from "lib.py" import factor\nk = factor()'),
    "lib.py": "from pathlib import Path\nimport factors\n\n"
    "def factor():\n    return 2 * factors.K * float(Path(__file__).with_name('k.txt').read_text())\n",
    "factors.py": "K = 3\n",
    "k.txt": "5",
}


@pytest.mark.parametrize(
    ("name", "old", "new", "k"), [("lib.py", "2 *", "4 *", 60), ("factors.py", "3", "7", 70), ("k.txt", "5", "9", 54)]
)
def test_code_and_all_that_it_reads_are_in_the_key(tmp_path, name, old, new, k):
    assert Built(project(tmp_path, CODE, allow_code=True)).value("01", "k") == 2 * 3 * 5
    assert Built(tmp_path).ran == []
    edit(tmp_path, name, old, new)
    assert Built(tmp_path).value("01", "k") == k


def test_results_of_code_are_not_served_once_it_is_forbidden(tmp_path):
    Built(project(tmp_path, CODE, allow_code=True))
    assert "allow_code" in Built(tmp_path, allow_code=False).diagnostics[0]


def test_site_and_pdf_agree_even_if_code_gives_another_number_each_time(tmp_path):
    files = {
        "01-dice.md": calc("Dice", 'from "dice.py" import throw\nk = throw()'),
        "dice.py": "import random\n\ndef throw():\n    return random.randrange(10**7, 10**8)\n",
    }
    build(project(tmp_path, files, allow_code=True, pdf=False))
    built = build(project(tmp_path, {}, allow_code=True, package=False))
    k = int(json.loads((built.site / "results.json").read_text())["calcs"]["01"]["values"]["k"]["value"])
    assert f"{k:,}" in built.page("01-dice").text
    assert f"{k:,}" in Pdf(built.pdf("01-dice")).text


def test_only_changed_calcs_are_laid_out_and_the_package_reuses_them(folder):
    def laid_out():
        settings = find_settings(folder)
        site = Site(settings, markdown_files(settings), {}, Store(folder / "cache"))
        site.print_all()
        assert len(site.files) == 5
        return sorted(page.name[:2] if page else "front" for page in site.pdf_builder.laid_out)

    assert laid_out() == ["01", "02", "03", "04", "front"]
    assert laid_out() == []
    edit(folder, "04-joint.md", "0.5 m", "0.4 m")
    assert laid_out() == ["04"]
    assert "= 10 kN" in _package(folder).text


def _package(folder):
    settings = find_settings(folder)
    site = Site(settings, markdown_files(settings), {}, Store(folder / "cache"))
    (folder / "package.pdf").write_bytes(site.print_one("pdf/package.pdf"))
    assert site.pdf_builder.laid_out == []
    return Pdf(folder / "package.pdf")


def test_heavy_libraries_load_on_first_use(folder):
    script = (
        "import sys; from mkdocs.commands.build import build; from mkdocs.config import load_config;"
        "build(load_config()); print(*sorted({name.partition('.')[0] for name in sys.modules}))"
    )
    project(folder, {}, pdf=False)
    loaded = subprocess.run([sys.executable, "-c", script], cwd=folder, capture_output=True, text=True, check=True)
    heavy = {"pint", "sympy", "scipy", "matplotlib", "weasyprint", "typst", "pikepdf", "openpyxl", "docutils"}
    assert "calcbook" in loaded.stdout.split()
    assert heavy.isdisjoint(loaded.stdout.split())


def _statements(chance, number, ids):
    """A calc that exports a bit of everything, and uses what others export."""
    size = chance.randint(1, 4)
    lines = [
        f"a = {size} {chance.choice(['m', 'ft'])}  # Size {chance.randint(1, 2)}",
        chance.choice(["b = a * 2", "b = a * 2 -> mm", "b = a * 2 | show=none", "b = a * 3 | digits=2"]),
        chance.choice(["v = [1, 2] * a", "v = [1.50, 2] m", 'v = read("t.csv").G / 1 kN * a']),
        chance.choice(['t = read("t.csv")', 't = read("t.csv")[1:2]']),
        "f(x) = x * b" + "\nb = 7 m" * (chance.random() < 0.15),
        f'label = "L{size}"\nok = a < 3 m\nT = {size}0 degC',
    ]
    uses = [
        "from {} import b as c\nd = c + a\ncheck d <= 9 m  # Reach",
        "from {} import f as h\ne = h(2)",
        "from {} import v as u, t as rows, label as name, ok as fine, T as T_0\ntable u\ng_1 = sum(rows.G)",
        "from {} import b as b_T with a = 5 m",
        "from {} import *",
        "from {} import a as p, b as q\ntable p * q for p = [1, 2] m",
    ]
    upstream = [each for each in ids if each < number] or ids * (chance.random() < 0.1)
    lines += [chance.choice(uses).format(chance.choice(upstream)) for _ in range(chance.randint(0, 2) * bool(upstream))]
    prose = "Words.\n\n" * chance.randint(0, 2) + "## Part\n\n" * chance.randint(0, 1)
    return calc(
        f"Title {size}", "\n".join(lines), prose + f"See [[{chance.choice(ids)}{chance.choice(['', '#a', '#v'])}]]."
    )


@pytest.mark.parametrize("seed", range(8))
def test_cached_and_cold_builds_are_identical_after_random_edits(tmp_path, seed):
    chance, ids = random.Random(seed), [f"{each:02}" for each in range(1, 6)]
    project(tmp_path, {"t.csv": FILES["t.csv"], **{f"{each}-c.md": _statements(chance, each, ids) for each in ids}})
    calcs, preview, spared = tmp_path / "calcs", Store(), 0
    for step in range(14):
        cold, cached = Built(tmp_path, Store()), Built(tmp_path)
        assert cached.output == cold.output
        assert Built(tmp_path, preview).output == cold.output
        spared += len(cold.ran) - len(cached.ran)
        page, deed = chance.choice(sorted(calcs.glob("*.md"))), chance.random()
        missing = [each for each in ids if not any(calcs.glob(f"{each}*.md"))]
        if missing and deed < 0.6:
            (calcs / f"{missing[0]}-new.md").write_text(_statements(chance, missing[0], ids), "utf-8")
        elif deed < 0.45:
            page.write_text(_statements(chance, page.name[:2], ids), "utf-8")
        elif deed < 0.6:
            page.write_text(page.read_text("utf-8").replace("\n\n", "\n\nA line.\n\n", 1), "utf-8")
        elif deed < 0.7:
            (calcs / "t.csv").write_text(f"case,G (kN)\na,{step}\nb,2\n")
        elif deed < 0.9:
            page.rename(calcs / f"{chance.choice([page.name[:2]] * 3 + missing)}-{step}.md")
        elif len(missing) < 3:
            page.unlink()
    assert spared > 10


def test_a_cache_filled_by_several_processes_gives_the_cold_build(tmp_path, monkeypatch):
    files = FILES | CODE | {"05-wrong.md": calc("Wrong", "y = z")}
    files["06-code.md"] = files.pop("01-code.md")
    files["lib.py"] += "\nwith open(Path(__file__).with_name('loads.log'), 'a') as log:\n    log.write('x')\n"
    settings = replace(find_settings(project(tmp_path, files, allow_code=True)), pdf=False)
    pages = list(markdown_files(settings))
    monkeypatch.setattr(prefill, "_WORTH_A_PROCESS", 1)
    monkeypatch.setattr(prefill.processes, "cores", lambda: 3)
    prefill.prefill_cache(settings, pages, {page: page.name for page in pages}, Store(tmp_path / "cache"))
    assert not (tmp_path / "calcs" / "loads.log").exists()
    warmed = Built(tmp_path)
    assert warmed.ran == ["05", "06"]
    assert warmed.output == Built(tmp_path, Store()).output


def test_warm_build_still_defines_an_own_unit_that_only_a_template_names(tmp_path):
    files = {
        "01-a.md": calc("A", "W = 30 sack\nk = 2\nr = k * W -> kN"),
        "02-b.md": calc("B", "from 01 import r with k = 3"),
    }
    project(tmp_path, files, own_units={"sack": "0.25 kN"})
    cold, warm = Built(tmp_path), Built(tmp_path)
    assert (warm.ran, warm.output) == ([], cold.output)
    html = SitePages(warm.site, lambda name: name).add_masthead("", "02-b.md", warm.pages["02-b.md"], is_preview=False)
    assert "1\xa0sack = 0.25" in html


def test_branch_and_empty_cells_come_back_from_the_cache(tmp_path):
    source = "x = [1, 4]\nschedule x\nif x > 2\nz = x\nend\nend\nif x[1] > 2\nk = 1\ncheck k > 0\nend"
    files = {"01-a.md": calc("A", source), "02-b.md": calc("B", "from 01 import z\ny = z[2]")}
    Built(project(tmp_path, files))
    edit(tmp_path, "02-b.md", "y = z[2]", "y = z[2]\nv = z[1]\nfrom 01 import k")
    warm = Built(tmp_path)
    assert warm.ran == ["02"]
    assert ["no value in row 1" in warm.diagnostics[0], "not taken" in warm.diagnostics[1]] == [True, True]
    assert warm.output == Built(tmp_path, Store(tmp_path / "cold")).output
