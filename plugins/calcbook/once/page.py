"""The calc that is being written, with its notes."""

import re
from itertools import groupby
from typing import Literal

from msgspec import Struct

from calcbook.diagnostics import CalcError
from calcbook.once import markup
from calcbook.once.folder import MissingError
from calcbook.once.model import Entry

Heading = Literal["Not converted", "Missing", "Check"]


def heading_of(fault: CalcError) -> Heading:
    return "Missing" if isinstance(fault, MissingError) else "Not converted"


class Note(Struct, frozen=True):
    """In `message`, backticks set off what is quoted from the model."""

    heading: Heading
    line: int
    message: str
    source: tuple[str, ...] = ()


class _Statement(Struct, frozen=True):
    text: str


class Page:
    def __init__(self, model_name: str) -> None:
        self.model_name = model_name
        self.notes: list[Note] = []
        self._parts: list[str | _Statement] = []

    def write(self, markdown: str) -> None:
        if markdown:
            self._parts.append(markdown)

    def state(self, statement: str) -> None:
        self._parts.append(_Statement(statement))

    def note(self, heading: Heading, entry: Entry, message: str) -> None:
        self.write(self.noted(Note(heading, entry.line, message, entry.lines)))

    def noted(self, note: Note) -> str:
        """Counts a note, and gives its Markdown."""
        self.notes.append(note)
        stretches = note.message.split("`")
        words = "".join(markup.code(each) if at % 2 else markup.escaped(each) for at, each in enumerate(stretches))
        body = [markup.paragraph(f"{words[:1].upper()}{words[1:]}{'' if words.endswith('?') else '.'}")]
        body += [markup.fenced("\n".join(note.source))] if note.source else []
        name = markup.escaped(re.sub(r"[^\w. -]", "-", self.model_name))
        title = f'!!! {"note" if note.heading == "Check" else "warning"} "{note.heading}: line {note.line} of {name}"'
        return "\n\n".join([title, *map(markup.indented, body)])

    @property
    def markdown(self) -> str:
        blocks: list[str] = []
        for is_fence, parts in groupby(self._parts, lambda part: isinstance(part, _Statement)):
            texts = [part.text if isinstance(part, _Statement) else part for part in parts]
            blocks += ["\n".join(["```calc", *texts, "```"])] if is_fence else texts
        return "\n\n".join(blocks) + "\n"
