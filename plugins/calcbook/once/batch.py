"""Converts several models, with those that they include, and writes all of their files or none."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from msgspec import Struct

from calcbook import limits
from calcbook.diagnostics import CalcError, Diagnostic, Source, errors_in
from calcbook.once.converter import Conversion, convert, identity
from calcbook.once.folder import MissingError
from calcbook.once.page import Note
from calcbook.syntax.reader import read_text


class Outcome(Struct, frozen=True):
    """After an error, nothing was written. Each note is a warning."""

    written: tuple[Path, ...]
    diagnostics: tuple[Diagnostic, ...]


def import_models(models: Sequence[Path], folder: Path) -> Outcome:
    batch = _Batch(models)
    errors = []
    for path in batch.given:
        try:
            batch.conversion(path)
        except CalcError as fault:
            errors.append(_about(path, fault))
    if errors:
        return Outcome((), tuple(errors))
    try:
        files, diagnostics = _plan(batch, folder)
        if errors := errors_in(diagnostics):
            return Outcome((), tuple(errors))
        _write_all(folder, files)
    except OSError as problem:
        refusal = CalcError(f"cannot write here: {(problem.strerror or str(problem)).lower()}")
        return Outcome((), (_about(folder, refusal),))
    return Outcome(tuple(folder / name for name in files), tuple(diagnostics))


def _about(path: Path, fault: CalcError) -> Diagnostic:
    return Source(path.as_posix(), "").diagnose(fault)


def _warning(path: Path, note: Note) -> Diagnostic:
    return Diagnostic("warning", path.as_posix(), note.line, 1, f"{note.heading.lower()}: {note.message}")


class _Batch:
    def __init__(self, models: Sequence[Path]) -> None:
        self._paths: dict[str, Path] = {}
        self.given = dict.fromkeys(map(self._known, models))
        self._given_by_name: defaultdict[str, list[Path]] = defaultdict(list)
        for path in self.given:
            self._given_by_name[path.name].append(path)
        self.done: dict[Path, Conversion] = {}
        self._open: list[Path] = []

    def _known(self, path: Path) -> Path:
        """The spelling under which a file was first met."""
        return self._paths.setdefault(os.path.realpath(path), path)

    def conversion(self, path: Path) -> Conversion:
        if path in self._open:
            raise CalcError(f"`{path.name}` includes this model in turn")
        if len(self._open) > limits.MODEL_INCLUDES:
            raise CalcError(f"models include one another past the limit of {limits.MODEL_INCLUDES} deep")
        if path not in self.done:
            if not os.path.isfile(path):  # noqa: PTH113 (it answers for a name that is too long, where pathlib raises)
                raise CalcError("this is a folder, not a model" if os.path.isdir(path) else "there is no such file")  # noqa: PTH112
            self._open.append(path)
            try:
                self.done[path] = convert(path, read_text(path), lambda written: self._included(path, written))
            finally:
                self._open.pop()
        return self.done[path]

    def _included(self, includer: Path, written: str) -> Conversion:
        name = re.split(r"[/\\]", written)[-1]
        with suppress(OSError, ValueError):
            for path in self._places(includer, name):
                if path.is_file():
                    return self.conversion(self._known(path))
        raise MissingError(f"the model `{written}` was not found, so nothing below sees the names that it sets")

    def _places(self, includer: Path, name: str) -> Iterator[Path]:
        """on-c-e keeps each division in a folder that starts with the first two digits of its models."""
        is_model = re.fullmatch(r"[0-9]{4}\..*\.txt", name)
        yield from [includer.parent / name] if name.endswith(".txt") else []
        yield from self._given_by_name[name]
        if is_model:
            yield from (folder / name for folder in sorted(includer.resolve().parent.parent.glob(f"{name[:2]}*")))


def _plan(batch: _Batch, folder: Path) -> tuple[dict[str, bytes], list[Diagnostic]]:
    files: dict[str, bytes] = {}
    diagnostics: list[Diagnostic] = []
    there = {identity(path)[0]: path for path in folder.glob("*.md")}
    sources: dict[str, Path] = {}
    for path, conversion in batch.done.items():
        calc = conversion.calc
        if calc in there and path not in batch.given:
            message = f"this included model is not converted again: its values are taken from {there[calc].as_posix()}"
            diagnostics.append(Diagnostic("warning", path.as_posix(), 1, 1, message))
            continue
        new = {name: content for name, content in conversion.files.items() if not _is_copied(folder / name, content)}
        taken = [folder / name for name in new if os.path.lexists(folder / name)]
        if sources.setdefault(calc, path) != path:
            diagnostics.append(_about(path, CalcError(f"{sources[calc].as_posix()} has the same id, {calc}")))
        elif taken or calc in there:
            problem = f"{taken[0].as_posix()} exists" if taken else f"{there[calc].as_posix()} has the same id, {calc}"
            hint = "nothing is ever overwritten: move that file, or give another folder"
            diagnostics.append(_about(path, CalcError(problem, hint)))
        files |= new
        diagnostics += [_warning(path, note) for note in conversion.notes]
    return files, diagnostics


def _is_copied(path: Path, content: bytes) -> bool:
    """Whether an image is there already, from an earlier conversion."""
    return path.suffix != ".md" and path.is_file() and path.read_bytes() == content


def _write_all(folder: Path, files: dict[str, bytes]) -> None:
    """Each name is claimed before it is filled, so a file that has appeared since the plan is not replaced either."""
    folder.mkdir(parents=True, exist_ok=True)
    partial = folder / f".import-once.{os.getpid()}.part"
    made: list[Path] = []
    try:
        for name, content in files.items():
            partial.write_bytes(content)
            (folder / name).touch(exist_ok=False)
            made.append(folder / name)
            partial.replace(folder / name)
    except BaseException:
        for path in (partial, *made):
            path.unlink(missing_ok=True)
        raise
