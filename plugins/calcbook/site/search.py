"""A finished page as a site's search should read it: with keywords in place of the calc's HTML."""

import re
from collections.abc import Callable

from calcbook.notation.mathml import MATH
from calcbook.render.html.placeholders import PreparedPage

_MASTHEAD = re.compile(r'<div class="cb-masthead" data-calc="([^"]*)".*?</div></div>', re.DOTALL)
_SECTION = re.compile(r'<span class="cb-section">(\d+)</span> ')
_OPENING = re.compile(r"<\w+")
_BLOCKS = ("<div", "<figure")


def for_index(html: str, prepared: PreparedPage) -> str:
    """For a host that can index other HTML than it publishes."""
    return _SECTION.sub(r"\1 ", _swapped(html, prepared, lambda ours, words: words))


def with_keywords(html: str, prepared: PreparedPage) -> str:
    """For a host that indexes what it publishes, but for the elements marked `data-search-exclude`."""

    def both(ours: str, words: str) -> str:
        tag = "div" if ours.startswith(_BLOCKS) else "span"
        hidden = f"<{tag} hidden>{words}</{tag}>" if words else ""
        return _OPENING.sub(r"\g<0> data-search-exclude", ours, count=1) + hidden

    return _swapped(html, prepared, both)


def _swapped(html: str, prepared: PreparedPage, swap: Callable[[str, str], str]) -> str:
    """The fragments are looked for in the page as it is, so that what other plugins did to it reaches the index."""
    found, cursor = [], 0
    for number, fragment in enumerate(prepared.fragments):
        if fragment.startswith(_BLOCKS) or "<math" in fragment:
            start = html.find(fragment, cursor)
            if (start := start if start >= 0 else html.find(fragment)) >= 0:  # A footnote moves what it holds.
                cursor = start + len(fragment)
                found.append((start, cursor, prepared.keywords.get(number, "")))
    if masthead := _MASTHEAD.search(html):
        found.append((*masthead.span(), f"<p>Calc {masthead[1]}</p> "))

    def between(start: int, end: int) -> str:
        return MATH.sub(lambda match: swap(match[0], ""), html[start:end])

    parts, cursor = [], 0
    for start, end, words in sorted(found):
        if start >= cursor:
            parts += [between(cursor, start), swap(html[start:end], words)]
            cursor = end
    return "".join([*parts, between(cursor, len(html))])
