"""A running `mkdocs serve`."""

import shutil

import pytest

from support import ROOT, page_of, repositories, write_files
from support.browser import visit, window
from support.pdfs import Pdf
from support.sites import PATIENCE, project, serve

BUILDING, SHEAR = "0401-building-data.md", "0403-base-shear"


def base_shear(roofing):
    return f"{repositories.base_shear(roofing):,.0f} kip"


@pytest.fixture
def series(tmp_path):
    return repositories.seismic_series(tmp_path)


def test_an_open_page_follows_a_change_upstream(series, chromium):
    with serve(series) as preview, window(chromium, preview.url) as page:
        visit(page, f"{SHEAR}/")
        assert f"base shear of {base_shear(6)}" in " ".join(page.inner_text("article").split())
        preview.edit(BUILDING, "dl_01 = 6.0 psf", "dl_01 = 16.0 psf")
        page.get_by_text(f"base shear of {base_shear(16)}").wait_for(timeout=PATIENCE * 1000)


def test_heavy_roofing_fails_the_brace_in_the_preview(tmp_path):
    shutil.copytree(ROOT / "calcs" / "figures", tmp_path / "calcs" / "figures")
    project(tmp_path, {each.name: each.read_text("utf-8") for each in (ROOT / "calcs").glob("040*.md")})
    with serve(tmp_path) as preview:
        assert "0.85 OK" in preview.page("0405-brace-design").text
        preview.edit(BUILDING, "dl_01 = 6.0 psf", "dl_01 = 200 psf")
        assert "0.85 OK" not in preview.page("0405-brace-design", "1.62 NG").text  # 652 kip on 403.6 kip.


def test_a_dirty_preview_and_its_pdf_follow_a_change_upstream(series):
    def pdf_text():
        status, content = preview.get(f"pdf/{SHEAR}.pdf")
        assert status == 200
        write_files(series, {"served.pdf": content})
        return Pdf(series / "served.pdf").text

    with serve(series, "--dirty") as preview:
        assert preview.page(SHEAR, base_shear(6)).one(".cb-pdf")["href"] == f"../pdf/{SHEAR}.pdf"
        assert base_shear(6) in pdf_text()
        preview.edit(BUILDING, "dl_01 = 6.0 psf", "dl_01 = 16.0 psf")
        assert base_shear(6) not in preview.page(SHEAR, base_shear(16)).text
        assert base_shear(16) in pdf_text()


def test_an_error_is_shown_in_place_until_it_is_mended(tmp_path):
    files = {
        "1-loads.md": "# Loads\n\n## Before\n\n```calc\nw = 2 klf + 3 psf\nL = 10 ft\n```\n\n## After\n\n[[9]] `= L`\n",
        "2-beam é.md": page_of("from 1 import w, L\nR = w * L / 2 -> kip") + "\nIt bears `= R`.\n",
    }
    beam = "2-beam%20%C3%A9"
    project(tmp_path, files, {"site_url": "https://calcs.example/depot/"})
    with serve(tmp_path, "--strict", mount="depot/") as preview:
        loads = preview.page("1-loads")
        assert "calcs/1-loads.md:6:" in loads.one("#before + .cb-sheet .cb-error").text
        assert "there is no calc 9" in loads.one("#after + p .cb-faulty").text
        assert loads.texts(".cb-value") == ["10 ft"]
        assert "calcs/1-loads.md:6:" in preview.page(beam, "Not computed").one(".cb-error").text
        status, reason = preview.get(f"pdf/{beam}.pdf")
        assert (status, b"1-loads.md:6:" in reason) == (409, True)

        preview.edit("1-loads.md", " + 3 psf", "")
        assert not preview.page(beam, "It bears 10 kip.").all(".cb-error, .cb-faulty")
        assert preview.get(f"pdf/{beam}.pdf")[1].startswith(b"%PDF")

        preview.edit("1-loads.md", "L = 10 ft", "L = 10 fr")
        assert "10 kip" not in preview.page(beam, "Not computed").text
        assert "Traceback" not in preview.log


def test_the_preview_outlives_bad_options_and_files_that_come_and_go(tmp_path):
    project(tmp_path, {"1-loads.md": page_of("w = 2 klf"), "2-beam.md": page_of("from 1 import w")})
    with serve(tmp_path, "--dirty") as preview:
        assert preview.get("pdf/1-loads.pdf")[0] == 200
        (tmp_path / "calcs" / "1-loads.md").unlink()
        preview.page("2-beam", "there is no calc 1")
        assert preview.get("pdf/1-loads.pdf")[0] == 404

        project(tmp_path, {"1-wind.md": page_of("w = 3 klf")}, paper="a5")
        preview.wait_for_log("`paper` is `letter` or `a4`")
        project(tmp_path, {}, paper="a4")
        assert not preview.page("2-beam", "klf").all(".cb-error")
        assert "Traceback" not in preview.log


def test_data_files_anywhere_in_the_project_refresh_the_pages_and_the_package(tmp_path):
    def package_text():
        status, content = preview.get("pdf/package.pdf")
        assert status == 200
        write_files(tmp_path, {"served.pdf": content})
        return Pdf(tmp_path / "served.pdf").text

    calc = 'a = read("near.csv")\nb = read("../data/far.csv")\nP = sum(a.P) + sum(b.P)\ncheck P <= 100 kN'
    project(tmp_path, {"1-sum.md": page_of(calc) + "\nIn all `= P`.\n", "near.csv": "P (kN)\n1\n2\n"})
    write_files(tmp_path, {"data/far.csv": "P (kN)\n10\n20\n"})
    with serve(tmp_path) as preview:
        preview.page("1-sum", "In all 33 kN.")
        assert "pdf/package.pdf" in [each["href"] for each in preview.page().all(".cb-extras a")]
        assert "0.33 OK" in package_text()
        preview.edit("near.csv", "2", "6")
        preview.page("1-sum", "In all 37 kN.")
        preview.edit("../data/far.csv", "20", "90")
        preview.page("1-sum", "In all 107 kN.")
        assert "1.07 NG" in package_text()

        # Spreadsheets save by writing a new file and renaming it.
        write_files(tmp_path, {"data/new.tmp": "P (kN)\n10\n40\n"})
        (tmp_path / "data" / "new.tmp").replace(tmp_path / "data" / "far.csv")
        preview.page("1-sum", "In all 57 kN.")
        (tmp_path / "data" / "far.csv").unlink()
        preview.page("1-sum", "there is no file")
        assert preview.get("pdf/package.pdf")[0] == 409
        write_files(tmp_path, {"data/far.csv": "P (kN)\n10\n50\n"})
        preview.page("1-sum", "In all 67 kN.")


def test_an_edit_to_the_theme_shows_in_the_preview(tmp_path):
    override = '{% extends "base.html" %}{% block content %}{{ super() }}<p>First override</p>{% endblock %}'
    write_files(tmp_path, {"calcs/.theme/main.html": override})
    project(tmp_path, {"index.md": "# Home\n"}, {"theme": {"name": "material", "custom_dir": "calcs/.theme"}})
    with serve(tmp_path) as preview:
        assert "First override" in preview.page().text
        preview.edit(".theme/main.html", "First", "Second")
        preview.edit("index.md", "Home", "Again")
        assert "Second override" in preview.page(showing="Again").text
