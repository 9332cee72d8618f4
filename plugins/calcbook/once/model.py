"""Cuts a model's text into its entries, its format table and its file table."""

import re
from collections.abc import Mapping

from msgspec import Struct
from msgspec.structs import replace

_TAGS = {"s": "section", "t": "term", "e": "equation", "c": "check", "a": "table", "f": "call", "y": "formula"}
_BLOCKS = ("equation", "check", "table", "call", "formula")  # These run to a blank line.
_WORDS = {"#page": "page", "#stop": "stop", "#- toc": "contents"}
_TAG = re.compile(r"\[([a-z])\]")
_TABLE_HEAD = re.compile(r"#- *(format|file)(?:eq|op)?\b")
_ROW = re.compile(r"#- *([0-9]{1,9}) *\|(.*)")
_REFERENCE = re.compile(r"#- *([0-9]{1,9})\b")
# Markdown's placeholders, and those of our pages, are made of some of these; others would count as line ends.
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028\u2029\ufdd0-\ufdef\ufeff]")


class Entry(Struct, frozen=True):
    """One operation, or a run of prose or of comments. `line` is the number of the first of its `lines`."""

    kind: str
    line: int
    lines: tuple[str, ...]

    @property
    def head(self) -> str:
        """What follows the tag."""
        return self.lines[0].strip()[3:].strip()

    @property
    def body(self) -> list[str]:
        return [line.strip() for line in self.lines[1:] if not line.lstrip().startswith("#")]

    @property
    def number(self) -> int | None:
        """The row of a table that the first line refers to."""
        found = _REFERENCE.search(self.lines[0])
        return int(found[1]) if found else None

    @property
    def description(self) -> str:
        return _REFERENCE.split(self.head)[0].strip()

    def field(self, place: int) -> str:
        """Of a table's row, counting from the field after its number."""
        fields = self.lines[0].split("|")[1:]
        return fields[place].strip() if place < len(fields) else ""


class Model(Struct, frozen=True):
    entries: tuple[Entry, ...]
    formats: Mapping[int, Entry]
    files: Mapping[int, Entry]


def read_model(text: str) -> Model:
    lines = [_CONTROLS.sub(" ", line.expandtabs(4)).replace("\xa0", " ").rstrip() for line in text.split("\n")]
    tables, taken = _tables(lines)
    found: list[tuple[str, int, list[str]]] = []
    is_open = False
    for number, line in enumerate(lines, 1):
        kind = "blank" if number in taken else _kind(line.strip())
        last = found[-1][0] if found else ""
        if last == "prose" and kind in ("prose", "blank"):
            found[-1][2].append(line if kind == "prose" else "")
        elif is_open and (kind == last == "comment" or (last in _BLOCKS and kind in ("prose", "comment"))):
            found[-1][2].append(line)
        elif kind != "blank":
            found.append((kind, number, [line]))
        is_open = kind != "blank"
    entries = tuple(Entry(kind, number, tuple(its)) for kind, number, its in found)
    return Model(entries, tables["format"], tables["file"])


def _kind(line: str) -> str:
    if not line:
        return "blank"
    if tag := _TAG.match(line):
        return _TAGS.get(tag[1], "unknown")
    if word := _WORDS.get(line):
        return word
    if line.startswith("#-") and line.strip("#-"):
        return "file" if _REFERENCE.match(line) and not _ROW.match(line) else "stray"
    return "comment" if line.startswith("#") and not line.startswith("#. ") else "prose"


def _tables(lines: list[str]) -> tuple[dict[str, dict[int, Entry]], set[int]]:
    """The rows of each table by their numbers, and the lines that the tables take up."""
    tables: dict[str, dict[int, Entry]] = {"format": {}, "file": {}}
    taken: set[int] = set()
    name, edit = "", None
    for number, line in enumerate(map(str.strip, lines), 1):
        if head := _TABLE_HEAD.match(line):
            name, edit = head[1], None
        elif not line.startswith("#"):
            name, edit = name if not line else "", None
            continue
        elif edit is not None:  # The rows that follow an edit are the lines that it replaces.
            tables[name][edit] = replace(tables[name][edit], lines=(*tables[name][edit].lines, line))
            edit = None if line.startswith("#--") else edit
        elif name and (row := _ROW.match(line)):
            tables[name][int(row[1])] = entry = Entry("row", number, (line,))
            edit = int(row[1]) if name == "file" and entry.field(0) == "e" else None
        else:
            continue
        taken.add(number)
    return tables, taken
