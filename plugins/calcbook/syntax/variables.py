"""Reads a statement again once its variables are known: `km/h` is a unit unless `h` is one of them.

The parser takes every name that could be a variable for one. `with_known_variables` settles what the text of a page
shows, so that its inputs are known before it runs. The rest waits for the run: the names that `import *` brings, and a
schedule's columns.
"""

from collections.abc import Callable, Iterable, Iterator

from msgspec.structs import replace

from calcbook.syntax import statements as st
from calcbook.syntax.statement_parser import parse_again


def with_variables(statement: st.Statement, text: str, is_variable: Callable[[str], bool]) -> st.Statement:
    """The statement as it reads among these variables. `text` is that of its page."""
    reading = statement.reading
    if reading is None or isinstance(statement, st.Broken | st.Formula):  # Any name is a symbol to `show`.
        return statement
    variables = frozenset(filter(is_variable, reading.contested))
    if variables == reading.variables:
        return statement
    again = parse_again(statement, reading, text, variables)
    if isinstance(again, st.Repetition | st.Branch) and isinstance(statement, st.Block):
        return replace(again, steps=statement.steps)
    return again


def with_known_variables(statements: Iterable[st.Statement], text: str) -> Iterator[st.Statement]:
    """Yields a page's statements, each read among the names that are defined above it."""
    defined: set[str] = set()
    for statement in statements:
        yield statement if "*" in defined else with_variables(statement, text, defined.__contains__)
        defined.update(st.defined_by(statement))
