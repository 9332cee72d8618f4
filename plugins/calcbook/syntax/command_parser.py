"""Parses what follows the words `from`, `table`, `plot`, `figure` and `run`.

from     = (id | file) "import" ("*" | name ["as" name] ("," name ["as" name])*) ["with" given]
table    = columns ["for" given]
plot     = curve ("," curve)* ["for" given ["at" expressions]]
figure   = call
run      = name "=" expressions ["using" expressions] ["with" given]
column   = expression ["->" unit] ["as" string]
curve    = column ["against" column ["as" "points" ["named" expression]]]
given    = name "=" expression ["->" unit] ("," name "=" expression ["->" unit])*
"""

from collections.abc import Callable
from typing import TypeVar

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.parser import Parser
from calcbook.syntax.unit_parser import parse_named_unit
from calcbook.units.unit import Unit

_Item = TypeVar("_Item")


class CommandParser(Parser):
    def arrow(self) -> Unit | None:
        return parse_named_unit(self.cursor) if self.cursor.accept("->") else None

    def several(self, item: Callable[[], _Item]) -> tuple[_Item, ...]:
        items = [item()]
        while self.cursor.accept(","):
            items.append(item())
        return tuple(items)

    def given(self, word: str) -> tuple[st.Given, ...]:
        def one() -> st.Given:
            name = self.name()
            self.cursor.expect("=")
            return st.Given(name, self.expression(), self.arrow())

        pairs = self.several(one) if self.cursor.accept(word) else ()
        for place, pair in enumerate(pairs):
            if any(pair.name == earlier.name for earlier in pairs[:place]):
                raise CalcError(f"`{pair.name.name}` is given twice", span=pair.name.span)
        if word == "for" and len(pairs) > 2:
            raise CalcError("a sweep goes over one name or two", span=pairs[2].name.span)
        return pairs

    def import_(self) -> st.Statement:
        cursor = self.cursor
        if cursor.at("import") or cursor.peek().kind == "end":
            raise cursor.unexpected("the id of a calc")
        first = cursor.take()
        while not cursor.peek().spaced:
            cursor.take()
        span = cursor.since(first.span)
        source = first.text if first.kind == "string" else cursor.quote(span)
        cursor.expect("import")
        names = () if cursor.accept("*") else self.several(self.imported_name)
        if not source.lower().endswith(".py"):
            return st.Import(source, span, names, self.given("with"))
        if not names:
            raise CalcError("Python functions are imported by name", span=cursor.peek(-1).span)
        return st.CodeImport(source, names)

    def imported_name(self) -> st.ImportedName:
        name = self.name()
        return st.ImportedName(name, self.name().name if self.cursor.accept("as") else name.name)

    def column(self) -> st.Column:
        column = st.Column(self.expression(), self.arrow())
        return replace(column, title=self.title())

    def title(self) -> str:
        if self.at_points() or not self.cursor.accept("as"):
            return ""
        if self.cursor.peek().kind != "string":
            raise self.cursor.unexpected("a heading in double quotes")
        return self.cursor.take().text

    def at_points(self) -> bool:
        return self.cursor.words[0] == "plot" and self.cursor.at("as") and self.cursor.at("points", ahead=1)

    def curve(self) -> st.Column:
        cursor, column = self.cursor, self.column()
        if self.at_points():
            hint = "write `plot cases.P against cases.M as points`"
            raise CalcError("`as points` follows `against` and its vector", hint, span=cursor.peek(1).span)
        if not cursor.accept("against"):
            return column
        abscissa = self.column()
        if self.at_points():
            cursor.expect("as")
            cursor.expect("points")
            abscissa = replace(abscissa, is_points=True, naming=self.expression() if cursor.accept("named") else None)
        return replace(column, against=abscissa)

    def table(self) -> st.Statement:
        return st.Table(self.several(self.column), self.given("for"))

    def plot(self) -> st.Statement:
        curves, sweeps = self.several(self.curve), self.given("for")
        if not sweeps and curves[-1].against is None:
            raise self.cursor.unexpected("`for` or `against`", "write `plot f(x) for x = a .. b` or `plot y against x`")
        return st.Plot(curves, sweeps, self.several(self.expression) if sweeps and self.cursor.accept("at") else ())

    def figure(self) -> st.Statement:
        if self.cursor.peek().kind == "string":
            hint = f"for an image, write `![Caption]({self.cursor.peek().text})` outside the fence"
            raise self.cursor.unexpected("a call of a Python function", hint)
        call = self.expression()
        if not isinstance(call, tree.Call):
            raise CalcError("`figure` takes a call of a Python function", span=call.span)
        return st.Figure(call)

    def run(self) -> st.Statement:
        name = self.name().name
        self.cursor.expect("=")
        arguments = self.several(self.expression)
        files = self.several(self.expression) if self.cursor.accept("using") else ()
        return st.Run(name, arguments, files, self.given("with"))
