"""The examples of the manual's pages on hosts and publishing."""

import os
import runpy
import shutil
import subprocess
import sys

import yaml

from calcbook.config.config_file import find_settings
from calcbook.render.pdf.weasyprint_adapter import PANGO_HINTS
from support import ROOT, write_files
from support.hosts import LOADS
from support.sites import Html
from test_manual import DOCS, fences

RUN = """
from pathlib import Path
from calcbook.project.cache.store import Store, folder_for
from calcbook.config.config_file import find_settings
from calcbook.project.project import Project
project = Project(settings := find_settings(Path()), store=Store(folder_for(settings.root)))
project.calc_paths()
print(len(project.ran))
"""


def example(page, kind):
    return [body for its_kind, _, _, body in fences(DOCS / page) if its_kind == kind][-1]


def test_the_script_converts_a_page_with_the_settings_of_zensical_toml(tmp_path, monkeypatch):
    files = {"zensical.toml": example("hosts.md", "toml"), "script.py": example("hosts.md", "python")}
    write_files(tmp_path, files | {"calcs/0101-loads.md": LOADS})
    monkeypatch.chdir(tmp_path)
    runpy.run_path("script.py")
    page = Html.parse((tmp_path / "calcs/0101-loads.html").read_text("utf-8"))
    assert "2026-014" in page.one(".cb-masthead").text
    assert page.texts(".cb-result") == ["88kN"]
    assert find_settings(tmp_path).paper == "a4"


def test_the_workflow_installs_what_pdfs_need():
    (job,) = yaml.safe_load(example("publishing.md", "yaml"))["jobs"].values()
    assert any(step.get("run", "").endswith(PANGO_HINTS[0].partition(" install ")[2]) for step in job["steps"])


def test_the_cache_outlasts_a_fresh_install_but_not_other_code(tmp_path):
    package = tmp_path / "installed/calcbook"
    shutil.copytree(ROOT / "plugins/calcbook", package)
    write_files(tmp_path, {"job/0101-loads.md": LOADS})
    env = os.environ | {"PYTHONPATH": str(package.parent), "CALCBOOK_CACHE": str(tmp_path / "cache")}

    def calcs_run():
        return int(subprocess.check_output([sys.executable, "-c", RUN], cwd=tmp_path / "job", env=env))

    assert calcs_run() == 1
    os.utime(package / "limits.py", (0, 0))
    assert calcs_run() == 0
    with (package / "limits.py").open("a") as file:
        file.write("\n")
    assert calcs_run() == 1
