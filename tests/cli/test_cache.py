"""The commands and the cache: what runs again, and that a warm command always says what a fresh one says."""

import json
import os
import random
import subprocess
import sys
from contextlib import suppress

import platformdirs
import pytest

from calcbook.config.config_file import find_settings
from calcbook.project import project as project_module
from calcbook.project.cache.store import Store, folder_for
from calcbook.project.folder import markdown_files
from calcbook.site import prefill
from calcbook.site.build import Site
from support import command, page_of, write_files
from support.repositories import commit, edit
from support.sites import DRAWING, project

FILES = {
    "01.md": page_of('w = 2 kN/m  # Load\nt = read("t.csv")\nG = sum(t.G)'),
    "02.md": page_of("from 01 import w\nL = 4 m\nM = w * L^2 / 8\ncheck M <= 5 kN*m"),
    "03.md": page_of("from 02 import M\nF = M / 0.5 m\ncheck F <= 9 kN"),
    "t.csv": "case,G (kN)\na,1\nb,2\n",
}
FROM_OUTSIDE = "import os\n\ndef load():\n    return float(os.environ['LOAD'])\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    """The working folder, which is a project with an empty cache beside it."""
    monkeypatch.setenv("CALCBOOK_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(project(tmp_path / "job", FILES))
    return tmp_path / "job"


@pytest.fixture
def ran(monkeypatch):
    """Gives the ids of the calcs that a command runs."""
    ids, run = [], project_module.run
    monkeypatch.setattr(project_module, "run", lambda document, *more: ids.append(document.id) or run(document, *more))

    def ran_by(*arguments):
        ids.clear()
        command(*arguments)
        return sorted(ids)

    return ran_by


def cached_files(folder):
    return {file: file.read_bytes() for file in (folder.parent / "cache").glob("project-*/*")}


def built(folder):
    settings = find_settings(folder)
    return Site(settings, markdown_files(settings), {}, Store(folder_for(settings.root)))


def value_of(name, *arguments):
    return json.loads(command("eval", "--json", *arguments)[1])["values"][name]["value"]


@pytest.mark.parametrize(
    ("arguments", "again"),
    [(["check"], []), (["audit"], []), (["eval", "calcs/03.md"], ["03"]), (["text", "calcs/03.md"], ["03"])],
)
def test_a_command_again_runs_only_the_calc_that_it_prints(ran, arguments, again):
    assert [ran(*arguments), ran(*arguments)] == [["01", "02", "03"], again]


def test_a_calc_of_too_many_names_is_not_stored(ran, monkeypatch):
    monkeypatch.setattr("calcbook.project.cache.saved._MOST_NAMES", 2)
    assert [ran("check"), ran("check")] == [["01", "02", "03"], ["01", "02"]]


def test_diff_again_runs_only_what_was_edited(folder, ran):
    command("diff", "A", commit(folder, "A"))
    edit(folder / "calcs/03.md", ("0.5 m", "0.4 m"))
    assert ran("diff", "A") == ["03"]


def test_fresh_and_the_option_neither_read_nor_write(folder, ran):
    assert (ran("check", "--fresh"), cached_files(folder)) == (["01", "02", "03"], {})
    command("check")
    assert ran("check", "--fresh") == ["01", "02", "03"]
    kept = cached_files(folder)
    project(folder, {"04.md": page_of("x = 1")}, cache=False)
    assert (ran("check"), cached_files(folder)) == (["01", "02", "03", "04"], kept)


def test_exports_are_the_same_bytes_and_verify_never_touches_the_cache(folder, ran, monkeypatch):
    def exported(kind, *flags):
        assert command(kind, "calcs/02.md", *flags)[0] == 0
        return (folder / f"02.{kind}").read_bytes()

    exported("pdf")
    assert ran("pdf", "calcs/02.md") == []
    edit(folder / "calcs/01.md", ("2 kN/m", "1 kN/m"))
    assert [exported("pdf"), exported("docx")] == [exported("pdf", "--fresh"), exported("docx", "--fresh")]
    monkeypatch.setattr(Store, "__init__", lambda *_: pytest.fail("a cache was opened"))
    assert ran("verify", "02.pdf") == ["01", "02"]


def test_set_values_are_never_recalled_nor_stored(ran):
    command("check")
    assert value_of("F", "calcs/03.md", "--set", "01:w = 3 kN/m") == pytest.approx(3 * 4**2 / 8 / 0.5)
    assert ran("eval", "calcs/03.md", "--set", "02:L = 2 m") == ["02", "03"]
    assert ran("check") == []


@pytest.mark.parametrize(
    "source",
    [
        'from "lib.py" import load\nk = load()',
        "run job = \"python\", \"-c\", \"import os; print('k,' + 'j'); print(os.environ['LOAD'] + ',0')\"\n"
        'k = read(job, "stdout").k[1]',
        "from 06 import k with n = 2",
    ],
    ids=["python", "program", "template"],
)
def test_code_always_runs_though_a_site_has_stored_it(folder, monkeypatch, ran, source):
    files = {
        "04.md": page_of(source),
        "05.md": page_of("from 04 import k\ncheck k < 5"),
        "06.md": page_of('n = 1\nk = 0\nif n > 1\nfrom "lib.py" import load\nk = load()\nend'),
        "lib.py": FROM_OUTSIDE,
    }
    project(folder, files, allow_code=True, pdf=False)
    monkeypatch.setenv("LOAD", "4")
    assert built(folder).all_diagnostics() == []
    assert "05" not in ran("check", "calcs/05.md")
    monkeypatch.setenv("LOAD", "6")
    assert [command("check", "calcs/05.md", *flags)[0] for flags in ([], ["--no-code"])] == [1, 2]


@pytest.mark.parametrize("through", ["code", "settings"])
def test_a_revision_that_reads_the_environment_is_computed_again(folder, monkeypatch, through):
    if through == "code":
        project(folder, {"04.md": page_of('from "lib.py" import load\nk = load()'), "lib.py": FROM_OUTSIDE})
    else:
        edit(folder / "mkdocs.yml", ("{}", "{title_block: {job: !ENV JOB}}"))
    commit(folder, "A")
    for load in ("4", "6"):
        monkeypatch.setenv("LOAD", load)
        monkeypatch.setenv("JOB", f"J{load}")
        assert command("diff", "A", "--allow-code") == (0, "Nothing has changed since A.\n", "")


def test_the_reason_for_a_missing_value_follows_an_edit_two_imports_away(folder):
    source = "k = 1\nif k > {}\nab = 1\nend"
    write_files(folder, {"calcs/72.md": page_of("from 71 import *"), "calcs/73.md": page_of("from 72 import ab")})
    for least in (2, 7):
        write_files(folder, {"calcs/71.md": page_of(source.format(least))})
        assert f"only if `k > {least}`" in command("eval", "calcs/73.md")[2]


def test_a_data_file_that_code_writes_is_read_anew(folder, monkeypatch):
    writes = "import os, pathlib\n\ndef write():\n    text = 'case,G (kN)\\na,' + os.environ['LOAD']\n"
    writes += "    return pathlib.Path(__file__).with_name('t.csv').write_text(text)\n"
    files = {
        "04.md": page_of('from 01 import w\nfrom "lib.py" import write\nn = write()'),
        "05.md": page_of('from 04 import n\nt = read("t.csv")\nG = sum(t.G)'),
        "06.md": page_of("from 05 import G\nH = G"),
    }
    project(folder, files | {"lib.py": writes}, allow_code=True)
    for load in (4, 4, 6):
        monkeypatch.setenv("LOAD", str(load))
        assert value_of("H", "calcs/06.md") == load


def test_a_cache_that_a_calc_belies_is_emptied_and_the_command_starts_over(folder, monkeypatch):
    write_files(folder / "calcs", {"04.md": page_of("from 02 import M with L = 2 m")})
    with monkeypatch.context() as patch:
        patch.setattr("calcbook.project.summary.results_text", lambda calc: "those of another computer")
        command("check", "calcs/02.md")
    assert command("check") == command("check", "--fresh")
    assert cached_files(folder) == {}


def test_a_cache_that_is_damaged_or_has_no_place_is_only_slower(folder, monkeypatch):
    fresh = command("check")
    first, second, third = cached_files(folder)
    first.write_bytes(first.read_bytes()[:-9])
    second.write_bytes(third.read_bytes())
    third.unlink()
    third.mkdir()
    assert command("check") == fresh
    monkeypatch.setenv("CALCBOOK_CACHE", str(folder / "mkdocs.yml" / "cache"))
    assert command("check") == fresh
    monkeypatch.delenv("CALCBOOK_CACHE")
    monkeypatch.setattr(platformdirs, "user_cache_dir", lambda *_, **__: "~/.cache")
    assert (command("check"), (folder / "~").exists()) == (fresh, False)


def test_two_commands_at_once_each_get_their_own_verdict(folder):
    project(folder, {"04.md": page_of('from "lib.py" import load'), "lib.py": FROM_OUTSIDE})
    check = [sys.executable, "-c", "from calcbook.hosts.launcher import main; exit(main())", "check"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    running = [subprocess.Popen([*check, flag], **quiet) for flag in ("--allow-code", "--no-code")]
    assert [process.wait() for process in running] == [0, 2]
    assert [command("check", flag)[0] for flag in ("--allow-code", "--no-code")] == [0, 2]


def test_a_build_after_a_check_still_typesets_on_all_cores(folder, monkeypatch):
    command("check")
    settings, shared = find_settings(folder), []
    monkeypatch.setattr(prefill.processes, "cores", lambda: 2)
    monkeypatch.setattr(prefill, "_share_out", lambda _, pages: shared.extend(pages) or [pages])
    prefill.prefill_cache(settings, list(markdown_files(settings)), {}, Store(folder_for(settings.root)))
    assert [page.stem for page in shared] == ["01", "02", "03"]


IDS = ["01", "02", "03", "04"]


def _calc(chance, calc_id):
    """Returns a calc whose verdict rests on a data file, on code or on other calcs."""
    size, other = chance.randint(1, 4), chance.choice([each for each in IDS if each < calc_id] or [""])
    sources = ['c = sum(read("t.csv").G) * 1 m/kN', 'from "lib.py" import load\nc = load() * 1 m']
    imports = ["import b as c", "import f as g\nc = g(2)", "import b as c with a = 2 m", "import b as c  # Theirs"]
    source = chance.choice([*sources, *(f"from {other} {each}" for each in imports * bool(other))])
    statements = f"a = {size} m  # Size\n{source}\nb = a + c\nf(x) = x * b\ncheck b <= 7 m  # Reach"
    extra = chance.choice(["", "", "\nidle = 2 kN * 3 m^2", "\ne = 9.81 m/s^2 * 2", "\nif b > 5 m\ncheck a < 3 m\nend"])
    prose = chance.choice(["", f"See [[{chance.choice(IDS)}]].", f"See [[{chance.choice(IDS)}#b]].", "![A](a.svg)"])
    return f"# Title {size}\n\n{prose}\n\n```calc\n{statements}{extra}\n```\n"


def _change_something(chance, folder, monkeypatch):
    calcs = folder / "calcs"
    page, number = chance.choice(sorted(calcs.glob("*.md"))), chance.randint(1, 4)
    missing = [calc_id for calc_id in IDS if not any(calcs.glob(f"{calc_id}*.md"))]
    match "restore" if missing else chance.choice([*["calc", "data", "code"] * 2, "figure", "settings", "move"]):
        case "restore":
            write_files(calcs, {f"{missing[0]}.md": _calc(chance, missing[0])})
        case "calc":
            page.write_text(_calc(chance, page.name[:2]), "utf-8")
        case "data":
            write_files(calcs, {"t.csv": f"case,G (kN)\na,{number}\nb,2\n"})
        case "figure":
            write_files(calcs, {"a.svg": DRAWING if number > 1 else "<svg"})
        case "code":
            monkeypatch.setenv("LOAD", str(number))
        case "settings":
            options = [{"digits": 5}, {"units": "us"}, {"decimal_mark": ","}, {"verdict_words": ["Pass", "Fail"]}]
            project(folder, {}, allow_code=True, pdf=False, **options[number - 1])
        case "move":
            page.rename(calcs / f"{page.name[:2]}-{number}.md") if number > 2 else page.unlink()
    for file in calcs.iterdir():
        os.utime(file, (0, 0))  # Most edits keep the size too.


@pytest.mark.parametrize("seed", [0, 2])
def test_warm_and_fresh_commands_say_the_same_after_random_edits(folder, monkeypatch, seed):
    def said(*arguments):
        with suppress(FileNotFoundError):
            junit.unlink()
        return *command(*arguments), junit.exists() and junit.read_bytes()

    chance, junit, codes = random.Random(seed), folder.parent / "checks.xml", set()
    files = {f"{calc_id}.md": _calc(chance, calc_id) for calc_id in IDS}
    commit(project(folder, files | {"lib.py": FROM_OUTSIDE, "a.svg": DRAWING}, allow_code=True, pdf=False), "A")
    monkeypatch.setenv("LOAD", "1")
    for _ in range(16):
        page = chance.choice(sorted((folder / "calcs").glob("*.md")))
        others = [
            ["check", page, "--worst-first"],
            ["check", "--no-code"],
            ["audit"],
            ["audit", page, "--json"],
            ["diff", "A", "--exit-code"],
            ["text", page],
            ["eval", page],
            ["eval", page, "--json", "--set", "01:a = 9 m"],
        ]
        for arguments in (*chance.sample(others, 2), ["check", "--junit", junit]):
            warm = said(*arguments)
            assert warm == said(*arguments, "--fresh")
            codes.add(warm[0])
        if chance.random() < 0.3:
            built(folder)
        _change_something(chance, folder, monkeypatch)
    assert len(codes) > 1
