"""Finds a Markdown table that has a labelled caption over it, and cuts it into cells where Markdown does."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice, takewhile

from calcbook import limits
from calcbook.diagnostics import CalcError, Span, plural
from calcbook.syntax import prose, prose_limits, tree
from calcbook.syntax import statements as st
from calcbook.syntax.document import Latex
from calcbook.syntax.formulas import expressions_in
from calcbook.syntax.inline_patterns import code_span
from calcbook.syntax.names import canonical
from calcbook.syntax.options import LABEL
from calcbook.syntax.passages import Line
from calcbook.syntax.statement_parser import split_reference

CAPTION_START = "Table:"
_CAPTION_END = re.compile(rf"(?<=\s)\{{:? ?#({LABEL.pattern}) ?\}}$")
_CAPTION_LINES = 10
_RULE = re.compile(r"(?=.*\|)(?=.*-)[-|: \t]+")
_PIPE_OR_NOT = re.compile(rf"\\[\\|`]|{code_span()}|(?P<pipe>\|)")
_ENDS_TABLE = re.compile(r"`{3,}[^`]*$|~{3,}|<!--\s*pagebreak\s*-->$")


def labels_named(statements: Sequence[st.Statement]) -> frozenset[str]:
    """Returns the labels that these statements and their steps hold as texts, such as `"#grades"`."""
    parts = (part for node in expressions_in(statements) for part in tree.walk(node))
    texts = (part.text for part in parts if isinstance(part, tree.String))
    return frozenset(canonical(text[1:]) for text in texts if text.startswith("#"))


def caption_at(lines: Sequence[Line], first: int) -> tuple[st.TypedTable, int] | None:
    """Returns the caption that starts on this line, and the place of the line after it."""
    words = ""
    for place, line in enumerate(islice(_paragraph(lines, first), _CAPTION_LINES), first + 1):
        if len(words) + len(line.text) > limits.TEXT_CHARACTERS or line.text.startswith("|"):
            return None
        if label := _CAPTION_END.search(line.text):
            words += line.text[: label.start()]
            description, reference = split_reference(words.removeprefix(CAPTION_START).strip())
            caption = st.TypedTable(
                canonical(label[1]),
                span=Span(lines[first].content, line.end),
                description=description,
                reference=reference,
                settings={"label": canonical(label[1]), "show": "all"},
            )
            return caption, place
        words += f"{line.text} "
    return None


def lines_of_table(lines: Sequence[Line], caption: Line, after: int) -> list[Line]:
    """Returns the lines of the table under a caption, or none if what follows it is no table."""
    first = next((place for place in range(after, len(lines)) if lines[place].text), len(lines))
    table = list(_paragraph(lines, first))
    is_table = len(table) > 1 and _RULE.fullmatch(table[1].text) and table[0].nesting == caption.nesting
    return table if is_table else []


def _paragraph(lines: Sequence[Line], first: int) -> Iterator[Line]:
    """Yields the lines up to the next blank one. To Markdown, one with a no-break space is not blank."""
    rest = (lines[place] for place in range(first, len(lines)))
    return takewhile(lambda line: (line.text or "\xa0" in line.prefix) and not _ENDS_TABLE.match(line.text), rest)


def no_table(caption: st.TypedTable) -> CalcError:
    """Returns the doubt about a caption that has no table under it."""
    hint = "put it above the table, whose second line is a rule such as `| --- | --- |`"
    return CalcError("no table follows this caption, so it is printed as it is typed", hint, span=caption.span)


def rows_of(text: str, table: Sequence[Line]) -> tuple[st.TypedRow, ...]:
    """Returns the header and the rows of a table. Raises an error if Markdown would print other cells than these."""
    whole = Span(table[0].content, table[-1].end)
    if fault := prose_limits.excess(text[whole.start : whole.end]):
        fault.span = Span(table[0].content, table[0].end)
        raise fault
    masked = _masked(text, whole)
    lines = [line for line in table if line.text]
    pipes = [_pipes(masked[line.content - whole.start :][: len(line.text)]) for line in lines]
    has_border = bool(pipes[0]) and (pipes[0][0] == 0 or pipes[0][-1] == len(lines[0].text) - 1)
    rows = []
    for line, its_pipes in zip(lines, pipes, strict=True):
        row = st.TypedRow(Span(line.content, line.end), _cells(line.text, its_pipes, has_border=has_border))
        _refuse_stray(line, lines[0], row.span, has_pipe=bool(its_pipes))
        rows.append(row)
    header, rule, *body = rows
    for row in (rule, *body):
        if any(row.cells[len(header.cells) :]) or (row is rule and len(rule.cells) != len(header.cells)):
            counts = f"{plural(len(row.cells), 'cell')}, but the table's header has {len(header.cells)}"
            hint = "give every column a heading; a bar within a cell is written `\\|`"
            raise CalcError(f"this line has {counts}", hint, span=row.span)
    return (header, *body)


def _masked(text: str, table: Span) -> str:
    """Returns a table's text with blanks for what Markdown never sees, such as LaTeX, whose bars divide no cells."""
    masked = text[table.start : table.end]
    for item in prose.inline_items(text, table):
        start, end = item.span.start - table.start, item.span.end - table.start
        if "\n" in masked[start:end]:
            hint = "write a dollar sign as `\\$`" if isinstance(item, Latex) else ""
            raise CalcError("this runs on from one row of the table into the next", hint, span=item.span)
        if isinstance(item, Latex) or masked.startswith(("[[", "`"), start):
            masked = masked[:start] + " " * (end - start) + masked[end:]
    return masked


def _pipes(line: str) -> list[int]:
    return [match.start() for match in _PIPE_OR_NOT.finditer(line) if match["pipe"]]


def _cells(line: str, pipes: list[int], *, has_border: bool) -> tuple[str, ...]:
    cells = [line[start + 1 : end] for start, end in zip([-1, *pipes], [*pipes, len(line)], strict=True)]
    if has_border and pipes:
        cells = cells[pipes[0] == 0 : len(cells) - (pipes[-1] == len(line) - 1)]
    return tuple(cell.strip() for cell in cells)


def _refuse_stray(line: Line, header: Line, span: Span, *, has_pipe: bool) -> None:
    if "<!--" in line.text or line.text.startswith("<"):
        hint = "take it out: what it hides from the page would still be read"
        raise CalcError("a table that is read cannot hold a comment, or a row that starts with HTML", hint, span=span)
    if not has_pipe or line.nesting != header.nesting or "\xa0" in line.prefix:
        hint = "end the table with a blank line, and indent all its rows alike, with plain spaces"
        raise CalcError("this line is not like the table's rows, and no blank line parts it from them", hint, span=span)
