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
from calcbook.api.errors import CALLER, CalcbookError, reported
from calcbook.api.given import argument, brief, input_definitions, set_inputs
from calcbook.api.values import Named, for_python, magnitude_in, python_value
from calcbook.config.config_file import find_settings, trusted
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
    with reported(file=file.as_posix()):
        if not file.is_file():
            raise CalcError("this is a folder, not a calc" if file.is_dir() else "there is no such file")
    return Calc(_Request(file.parent.resolve() / file.name, None, dict(inputs or {}), allow_code))


def loads(
    text: str,
    inputs: Mapping[str, object] | None = None,
    *,
    folder: str | os.PathLike[str] = ".",
    allow_code: bool | None = None,
) -> "Calc":
    """Runs a calc's Markdown as if it were a file in `folder`, from where it imports calcs and reads data."""
    with reported(file=Path(folder).as_posix()):
        if not Path(folder).is_dir():
            raise CalcError("there is no such folder")
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    text = textwrap.dedent(text).lstrip("\n")
    return Calc(_Request(Path(folder).resolve() / TEXT, text, dict(inputs or {}), allow_code))


class _Request(Struct, frozen=True):
    path: Path
    text: str | None
    inputs: Mapping[str, object]
    allow_code: bool | None

    def open(self) -> tuple[Project, Path]:
        with reported():
            settings = trusted(find_settings(self.path), self.allow_code)
        project = Project(settings)
        path = self.path
        if self.text is None and path.exists():  # It may be known by another case, or through a link.
            path = next((each for each in project.catalogue.paths if each.exists() and each.samefile(path)), path)
        project.catalogue.add(path, None if self.text is None else Source(TEXT, self.text))
        return project, path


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
        with reported(file=self._calc.document.source.name):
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
        names = input_definitions(self._calc.document)
        records = (each for each in self._calc.records if isinstance(each, Equation) and each.is_input)
        return Named({each.name: Binding(each.value) for each in records if each.name in names}, for_python)

    @property
    def functions(self) -> Mapping[str, Callable[..., Any]]:
        """Each takes text, pint quantities or numbers, and returns a value as `values` has them."""
        names = {name: each for name, each in self._calc.names.items() if isinstance(each.value, Function)}
        return Named(names, lambda name, binding: partial(self._call, name))

    @property
    def checks(self) -> tuple[Check, ...]:
        """Those of this calc and of the templates that it runs, in the order of the page."""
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
        """A value as a float or an array, in a unit as a calc spells it: here `lb` is a force. "" is no unit."""
        binding = self._values.binding(name)
        with reported(f"{name} -> {unit}"), self._in_region():
            return magnitude_in(binding, unit)

    def with_inputs(self, inputs: Mapping[str, object] | None = None, /, **named: object) -> "Calc":
        """Runs the calc again from its files, with these inputs and those given before."""
        given = {**self._changes, **(inputs or {}), **named}
        return Calc(replace(self._request, inputs=given))

    def to_html(self) -> str:
        """The page as a fragment of HTML that carries its styles, figures and maths font."""
        from calcbook.api.notebook import fragment

        with reported(file=self._calc.document.source.name), self._in_region():
            return fragment(self._project, self._path, self._changes, has_masthead=self._request.text is None)

    def _repr_html_(self) -> str:
        return self.to_html()

    def __repr__(self) -> str:
        checks = self.checks
        tally = f"{plural(len(checks), 'check')}, {sum(not each.passed for each in checks)} NG"
        return f"<Calc {' '.join(filter(None, [self.id, self.title]))}: {tally}>"

    @property
    def _values(self) -> Named:
        names = self._calc.names
        return Named(
            {name: each for name, each in names.items() if not isinstance(each.value, Function | Job)}, for_python
        )

    def _call(self, name: str, *arguments: object) -> Any:
        settings, function = self._project.settings, self._calc.names[name]
        world = World(self._path.parent, settings.bounds, self._modules, allows_code=settings.allow_code)
        evaluator = Evaluator(world)
        text = f"{name}({', '.join(map(brief, arguments))})"
        with reported(text), self._in_region(), quietly():
            given = {f"#{place}": argument(each) for place, each in enumerate(arguments)}
            value = evaluator.evaluate(tree.Call(name, tuple(map(tree.Name, given))), Frame({name: function, **given}))
            if isinstance(value, Quantity) and not getattr(function.value, "unit", None):
                options = settings.options.with_settings(self._calc.document.settings)
                value = settle(value, options.units, options.preferred)
            result = python_value(value)
        doubts = (CalcError(each.message, *each.hints) for each in evaluator.warnings.values())
        _warn(Source(CALLER, text).diagnose(each, "warning") for each in doubts)
        return result

    @cached_property
    def _modules(self) -> Modules:
        return Modules(self._project.settings.root, shown_path)


def _warn(diagnostics: Iterable[Diagnostic]) -> None:
    for each in diagnostics:
        warnings.warn(str(each), stacklevel=4)
