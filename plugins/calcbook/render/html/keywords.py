"""What a site's search is told of a calc: its words, and its names as they are typed."""

import re
from collections.abc import Iterator, Sequence

from calcbook.notation.latex import split_latex
from calcbook.records import model
from calcbook.render.html.text import plain
from calcbook.syntax import document as doc
from calcbook.syntax import tree

_COMMAND = re.compile(r"\\(?:math\w+|text\w*|operatorname)\b")
_SYMBOLS = re.compile(r"(?:\\?[^\W\d_]+\d*'*(?:_(?:\w|\{[\w,\\{}]+\}))?\s*){1,2}")


def keywords(item: doc.ItemBase, records: Sequence[model.Record]) -> str:
    """HTML to index in place of the item's own."""
    if isinstance(item, doc.Latex):
        return plain(_symbols(item.latex))
    if not isinstance(item, doc.Fence | doc.Picture):
        return ""
    printed = (each for each in model.with_parts(records) if each.heading.options.show != "none")
    lines = dict.fromkeys(" ".join(filter(None, line)) for each in printed for line in _lines(each))
    # Each tag costs the indexer more than a line of words does, so a fence is one paragraph.
    return f"<p>{' · '.join(filter(None, lines))}</p> " if any(lines) else ""


def _symbols(latex: str) -> str:
    """A lone symbol is much as it would be typed in a calc. A formula is nothing that anyone searches for."""
    latex = _COMMAND.sub("", latex).strip()
    return re.sub(r"[\\{}]", "", latex).replace(",", "_") if _SYMBOLS.fullmatch(latex) else ""


def _words(text: str) -> str:
    if "$" not in text:
        return plain(text)
    return plain("".join(_symbols(each) if is_latex else each for each, is_latex in split_latex(text)))


def _lines(record: model.Record) -> Iterator[tuple[str, ...]]:
    """Spaces alone part the words, since not every search trims the punctuation from them."""
    name = ""
    match record:
        case model.Equation() | model.Run():
            name = record.name
        case model.Formula(_, (tree.Name(called) | tree.Call(called), *_)):
            name = called
    yield _words(record.heading.description), plain(name), _words(record.heading.reference)
    match record:
        case model.Imports() | model.Instance() | model.Routines():
            for each in (each for each in record.names if each.listed):
                yield _words((each.binding.origin or each.origin).description), plain(each.name)
        case model.Table():
            for column in record.columns:
                yield _words(column.description), plain(getattr(column.header, "name", ""))
                yield tuple(map(plain, dict.fromkeys(column.cells))) if column.unit is None else ()
        case model.Plot():
            yield tuple(_words(curve.title) for curve in record.curves)
