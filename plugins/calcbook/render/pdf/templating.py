"""Fills the templates of a PDF: a firm's own where it has them, and ours where it does not."""

import traceback
from collections.abc import Mapping
from pathlib import Path

import jinja2
from jinja2.sandbox import SandboxedEnvironment

from calcbook.config.settings import Settings
from calcbook.diagnostics import CalcError
from calcbook.outside.files import content_of, locate
from calcbook.render.pdf.sheets import project_name
from calcbook.syntax.decoding import decode

_BUILT_IN = Path(__file__).with_name("templates")


def find_firms_file(settings: Settings, name: str) -> Path | None:
    """Returns the file of this name in the project's folder of templates, if there is one."""
    if not settings.templates:
        return None
    path = locate(f"{settings.templates}/{name}", settings.root, settings.bounds)
    return path if path.is_file() else None


class Templates:
    """A project's templates. A firm's are part of a project that someone may have sent, so they run in a sandbox."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        built_in = jinja2.FileSystemLoader(_BUILT_IN)
        loaders = [jinja2.PrefixLoader({"calcbook": built_in}), jinja2.FunctionLoader(self._load_firms), built_in]
        self._environment = SandboxedEnvironment(
            loader=jinja2.ChoiceLoader(loaders), autoescape=True, undefined=jinja2.StrictUndefined
        )

    def _load_firms(self, name: str) -> tuple[str, str, None] | None:
        path = find_firms_file(self._settings, name)
        if path is None:
            return None
        return decode(content_of(path, name), name), project_name(self._settings, path), None

    def fill(self, name: str, variables: Mapping[str, object]) -> str:
        """Returns a template's HTML. Raises `CalcError`, with the file and the line, for one that fails."""
        try:
            return self._environment.get_template(name).render(variables)
        except CalcError:
            raise
        except jinja2.TemplateSyntaxError as problem:
            place = f"{problem.filename}:{problem.lineno}"
            raise CalcError(f"the template {place} cannot be read: {problem.message}") from problem
        except Exception as problem:  # A template can raise whatever an expression can.
            raise CalcError(f"the template {self._place_of(problem)} fails: {problem}") from problem

    def _place_of(self, problem: Exception) -> str:
        for frame in reversed(traceback.extract_tb(problem.__traceback__)):
            if frame.filename.endswith(".html") and not frame.filename.startswith(str(_BUILT_IN)):
                return f"{frame.filename}:{frame.lineno}"
        return f"in `{self._settings.templates}`"
