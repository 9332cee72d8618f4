"""Walks a Markdown file line by line, finding fences, headings and paragraphs.

Calcs run before any host renders the page, and their errors need line numbers, which Python-Markdown does not keep.
So this follows just enough of its structure: containers indent by four, and code and comments hide what they hold.
"""

import re
from typing import NamedTuple

from calcbook import limits
from calcbook.diagnostics import CalcError, Span
from calcbook.syntax import images, prose, prose_limits
from calcbook.syntax.document import Fence, Item, Listing, PageBreak, Section, Unreadable
from calcbook.syntax.statement_parser import parse_fence, parse_fence_settings
from calcbook.syntax.statements import Broken, Check, Definition

_PREFIX = re.compile(r"[ \t\xa0]*(?:>[ \t]*)*")
_BULLET = re.compile(r"(?:[-*+]|\d+[.)])[ \t]+")
_CONTAINER = re.compile(rf"""{_BULLET.pattern}|!!!|\?\?\?|===[+!]* +["']|:[ \t]|\[\^[^\]]+\]:""")
_FENCE = re.compile(r"(?P<fence>`{3,}+(?!.*`)|~{3,})[ \t]*(?P<language>\{?[ \t]*\.?[\w+#-]*)")
_NEAR_MISS = re.compile(r"\{?\s*\.?(?:calcs?|calcbook|calculations?|clac|cacl|calk|cals|calcc)", re.IGNORECASE)
_HEADING = re.compile(r"(#{1,6})(?!#)[ \t]*+(.*?)[ \t#]*+(?:\{[^{}]*\})?[ \t]*")
_MARKER = re.compile(r"<!--\s*(pagebreak|calcs|checks|changes|notation)\s*-->\s*")
_HIDING = re.compile(r"(?<!`)(`++).*?\1|<!--|<(pre|script|style)\b")


class _Line(NamedTuple):
    start: int
    content: int  # Where the text starts, after indentation and quote marks.
    end: int
    prefix: str
    text: str

    @property
    def indent(self) -> int:
        return len(self.prefix.partition(">")[0].expandtabs(4))


def _contents(opening: _Line, inner: list[_Line]) -> tuple[Span, ...]:
    is_quoted = ">" in opening.prefix
    return tuple(Span(line.content if is_quoted else line.start, line.end) for line in inner)


class BlockScanner:
    def __init__(self, text: str, start: int) -> None:
        self.text = text
        self.items: list[Item] = []
        self.paragraphs: list[Span] = []
        self.unmarked: list[Span] = []
        self.title = ""
        self.has_fence = False
        self._lines: list[_Line] = []
        for line in text[start:].split("\n"):
            prefix = match[0] if (match := _PREFIX.match(line)) else ""
            self._lines.append(
                _Line(start, start + len(prefix), start + len(line), prefix, line[len(prefix) :].rstrip())
            )
            start += len(line) + 1
        self._paragraph: list[_Line] = []
        self._depth = 0  # The indentation of the innermost container's content.
        self._html_depth = 0
        self._absent: set[str] = set()  # Closing marks that the rest of the text lacks, so that it is searched once.
        self._index = 0
        while self._index < len(self._lines):
            self._index += 1
            self._read(self._lines[self._index - 1])
        self._end_paragraph()
        self.items = list(images.with_references(self.items, text, self.paragraphs))

    def _read(self, line: _Line) -> None:
        if not line.text:
            self._end_paragraph()
            return
        if not self._paragraph:
            self._depth = min(self._depth, (line.indent + 3) // 4 * 4)
        is_code = not self._paragraph and line.indent >= self._depth + 4
        bullet = _BULLET.match(line.text)
        if _CONTAINER.match(line.text) and not is_code:
            self._end_paragraph()
            self._depth = (line.indent + 3) // 4 * 4 + 4
        if not is_code and (fault := self._excess(line)):
            self._end_paragraph()
            self._unreadable(Span(line.start, line.end), fault)
        elif fence := _FENCE.match(line.text, bullet.end() if bullet else 0):
            self._end_paragraph()
            self._fence(line, fence, is_code)
        elif is_code:
            return
        elif marker := _MARKER.fullmatch(line.text):
            self._end_paragraph()
            span, prefix = Span(line.content, line.end), self._prefix(line)
            self.items.append(PageBreak(span, prefix) if marker[1] == "pagebreak" else Listing(span, prefix, marker[1]))
        elif not self._heading(line):
            self._paragraph.append(line)
            self._skip_hidden(line)
            if line.text.startswith(("!!!", "???", "===")):
                self._end_paragraph()

    def _excess(self, line: _Line) -> CalcError | None:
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

    def _prefix(self, line: _Line, depth: int | None = None) -> str:
        """The prefix of a block that starts on this line, with its indentation brought to its container's."""
        if ">" in line.prefix:
            return line.prefix
        return " " * (min(self._depth, (line.indent + 3) // 4 * 4) if depth is None else depth)

    def _heading(self, line: _Line) -> bool:
        following = self._lines[self._index].text if self._index < len(self._lines) else ""
        if heading := _HEADING.fullmatch(line.text):
            level, (start, end) = len(heading[1]), heading.span(2)
        elif not self._paragraph and re.fullmatch("=+|-+", following) and not _CONTAINER.match(line.text):
            level, start, end = 1 if following[0] == "=" else 2, 0, len(line.text)
            self._index += 1
        else:
            return False
        self._end_paragraph()
        if level == 1 and not self.title:
            self.title = line.text[start:end]
        if level == 2 and not line.prefix:
            self.items.append(Section(Span(line.content + start, line.content + start), line.text[start:end]))
        self.items += prose.inline_items(self.text, Span(line.content + start, line.content + end))
        return True

    def _skip_hidden(self, line: _Line) -> None:
        """Takes the rest of a comment or a raw block that opens on this line into the paragraph."""
        for match in _HIDING.finditer(line.text):
            if match[1]:
                continue
            closer = f"</{match[2]}>" if match[2] else "-->"
            end = -1 if closer in self._absent else self.text.find(closer, line.content + match.end())
            if end < 0:
                self._absent.add(closer)
            while self._index < len(self._lines) and self._lines[self._index].start <= end:
                self._paragraph.append(self._lines[self._index])
                self._index += 1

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
            self.items += prose.inline_items(self.text, span)
            self.paragraphs.append(span)
        self._paragraph = []

    def _fence(self, opening: _Line, fence: re.Match[str], is_code: bool) -> None:
        first, mark = self._index, fence["fence"]
        ours = bool(_NEAR_MISS.fullmatch(fence["language"]))
        self.has_fence |= ours
        if mark in self._absent and not ours:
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
        elif is_closed and not is_code and opening.text.endswith(mark) and self._reads_as_calc(opening, inner):
            self.unmarked.append(head)

    def _reads_as_calc(self, opening: _Line, inner: list[_Line]) -> bool:
        statements = parse_fence(self.text, _contents(opening, inner))
        is_sound = not any(isinstance(each, Broken) for each in statements)
        return is_sound and any(isinstance(each, Definition | Check) for each in statements)

    def _calc(self, opening: _Line, fence: re.Match[str], span: Span, inner: list[_Line], is_code: bool) -> None:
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
        self.items.append(Fence(span, prefix, settings, parse_fence(self.text, _contents(opening, inner))))

    def _refuse(self, span: Span, inner: list[_Line], fault: CalcError) -> None:
        """Reports a fence that cannot run, and keeps those who use its names from being reported too."""
        names = re.findall(r"^([\w']+)(?:\(.*?\))?\s*=", "\n".join(line.text for line in inner), re.MULTILINE)
        if any(line.text.startswith("from ") for line in inner):
            names.append("*")
        if names:
            self.items.append(Fence(span, "", {}, (Broken(fault, tuple(names), span=span),)))
        else:
            self.items.append(Unreadable(span, fault))
