"""Loads a project's Python files and calls their functions. Nothing is written beside them, and nothing is kept."""

import contextlib
import inspect
import os
import sys
import traceback
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from calcbook.diagnostics import CalcError, suggest

_opened: ContextVar[list[str] | None] = ContextVar("files that a user's code opens", default=None)


@cache
def _listen_for_files() -> None:
    """A function may open a file by itself, and its results then rest on that file as much as on its arguments."""

    def listener(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and (files := _opened.get()) is not None and not isinstance(arguments[0], int):
            with contextlib.suppress(OSError, TypeError):
                files.append(os.path.abspath(os.fsdecode(arguments[0])))  # noqa: PTH100 (it also settles `..`)

    sys.addaudithook(listener)


class Modules:
    """The Python files of one build. `sources` has, for each, the project's files that it has imported or opened."""

    def __init__(self, root: Path, name_of: Callable[[Path], str]) -> None:
        self.root, self.name_of = root, name_of
        self.sources: dict[Path, set[Path]] = {}
        self._loaded: dict[Path, ModuleType] = {}
        self._siblings: dict[Path, dict[str, ModuleType]] = {}

    def function(self, path: Path, content: bytes, name: str) -> Callable[..., Any]:
        if path not in self._loaded:
            module = ModuleType(f"calcbook_user_{len(self._siblings)}_{path.stem}")
            module.__file__ = str(path)
            self._siblings[path] = {module.__name__: module}
            with self.running(path, f"`{path.name}` cannot be loaded"):
                exec(compile(content, str(path), "exec", dont_inherit=True), vars(module))
            self._loaded[path] = module
        members = vars(self._loaded[path])
        if not callable(members.get(name)):
            known = [each for each, held in members.items() if inspect.isfunction(held)]
            raise CalcError(f"`{path.name}` has no function `{name}`", suggest(name, known))
        return members[name]  # type: ignore[no-any-return]

    @contextlib.contextmanager
    def running(self, path: Path, failure: str) -> Iterator[None]:
        """Within it, the file's neighbours can be imported, and what it prints stays out of our output."""
        siblings, folder, before = self._siblings[path], str(path.parent), set(sys.modules)
        sys.modules.update(siblings)
        sys.path.insert(0, folder)
        sys.path_importer_cache.pop(folder, None)
        _listen_for_files()
        opened: list[str] = []
        listening = _opened.set(opened)
        kept, sys.dont_write_bytecode = sys.dont_write_bytecode, True
        try:
            with contextlib.redirect_stdout(sys.stderr):
                yield
        except CalcError:
            raise
        except (Exception, SystemExit) as problem:
            raise self._fault(problem, failure) from problem
        finally:
            sys.dont_write_bytecode = kept
            _opened.reset(listening)
            read = {Path(file) for file in opened if self._is_ours(file) and not file.endswith(".pyc")}
            self.sources.setdefault(path, set()).update(read)
            with contextlib.suppress(ValueError):
                sys.path.remove(folder)
            for name in set(sys.modules) - before:
                if (file := getattr(sys.modules[name], "__file__", None)) and self._is_ours(file):
                    siblings[name] = sys.modules.pop(name)
                    self.sources.setdefault(path, set()).add(Path(file))

    def _is_ours(self, file: str) -> bool:
        path = Path(file)
        installed = path.is_relative_to(sys.prefix) or path.is_relative_to(Path(__file__).parent.parent)
        return path.is_relative_to(self.root) and not installed

    def _fault(self, problem: BaseException, failure: str) -> CalcError:
        places = [(each.filename, each.lineno, each.line) for each in traceback.extract_tb(problem.__traceback__)]
        reason = str(problem)
        if isinstance(problem, SyntaxError) and problem.filename:
            places.append((problem.filename, problem.lineno, problem.text))
            reason = problem.msg
        hints = [
            f"at {self.name_of(Path(file))}:{line}: {(text or '').strip()}".rstrip(": ")
            for file, line, text in reversed(places)
            if self._is_ours(file)
        ]
        return CalcError(f"{failure}: {type(problem).__name__}: {reason}".rstrip(": "), *list(dict.fromkeys(hints))[:3])


def described(function: Callable[..., Any]) -> tuple[tuple[str, ...], str]:
    """A function's parameters, and the first paragraph of its docstring."""
    try:
        parameters = tuple(inspect.signature(function).parameters)
    except (TypeError, ValueError):
        parameters = ()
    return parameters, " ".join((inspect.getdoc(function) or "").split("\n\n")[0].split())
