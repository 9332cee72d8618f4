"""Reads a cell of a Markdown table as a reader of the page sees it.

Markup that leaves the words as they are, such as bold, is dropped. A cell with any other is not read at all.
"""

import html
import re

from calcbook import limits
from calcbook.data.cells import Cell, quoted, read_cell
from calcbook.diagnostics import Span
from calcbook.syntax import prose
from calcbook.syntax.document import Latex, LiveValue
from calcbook.syntax.inline_patterns import code_span
from calcbook.syntax.names import GREEK
from calcbook.syntax.stars import read_stars

_VERBATIM = re.compile(rf"\\(?P<escaped>[-\\`*_{{}}\[\]()>#+.!|$])|{code_span()}|(?P<entity>&#?\w++;)")
_FOOTNOTE_MARK = re.compile(r"\[\^[^\]]++\](?![\w.,])")
_UNDERSCORES = re.compile(r"(?<!\w)(_{1,3})(?=[^\s_])(.*?[^\s_])\1(?!\w)")
_STYLE_TAG = re.compile(r"</?(?:b|i|em|strong)>", re.IGNORECASE)
_BREAK = re.compile(r"<br ?/?>", re.IGNORECASE)
_SUBSCRIPT = re.compile(r"<sub>([\w,]++)</sub>|(?<!~)~([\w,]++)~(?!~)")
_POWER = re.compile(r"<sup>(-?[0-9]++)</sup>|\^(-?[0-9]++)\^")
# Tags, links and attributes; and what extensions strike out, raise, lower or mark.
_OTHER_MARKUP = re.compile(r"<[A-Za-z/!?]|\]\(|\]\[|\[\^|\s\{[^{}]*+\}$|\{[-+~=>]{2}|~~|==.+==|\+\+.+\+\+|([~^])\S+\1")
_LATEX_WORDS = re.compile(r"\\(?:mathrm|text|mathit|mathbf)\{([^{}\\]*+)\}")
_LATEX_COMMAND = re.compile(r"\\(?:var)?([A-Za-z]++|%) *+")
_LATEX_SIGNS = GREEK | {"%": "%", "cdot": "*", "prime": "'"}
_LATEX_SCRIPT = re.compile(r"([_^])\{([^{}]++)\}")
_PLAIN_LATEX = re.compile(r"(?:[\w'.,+\-−*/()%^])++")
_FIRST_SHIELD = 0xF0000  # Of the code points for private use, which stand in for characters that are no markup.


class _UnreadError(Exception):
    """A cell is not read. The argument completes "the cell ..."."""


def read_markdown_cell(typed: str, *, is_heading: bool) -> Cell:
    """Returns a cell, which has a problem if the page may show something else than what would be read."""
    try:
        return read_cell(_as_printed(typed, is_heading=is_heading))
    except _UnreadError as unread:
        return Cell(typed, problem=str(unread))


def _as_printed(typed: str, *, is_heading: bool) -> str:
    shielded: list[str] = []

    def shield(text: str) -> str:
        """Returns a stand-in for text that Markdown does not read."""
        shielded.append(text)
        return chr(_FIRST_SHIELD + len(shielded) - 1)

    if len(typed) > limits.TEXT_CHARACTERS:
        raise _UnreadError(f"is longer than the limit of {limits.TEXT_CHARACTERS:,} characters")
    if any(ord(character) >= _FIRST_SHIELD for character in typed):
        raise _UnreadError("holds a character that has no meaning")
    text = typed
    for item in reversed(list(prose.inline_items(typed, Span(0, len(typed))))):
        if not isinstance(item, Latex):
            what = "a live value" if isinstance(item, LiveValue) else "a link or an image"
            raise _UnreadError(f"holds {what}, which is not read; type the value itself")
        text = text[: item.span.start] + shield(_plain_latex(item.latex)) + text[item.span.end :]
    text = _VERBATIM.sub(lambda match: shield(_verbatim(match)), text)
    text = _without_emphasis(_FOOTNOTE_MARK.sub("", text))
    text = _SUBSCRIPT.sub(lambda match: shield(f"_{match[1] or match[2]}"), text)
    if is_heading:  # In a row, `1<br>200` would pass for one number.
        text = _POWER.sub(lambda match: shield(f"^{match[1] or match[2]}"), _BREAK.sub(" ", text))
    if _OTHER_MARKUP.search(text):
        advice = "write it as plain text, with ² or ³ for a power"
        raise _UnreadError(f"holds {quoted(typed)}, whose markup is not read; {advice}")
    return text.translate(dict(enumerate(shielded, _FIRST_SHIELD)))


def _verbatim(match: re.Match[str]) -> str:
    return html.unescape(match["entity"]) if match["entity"] else match["escaped"] or match["code"].strip()


def _without_emphasis(text: str) -> str:
    marks = read_stars(text).emphasis
    for mark in sorted(marks, reverse=True):
        text = text[: mark.start] + text[mark.end :]
    return _UNDERSCORES.sub(r"\2", _STYLE_TAG.sub("", text))


def _plain_latex(latex: str) -> str:
    """Returns a symbol, a number or a unit as it would be typed in a calc."""
    text = _LATEX_WORDS.sub(r"\1", latex.replace("{,}", ","))
    if re.search(r"(?<!\\)%", text) is None:  # In LaTeX, that starts a comment.
        text = _LATEX_COMMAND.sub(lambda match: _LATEX_SIGNS.get(match[1], match[0]), text).replace(" ", "")
        is_part_raised = re.search(r"\^[0-9]{2}|\^\{[^{}]*\}[0-9]", text)
        text = _LATEX_SCRIPT.sub(r"\1\2", text)
        if _PLAIN_LATEX.fullmatch(text) and not is_part_raised:
            return text
    raise _UnreadError(f"holds the LaTeX {quoted(latex)}, which is not read; only a symbol, a number or a unit is")
