"""Installs the package as a user would, in clean environments outside the checkout, and runs the starter project."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from support import ROOT, sites
from support.pdfs import Pdf

UV = [sys.executable, "-m", "uv"]
OURS = ("PYTHONPATH", "PYTHONHOME", "VIRTUAL_ENV")


def run(*command, cwd=None):
    environment = {name: value for name, value in os.environ.items() if name not in OURS}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, encoding="utf-8", errors="replace")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree, committed to a repository of its own, so that what is tested need not be committed here."""
    folder = tmp_path_factory.mktemp("repository")
    for name in run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT).split("\0"):
        if (ROOT / name).is_file():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, folder / name)
    git = ["git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false"]
    for arguments in (["init"], ["add", "--all"], ["commit", "--no-verify", "--message", "The working tree"]):
        run(*git, *arguments, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    """Built from the sdist, so a file that either one lacks is missed."""
    folder = tmp_path_factory.mktemp("dist")
    run(*UV, "build", "--python", sys.executable, "--sdist", "--out-dir", folder, repository)
    (sdist,) = folder.glob("*.tar.gz")
    run(*UV, "build", "--python", sys.executable, "--wheel", "--out-dir", folder, sdist)
    (built,) = folder.glob("*.whl")
    return built


def install(requirement, folder):
    """Gives the folder of the new environment's commands. Its path has a space and an umlaut, as a home folder may."""
    environment = folder / "Büro 2" / "venv"
    run(*UV, "venv", "--python", sys.executable, environment, cwd=folder)
    run(*UV, "pip", "install", "--python", environment, requirement, cwd=folder)
    return environment / ("Scripts" if os.name == "nt" else "bin")


@pytest.fixture(scope="module")
def from_wheel(wheel, tmp_path_factory):
    return install(wheel, tmp_path_factory.mktemp("wheel"))


@pytest.fixture(scope="module")
def from_git(repository, tmp_path_factory):
    return install(f"git+{repository.as_uri()}", tmp_path_factory.mktemp("git"))


@pytest.fixture(params=["from_wheel", "from_git"])
def commands(request):
    return request.getfixturevalue(request.param)


def test_the_wheel_has_every_file_of_the_package_and_nothing_else(wheel, repository):
    plugins = repository / "plugins"
    sources = {each.relative_to(plugins).as_posix() for each in plugins.rglob("*") if each.is_file()}
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert "calcbook/py.typed" in packed
    assert packed == sources


def test_the_starter_builds_with_all_its_assets(commands, tmp_path):
    run(commands / "calcbook", "new", "job", cwd=tmp_path)
    run(commands / "mkdocs", "build", "--strict", cwd=tmp_path / "job")
    site = tmp_path / "job" / "site"

    page = sites.Html.parse((site / "0201-floor-beam" / "index.html").read_text("utf-8"))
    assert page.texts(".cb-check .cb-badge") == ["OK", "OK"]
    addresses = [each["href"] for each in page.all("link[rel=stylesheet]")] + [
        each["src"] for each in page.all("[src]")
    ]
    files = [site / "0201-floor-beam" / each for each in addresses if not each.startswith("data:")]
    assert {"calcbook.css", "trace.js", "beam.svg"} <= {each.name for each in files}
    styles = site / "assets" / "calcbook" / "calcbook.css"
    fonts = [styles.with_name(name) for name in re.findall(r'url\("(.*?)"\)', styles.read_text("utf-8"))]
    assert fonts
    assert all(each.stat().st_size for each in (*files, *fonts))

    # (1.2 × 58 + 1.6 × 65) psf × 8 ft × (26 ft)² / 8
    results = json.loads((site / "results.json").read_text("utf-8"))
    assert results["calcs"]["0201"]["values"]["M_u"]["value"] == pytest.approx(117.3536)
    for name in ("0201-floor-beam", "package"):
        pdf = Pdf(site / "pdf" / f"{name}.pdf")
        assert all(text in pdf.text for text in ("117.4", "Revision", "Not checked", "Starter example"))
        embedded = run("pdffonts", pdf.path)
        assert "STIXTwoMath" in embedded
        assert re.search("Calcbook-?Text|Fira", embedded)
    run(commands / "calcbook", "verify", site / "pdf" / "package.pdf", cwd=tmp_path)


def test_the_api_runs_from_the_environment(commands, tmp_path):
    run(commands / "calcbook", "new", "job", cwd=tmp_path)
    script = """
import calcbook, json
calc = calcbook.load("job/calcs/0201-floor-beam.md", {"L": "20 ft"})
print(json.dumps([calcbook.__file__, calc.magnitude("M_u", "kip*ft"), "data:font/woff" in calc.to_html()]))
"""
    file, moment, has_font = json.loads(run(commands / "python", "-c", script, cwd=tmp_path))
    assert Path(file).is_relative_to(commands.parent)
    assert (moment, has_font) == (pytest.approx(1.3888 * 20**2 / 8), True)


def test_the_starter_previews(from_wheel, tmp_path, monkeypatch):
    run(from_wheel / "calcbook", "new", "job", cwd=tmp_path)
    monkeypatch.setattr(sites, "MKDOCS", [from_wheel / "mkdocs"])
    for name in OURS:
        monkeypatch.delenv(name, raising=False)
    with sites.serve(tmp_path / "job") as preview:
        assert "Revision A" in preview.page("0201-floor-beam", "117.4").texts(".cb-fact")
        assert preview.get("pdf/0201-floor-beam.pdf")[1].startswith(b"%PDF")
        preview.edit("0101-floor-loads.md", "q_o = 50 psf", "q_o = 100 psf")
        page = preview.page("0201-floor-beam", "171.4")  # (1.2 × 58 + 1.6 × 115) psf × 8 ft × (26 ft)² / 8
        assert page.texts(".cb-check .cb-badge") == ["NG", "NG"]
