"""What we need of Python-Markdown, and of pymdown-extensions, that they offer no documented way to."""

from collections.abc import Callable

from markdown import Markdown
from markdown.extensions.toc import strip_tags


def has_extension(md: Markdown, name: str) -> bool:
    """Returns whether a converter has one of the standard extensions.

    A converter keeps no list of them, so each is known by a processor that it registers.
    """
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
    return present[name]


def rewrite_raw_html(md: Markdown, rewrite: Callable[[str], str]) -> None:
    """Rewrites the raw HTML that a converter has set aside, and that is therefore not in its tree."""
    stash = md.htmlStash.rawHtmlBlocks
    stash[:] = [rewrite(html) if isinstance(html, str) else html for html in stash]


def contents_name(html: str) -> str:
    """Returns the name that the table of contents gives a heading with this HTML."""
    return strip_tags(html)
