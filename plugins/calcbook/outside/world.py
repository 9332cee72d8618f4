"""One calc's door to the outside. It keeps to the project, asks for `allow_code`, and notes each file read."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from calcbook.diagnostics import CalcError, suggest
from calcbook.engine.origins import Origin
from calcbook.engine.values import Fields, Job, Quantity, Routine, Value
from calcbook.outside.files import content_of, digest, locate
from calcbook.outside.programs import PROGRAM, program_stamp, run_program
from calcbook.outside.python import Modules, described
from calcbook.outside.quantities import from_python, to_python
from calcbook.syntax.names import canonical
from calcbook.syntax.options import LABEL
from calcbook.units.unit import Unit


class World:
    """`files` has the digest of each file read, by its path from the project's root; "" for one that was missing.

    A program that was run is among them too, under a name that starts with `PROGRAM`.
    `tables` read those that are typed in the page, as far as it has run, by their labels.
    """

    def __init__(self, start: Path, bounds: tuple[Path, ...], modules: Modules, *, allows_code: bool) -> None:
        self.start, self.bounds, self.modules, self.allows_code = start, bounds, modules, allows_code
        self.files: dict[str, str] = {}
        self.tables: dict[str, Callable[[], Value]] = {}

    def typed_table(self, written: str) -> Value | None:
        page, _, label = written.partition("#")
        if not page and canonical(label) in self.tables:
            return self.tables[canonical(label)]()
        if not LABEL.fullmatch(label) or locate(written, self.start, self.bounds).exists():
            return None
        self.files.setdefault(self._key(locate(written, self.start, self.bounds)), "")
        if page:
            hint = f'read it in its own calc, as in `t = read("#{label}")`, and import that name'
            raise CalcError(f"there is no file `{written}`, and a calc reads only the tables of its own page", hint)
        hint = f"a table is read below its caption, `Table: Its title {{#{label}}}`, and in the same branch"
        raise CalcError(f"no table above this line has the label `{label}`", suggest(label, self.tables) or hint)

    def content(self, written: str) -> bytes:
        return self._read(locate(written, self.start, self.bounds), written)

    def _key(self, path: Path) -> str:
        return Path(os.path.relpath(path, self.modules.root)).as_posix()

    def _read(self, path: Path, written: str) -> bytes:
        self.files.setdefault(self._key(path), "")
        content = content_of(path, written)
        self.files[self._key(path)] = digest(content)
        return content

    def permit(self, deed: str) -> None:
        if not self.allows_code:
            raise CalcError(
                f"this calc {deed}, which needs `allow_code`",
                "if you trust it, set `allow_code: true` under the calcbook plugin in mkdocs.yml, or pass --allow-code",
            )

    def routine(self, written: str, name: str, origin: Origin) -> Routine:
        self.permit("imports Python")
        path = locate(written, self.start, self.bounds)
        parameters, summary = described(self._function(path, written, name))
        return Routine(name, parameters, origin, file=self._key(path), summary=summary)

    def _function(self, path: Path, written: str, name: str) -> Callable[..., Any]:
        try:
            return self.modules.function(path, self._read(path, written), name)
        finally:
            self._note_imports(path)

    def _note_imports(self, path: Path) -> None:
        for source in self.modules.sources.get(path, ()):
            with suppress(CalcError):
                self._read(source, source.name)

    def _called(self, routine: Routine, arguments: Sequence[Value], then: Callable[[Any], Any]) -> Any:
        self.permit("calls Python")
        path = Path(os.path.normpath(self.modules.root / routine.file))
        function = self._function(path, routine.file, routine.name)
        given = [to_python(each) for each in arguments]
        try:
            with self.modules.running(path, f"`{routine.name}` failed"):
                return then(function(*given))
        finally:
            self._note_imports(path)

    def call(self, routine: Routine, arguments: Sequence[Value]) -> Value:
        operands = tuple(dict.fromkeys(unit for each in arguments for unit in _units_in(each)))
        result: Value = self._called(routine, arguments, lambda held: from_python(held, operands))
        return result

    def draw(self, routine: Routine, arguments: Sequence[Value]) -> str:
        """The SVG of the figure that a function returns."""
        self.permit("calls Python")
        import matplotlib
        from matplotlib.figure import Figure

        from calcbook.outside.drawing import house_style, svg_of, with_regional_ticks

        def drawn(figure: Any) -> str:
            if not isinstance(figure, Figure):
                raise CalcError(f"`{routine.name}` did not return a matplotlib figure", "end it with `return figure`")
            svg = svg_of(with_regional_ticks(figure))
            if figure.canvas.manager is not None:
                from matplotlib import pyplot

                pyplot.close(figure)
            return svg

        if not os.environ.get("MPLBACKEND"):  # A notebook sets its own; elsewhere pyplot would look for a window.
            matplotlib.use("svg")
        with house_style():
            return str(self._called(routine, arguments, drawn))

    def run(self, arguments: Sequence[str], files: Mapping[str, bytes], seconds: float) -> Job:
        self.permit("runs a program")
        with suppress(CalcError):  # A script of the project is one of the calc's sources.
            if "/" in arguments[0].replace("\\", "/"):
                self.content(arguments[0])
        self.files[PROGRAM + arguments[0]] = program_stamp(arguments[0], self.start)
        return run_program(arguments, files, seconds, self.start)


def _units_in(value: Value) -> tuple[Unit, ...]:
    if isinstance(value, Fields):
        return tuple(unit for member in value.members.values() for unit in _units_in(member.value))
    return value.operands if isinstance(value, Quantity) else ()
