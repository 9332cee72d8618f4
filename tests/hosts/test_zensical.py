"""Zensical keeps pages between builds, and its preview renders only what was saved. Neither may leave an old value."""

import os
import re

import pytest
import yaml

from support import write_files
from support.browser import visit, window
from support.hosts import FILES, LOADS, TOML, ZENSICAL, zensical
from support.sites import PATIENCE, serve

USER = "# User\n\n```calc\nfrom 0101 import P_u\nP_2 = 2*P_u\n```\n\nTwice is `= P_2`.\n"


def project(folder, files=None, top=""):
    write_files(
        folder / "calcs", {"index.md": "# Depot\n", "0101-loads.md": LOADS, "0202-user.md": USER} | (files or {})
    )
    write_files(folder, {"zensical.toml": TOML.format(top=top, options="pdf = false")})
    return folder


def rewrite(file, old, new):
    """With its time left as it was, so that only its text tells."""
    was = file.stat()
    file.write_text(file.read_text("utf-8").replace(old, new), "utf-8")
    os.utime(file, ns=(was.st_atime_ns, was.st_mtime_ns))


def state_of(file):
    """Its ctime tells even of a write whose mtime was put back."""
    return file.read_bytes(), file.stat().st_mtime_ns, file.stat().st_ctime_ns


def test_a_page_follows_a_change_upstream_and_an_error_there_fails_the_build(tmp_path):
    loads = project(tmp_path) / "calcs/0101-loads.md"
    assert "Twice is 176 kN" in zensical(tmp_path).page("0202-user").text
    rewrite(loads, "40 kN", "50 kN")
    built = zensical(tmp_path)
    assert "Twice is 200 kN" in built.page("0202-user").text
    assert (built.site / "assets/calcbook/calcbook.css").is_file()
    rewrite(loads, "50 kN", "50 m")
    built = zensical(tmp_path)
    assert built.code != 0
    assert "calcs/0101-loads.md:6:" in built.log
    assert list(built.site.rglob("index.html")) == []


def test_the_preview_follows_every_kind_of_change_upstream_and_writes_to_no_calc(tmp_path):
    reader = LOADS.replace("D = 40 kN", 't = read("../data/dead.csv")\nD = sum(t.P)')
    write_files(tmp_path, {"data/dead.csv": "P (kN)\n30\n10\n"})
    project(tmp_path, {"0101-loads.md": reader})
    untouched = [tmp_path / name for name in ("calcs/0202-user.md", "calcs/index.md", "zensical.toml")]
    before = list(map(state_of, untouched))
    with serve(tmp_path, host=ZENSICAL) as preview:
        preview.page("0202-user", showing="Twice is 176 kN")
        preview.edit("0101-loads.md", "25 kN", "25 m")
        assert "176" not in preview.page("0202-user", showing="this page is incomplete").text
        preview.edit("0101-loads.md", "25 m", "50 kN")
        preview.page("0202-user", showing="Twice is 256 kN")
        write_files(tmp_path, {"data/dead.csv": "P (kN)\n30\n20\n"})
        preview.page("0202-user", showing="Twice is 280 kN")
        write_files(tmp_path / "calcs", {"0303-new.md": LOADS, "0404-newer.md": USER.replace("0101", "0303")})
        preview.page("0404-newer", showing="Twice is 176 kN")
        (tmp_path / "calcs/0303-new.md").unlink()
        preview.page("0404-newer", showing="there is no calc 0303")
        preview.page("0202-user", showing="Twice is 280 kN")  # Zensical wrote it anew, for the navigation.
        assert list(map(state_of, untouched)) == before


@pytest.mark.parametrize("top", ["", "use_directory_urls = false"])
def test_a_redrawn_page_is_the_one_that_zensical_would_make(tmp_path, top):
    def article(showing):
        path = "steel/0202-brace.html" if top else "steel/0202-brace/"
        html = preview.html(path, showing).partition("<article")[2].partition("</article>")[0]
        return re.sub(r' data-search-exclude|data-cb-look="\w+"', "", html)

    with serve(project(tmp_path, FILES, top), host=ZENSICAL) as preview:
        article("88\xa0kN")
        preview.edit("0101-loads.md", "40 kN", "50 kN")
        redrawn = article("100\xa0kN")
        preview.edit("steel/0202-brace.md", "It carries", "It bears")
        assert article("It bears").replace("It bears", "It carries") == redrawn


def test_an_open_page_follows_a_change_and_never_shows_an_old_value(tmp_path, chromium):
    with serve(project(tmp_path), host=ZENSICAL) as preview, window(chromium, preview.url) as page:
        preview.page("0202-user", showing="Twice is 176 kN")
        old = preview.get("0202-user/")[1]
        visit(page, "0202-user/")
        assert "old values" not in page.inner_text("article")
        preview.edit("0101-loads.md", "25 kN", "50 kN")
        page.get_by_text("Twice is 256").wait_for(timeout=PATIENCE * 1000)
        page.get_by_text("may have old values from 0202-user.md").wait_for(timeout=PATIENCE * 1000)

        page.route("**/0202-user/", lambda route: route.fulfill(body=old, content_type="text/html"))
        page.evaluate("setTimeout(() => location.reload())")
        hidden = "document.querySelector('article')?.innerText.trim().startsWith('This page is out of date')"
        page.wait_for_function(f"{hidden} && !document.querySelector('article').textContent.includes('176')")
        page.unroute("**/0202-user/")
        page.get_by_text("Twice is 256").wait_for(timeout=PATIENCE * 1000)


def test_settings_come_from_the_yaml_file_that_zensical_was_given(tmp_path):
    config = {"site_name": "Depot", "docs_dir": "calcs", "use_directory_urls": False}
    config |= {"markdown_extensions": ["calcbook"], "plugins": [{"calcbook": {"pdf": False, "units": "us"}}]}
    write_files(project(tmp_path), {"other.yml": yaml.safe_dump(config)})
    built = zensical(tmp_path, "-f", "other.yml")
    assert built.code == 0, built.log
    html = (built.site / "0202-user.html").read_text("utf-8")
    assert "39.57\xa0kip" in html  # 176 kN
    assert 'href="0101-loads.html"' in html
