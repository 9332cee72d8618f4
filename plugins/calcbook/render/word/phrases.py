"""Running text as pandoc's elements."""

import base64
import re
from typing import Any, assert_never
from urllib.parse import unquote

from msgspec import Struct, field

from calcbook.document.inlines import Maths
from calcbook.notation.mathml import Node
from calcbook.render.edition import Edition
from calcbook.render.paper import runs
from calcbook.render.paper.runs import Run, Runs
from calcbook.render.word.markup import allowed, run
from calcbook.render.word.pictures import image_content, picture_of
from calcbook.render.word.stationery import text_area

Element = dict[str, Any]
NO_ATTRIBUTES: list[Any] = ["", [], []]
FORMULA = re.compile(r"<!--formula (\d+)-->")
_STYLES = {
    "ok": "Calc Passed",
    "ng": "Calc Failed",
    "alarm": "Calc Alarm",
    "code": "Verbatim Char",
    "soft": "Calc Remark",
}
_WRAPPERS = {
    "bold": "Strong",
    "italic": "Emph",
    "struck": "Strikeout",
    "marked": "Underline",
    "sub": "Subscript",
    "sup": "Superscript",
}
_CAPTION_ROOM = 60.0


def element(kind: str, content: Any) -> Element:
    return {"t": kind, "c": content}


def raw(xml: str) -> Element:
    return element("RawInline", ["openxml", xml])


def _bookmark(name: str, count: int) -> str:
    """Returns a name for Word, which takes 40 letters, digits and underscores, and ignores their case."""
    return f"cb{count}_{re.sub(r'[^A-Za-z0-9]', '_', name)}"[:40]


class Phrases(Struct):
    """Writes running text, and gathers what is done later: `formulas`, `links`, and the `marks` of footnotes."""

    edition: Edition
    formulas: dict[Node, int] = field(default_factory=dict)
    bookmarks: dict[str, str] = field(default_factory=dict)
    links: list[tuple[str, Element]] = field(default_factory=list)
    marks: list[tuple[str, Element]] = field(default_factory=list)

    def formula(self, node: Node) -> str:
        return f"<!--formula {self.formulas.setdefault(node, len(self.formulas))}-->"

    def __call__(self, content: Runs, room: float) -> list[Element]:
        return [self.inline(part, room) for part in content]

    def inline(self, part: Run, room: float) -> Element:
        match part:
            case runs.Words(text, looks):
                found = element("Str", allowed(f"\xa0{text}\xa0" if looks & {"ok", "ng"} else text))
                for kind in (kind for look, kind in _WRAPPERS.items() if look in looks):
                    found = element(kind, [found])
                style = next((style for look, style in _STYLES.items() if look in looks), "")
                return element("Span", [["", [], [["custom-style", style]]], [found]]) if style else found
            case Maths(node):
                return raw(self.formula(node))
            case runs.LineBreak():
                return {"t": "LineBreak"}
            case runs.Anchor(name):
                if name in self.bookmarks:
                    return element("Span", [NO_ATTRIBUTES, []])
                self.bookmarks[name] = _bookmark(name, len(self.bookmarks))
                return element("Span", [[self.bookmarks[name], [], []], []])
            case runs.NoteMark(key):
                self.marks.append((key, mark := element("Str", "")))
                return mark
            case runs.Image():
                return self.image(part, room)
            case runs.Hyperlink(address, label):
                self.links.append((address, link := element("Span", [NO_ATTRIBUTES, self(label, room)])))
                return link
            case _:
                assert_never(part)

    def image(self, image: runs.Image, room: float) -> Element:
        edition = self.edition
        name = image.description or "embedded" if image.address.startswith("data:") else unquote(image.address)
        picture = picture_of(image_content(edition.project, edition.path, image.address), name)
        size = picture.fitted(image.width, room, text_area(edition.project.settings.paper)[1] - _CAPTION_ROOM)
        sizes = [[side, f"{points / 72:.3f}in"] for side, points in zip(("width", "height"), size, strict=True)]
        address = f"data:image/{picture.kind};base64,{base64.b64encode(picture.content).decode()}"
        return element("Image", [["", [], sizes], [element("Str", allowed(image.description))], [address, ""]])

    def join_links(self) -> None:
        """Gives each link its target, once every bookmark is known. One that leads nowhere from here stays as text."""
        for address, link in self.links:
            bookmark = self.bookmarks.get(unquote(address[1:])) if address.startswith("#") else None
            if target := f"#{bookmark}" if bookmark else self.edition.web_address(address):
                link.update(element("Link", [*link["c"], [allowed(target), ""]]))


def bar(share: float, colour: str, empty: str) -> Element:
    filled = round(share * 10)
    parts = [(filled, colour), (10 - filled, empty)]
    looks = '<w:rFonts w:ascii="Arial" w:hAnsi="Arial"/><w:color w:val="{}"/><w:position w:val="2"/><w:sz w:val="10"/>'
    return raw("".join(run("█" * count, looks.format(shade)) for count, shade in parts if count) + run("\xa0 "))
