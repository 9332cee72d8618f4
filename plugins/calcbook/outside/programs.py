"""Runs an external program: with a list of arguments and no shell, in a scratch folder, within a time limit."""

import contextlib
import os
import shutil
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import IO

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine.values import Job

PROGRAM = "<program> "
_QUOTED_LINES = 8
_QUOTED_BYTES = 2_000


def run_program(arguments: Sequence[str], files: Mapping[str, bytes], seconds: float, start: Path) -> Job:
    """`files` are put in the folder first. A program with a slash in its name is looked for from `start`."""
    import tempfile  # This and `subprocess` are slow to load, and few calcs run a program.

    name = arguments[0]
    command = [_executable(name, start), *arguments[1:]]
    with (
        tempfile.TemporaryDirectory(prefix="calcbook-", ignore_cleanup_errors=True) as scratch,
        tempfile.TemporaryFile() as printed,
        tempfile.TemporaryFile() as complained,
    ):
        try:
            for file, content in files.items():
                Path(scratch, file).write_bytes(content)
            code = _wait(command, scratch, seconds, printed, complained)
        except (OSError, ValueError) as problem:
            raise CalcError(f"cannot run `{name}`: {getattr(problem, 'strerror', None) or problem}") from problem
        if code != 0:
            quoted = [f"| {line}".replace(scratch + os.sep, "") for line in (*_tail(printed), *_tail(complained))]
            said = ["its last output was:", *quoted[-_QUOTED_LINES:]] if quoted else ["it printed nothing"]
            if code is None:
                raise CalcError(
                    f"`{name}` ran past its time limit of {seconds:g} s", "`| timeout=5 min` gives it longer", *said
                )
            ending = f"failed with exit code {code}" if code > 0 else f"was ended by signal {-code}"
            raise CalcError(f"`{name}` {ending}", *said)
        return Job(_outputs(Path(scratch), files, printed))


def program_stamp(name: str, start: Path) -> str:
    """Changes when another version of the program is installed."""
    try:
        facts = Path(_executable(name, start)).stat()
    except (CalcError, OSError, ValueError):
        return ""
    return f"{facts.st_size} {facts.st_mtime_ns}"


def _executable(name: str, start: Path) -> str:
    if name == "python":
        return sys.executable  # The one that has the project's packages, whether or not its environment is active.
    path = name.replace("\\", "/")
    found = shutil.which(str(start / path) if "/" in path else name)  # On Windows, Python 3.11 takes no Path here.
    if found is None:
        hint = (
            "each argument is a text of its own: no shell splits them"
            if " " in name
            else "is it installed, and on the PATH?"
        )
        raise CalcError(f"there is no program `{name}`", hint)
    return str(Path(found).absolute())


def _wait(command: list[str], folder: str, seconds: float, out: IO[bytes], errors: IO[bytes]) -> int | None:
    """The exit code, or None when time ran out. Whatever the program started ends with it."""
    import signal
    import subprocess

    # Python would otherwise read and write in the locale's encoding, and a calc would differ between computers.
    environment = {**os.environ, "PYTHONUTF8": "1", "PYTHONIOENCODING": "utf-8"}
    process = subprocess.Popen(
        command,
        cwd=folder,
        env=environment,
        stdin=subprocess.DEVNULL,
        stdout=out,
        stderr=errors,
        start_new_session=True,
    )
    try:
        return process.wait(seconds)
    except subprocess.TimeoutExpired:
        return None
    finally:
        with contextlib.suppress(OSError):
            if sys.platform != "win32":
                os.killpg(process.pid, signal.SIGKILL)
            elif process.poll() is None:
                subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True, check=False)
        process.wait()


def _tail(stream: IO[bytes]) -> list[str]:
    stream.seek(max(0, stream.seek(0, os.SEEK_END) - _QUOTED_BYTES))
    return [line.rstrip() for line in stream.read().decode(errors="replace").splitlines() if line.strip()]


def _outputs(folder: Path, inputs: Mapping[str, bytes], printed: IO[bytes]) -> dict[str, bytes]:
    paths = sorted(path for path in folder.rglob("*") if path.is_file() and "__pycache__" not in path.parts)
    if sum(path.stat().st_size for path in paths) + printed.seek(0, os.SEEK_END) > limits.PROGRAM_OUTPUT_BYTES:
        raise CalcError(f"the program wrote more than the limit of {limits.PROGRAM_OUTPUT_BYTES // 1_000_000} MB")
    printed.seek(0)
    found = {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}
    return {"stdout": printed.read()} | {
        name: content for name, content in found.items() if inputs.get(name) != content
    }
