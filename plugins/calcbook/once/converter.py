"""Converts one model, entry by entry. What does not convert becomes a note, and so does all that rests on it."""

import re
from collections.abc import Callable
from pathlib import Path

from msgspec import Struct

from calcbook.diagnostics import CalcError
from calcbook.once import formulas, markup, statements
from calcbook.once.folder import Folder, MissingError
from calcbook.once.model import Entry, read_model
from calcbook.once.page import Note, Page, heading_of
from calcbook.once.prose import convert_prose
from calcbook.once.reading import Reading
from calcbook.once.scope import Scope
from calcbook.once.statements import Draft
from calcbook.once.tables import convert_table
from calcbook.syntax.reader import read_text

_STATEMENTS = {
    "term": statements.convert_term,
    "equation": statements.convert_equation,
    "check": statements.convert_check,
    "table": convert_table,
}
_REFUSALS = {
    "call": 'this calls a function of a Python script. A calc can import one with `from "script.py" import name`',
    "unknown": "this tag is not one of the format's",
    "stray": "this line is not part of the format table or the file table",
}
_FILE_REFUSALS = {
    "o": "the command `{}` is not run. A calc can run a program with `run`",
    "e": "the edited copy of `{}` is not made. A calc can fill in a program's input file with `run ... using`",
    **dict.fromkeys(("w", "w+"), "`{}` is not written: a calc writes no files"),
}
_NUMBER = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


class Conversion(Struct, frozen=True):
    """`files` are the calc, first, and its images, by name. `scope` is what a model that includes this one sees."""

    calc: str
    files: dict[str, bytes]
    notes: tuple[Note, ...]
    scope: Scope


def identity(model: Path) -> tuple[str, str]:
    """The id and the file stem of a model's calc: `0402.seismic.txt` gives `0402` and `0402-seismic`."""
    stem = re.sub(r"\W+", "-", model.stem).strip("-_") or "model"
    digits = re.match("[0-9]+", stem)
    return digits[0] if digits else stem, stem


def convert(path: Path, text: str, include: Callable[[str], Conversion]) -> Conversion:
    """`include` gives the conversion of a model that this one names, or raises `CalcError`."""
    return _Converter(path, text, include).run()


class _Converter:
    def __init__(self, path: Path, text: str, include: Callable[[str], Conversion]) -> None:
        self.model = read_model(text)
        self.calc, self.stem = identity(path)
        self.include = include
        self.page = Page(path.name)
        self.folder = Folder(path.parent, self.calc)
        self.scope = Scope(frozenset(name for each in self.model.entries for name in statements.names_set_by(each)))

    def run(self) -> Conversion:
        title = re.sub("[-_]+", " ", re.sub("^[0-9]+", "", self.stem)).strip() or self.stem
        self.page.write(f"# {markup.escaped(title[0].upper() + title[1:])}")
        for place, entry in enumerate(self.model.entries):
            if entry.kind == "stop":
                if any(each.kind != "comment" for each in self.model.entries[place + 1 :]):
                    self.page.note("Not converted", entry, "the model ends here, so the lines below are left out")
                break
            self.attempt(entry, self.entry, statements.names_set_by(entry))
        files = {f"{self.stem}.md": self.page.markdown.encode(errors="replace"), **self.folder.copies}
        return Conversion(self.calc, files, tuple(self.page.notes), self.scope)

    def attempt(self, entry: Entry, action: Callable[[Entry], None], names: list[str]) -> None:
        try:
            action(entry)
        except CalcError as fault:
            self.page.note(heading_of(fault), entry, fault.message)
        except RecursionError:
            self.page.note("Not converted", entry, "this is nested too deeply")
        else:
            return
        for name in names:
            self.scope.lose(name, f"from line {entry.line} of `{self.page.model_name}`, which is not converted")

    def entry(self, entry: Entry) -> None:
        if entry.kind in _REFUSALS:
            raise CalcError(_REFUSALS[entry.kind])
        if entry.kind in _STATEMENTS:
            self.draft(entry, lambda draft: _STATEMENTS[entry.kind](draft, self.model, entry))
        elif entry.kind == "section":
            self.page.write(f"## {markup.escaped(entry.head) or 'Section'}")
        elif entry.kind == "prose":
            convert_prose(self.page, self.folder, entry)
        elif entry.kind == "comment":
            self.page.write(markup.comment("\n".join(line.strip() for line in entry.lines)))
        elif entry.kind == "page":
            self.page.write("<!-- pagebreak -->")
        elif entry.kind == "formula":
            self.formula(entry)
        elif entry.kind == "file":
            self.file(entry)

    def draft(self, entry: Entry, action: Callable[[Draft], None]) -> None:
        action(draft := Draft(Reading(self.scope.fork()), []))
        self.scope = draft.reading.scope
        for statement in draft.statements:
            self.page.state(statement)
        for caution in dict.fromkeys(draft.reading.cautions):
            self.page.note("Check", entry, caution)

    def formula(self, entry: Entry) -> None:
        source = "\n".join([entry.head, *entry.body])
        mode = re.match(r"([spx]?)\s*\|", source)
        source = source[mode.end() :] if mode else source
        if mode and mode[1] == "x":
            self.page.write(markup.maths(source, display=True))
        else:
            self.draft(entry, lambda draft: draft.state(f"show {formulas.shown(source)}"))

    def file(self, entry: Entry) -> None:
        """A note gives the line where the row is run, and quotes the row."""
        if (row := self.model.files.get(entry.number or 0)) is None:
            raise CalcError(f"the file table has no row {entry.number:02}")
        quoted = Entry(entry.kind, entry.line, (entry.lines[0].strip(), *row.lines))
        self.attempt(quoted, lambda _: self.operation(quoted, row), [row.field(2)] if row.field(0) == "r" else [])

    def operation(self, entry: Entry, row: Entry) -> None:
        operation, written = row.field(0), row.field(1)
        if operation == "f":
            self.page.write(self.folder.figure(written, row.field(2), row.field(3)))
        elif operation == "i":
            self.included(entry, written)
        elif operation == "s":
            self.scope.unread.append(written)
            effect = "It is not run, so nothing below sees the names that it sets or changes"
            if self.folder.find(written) is None:
                raise MissingError(f"the script `{written}` is not in the model's folder. {effect}")
            raise CalcError(f"`{written}` is a Python script. {effect}")
        elif operation == "t":
            text = read_text(self.folder.require(written, "text file"))
            if row.field(2):
                raise CalcError(f"only a whole text file is inserted: paste lines `{row.field(2)}` of `{written}` here")
            self.page.write(markup.fenced(re.sub(r"[^\n\t -~\xa1-\u2027\u2030-\ud7ff]", " ", text)))
        elif operation == "r":
            self.draft(entry, lambda draft: self.numbers(draft, row))
        else:
            raise CalcError(_FILE_REFUSALS.get(operation, "this is not an operation of the file table").format(written))

    def included(self, entry: Entry, written: str) -> None:
        try:
            other = self.include(written)
        except CalcError:
            self.scope.unread.append(written)
            raise
        hidden = sorted(other.scope.borrowed & {*self.scope.known, *self.scope.lost})
        self.scope.include(other.scope)
        self.page.state(f"from {other.calc} import *")
        if hidden:
            message = (
                f"`{written}` reads `{hidden[0]}` as a unit or constant. In on-c-e it saw this model's own instead"
            )
            self.page.note("Check", entry, message)

    def numbers(self, draft: Draft, row: Entry) -> None:
        """The numbers become an input. As in NumPy, a single row or column is a vector."""
        written, name, separator, skipped = (row.field(place) for place in range(1, 5))
        lines = read_text(self.folder.require(written, "data file")).split("\n")
        if not re.fullmatch("[0-9]{0,9}", skipped):
            raise CalcError(f"`{skipped}` is not a number of lines to skip")
        rows = [line.split(separator.strip("*") or None) for line in lines[int(skipped or 0) :] if line.strip()]
        if not rows or not all(_NUMBER.fullmatch(cell.strip()) for cells in rows for cell in cells):
            raise CalcError(f"`{written}` holds something other than numbers. A calc can read a table with `read`")
        # NumPy reads floats, and Python 3 refuses an integer with a leading zero.
        rows = [[cell.strip() + "." * cell.strip().lstrip("+-").isdigit() for cell in cells] for cells in rows]
        texts = [cells[0] if len(cells) == 1 else f"[{', '.join(cells)}]" for cells in rows]
        source = texts[0] if len(texts) == 1 else f"[{', '.join(texts)}]"
        statements.convert_term(draft, self.model, Entry("term", row.line, (f"[t] | {name} = array({source})",)))
        draft.reading.cautions.append(f"these numbers were copied from `{written}`, and do not follow that file")
