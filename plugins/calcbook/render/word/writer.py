"""Writes a calc as a Word file."""

import json
from pathlib import Path

from calcbook.project.project import Project
from calcbook.render.edition import edition_of
from calcbook.render.paper.blocks import Prose
from calcbook.render.paper.runs import Words
from calcbook.render.word import pandoc
from calcbook.render.word.body import Body, with_properties
from calcbook.render.word.formulas import equations
from calcbook.render.word.markup import escaped
from calcbook.render.word.measures import MATHS_EM
from calcbook.render.word.phrases import FORMULA, Element, Phrases, element
from calcbook.render.word.stationery import stationery, text_area

_API_VERSION = [1, 23]
_INDENTS = 45.0  # Points kept back from a line of maths for its indent, and for widths that were estimated short.
# Without this, Word opens the file in its compatibility mode, and sets tables out into the margin.
_CURRENT = (
    '<w:compat><w:compatSetting w:name="compatibilityMode" w:uri="http://schemas.microsoft.com/office/word" '
    'w:val="15"/></w:compat>'
)


def docx_of(project: Project, path: Path) -> tuple[bytes, tuple[str, ...]]:
    """Returns the file, and the kinds of HTML element that it could not show."""
    pandoc.program()
    room = text_area(project.settings.paper)[0]
    edition = edition_of(project, path, (room - _INDENTS) / MATHS_EM)
    phrases = Phrases(edition)
    content = Body(phrases, room).written(edition.page.body)
    content += _footnotes(phrases, room)
    phrases.join_links()
    source = json.dumps({"pandoc-api-version": _API_VERSION, "meta": {}, "blocks": content})
    parts = pandoc.unpacked(pandoc.run(["--from=json", "--to=docx", "--output=-"], source, stationery(edition)))
    formulas = equations(list(phrases.formulas))
    for name in ("word/document.xml", "word/footnotes.xml"):
        parts[name] = FORMULA.sub(lambda match: formulas[int(match[1])], with_properties(parts[name].decode())).encode()
    # Pandoc would also print a title and an author that it was told of.
    for tag, text in (
        ("title", f"{edition.id} {edition.title}".strip()),
        ("creator", edition.block.by or edition.block.firm),
    ):
        empty = f"<dc:{tag}></dc:{tag}>".encode()
        parts["docProps/core.xml"] = parts["docProps/core.xml"].replace(
            empty, f"<dc:{tag}>{escaped(text)}</dc:{tag}>".encode()
        )
    parts["word/settings.xml"] = parts["word/settings.xml"].replace(b"<w:rsids", _CURRENT.encode() + b"<w:rsids", 1)
    return pandoc.packed(parts), edition.page.omitted


def _footnotes(phrases: Phrases, room: float) -> list[Element]:
    """Fills in each footnote at its mark, and returns the notes that must go at the end of the calc.

    Word has no footnote within another, nor one without a mark.
    """
    notes = phrases.edition.page.notes
    labels = {key: f"Note {count}" for count, key in enumerate(notes, 1)}
    marks, phrases.marks = phrases.marks, []
    body = Body(phrases, room, style="FootnoteText")
    for key, mark in marks:
        mark.update(element("Note", body.written(notes.get(key, ()))))
    loose = [key for key in notes if key not in dict(marks) or key in dict(phrases.marks)]
    found, at = [], 0
    while at < len(loose):
        found += body.written((Prose((Words(labels[loose[at]]),), "term"), *notes[loose[at]]))
        loose += [key for key in dict(phrases.marks) if key in notes and key not in loose]
        at += 1
    for key, mark in phrases.marks:
        mark.update(element("Str", f" ({labels.get(key, key)})"))
    return found
