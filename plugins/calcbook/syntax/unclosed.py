"""Finds comments, raw HTML and fences that were left open, and so take in what follows them.

Each could be meant, so each is a warning that says how to write either meaning.
"""

import re

from calcbook.diagnostics import CalcError, Span

# Left open, each of these hides the rest of the page, or keeps it from being read as Markdown.
SWALLOWING = (
    *("pre", "script", "style", "textarea", "title", "template", "noscript", "iframe", "xmp", "select", "svg"),
    *("object", "video", "audio", "canvas", "div", "details", "table"),
)
_LEAD = r"^[ \t>]*+(?:(?:[-*+]|\d+[.)])[ \t]+)?"
_CALC_OPENING = re.compile(rf"{_LEAD}(?P<mark>`{{3,}}+|~{{3,}}+)[ \t{{.]*+calc\b", re.MULTILINE | re.IGNORECASE)
_BLANK_LINE = re.compile(r"\n[ \t>]*+\n")
_MISTYPED_OPENING = re.compile(r"""(?:^(?:``|~~|['´‘’"]{3})|(?<=[^`~])(?:```|~~~))[ \t]?calc(?: \w+=[^\s`]+)*$""")
_ON_ONE_LINE = re.compile(rf"{_LEAD}(`{{3,}}+)[ \t]?calc[ \t]++[^`]++\1$")
_FENCE_LINE = re.compile(rf"{_LEAD}(?P<mark>`{{3,}}+(?!.*`)|~{{3,}}+)(?P<rest>.*)", re.MULTILINE)
_CLOSING_WORDS = re.compile(r"[.!?][)*_]*$|^-+$")  # The end of a sentence, or the dashes of a longer `--->`.


def holds_calc(text: str) -> bool:
    """Whether a line of this text opens a `calc` fence."""
    return bool(_CALC_OPENING.search(text))


def spans_blocks(text: str) -> bool:
    """Whether this text runs on past one paragraph."""
    return bool(_BLANK_LINE.search(text)) or holds_calc(text)


def borrowed_end(text: str, opening: Span, closing: Span) -> CalcError | None:
    """The doubt about a comment or a raw block whose end seems to belong to something else."""
    opener, closer = text[opening.start : opening.end], text[closing.start : closing.end]
    inside = text[opening.end : closing.start]
    if not spans_blocks(inside):
        return None
    is_comment = closer == "-->"
    is_arrow = is_comment and opener not in inside and _is_arrow(text, opening, closing)
    if not is_arrow and (opener not in inside or not (is_comment or holds_calc(inside))):
        return None
    what = "comment" if is_comment else f"`{opener}>`"
    lost = "the calc fences within it are not run" if holds_calc(inside) else "all within it is taken as part of it"
    borrowed = "an arrow" if is_arrow else "the end of another"
    line = text.count("\n", 0, closing.start) + 1
    return CalcError(
        f"this {what} runs on to what seems {borrowed}, on line {line}, so {lost}",
        f"end it with `{closer}` where it should end",
        f"if it is meant to reach so far, put its `{closer}` on a line of its own, and no `{opener}` within it",
        span=opening,
    )


def _is_arrow(text: str, opening: Span, closing: Span) -> bool:
    """Whether a comment's end may be an arrow. Where a calc fence is at stake, it may unless it is plainly an end."""
    inside = text[opening.end : closing.start]
    before = inside.rpartition("\n")[2].strip(" \t>")
    line_end = text.find("\n", closing.end)
    after = text[closing.end : line_end if line_end >= 0 else len(text)].strip()
    words_follow = bool(after) and not after.startswith("<")
    if holds_calc(inside) and _ends_in_fence(inside):
        return True
    if not before:
        return False
    if holds_calc(inside):
        return not _FENCE_LINE.fullmatch(before) and (words_follow or not _CLOSING_WORDS.search(before))
    lead = text[text.rfind("\n", 0, opening.start) + 1 : opening.start].strip()
    cuts_a_sentence = bool(lead) and not _BLANK_LINE.search(inside)
    return words_follow and not cuts_a_sentence


def _ends_in_fence(text: str) -> bool:
    """Whether a fence is still open at the end of this text."""
    mark = ""
    for line in _FENCE_LINE.finditer(text):
        if not mark:
            mark = line["mark"]
        elif line["mark"].startswith(mark) and not line["rest"].strip():
            mark = ""
    return bool(mark)


def never_closed(opener: str, span: Span) -> CalcError:
    """The doubt about a comment or an element that has no end at all."""
    if opener == "<!--":
        message, closer = "this comment is never closed, so what follows it is run and may be printed", "-->"
    else:
        message, closer = f"this `{opener}>` is never closed, so it takes in the rest of the page", f"</{opener[1:]}>"
    return CalcError(message, f"end it with `{closer}`; to print it, put it between backticks", span=span)


def seems_left_open(mark: str, quoted: str) -> bool:
    """Whether a fence that holds a `calc` fence ends at a mark that belongs to another.

    It does if that `calc` fence has no end within it, or if another fence with its own mark opens there.
    """
    openings = list(_CALC_OPENING.finditer(quoted))
    if not openings:
        return False
    last = openings[-1]
    has_end = re.search(rf"^[ \t>]*+{last['mark']}", quoted[last.end() :], re.MULTILINE)
    return not has_end or bool(re.search(rf"{_LEAD}{mark}[ \t]*+[\w{{]", quoted, re.MULTILINE))


def open_fence(mark: str, span: Span) -> CalcError:
    return CalcError(
        "this fence seems to lack its end, so the calc fence within it is not run",
        f"end it with {mark}",
        "to quote a calc fence, put all of it inside a fence that is longer than any within",
        span=span,
    )


def tildes_around_calc(span: Span) -> CalcError:
    """The doubt about a line of tildes, which may be meant as a rule or to underline a heading."""
    return CalcError(
        "these tildes open a fence, so the calc fence within it is not run",
        "for a rule or an underline, write `---`; for a fence, end it before the calc fence",
        "to quote the calc fence, write `markdown` after the tildes",
        span=span,
    )


def mistyped_fence(line: str, start: int) -> CalcError | None:
    """The doubt about a line of prose that was meant to open a `calc` fence. `start` is its offset in the file."""
    if "calc" not in line or line.rfind("<!--") > line.rfind("-->"):
        return None
    if match := _ON_ONE_LINE.match(line):
        message = "a fence cannot stand on one line, so this is not run"
    elif match := _MISTYPED_OPENING.search(line):
        message = "this opens no fence, so the lines below it are not run"
    else:
        return None
    hint = "a fence opens with ```calc on a line of its own; to print the marks, write a backslash before each"
    return CalcError(message, hint, span=Span(start + match.start(), start + match.end()))
