"""Running text as a flat row of runs, each with its looks. Prose is read into these, and our own text is made so."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import Literal, TypeAlias, assert_never

from msgspec import Struct
from msgspec.structs import replace

from calcbook.document import inlines
from calcbook.document.inlines import Inline, Maths, Style
from calcbook.document.words import maths
from calcbook.render.breaking import formula_lines, prose_pieces
from calcbook.render.html.escaping import CONTROLS

Look: TypeAlias = Literal["bold", "italic", "code", "soft", "sub", "sup", "struck", "marked", "ok", "ng", "alarm"]
Href: TypeAlias = Callable[[inlines.Link], str]  # Gives a link's URL, or "" if it leads nowhere.

_SPACES = re.compile(r"[ \t\r\n\f]+")
_LOOKS: dict[Style, tuple[Look, ...]] = {
    "bold": ("bold",),
    "code": ("code",),
    "faulty code": ("code",),
    "fault": (),
    "note": ("soft",),
    "alarm": ("bold", "alarm"),
    "warning": ("alarm",),
    "error": ("ng",),
    "reference": ("soft",),
    "credit": ("soft",),
    "replaces": ("soft",),
    "label": ("bold",),
    "section": ("bold",),
    "about": ("soft",),
    "unit": ("soft",),
    "utilisation": (),
    "fact": (),
}


class Words(Struct, frozen=True):
    text: str
    looks: frozenset[Look] = frozenset()


class LineBreak(Struct, frozen=True):
    pass


class Anchor(Struct, frozen=True):
    name: str


class NoteMark(Struct, frozen=True):
    """The mark of a footnote."""

    key: str


class Image(Struct, frozen=True):
    """A picture within a line. `width` is in CSS, or "" for the image's own."""

    address: str
    description: str
    width: str = ""


class Hyperlink(Struct, frozen=True):
    address: str
    label: "Runs"


Run: TypeAlias = Words | Maths | LineBreak | Anchor | NoteMark | Image | Hyperlink
Runs: TypeAlias = tuple[Run, ...]


def words_of(text: str, looks: frozenset[Look]) -> Words:
    """Returns text with one space for each stretch of white space, as a browser shows it."""
    return Words(_SPACES.sub(" ", text), looks)


def trim_spaces(runs: Iterable[Run]) -> Runs:
    """Drops the spaces that a browser would not show: at the start of a line, after another, and at the end."""
    kept: list[Run] = []
    is_after_space = True
    for run in runs:
        if isinstance(run, Words):
            text = run.text.lstrip(" ") if is_after_space else run.text
            if text:
                kept.append(replace(run, text=text))
                is_after_space = text.endswith(" ")
        else:
            kept.append(run)
            if not isinstance(run, Anchor):
                is_after_space = isinstance(run, LineBreak)
    while kept and (isinstance(kept[-1], LineBreak) or (isinstance(kept[-1], Words) and not kept[-1].text.strip())):
        kept.pop()
    if kept and isinstance(kept[-1], Words):
        kept[-1] = replace(kept[-1], text=kept[-1].text.rstrip())
    return tuple(kept)


def runs_of(content: Iterable[Inline], href: Href, anchor: str = "") -> Runs:
    """Returns our own text as runs, after an anchor if there is one."""
    runs = trim_spaces(flatten(content, href))
    return (Anchor(anchor), *runs) if anchor else runs


def reference_runs(reference: inlines.Inlines, href: Href) -> Runs:
    return runs_of([inlines.Styled("reference", reference)], href) if reference else ()


def flatten(content: Iterable[Inline], href: Href, looks: frozenset[Look] = frozenset()) -> Iterator[Run]:
    """Yields our own text as runs, within text that has the given looks."""
    for are_words, stretch in groupby(content, lambda inline: isinstance(inline, str)):
        for inline in ["".join(map(str, stretch))] if are_words else stretch:
            yield from _runs(inline, href, looks)


def _runs(inline: Inline, href: Href, looks: frozenset[Look]) -> Iterable[Run]:
    match inline:
        case str():
            return [words_of(CONTROLS.sub("", inline), looks)]
        case inlines.Styled():
            return _styled(inline, href, looks)
        case inlines.Maths():
            return [inline]
        case inlines.Formula(node, room, sign):
            return [maths(*line, display=True) for line in formula_lines(node, room, sign)]
        case inlines.ProseMaths(node):
            return [maths(piece) for piece in prose_pieces(node)]
        case inlines.Value(text):
            return _runs(text, href, looks)
        case inlines.Link(label):
            runs, address = tuple(flatten(label, href, looks)), href(inline)
            return [Hyperlink(address, runs)] if address else runs
        case inlines.SiteLink(text, address):
            return [Hyperlink(address, tuple(_runs(text, href, looks)))]
        case inlines.Badge(word, passed):
            return [words_of(word, looks | {"ok" if passed else "ng"})]
        case inlines.Gauge(utilisation, _, badge):
            return flatten((utilisation, " ", badge) if utilisation else (badge,), href, looks)
        case _:
            assert_never(inline)


def _styled(text: inlines.Styled, href: Href, outer: frozenset[Look]) -> list[Run]:
    """Brackets and gaps do here what the site's stylesheet does."""
    looks = outer.union(_LOOKS[text.style])
    runs = list(flatten(text.content, href, looks))
    match text.style:
        case "unit":
            return [Words("(", looks), *runs, Words(")", looks)]
        case "reference" if not any(isinstance(run, Hyperlink) for run in runs):
            return [Words("[", looks), *runs, Words("]", looks)]
        case "credit":
            return [LineBreak(), *runs]
        case "label":
            return [*runs, Words("\xa0", outer)]
        case "section":
            return [*runs, Words("\xa0", looks)]
        case _:
            return runs
