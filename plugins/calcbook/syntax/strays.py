"""Recognises statements that stand outside a `calc` fence, where they are printed and not run."""

import re

from calcbook.diagnostics import CalcError, Span
from calcbook.syntax.nesting import fence_tree
from calcbook.syntax.statement_parser import parse_fence, parse_fence_settings
from calcbook.syntax.statements import Broken, Check, Definition, Import, MultipleDefinition, Statement

_RUN = (Check, Definition, MultipleDefinition, Import)
_COMPARING = re.compile(r"check\b[^#]*?(?:(?<!-)>|[<≤≥≠]|[=!]=)")


def _is_comparing_check(text: str, statement: Statement) -> bool:
    """Words such as "check dimensions" parse as a check too, but compare nothing."""
    return isinstance(statement, Check) and bool(_COMPARING.match(text, *statement.span))


def names_no_language(text: str, rest: Span) -> bool:
    """Whether the `rest` of a fence's opening, after its marks, is empty or has only the options of a calc fence."""
    try:
        parse_fence_settings(text, rest)
    except CalcError:
        return False
    return True


def reads_as_calc(text: str, lines: tuple[Span, ...]) -> bool:
    """Whether a fence holds a check that compares, or else only statements with a definition or a check among them."""
    statements = fence_tree(parse_fence(text, lines))
    if any(_is_comparing_check(text, statement) for statement in statements):
        return True
    is_sound = not any(isinstance(statement, Broken) for statement in statements)
    return is_sound and any(isinstance(statement, Definition | MultipleDefinition | Check) for statement in statements)


def stray_statement(text: str, line: Span, *, is_under_fence: bool) -> CalcError | None:
    """Returns the doubt about a line of prose that is a check, or is a statement right under a calc fence's end."""
    if not is_under_fence and not _COMPARING.match(text, *line):
        return None
    if not any(isinstance(statement, _RUN) for statement in parse_fence(text, (line,))):
        return None
    return CalcError(
        "this line reads as a statement, but stands outside a calc fence and so is not run",
        "to run it, move it into a calc fence",
        "to print it as it is, put it between backticks",
        span=line,
    )
