"""These fail when Python-Markdown or pymdown-extensions changes what render/html/markdown_adapter.py rests on."""

import pytest
from markdown import Markdown
from markdown.treeprocessors import Treeprocessor

from calcbook.render.html.markdown import STANDARD_EXTENSIONS
from calcbook.render.html.markdown_adapter import contents_name, has_extension, rewrite_raw_html


@pytest.mark.parametrize("name", STANDARD_EXTENSIONS)
def test_each_standard_extension_is_told_from_the_others(name):
    md = Markdown(extensions=[name])
    assert [other for other in STANDARD_EXTENSIONS if has_extension(md, other)] == [name]


def test_raw_html_can_be_rewritten_while_it_is_set_aside():
    class Shouter(Treeprocessor):
        def run(self, root):
            rewrite_raw_html(self.md, lambda html: html.replace("beam", "BEAM"))

    md = Markdown()
    md.treeprocessors.register(Shouter(md), "shouter", 0)
    assert md.convert("beam\n\n<div>beam</div>") == "<p>beam</p>\n<div>BEAM</div>"


def test_a_heading_is_named_as_the_table_of_contents_names_it():
    md = Markdown(extensions=["toc"])
    md.convert("# *Roof*  & beam")
    (entry,) = md.toc_tokens
    assert contents_name(entry["html"]) == entry["name"] == "Roof &amp; beam"
