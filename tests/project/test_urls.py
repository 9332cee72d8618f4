"""Where pages and files lie on a site. MkDocs itself gives the expected URLs."""

from pathlib import Path
from urllib.parse import urljoin

import pytest
from mkdocs.structure.files import File

from calcbook.config.settings import Settings
from calcbook.project.urls import link_to_file, link_to_url, published_url, site_file, site_url

NAMES = ["index.md", "README.md", "a.md", "a b/é.markdown", "steel/index.md", "v1.2.md", "reindex.html", "x/bay.svg"]


@pytest.mark.parametrize("directory_urls", [True, False])
@pytest.mark.parametrize("name", NAMES)
def test_a_file_lies_where_mkdocs_puts_it(name, directory_urls):
    file = File(name, "calcs", "site", directory_urls)
    assert site_file(name, directory_urls=directory_urls) == file.dest_uri
    assert site_url(name, directory_urls=directory_urls) == file.url.removeprefix("./")


@pytest.mark.parametrize("directory_urls", [True, False])
def test_a_link_leads_a_browser_to_its_url(directory_urls):
    root = "https://calcs.example/depot/"
    urls = [site_url(name, directory_urls=directory_urls) for name in NAMES]
    for here in urls:
        assert [urljoin(root + here, link_to_url(url, from_url=here)) for url in urls] == [root + url for url in urls]


def test_only_a_file_among_the_calcs_of_a_site_on_the_web_is_published(tmp_path):
    calcs = tmp_path / "calcs"
    settings = Settings(tmp_path, calcs, site_url="https://calcs.example/depot")
    assert published_url(settings, calcs / "steel/../a b.md") == "https://calcs.example/depot/a%20b/"
    assert published_url(settings, tmp_path / "notes.md") == ""
    assert published_url(Settings(tmp_path, calcs), calcs / "a.md") == ""


def test_a_link_between_files_is_quoted():
    assert link_to_file(Path("calcs/a b.svg"), from_page=Path("calcs/steel/brace.md")) == "../a%20b.svg"
