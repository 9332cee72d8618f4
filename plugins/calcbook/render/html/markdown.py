"""The Python-Markdown end: puts a prepared page's HTML back, and numbers its sections."""

import re
from typing import Any
from xml.etree import ElementTree

from markdown import Markdown
from markdown.extensions import Extension
from markdown.extensions.toc import strip_tags
from markdown.postprocessors import Postprocessor
from markdown.preprocessors import Preprocessor
from markdown.treeprocessors import Treeprocessor

from calcbook.render.html.bars import with_block_bars
from calcbook.render.html.placeholders import PLACEHOLDER, SECTION_MARK, PreparedPage
from calcbook.render.html.products import ProductKeeper, ProductRestorer
from calcbook.render.html.spelling import spelled_html

# Always on, so that a calc reads the same in every project, on the site and in print.
STANDARD_EXTENSIONS: dict[str, dict[str, Any]] = {
    **{name: {} for name in ("toc", "tables", "admonition", "attr_list", "def_list", "footnotes", "md_in_html")},
    "pymdownx.details": {},
    "pymdownx.superfences": {},
    "pymdownx.tabbed": {"alternate_style": True},
}
_AFTER_WHITESPACE = 29  # Normalising, at 30, would strip the stash's control characters.
_BEFORE_INLINE, _AFTER_INLINE = 20.5, 19.5  # Emphasis is read at 20.
_AFTER_CONTENTS = 4  # The table of contents, at 5, takes its ids from headings that have no number yet.
_AFTER_OTHERS = -100  # So that no other postprocessor has the MathML to read through.
_BLOCK = re.compile(f"<div>{PLACEHOLDER.pattern}</div>")


def add_standard_extensions(md: Markdown) -> None:
    """Those that are there already keep their settings, and one that is listed later takes the place of ours."""
    blocks, trees = md.parser.blockprocessors, md.treeprocessors
    present = {
        "toc": "toc" in trees,
        "tables": "table" in blocks,
        "admonition": "admonition" in blocks,
        "attr_list": "attr_list" in trees,
        "def_list": "deflist" in blocks,
        "footnotes": "footnote" in blocks,
        "md_in_html": "markdown_block" in blocks,
        "pymdownx.details": "details" in blocks,
        "pymdownx.superfences": "fenced_code_block" in md.preprocessors,
        "pymdownx.tabbed": "tabbed" in blocks,
    }
    md.registerExtensions([name for name in STANDARD_EXTENSIONS if not present[name]], STANDARD_EXTENSIONS)


class PlaceholderExtension(Extension):
    """`prepared` is the page being converted."""

    def __init__(self, prepared: PreparedPage | None = None) -> None:
        super().__init__()
        self.prepared = prepared or PreparedPage()

    def extendMarkdown(self, md: Markdown) -> None:
        md.ESCAPED_CHARS = [*md.ESCAPED_CHARS, "$"]  # A dollar sign that must not open LaTeX is written `\$`.
        md.preprocessors.register(_Stasher(md, self), "calcbook", _AFTER_WHITESPACE)
        md.treeprocessors.register(ProductKeeper(md), "calcbook_products", _BEFORE_INLINE)
        md.treeprocessors.register(ProductRestorer(md), "calcbook_stars", _AFTER_INLINE)
        md.treeprocessors.register(_SectionNumberer(md), "calcbook", _AFTER_CONTENTS)
        md.postprocessors.register(_BlockFiller(md, self), "calcbook", _AFTER_OTHERS)


class _Stasher(Preprocessor):
    def __init__(self, md: Markdown, extension: PlaceholderExtension) -> None:
        super().__init__(md)
        self.extension = extension

    def run(self, lines: list[str]) -> list[str]:
        return [PLACEHOLDER.sub(self._stashed, line) for line in lines]

    def _stashed(self, placeholder: re.Match[str]) -> str:
        html = self.extension.prepared.fragments[int(placeholder[1])]
        return self.md.htmlStash.store(f"<div>{placeholder[0]}</div>" if html.startswith("<div") else html)


class _BlockFiller(Postprocessor):
    def __init__(self, md: Markdown, extension: PlaceholderExtension) -> None:
        super().__init__(md)
        self.extension = extension

    def run(self, text: str) -> str:
        return with_block_bars(_BLOCK.sub(lambda match: self.extension.prepared.fragments[int(match[1])], text))


class _SectionNumberer(Treeprocessor):
    def run(self, root: ElementTree.Element) -> None:
        labels = {}
        marked = [each for each in root.iter() if SECTION_MARK in (each.text or "") and each.tag != "p"]
        for count, heading in enumerate(marked, 1):
            text = (heading.text or "").replace(SECTION_MARK, "")
            is_typed = text.split(" ")[0].rstrip(".)") == str(count)
            labels[heading.get("id")] = "" if is_typed else f"{count} "
            heading.text = text if is_typed else ""
            if not is_typed:
                number = ElementTree.Element("span", {"class": "cb-section"})
                number.text, number.tail = str(count), f" {text}"
                heading.insert(0, number)
        entries = list(getattr(self.md, "toc_tokens", []))
        while entries:
            entry = entries.pop()
            if (html := spelled_html(entry["html"])) != entry["html"]:
                entry["name"] = strip_tags(html)
            for form in entry.keys() & {"name", "html"}:
                entry[form] = entry[form].replace(SECTION_MARK, labels.get(entry["id"], ""))
            entries += entry["children"]


def convert(prepared: PreparedPage, extensions: dict[str, dict[str, Any]]) -> str:
    # In the site's order: loaded last, MkDocs' `fenced_code` would displace the fences that work inside a container.
    configs = extensions | {name: each for name, each in STANDARD_EXTENSIONS.items() if name not in extensions}
    return Markdown(extensions=[*configs, PlaceholderExtension(prepared)], extension_configs=configs).convert(
        prepared.markdown
    )
