"""A calc that has run, as a script or a notebook sees it."""

import os
import textwrap
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from calcbook.api.checks import Check, check_of
from calcbook.api.errors import CALLER, CalcbookError, reporting
from calcbook.api.given import one_line, read_argument, set_inputs
from calcbook.api.values import NamedValues, magnitude_in, python_value, read_value
from calcbook.config.config_file import apply_code_choice, find_settings
from calcbook.config.settings import shown_path
from calcbook.diagnostics import CalcError, Diagnostic, Source, errors_in, plural
from calcbook.engine.conversion import settle
from calcbook.engine.domain import quietly
from calcbook.engine.evaluator import Evaluator
from calcbook.engine.frame import Frame
from calcbook.engine.values import Binding, Function, Job, Quantity
from calcbook.outside.python import Modules
from calcbook.outside.world import World
from calcbook.project.project import Project
from calcbook.project.review import review
from calcbook.records.model import Equation
from calcbook.syntax import tree

TEXT = "<text>"  # The file name, and the id, of a calc that has no file.


def load(
    path: str | os.PathLike[str], inputs: Mapping[str, object] | None = None, *, allow_code: bool | None = None
) -> "Calc":
    """Runs the calc in a Markdown file, with the calcs that it imports from. Raises `CalcbookError` for any error.

    `inputs` stand in for those typed, as in `{"L": "16 ft", "0101:q_o": "80 psf"}`. No file is changed.
    `allow_code` says whether calcs may run Python and programs; by default, mkdocs.yml decides.
    """
    file = Path(path)
    with reporting(file=file.as_posix()):
        if not file.is_file():
            raise CalcError("this is a folder, not a calc" if file.is_dir() else "there is no such file")
    return Calc(_Request(path=file.parent.resolve() / file.name, inputs=dict(inputs or {}), allow_code=allow_code))


def loads(
    text: str,
    inputs: Mapping[str, object] | None = None,
    *,
    folder: str | os.PathLike[str] = ".",
    allow_code: bool | None = None,
) -> "Calc":
    """Runs a calc's Markdown as if it were a file in `folder`, from where it imports calcs and reads data."""
    with reporting(file=Path(folder).as_posix()):
        if not Path(folder).is_dir():
            raise CalcError("there is no such folder")
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    text = textwrap.dedent(text).lstrip("\n")
    return Calc(
        _Request(path=Path(folder).resolve() / TEXT, text=text, inputs=dict(inputs or {}), allow_code=allow_code)
    )


class _Request(Struct, frozen=True, kw_only=True):
    """What is to be run: the file at `path`, or else `text` as if it lay there."""

    path: Path
    text: str | None = None
    inputs: Mapping[str, object]
    allow_code: bool | None

    def open(self) -> tuple[Project, Path]:
        with reporting():
            settings = apply_code_choice(find_settings(self.path), self.allow_code)
        project = Project(settings)
        if self.text is None:
            return project, project.add_file(self.path)
        project.catalogue.add(self.path, Source(TEXT, self.text))
        return project, self.path


class Calc:
    """The results of one run, which never change. `load`, `loads` and `with_inputs` make one."""

    def __init__(self, request: _Request) -> None:
        self._request = request
        self._project, self._path = project, path = request.open()
        self._in_region = project.settings.region.applied
        with self._in_region():
            self._changes = set_inputs(project, path, request.inputs)
            diagnostics = review(project, project.with_upstream(path))
        if errors_in(diagnostics):
            raise CalcbookError(diagnostics)
        self._calc = project.calc(path)
        with reporting(file=self._calc.document.source.name):
            if not self._calc.document.is_calc:
                raise CalcError("this is not a calc", "put the statements between a line of ```calc and one of ```")
        self._warnings = tuple(diagnostics)
        _warn(diagnostics)

    @property
    def id(self) -> str:
        return self._calc.id

    @property
    def title(self) -> str:
        return self._calc.document.title

    @property
    def values(self) -> Mapping[str, Any]:
        """The last value of each name: a pint quantity, text, a truth value, or a mapping for a table."""
        return self._values

    @property
    def inputs(self) -> Mapping[str, Any]:
        """The values that are typed in this calc, as they were in this run."""
        names = {definition.name for definition in self._calc.document.inputs}
        inputs = (record for record in self._calc.records if isinstance(record, Equation) and record.is_input)
        return NamedValues(
            {record.name: Binding(record.value) for record in inputs if record.name in names}, read_value
        )

    @property
    def functions(self) -> Mapping[str, Callable[..., Any]]:
        """The calc's functions. Each takes text, pint quantities or numbers, and returns a value as in `values`."""
        names = {name: binding for name, binding in self._calc.names.items() if isinstance(binding.value, Function)}
        return NamedValues(names, lambda name, binding: partial(self._call, name))

    @property
    def checks(self) -> tuple[Check, ...]:
        """The checks of this calc and of the templates that it runs, in the order of the page."""
        return tuple(map(check_of, self._calc.checks))

    @property
    def warnings(self) -> tuple[Diagnostic, ...]:
        return self._warnings

    def __getitem__(self, name: str) -> Any:
        return self.values[name]

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def __iter__(self) -> Iterator[str]:
        return iter(self.values)

    def magnitude(self, name: str, unit: str) -> Any:
        """Returns a value as a float or an array, in a unit as a calc spells it: `lb` is a force, and "" is none."""
        binding = self._values.binding(name)
        with reporting(f"{name} -> {unit}"), self._in_region():
            return magnitude_in(binding, unit)

    def with_inputs(self, inputs: Mapping[str, object] | None = None, /, **named: object) -> "Calc":
        """Runs the calc again from its files, with these inputs and those given before."""
        given = {**self._changes, **(inputs or {}), **named}
        return Calc(replace(self._request, inputs=given))

    def to_html(self) -> str:
        """Returns the page as a fragment of HTML that carries its styles, figures and maths font."""
        from calcbook.api.notebook import render_fragment

        with reporting(file=self._calc.document.source.name), self._in_region():
            return render_fragment(self._project, self._path, self._changes, has_masthead=self._request.text is None)

    def _repr_html_(self) -> str:
        return self.to_html()

    def __repr__(self) -> str:
        checks = self.checks
        tally = f"{plural(len(checks), 'check')}, {sum(not check.passed for check in checks)} NG"
        return f"<Calc {' '.join(filter(None, [self.id, self.title]))}: {tally}>"

    @property
    def _values(self) -> NamedValues:
        names = self._calc.names.items()
        values = {name: binding for name, binding in names if not isinstance(binding.value, Function | Job)}
        return NamedValues(values, read_value)

    def _call(self, name: str, *arguments: object) -> Any:
        settings, function = self._project.settings, self._calc.names[name]
        world = World(self._path.parent, settings.bounds, self._modules, allows_code=settings.allow_code)
        evaluator = Evaluator(world)
        text = f"{name}({', '.join(map(one_line, arguments))})"
        with reporting(text), self._in_region(), quietly():
            given = {f"#{place}": read_argument(argument) for place, argument in enumerate(arguments)}
            value = evaluator.evaluate(tree.Call(name, tuple(map(tree.Name, given))), Frame({name: function, **given}))
            if isinstance(value, Quantity) and not getattr(function.value, "unit", None):
                options = settings.options.with_settings(self._calc.document.settings)
                value = settle(value, options.units, options.preferred)
            result = python_value(value)
        doubts = (CalcError(doubt.message, *doubt.hints) for doubt in evaluator.warnings.values())
        _warn(Source(CALLER, text).diagnose(doubt, "warning") for doubt in doubts)
        return result

    @cached_property
    def _modules(self) -> Modules:
        return Modules(self._project.settings.root, shown_path)


def _warn(diagnostics: Iterable[Diagnostic]) -> None:
    for diagnostic in diagnostics:
        warnings.warn(str(diagnostic), stacklevel=4)
