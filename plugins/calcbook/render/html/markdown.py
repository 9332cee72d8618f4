"""The Python-Markdown end: puts a prepared page's HTML back, with the numbers of its sections."""

import re
from string import digits
from typing import Any
from xml.etree import ElementTree

from markdown import Markdown
from markdown.extensions import Extension
from markdown.postprocessors import Postprocessor
from markdown.preprocessors import Preprocessor
from markdown.treeprocessors import Treeprocessor

from calcbook.render.html.bars import with_block_bars
from calcbook.render.html.headings import spell_html
from calcbook.render.html.markdown_adapter import contents_name, has_extension, rewrite_raw_html
from calcbook.render.html.placeholders import PLACEHOLDER, Fragment, PreparedPage
from calcbook.render.html.products import ProductKeeper, ProductRestorer, rewrite_text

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
# The placeholder of a section's number is written in code points that no text holds, so it adds nothing to an id.
_SECTION_START, _HIDDEN_DIGITS = "\ufdd2", "".join(map(chr, range(0xFDE0, 0xFDEA)))
_SECTION = re.compile(f"{_SECTION_START}([{_HIDDEN_DIGITS}]+)")
_HIDE_DIGITS, _SHOW_DIGITS = str.maketrans(digits, _HIDDEN_DIGITS), str.maketrans(_HIDDEN_DIGITS, digits)


def add_standard_extensions(md: Markdown) -> None:
    """Adds those that are missing. One that is listed later takes the place of ours."""
    missing = [name for name in STANDARD_EXTENSIONS if not has_extension(md, name)]
    md.registerExtensions(missing, STANDARD_EXTENSIONS)


class PlaceholderExtension(Extension):
    """Puts the fragments of the `prepared` page, which is being converted, in place of their placeholders."""

    def __init__(self, prepared: PreparedPage | None = None) -> None:
        super().__init__()
        self.prepared = prepared or PreparedPage()

    def extendMarkdown(self, md: Markdown) -> None:
        md.ESCAPED_CHARS = [*md.ESCAPED_CHARS, "$"]  # A dollar sign that must not open LaTeX is written `\$`.
        md.preprocessors.register(_Stasher(md, self), "calcbook", _AFTER_WHITESPACE)
        md.treeprocessors.register(ProductKeeper(md), "calcbook_products", _BEFORE_INLINE)
        md.treeprocessors.register(ProductRestorer(md), "calcbook_stars", _AFTER_INLINE)
        md.treeprocessors.register(_SectionFiller(md, self), "calcbook", _AFTER_CONTENTS)
        md.postprocessors.register(_BlockFiller(md, self), "calcbook", _AFTER_OTHERS)


class _Stasher(Preprocessor):
    def __init__(self, md: Markdown, extension: PlaceholderExtension) -> None:
        super().__init__(md)
        self.extension = extension

    def run(self, lines: list[str]) -> list[str]:
        return [PLACEHOLDER.sub(self._stashed, line) for line in lines]

    def _stashed(self, placeholder: re.Match[str]) -> str:
        fragment = self.extension.prepared.fragments[int(placeholder[1])]
        if fragment.kind == "section":
            return _SECTION_START + placeholder[1].translate(_HIDE_DIGITS)
        return self.md.htmlStash.store(f"<div>{placeholder[0]}</div>" if fragment.kind == "block" else fragment.html)


class _BlockFiller(Postprocessor):
    def __init__(self, md: Markdown, extension: PlaceholderExtension) -> None:
        super().__init__(md)
        self.extension = extension

    def run(self, text: str) -> str:
        fragments = self.extension.prepared.fragments
        return with_block_bars(_BLOCK.sub(lambda match: fragments[int(match[1])].html, text))


class _SectionFiller(Treeprocessor):
    """Puts the number of each section into its heading and into the table of contents."""

    def __init__(self, md: Markdown, extension: PlaceholderExtension) -> None:
        super().__init__(md)
        self.extension = extension

    def run(self, root: ElementTree.Element) -> None:
        rewrite_text(root, _SECTION_START, lambda text: _SECTION.sub(self._stashed, text))
        rewrite_raw_html(self.md, lambda html: _SECTION.sub("", html))  # There, a `##` line is no heading.
        entries = list(getattr(self.md, "toc_tokens", []))
        while entries:
            entry = entries.pop()
            if (html := spell_html(entry["html"])) != entry["html"]:
                entry["name"] = contents_name(html)
            for form in entry.keys() & {"name", "html"}:
                entry[form] = _SECTION.sub(lambda mark: f"{self._fragment(mark).keywords} ", entry[form])
            entries += entry["children"]

    def _fragment(self, mark: re.Match[str]) -> Fragment:
        return self.extension.prepared.fragments[int(mark[1].translate(_SHOW_DIGITS))]

    def _stashed(self, mark: re.Match[str]) -> str:
        return f"{self.md.htmlStash.store(self._fragment(mark).html)} "


def convert(prepared: PreparedPage, extensions: dict[str, dict[str, Any]]) -> str:
    # In the site's order: loaded last, MkDocs' `fenced_code` would displace the fences that work inside a container.
    configs = extensions | {name: own for name, own in STANDARD_EXTENSIONS.items() if name not in extensions}
    return Markdown(extensions=[*configs, PlaceholderExtension(prepared)], extension_configs=configs).convert(
        prepared.markdown
    )
