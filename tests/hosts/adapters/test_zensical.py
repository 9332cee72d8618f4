"""These fail when Zensical changes what hosts/adapters/zensical.py rests on. So do its builds, in test_zensical.py."""

import subprocess
import sys
import urllib.request

import pytest
from markdown import Markdown
from markdown.extensions import Extension
from markdown.preprocessors import Preprocessor
from zensical import config as zensical_config
from zensical.extensions import context
from zensical.main import cli
from zensical.markdown.render import render

from calcbook.hosts.adapters import zensical
from calcbook.hosts.conversion import ConversionError
from support import write_files
from support.hosts import ZENSICAL
from support.sites import serve

BARE = '[project]\nsite_name = "Depot"\ndocs_dir = "calcs"\nsite_dir = "out"\n'


@pytest.fixture
def config(tmp_path, monkeypatch):
    write_files(tmp_path, {"zensical.toml": BARE, "other.yml": "", "calcs/index.md": "# Home\n"})
    monkeypatch.setattr(zensical_config, "_CONFIG", None)
    return zensical_config.parse_config(str(tmp_path / "zensical.toml"))


def test_the_command_is_read_from_the_configuration_and_the_arguments(config, tmp_path):
    command = zensical.read_command(config, ["build", "--strict"])
    assert (command.root, command.docs_dir, command.site_dir) == (tmp_path, "calcs", tmp_path / "out")
    assert (command.config_file.name, command.is_serving, command.is_strict) == ("zensical.toml", False, True)
    command = zensical.read_command(config, ["serve", "-of", "other.yml"])
    assert (command.config_file.name, command.is_serving, command.is_strict) == ("other.yml", True, False)


def test_zensical_has_no_short_option_that_could_hide_another():
    options = {
        name for command in ("build", "serve") for option in cli.commands[command].params for name in option.opts
    }
    assert {name for name in options if len(name) == 2} == {"-f", "-s", "-c", "-o", "-a"}


def test_an_extension_finds_its_page_and_can_name_it_and_convert_it_again(config):
    renderings = []

    class Spy(Extension, Preprocessor):
        def extendMarkdown(self, md):
            self.md = md
            md.preprocessors.register(self, "spy", 1000)

        def run(self, lines):
            renderings.append(rendering := zensical.rendering_of(self.md))
            rendering.suggest_title("Ours")
            rendering.keep_out_of_cache()
            return lines

    config["markdown_extensions"].append(Spy())
    assert render("Words", "steel/a.md", "steel/a/")["title"] == "Ours"
    assert render("Words", "steel/a.md", "steel/a/", navigation_title="Theirs")["title"] == "Theirs"
    assert renderings[0].convert_again("[B](../b.md#x)") == '<p><a href="../../b/#x">B</a></p>'
    assert [(each.name, each.is_part, each.is_repeat) for each in renderings] == [
        ("steel/a.md", False, is_repeat) for is_repeat in (False, False, True)
    ]
    assert zensical.rendering_of(Markdown()) is None


def test_a_version_that_lacks_what_is_needed_is_refused(monkeypatch):
    monkeypatch.delattr(context, "ContextPreprocessor")
    with pytest.raises(ConversionError, match=r"this version of Zensical .*ContextPreprocessor"):
        zensical.rendering_of(Markdown())
    with pytest.raises(ConversionError, match=r"this version of Zensical .*root_dir"):
        zensical.read_command({}, ["build"])


def test_a_browser_is_not_told_to_keep_a_file_that_was_replaced_at_once(tmp_path):
    def get(**headers):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(urllib.request.Request(f"{preview.url}ours.js", headers=headers)) as response:
            return response.read(), response.headers["Last-Modified"]

    write_files(tmp_path, {"zensical.toml": BARE, "calcs/index.md": "# Home\n"})
    with serve(tmp_path, host=ZENSICAL) as preview:
        zensical.write_site_file(tmp_path / "out/ours.js", b"old")
        _, date = get()
        zensical.write_site_file(tmp_path / "out/ours.js", b"new")
        assert get(**{"If-Modified-Since": date})[0] == b"new"


COUNTER = """
from pathlib import Path
from markdown.extensions import Extension
from calcbook.hosts.adapters import zensical

class Counter(Extension):
    def extendMarkdown(self, md):
        rendering = zensical.rendering_of(md)
        with Path("rendered.log").open("a") as log:
            print(rendering.name, file=log)
        if rendering.name == "deep.md":
            rendering.keep_out_of_cache()
        elif rendering.name == "discarded.md":
            md.preprocessors["rendering_context"].page.meta["calcbook_uncached"] = True

makeExtension = Counter
"""


def test_either_guard_alone_keeps_a_page_out_of_the_cache(tmp_path):
    def rendered():
        (tmp_path / "rendered.log").write_text("")
        subprocess.run([sys.executable, "-m", "zensical", "build"], cwd=tmp_path, check=True, capture_output=True)
        return sorted((tmp_path / "rendered.log").read_text().split())

    write_files(tmp_path, {"zensical.toml": f"{BARE}[project.markdown_extensions.counter]\n", "counter.py": COUNTER})
    write_files(tmp_path / "calcs", dict.fromkeys(["deep.md", "discarded.md", "index.md"], "Words\n"))
    assert rendered() == ["deep.md", "discarded.md", "index.md"]
    assert rendered() == ["deep.md"]
    script = "import pathlib, calcbook.hosts.adapters.zensical as z; z.discard_cached_pages_at_exit(pathlib.Path())"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    assert rendered() == ["deep.md", "discarded.md"]
