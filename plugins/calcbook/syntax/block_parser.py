"""Parses the first lines of blocks.

branch   = "if" expression | "else" ["if" expression]
schedule = sources ["from" given] [ranking] ["as" name]
iterate  = "from" given "until" expression
choose   = name "from" expression ("," name "from" expression)* [ranking]
ranking  = "for" ("least" | "greatest") expression
"""

from calcbook.diagnostics import CalcError
from calcbook.syntax import statements as st
from calcbook.syntax.command_parser import CommandParser
from calcbook.syntax.lines import MISSPELT_ELSE_IF
from calcbook.syntax.tree import Name, free_names

_ITERATE = "write `iterate from x = 1 until abs(x - prev(x)) < 1e-6`"
_CHOOSE = "write `choose t from [8, 10, 12] mm`, or `choose section from shapes for least weight`"
_SCHEDULE = "the order is `schedule loads from V = 0 kN for greatest M as worst`"


def _refuse_uses_of_earlier(givens: tuple[st.Given, ...], hint: str) -> None:
    """Refuses a name that an earlier part of the line gives, since that of the lines above may be meant as well."""
    for place, given in enumerate(givens):
        for use in free_names(given.value):
            if isinstance(use, Name) and any(use.name == earlier.name.name for earlier in givens[:place]):
                other = "for a value from above, give that another name"
                raise CalcError(
                    f"`{use.name}` is given on this line, and cannot be used on it", hint, other, span=use.span
                )


class BlockParser(CommandParser):
    def branch(self) -> st.Branch:
        cursor = self.cursor
        first = cursor.take()
        if first.text in MISSPELT_ELSE_IF:
            raise CalcError(f"`{first.text}` does not start a statement", "write `else if`", span=first.span)
        has_condition = first.text == "if" or cursor.accept("if")
        condition = self.disjunction() if has_condition else None
        if cursor.at(":", "then"):
            hint = "a branch's steps follow on lines of their own, up to `else` or `end`"
            raise cursor.unexpected("the end of the line", hint)
        return st.Branch(condition)

    def schedule(self) -> st.Schedule:
        cursor = self.cursor
        sources = self.several(self.source)
        if cursor.at("from") and not cursor.at("=", ahead=2):
            hint = "to go over a range, name it first: `i = 1 .. 3`, and then `schedule i`"
            message = "in a schedule, `from` gives start values, as in `from V = 0 kN`"
            raise CalcError(message, hint, span=cursor.peek().span)
        starts, ranking = self.starts(), self.ranking()
        name = self.name().name if cursor.accept("as") else ""
        if cursor.at("from", "for"):
            raise cursor.unexpected("the end of the statement", _SCHEDULE)
        return st.Schedule(sources, starts, ranking, name)

    def starts(self) -> tuple[st.Given, ...]:
        starts = self.given("from")
        _refuse_uses_of_earlier(starts, "for its start value, write that value again")
        return starts

    def source(self) -> st.Column:
        """A table or a vector. It is read as a table's column is, so that a unit or a heading gets its own error."""
        value, unit = self.expression(), self.arrow()
        return st.Column(value, unit, self.title() if self.cursor.peek(1).kind == "string" else "")

    def iteration(self) -> st.Iteration:
        cursor = self.cursor
        if not cursor.at("from"):
            raise cursor.unexpected("`from` and a start value", _ITERATE)
        starts = self.starts()
        if not cursor.accept("until"):
            raise cursor.unexpected("`until` and a condition", _ITERATE)
        return st.Iteration(starts, self.disjunction())

    def choice(self) -> st.Choice:
        sources = self.several(self.candidates)
        for place, source in enumerate(sources):
            if any(source.name == earlier.name for earlier in sources[:place]):
                raise CalcError(f"`{source.name.name}` is chosen twice", span=source.name.span)
        _refuse_uses_of_earlier(sources, "for candidates that depend on it, put one `choose` within another")
        return st.Choice(sources, self.ranking())

    def candidates(self) -> st.Given:
        name = self.name()
        if not self.cursor.accept("from"):
            raise self.cursor.unexpected("`from`", _CHOOSE)
        return st.Given(name, self.expression(), self.arrow())

    def ranking(self) -> st.Ranking | None:
        cursor = self.cursor
        if not cursor.accept("for"):
            return None
        if not cursor.at("least", "greatest"):
            raise cursor.unexpected("`least` or `greatest`", "write `for least weight`, or `for greatest M_u`")
        return st.Ranking("least" if cursor.take().text == "least" else "greatest", self.expression())
