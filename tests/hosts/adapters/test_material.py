"""These fail when Material, or the search of MkDocs, changes what hosts/adapters/material.py rests on."""

import json

import pytest
from mkdocs.commands.build import build
from mkdocs.config import load_config

from calcbook.hosts.adapters import material
from support.sites import Html, project


def configured(folder, text, theme="material"):
    project(folder, {"beam.md": text}, {"theme": theme, "plugins": ["search"]})
    return load_config(str(folder / "mkdocs.yml"))


@pytest.mark.parametrize("theme", ["material", "mkdocs"])
def test_search_indexes_other_html_than_the_page_shows(tmp_path, theme):
    def on_files(files, config):
        material.replace_indexed_html(config, lambda page: f"{page.content}<p>indexed</p>")

    config = configured(tmp_path, '# Beam\n\n<p data-search-exclude="true">shown</p>\n', theme)
    config.plugins.events["files"].append(on_files)
    build(config)
    index = json.loads((tmp_path / "site/search/search_index.json").read_text("utf-8"))
    page = (tmp_path / "site/beam/index.html").read_text("utf-8")
    assert "indexed" in " ".join(entry["text"] for entry in index["docs"])
    assert ("shown" in page, "indexed" in page, "data-search-exclude" in page) == (True, False, False)


def test_a_title_cannot_end_the_title_element(tmp_path):
    def on_page_content(html, page, config, files):
        page.title = "&lt;/title&gt;Beam"
        material.keep_title_escaped(page)

    config = configured(tmp_path, "Words\n")
    config.plugins.events["page_content"].append(on_page_content)
    build(config)
    page = Html.parse((tmp_path / "site/beam/index.html").read_text("utf-8"))
    assert page.one("head title").text == "</title>Beam - Depot"
