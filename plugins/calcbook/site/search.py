"""A finished page as a site's search should read it: with keywords in place of the calc's HTML."""

import re
from collections.abc import Callable, Iterable

from calcbook.notation.mathml import MATH
from calcbook.render.html.placeholders import Fragment, FragmentKind

_OPENING = re.compile(r"<\w+")


def for_index(html: str, fragments: Iterable[Fragment]) -> str:
    """Returns what to index, for a host that can index other HTML than it publishes."""
    return _swapped(
        html, _of_kinds(fragments, "block", "figure", "maths", "section"), lambda fragment: fragment.keywords
    )


def with_keywords(html: str, fragments: Iterable[Fragment]) -> str:
    """Returns what to publish, for a host that indexes it all but for the elements marked `data-search-exclude`."""

    def beside_keywords(fragment: Fragment) -> str:
        tag = "span" if fragment.kind == "maths" else "div"
        hidden = f"<{tag} hidden>{fragment.keywords}</{tag}>" if fragment.keywords else ""
        return _OPENING.sub(r"\g<0> data-search-exclude", fragment.html, count=1) + hidden

    return _swapped(html, _of_kinds(fragments, "block", "figure", "maths"), beside_keywords)


def _of_kinds(fragments: Iterable[Fragment], *kinds: FragmentKind) -> list[Fragment]:
    return [fragment for fragment in fragments if fragment.kind in kinds]


def _swapped(html: str, fragments: Iterable[Fragment], swap: Callable[[Fragment], str]) -> str:
    """The fragments are looked for in the page as it is, so that what other plugins did to it reaches the index."""
    found: dict[int, Fragment] = {}
    cursor = 0
    for fragment in fragments:
        start = html.find(fragment.html, cursor)
        if start < 0:  # A footnote moves what it holds.
            start = html.find(fragment.html)
        if start >= 0:
            found.setdefault(start, fragment)
            cursor = start + len(fragment.html)

    def prose(start: int, end: int) -> str:
        return MATH.sub(lambda by_hand: swap(Fragment(by_hand[0], "maths")), html[start:end])

    parts, cursor = [], 0
    for start, fragment in sorted(found.items()):
        if start >= cursor:
            parts += [prose(cursor, start), swap(fragment)]
            cursor = start + len(fragment.html)
    return "".join([*parts, prose(cursor, len(html))])
