"""These fail when MkDocs changes what hosts/adapters/mkdocs.py rests on. ProperDocs is tried in test_sites.py."""

from wsgiref.util import setup_testing_defaults

import pytest
from markdown import Markdown
from markdown.extensions import Extension
from mkdocs.commands.build import build
from mkdocs.config import load_config
from mkdocs.livereload import LiveReloadServer
from mkdocs.structure.pages import Page

from calcbook.hosts.adapters import mkdocs
from support.sites import project


@pytest.fixture
def config(tmp_path):
    project(tmp_path, {"index.md": "# Home\n", "a.csv": "P\n"}, {"theme": "mkdocs", "plugins": []})
    return load_config(str(tmp_path / "mkdocs.yml"))


def home(config, title=None):
    return Page(title, mkdocs.list_files(config).get_file_from_path("index.md"), config)


def test_the_files_can_be_listed_before_a_build(config):
    assert sorted(file.src_uri for file in mkdocs.list_files(config)) == ["a.csv", "index.md"]


def test_mkdocs_converts_with_our_own_object_and_its_converter_is_known(config):
    converters = []

    class Spy(Extension):
        def extendMarkdown(self, md):
            converters.append(md)

    spy = Spy()
    assert (mkdocs.add_extension(config, spy), mkdocs.add_extension(config, spy)) == (True, False)
    build(config)
    assert [mkdocs.is_converting_with(md) for md in [*converters, Markdown()]] == [True, False]


def test_a_dirty_build_can_be_made_to_rebuild_a_page(config, tmp_path):
    def on_files(files, config):
        mkdocs.always_rebuild(files.get_file_from_path("index.md"))

    build(config)
    (built := tmp_path / "site/index.html").write_text("old")
    build(config, dirty=True)
    assert built.read_text() == "old"
    config.plugins.events["files"].append(on_files)
    build(config, dirty=True)
    assert "Home" in built.read_text("utf-8")


def test_a_title_from_the_navigation_is_told_from_one_made_up(config):
    unnamed = home(config)
    unnamed.read_source(config)
    assert (unnamed.title, mkdocs.has_assigned_title(unnamed)) == ("Home", False)
    assert mkdocs.has_assigned_title(home(config, "Start"))


def test_front_matter_that_mkdocs_would_print_is_known():
    assert mkdocs.can_read_front_matter("---\ndate: 2025-02-28\n---\n")
    assert not mkdocs.can_read_front_matter("---\ndate: 2025-02-30\n---\n")


def test_anchors_join_those_that_mkdocs_found(config):
    page = home(config)
    page.read_source(config)
    page.render(config, mkdocs.list_files(config))
    mkdocs.add_anchors(page, ["def-M_u"])
    assert page.present_anchor_ids == {"home", "def-M_u"}


def test_the_default_theme_gets_the_elements_that_its_switch_looks_for(config, tmp_path):
    config.theme["highlightjs"] = False
    build(config)
    script = (tmp_path / "site/js/darkmode.js").read_text("utf-8")
    for name in ("hljs-light", "hljs-dark"):
        assert f"getElementById('{name}')" in script
        assert f'id="{name}"' in mkdocs.mend_dark_mode("<head></head>", config)


def test_requests_to_the_preview_can_be_answered_or_left_to_it(tmp_path):
    def get(path):
        environ, statuses = {"PATH_INFO": path.encode().decode("latin-1")}, []
        setup_testing_defaults(environ)
        response = server.get_app()(environ, lambda status, headers: statuses.append(status))
        body = b"".join(response)
        getattr(response, "close", bool)()
        return statuses, body

    (tmp_path / "a.txt").write_text("theirs")
    with LiveReloadServer(lambda: None, "127.0.0.1", 0, str(tmp_path), mount_path="/depot/") as server:
        mkdocs.intercept_requests(server, {"é.pdf": ("409 Conflict", [], b"ours")}.get)
        assert get("/depot/é.pdf") == (["409 Conflict"], b"ours")
        assert get("/depot/a.txt") == (["200 OK"], b"theirs")
