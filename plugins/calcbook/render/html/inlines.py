"""Writes running text as HTML."""

from html import escape
from typing import assert_never

from calcbook.document import inlines
from calcbook.document.inlines import Inline, Inlines, Style
from calcbook.document.words import described
from calcbook.render.breaking import prose_pieces
from calcbook.render.html.escaping import plain
from calcbook.render.html.maths import math, write_formula
from calcbook.render.html.medium import Medium
from calcbook.units.style import STANDARD, current_style

_ELEMENTS: dict[Style, tuple[str, str]] = {  # The tag and the classes of each style.
    "bold": ("b", ""),
    "code": ("code", ""),
    "faulty code": ("code", "cb-faulty"),
    "fault": ("span", "cb-faulty"),
    "note": ("span", "cb-note"),
    "alarm": ("b", "cb-alarm"),
    "warning": ("span", "cb-alarm"),
    "error": ("span", "cb-badge cb-ng"),
    "reference": ("span", "cb-reference"),
    "credit": ("span", "cb-reference cb-drawn"),
    "replaces": ("span", "cb-replaces"),
    "label": ("b", ""),
    "section": ("span", "cb-section"),
    "about": ("span", "cb-about"),
    "unit": ("span", "cb-unit"),
    "utilisation": ("span", "cb-used"),
    "fact": ("span", "cb-fact"),
}


def write_inlines(content: Inlines, medium: Medium) -> str:
    return "".join([plain(inline) if isinstance(inline, str) else _write(inline, medium) for inline in content])


def words(text: str) -> str:
    """Returns the HTML of a description or a title, which may have LaTeX between dollars."""
    return write_inlines(described(text), Medium()) if "$" in text else plain(text)


def tagged(tag: str, classes: str, html: str, attributes: str = "") -> str:
    if classes:
        return f'<{tag} class="{classes}"{attributes}>{html}</{tag}>'
    return f"<{tag}{attributes}>{html}</{tag}>"


def linked(html: str, href: str, classes: str) -> str:
    """A link that leads nowhere is plain text."""
    return tagged("a", classes, html, f' href="{escape(href)}"') if href else tagged("span", classes, html)


def verdict_class(passed: bool) -> str:
    """Returns the class of a step or a row that is about a check."""
    return "cb-is-ok" if passed else "cb-is-ng"


def _write(inline: Inline, medium: Medium) -> str:
    match inline:
        case str():
            return plain(inline)
        case inlines.Styled(style, content):
            return tagged(*_ELEMENTS[style], write_inlines(content, medium))
        case inlines.Maths(node):
            return node.markup
        case inlines.Formula(node, room, sign):
            return write_formula(node, room, medium, sign)
        case inlines.ProseMaths(node):
            # Markdown takes a bare <math> for a block, and would drop the paragraph that holds nothing else.
            return f"<span>{''.join(map(math, prose_pieces(node)))}</span>"
        case inlines.Value(text, key):
            return tagged("span", "cb-value", plain(text), medium.identify("", key))
        case inlines.Link(label, role=role):
            return linked(write_inlines(label, medium), medium.href(inline), f"cb-{role}")
        case inlines.SiteLink(text, address, kind):
            return tagged("a", "" if kind == "plain" else f"cb-{kind}", plain(text), f' href="{escape(address)}"')
        case inlines.Badge():
            return _badge(inline)
        case inlines.Gauge(utilisation, percent, badge):
            if percent is None:
                return _badge(badge)
            bar = f'<span class="cb-bar"><span style="width:{percent}%"></span></span>'
            return f'<span class="cb-used" title="Utilisation">{plain(utilisation)}</span> {bar} {_badge(badge)}'
        case _:
            assert_never(inline)


def _badge(badge: inlines.Badge) -> str:
    style, size = current_style(), ""
    if (style.ok, style.ng) != (STANDARD.ok, STANDARD.ng):  # One width for both keeps a column of utilisations in line.
        ems = max(sum(0.7 if letter.isupper() else 0.5 for letter in word) for word in (style.ok, style.ng))
        size = f' style="display:inline-block;min-width:{ems:.1f}em;text-align:center;line-height:1.25"'
    return tagged("span", "cb-badge cb-ok" if badge.passed else "cb-badge cb-ng", plain(badge.word), size)
