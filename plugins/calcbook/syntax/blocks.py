"""Walks a Markdown file line by line, finding fences, headings and paragraphs.

Calcs run before any host renders the page, and their errors need line numbers, which Python-Markdown does not keep.
So this follows just enough of its structure: containers indent by four, and code and comments hide what they hold.
"""

import re
from bisect import insort
from collections.abc import Iterator
from itertools import islice

from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError, Span
from calcbook.syntax import images, prose, prose_limits, strays, typed_tables, unclosed
from calcbook.syntax.document import (
    Comment,
    Fence,
    Item,
    Listing,
    PageBreak,
    Passage,
    Section,
    TableCaption,
    Unreadable,
)
from calcbook.syntax.footnotes import Footnotes
from calcbook.syntax.heading_doubts import dropped_from_heading
from calcbook.syntax.passages import Line, code_passage, heading_passage, prose_passages
from calcbook.syntax.statement_parser import parse_fence, parse_fence_settings
from calcbook.syntax.statements import Broken
from calcbook.syntax.tags import false_tags
from calcbook.syntax.titles import plain_title

_PREFIX = re.compile(r"[ \t\xa0]*(?:>[ \t]*)*")
_BULLET = re.compile(r"(?:[-*+]|\d+[.)])[ \t]+")
_CONTAINER = re.compile(rf"""{_BULLET.pattern}|!!!|\?\?\?|===[+!]* +["']|:[ \t]|\[\^[^\]]+\]:""")
_FENCE = re.compile(r"(?P<fence>`{3,}+(?!.*`)|~{3,})[ \t]*(?P<language>\{?[ \t]*\.?[\w+#-]*)")
_NEAR_MISS = re.compile(r"\{?\s*\.?(?:calcs?|calcbook|calculations?|clac|cacl|calk|cals|calcc)", re.IGNORECASE)
_HEADING = re.compile(r"(#{1,6})(?!#)[ \t]*+((?:\\.|[^\\]|\\$)*?)[ \t#]*+(?:(?<=[ \t])\{[^{}]*\})?[ \t]*")
_MARKER = re.compile(r"<!--\s*(pagebreak|calcs|checks|changes|notation)\s*-->\s*")
_ELEMENTS = "|".join(unclosed.SWALLOWING)
_HIDING = re.compile(rf"(?<!`)(`++).*?\1|<!--|(?<!\]\()<((?i:{_ELEMENTS}))(?=[\s>]|$)(?![^<>]{{0,500}}/>)")
_RAW = ("pre", "script", "style")  # A fence within one of these, or within a comment, is not run.
_MOST_DOUBTS = 20


def _contents(opening: Line, inner: list[Line]) -> tuple[Span, ...]:
    is_quoted = ">" in opening.prefix
    return tuple(Span(line.content if is_quoted else line.start, line.end) for line in inner)


class BlockScanner:
    """Finds the items of a page. A table's caption is one only if it has one of the `table_labels`."""

    def __init__(self, text: str, start: int, table_labels: frozenset[str] = frozenset()) -> None:
        self.text = text
        self._table_labels = table_labels
        self.items: list[Item] = []
        self.passages: list[Passage] = []
        self.doubts: list[CalcError] = []
        self.calc_doubts: list[CalcError] = []  # These are doubts only where the page is a calc.
        self.unmarked: list[Span] = []
        self.title = ""
        self.title_at: int | None = None
        self.has_fence = False
        self._lines: list[Line] = []
        for line in text[start:].split("\n"):
            prefix = match[0] if (match := _PREFIX.match(line)) else ""
            self._lines.append(
                Line(start, start + len(prefix), start + len(line), prefix, line[len(prefix) :].rstrip())
            )
            start += len(line) + 1
        self._paragraph: list[Line] = []
        self._paragraphs: list[Span] = []
        self._comments: list[Comment] = []  # Those of the paragraph.
        self._runs_on = False  # Whether the paragraph is a list item with no blank line between it and plain text.
        self._quoting: dict[str, Span] = {}  # The opening of the last fence that quotes a calc fence, by its mark.
        self._depth = 0  # The indentation of the innermost container's content.
        self._html_depth = 0
        self._absent: set[str] = set()  # Closing marks that the rest of the text lacks, so that it is searched once.
        self._closings: dict[str, Span] = {}  # Where each was last found, for the same reason.
        self._under_calc = -1  # Where the line under the last calc fence starts.
        self._footnotes = Footnotes()
        self._index = 0
        while self._index < len(self._lines):
            self._index += 1
            self._read(self._lines[self._index - 1])
        self._end_paragraph()
        self.items = list(images.with_references(self.items, text, self._paragraphs))
        self.calc_doubts += islice(false_tags(text, self.passages), _MOST_DOUBTS)
        self.doubts += islice(self._footnotes.doubts(), _MOST_DOUBTS)
        for fault in self._footnotes.errors():
            assert fault.span is not None
            insort(self.items, Unreadable(fault.span, fault), key=lambda item: item.span.start)

    def _read(self, line: Line) -> None:
        if not line.text:
            self._end_paragraph()
            return
        if not self._paragraph:
            self._depth = min(self._depth, (line.indent + 3) // 4 * 4)
        if not self._paragraph or line.text.startswith(("#", "!!!", "???", "===")):
            self._footnotes.start_block(line)
        is_code = not self._paragraph and line.indent >= self._depth + 4
        bullet = _BULLET.match(line.text)
        if _CONTAINER.match(line.text) and not is_code:
            runs_on = bool(bullet and self._paragraph) and not _CONTAINER.match(self._paragraph[0].text)
            self._end_paragraph()
            self._runs_on = runs_on
            self._depth = (line.indent + 3) // 4 * 4 + 4
        if not is_code and (fault := self._excess(line)):
            self._end_paragraph()
            self._unreadable(Span(line.start, line.end), fault)
        elif fence := _FENCE.match(line.text, bullet.end() if bullet else 0):
            self._end_paragraph()
            self._fence(line, fence, is_code)
        elif is_code:
            self._add_code(self._index - 1, self._index, is_fenced=False)
            if line.start == self._under_calc:
                self._doubt_stray(line)
        elif marker := _MARKER.fullmatch(line.text):
            self._end_paragraph()
            span, prefix = Span(line.content, line.end), self._prefix(line)
            self.items.append(PageBreak(span, prefix) if marker[1] == "pagebreak" else Listing(span, prefix, marker[1]))
            self.passages.append(Passage(span, "marker", f"<!-- {marker[1]} -->", line.nesting))
        elif not self._heading(line) and not self._caption(line):
            self._paragraph.append(line)
            self._footnotes.read(line)
            self._doubt_stray(line)
            self._skip_hidden(line)
            last = self._paragraph[-1]
            self.doubts += filter(None, [unclosed.mistyped_fence(last.text, last.content)])
            if line.text.startswith(("!!!", "???", "===")):
                self._end_paragraph()

    def _doubt_stray(self, line: Line) -> None:
        if len(self.calc_doubts) < _MOST_DOUBTS:
            span, is_under_fence = Span(line.content, line.end), line.start == self._under_calc
            self.calc_doubts += filter(None, [strays.stray_statement(self.text, span, is_under_fence=is_under_fence)])

    def _excess(self, line: Line) -> CalcError | None:
        if max(self._depth // 4 - 1, 0) + prose_limits.levels_opened(line.prefix + line.text) > limits.NESTING:
            return prose_limits.too_deep()
        if line.text.startswith("#") and len(line.text) > limits.TEXT_CHARACTERS:
            return CalcError(f"this heading is longer than the limit of {limits.TEXT_CHARACTERS:,} characters")
        return prose_limits.excess(line.text)

    def _unreadable(self, span: Span, fault: CalcError) -> None:
        """Lines that are past a limit one after another are reported as one."""
        last = self.items[-1] if self.items else None
        if isinstance(last, Unreadable) and last.fault.message == fault.message and last.span.end + 1 == span.start:
            span = self.items.pop().span.to(span)
        fault.span = span
        self.items.append(Unreadable(span, fault))

    def _prefix(self, line: Line, depth: int | None = None) -> str:
        """The prefix of a block that starts on this line, with its indentation brought to its container's."""
        if ">" in line.prefix:
            return line.prefix
        return " " * (min(self._depth, (line.indent + 3) // 4 * 4) if depth is None else depth)

    def _heading(self, line: Line) -> bool:
        following = self._lines[self._index].text if self._index < len(self._lines) else ""
        if heading := _HEADING.fullmatch(line.text):
            level, (start, end) = len(heading[1]), heading.span(2)
        elif not self._paragraph and re.fullmatch("=+|-+", following) and not _CONTAINER.match(line.text):
            level, start, end = 1 if following[0] == "=" else 2, 0, len(line.text)
            self._index += 1
        else:
            return False
        self._end_paragraph()
        words = Span(line.content + start, line.content + end)
        if level == 1 and not self.title:
            self.title, self.title_at = line.text[start:end], line.content
        if level == 2 and not line.prefix:
            title = plain_title(line.text[start:end], {}, is_heading=True)
            self.items.append(Section(Span(words.start, words.start), title))
        self.items += prose.inline_items(self.text, words)
        self.passages.append(heading_passage(line, level, words))
        self.doubts += dropped_from_heading(line.text, line.content)
        return True

    def _caption(self, line: Line) -> bool:
        """Takes the caption of a table that can be read, if one starts here. The table stays prose."""
        if self._paragraph or not self._table_labels or not line.text.startswith(typed_tables.CAPTION_START):
            return False
        if (found := typed_tables.caption_at(self._lines, self._index - 1)) is None:
            return False
        caption, after = found
        if caption.label not in self._table_labels:
            return False
        if not (table := typed_tables.lines_of_table(self._lines, line, after)):
            self.calc_doubts += [typed_tables.no_table(caption)] if len(self.calc_doubts) < _MOST_DOUBTS else []
            return False
        try:
            caption = replace(caption, rows=typed_tables.rows_of(self.text, table))
        except CalcError as fault:
            caption = replace(caption, fault=fault)
        self.items.append(TableCaption(caption.span, self._prefix(line), caption))
        self._index = after
        return True

    def _skip_hidden(self, line: Line) -> None:
        """Takes the rest of a comment or a raw block that opens on this line into the paragraph."""
        position = line.content
        while match := _HIDING.search(self.text, position, self._paragraph[-1].end):
            position = match.end()
            if match[1] or not (closing := self._closing(match)) or match[2] not in (None, *_RAW):
                continue
            opening, position = Span(*match.span()), closing.end
            if len(self.doubts) < _MOST_DOUBTS and (doubt := unclosed.borrowed_end(self.text, opening, closing)):
                self.doubts.append(doubt)
            elif not match[2] and unclosed.spans_blocks(self.text[opening.start : closing.end]):
                self._comments.append(Comment(opening.to(closing)))
            while self._index < len(self._lines) and self._lines[self._index].start <= closing.start:
                self._paragraph.append(self._lines[self._index])
                self._index += 1

    def _closing(self, opening: re.Match[str]) -> Span | None:
        """Finds the end of a comment or an element, and warns of the first of each kind that has none."""
        closer = f"</{opening[2].lower()}>" if opening[2] else "-->"
        if closer in self._absent:
            return None
        if closer in self._closings and self._closings[closer].start >= opening.end():
            return self._closings[closer]
        if closing := re.compile(closer, re.IGNORECASE).search(self.text, opening.end()):
            self._closings[closer] = Span(*closing.span())
            return self._closings[closer]
        self._absent.add(closer)
        self.doubts.append(unclosed.never_closed(opening[0], Span(*opening.span())))
        return None

    def _end_paragraph(self) -> None:
        if not self._paragraph:
            return
        span = Span(self._paragraph[0].content, self._paragraph[-1].end)
        text = self.text[span.start : span.end]
        deepest, self._html_depth = prose_limits.html_depths(text, self._html_depth)
        if fault := prose_limits.too_deep() if deepest > limits.NESTING else prose_limits.excess(text):
            self._unreadable(span, fault)
        elif picture := prose.picture(self.text, span, self._prefix(self._paragraph[0])):
            self.items.append(picture)
        else:
            self.items += self._inline_items(span)
            self.passages += prose_passages(self._paragraph, runs_on=self._runs_on)
            self._paragraphs.append(span)
        self._paragraph, self._comments, self._runs_on = [], [], False

    def _inline_items(self, paragraph: Span) -> Iterator[Item]:
        position = paragraph.start
        for comment in self._comments:
            yield from prose.inline_items(self.text, Span(position, comment.span.start))
            yield comment
            position = comment.span.end
        yield from prose.inline_items(self.text, Span(position, paragraph.end))

    def _fence(self, opening: Line, fence: re.Match[str], is_code: bool) -> None:
        first, mark = self._index, fence["fence"]
        ours = bool(_NEAR_MISS.fullmatch(fence["language"]))
        self.has_fence |= ours
        if mark in self._absent and not ours:
            self._add_code(first - 1, first, is_fenced=False)
            return
        # A fence of the same length inside shows that this one lacks its end, and would take that of the next.
        ends = re.compile(rf"{mark}(?:{mark[0]}*$|[ \t]*calc\b)").match
        last = next((at for at in range(first, len(self._lines)) if ends(self._lines[at].text)), None)
        head, inner = (
            Span(opening.content + fence.start(), opening.content + len(opening.text)),
            self._lines[first:last],
        )
        is_closed = last is not None and not self._lines[last].text.strip(mark[0])
        if last is None:
            self._absent.add(mark)
        else:
            self._index = last + is_closed
        if not is_closed and (ours or last is not None):
            self._refuse(head, inner, CalcError("this fence is never closed", f"end it with {mark}", span=head))
        elif ours and last is not None:
            self._calc(opening, fence, Span(head.start, self._lines[last].end), inner, is_code)
            self._under_calc = self._lines[last].end + 1
        elif last is None:
            self._add_code(first - 1, first, is_fenced=False)
            if mark in self._quoting:  # That fence took the opening of this one for its end.
                self.doubts.append(unclosed.open_fence(mark, self._quoting[mark]))
        else:
            self._add_code(first - 1, last + 1, is_fenced=not is_code)
            quoted = self.text[opening.end : self._lines[last].start]
            self._doubt_quoted(mark, head, quoted)
            rest = Span(opening.content + fence.end("fence"), opening.end)
            is_unmarked = not is_code and not unclosed.holds_calc(quoted) and strays.names_no_language(self.text, rest)
            if is_unmarked and strays.reads_as_calc(self.text, _contents(opening, inner)):
                self.unmarked.append(head)

    def _add_code(self, start: int, end: int, *, is_fenced: bool) -> None:
        above = self._lines[start - 1] if start else None
        self.passages.append(code_passage(self._lines[start:end], above, is_fenced=is_fenced))

    def _doubt_quoted(self, mark: str, head: Span, quoted: str) -> None:
        if unclosed.seems_left_open(mark, quoted):
            self.doubts.append(unclosed.open_fence(mark, head))
        elif unclosed.holds_calc(quoted) and not self.text[head.start : head.end].strip("~"):
            self.doubts.append(unclosed.tildes_around_calc(head))
        elif unclosed.holds_calc(quoted):
            self._quoting[mark] = head

    def _calc(self, opening: Line, fence: re.Match[str], span: Span, inner: list[Line], is_code: bool) -> None:
        head = Span(span.start, opening.end)
        try:
            if fence["language"] != "calc":
                hint = "write `calc` to run it, or `text` to show it as it is"
                raise CalcError(f"a fence marked `{fence['language']}` is not run", hint, span=head)
            if is_code:
                hint = "unindent it to run it; to quote it, put it inside a longer fence"
                raise CalcError("this fence is indented too far, so Markdown reads it as plain code", hint, span=head)
            settings = parse_fence_settings(self.text, Span(opening.content + fence.end(), opening.end))
        except CalcError as fault:
            self._refuse(span, inner, fault)
            return
        prefix = self._prefix(opening, self._depth if fence.start() else None)
        if prefix:  # Which list item, tab or note a fence lies in is part of the page.
            self.passages.append(Passage(head, "marker", f"{opening.text[: fence.start()]}calc fence", opening.nesting))
        self.items.append(Fence(span, prefix, settings, parse_fence(self.text, _contents(opening, inner))))

    def _refuse(self, span: Span, inner: list[Line], fault: CalcError) -> None:
        """Reports a fence that cannot run, and keeps those who use its names from being reported too."""
        names = re.findall(r"^([\w']+)(?:\(.*?\))?\s*=", "\n".join(line.text for line in inner), re.MULTILINE)
        if any(line.text.startswith("from ") for line in inner):
            names.append("*")
        if names:
            self.items.append(Fence(span, "", {}, (Broken(fault, tuple(names), span=span),)))
        else:
            self.items.append(Unreadable(span, fault))
