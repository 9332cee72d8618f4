"""What a site's search is told of a calc: its words, and its names as they are typed."""

import re
from collections.abc import Iterable, Iterator
from typing import assert_never

from calcbook.notation.latex import split_latex
from calcbook.records import model
from calcbook.records.calc import Placed
from calcbook.syntax import document as doc
from calcbook.syntax import tree

_COMMAND = re.compile(r"\\(?:math\w+|text\w*|operatorname)\b")
_SYMBOLS = re.compile(r"(?:\\?[^\W\d_]+\d*'*(?:_(?:\w|\{[\w,\\{}]+\}))?\s*){1,2}")


def keywords_of(placed: Placed) -> str:
    """Returns the text to index in place of what an item shows."""
    item, records = placed
    if isinstance(item, doc.Latex):
        return _symbols(item.latex)
    if not isinstance(item, doc.Fence | doc.Picture | doc.TableCaption):
        return ""
    printed = (record for record in model.with_parts(records) if record.heading.options.show != "none")
    # Spaces alone part the words of a line, since not every search trims the punctuation from them.
    lines = dict.fromkeys(" ".join(filter(None, line)) for record in printed for line in _lines(record))
    return " · ".join(filter(None, lines))


def _symbols(latex: str) -> str:
    """Returns a lone symbol much as it would be typed in a calc. A formula is nothing that anyone searches for."""
    latex = _COMMAND.sub("", latex).strip()
    return re.sub(r"[\\{}]", "", latex).replace(",", "_") if _SYMBOLS.fullmatch(latex) else ""


def _words(text: str) -> str:
    if "$" not in text:
        return text
    return "".join(_symbols(stretch) if is_latex else stretch for stretch, is_latex in split_latex(text))


def _lines(record: model.Record) -> Iterator[Iterable[str]]:
    """Yields the lines by which a record is found: its description and reference, and its names and labels."""
    description, reference = _words(record.heading.description), _words(record.heading.reference)
    match record:
        case model.Equation() | model.Run():
            yield description, record.name, reference
        case model.Formula():
            first = record.sides[0]
            yield description, first.name if isinstance(first, tree.Name | tree.Call) else "", reference
        case model.Imports() | model.Instance() | model.Routines():
            yield description, reference
            for imported in record.names:
                if imported.listed:
                    yield _words((imported.binding.origin or imported.origin).description), imported.name
        case model.Table():
            yield description, reference
            for column in record.columns:
                header = column.header
                name = header.name if isinstance(header, tree.Name | tree.Call | tree.Field) else ""
                yield _words(column.description), name
                if column.unit is None:
                    yield dict.fromkeys(column.cells)
        case model.Plot():
            yield description, reference
            yield [_words(curve.title) for curve in record.curves]
            yield dict.fromkeys(label for curve in record.curves for label in curve.labels)
        case model.Check() | model.Solution() | model.Schedule() | model.Picture() | model.Drawing():
            yield description, reference
        case model.Condition() | model.Iteration() | model.Choice():
            yield description, reference
        case model.Branches() | model.Skipped() | model.WorkedRow():
            pass
        case model.TypedTable() | model.Section() | model.Subheading() | model.Failure():
            yield description, reference
        case _:
            assert_never(record)
