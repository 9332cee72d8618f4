"""Writes a file so that an interrupted run leaves the old file or the new one, never half of either."""

import os
import threading
from pathlib import Path

from calcbook.diagnostics import CalcError


def write_whole(path: Path, content: bytes, *, modified: float | None = None) -> None:
    """Writes a file, making its folder if need be. `modified` is the time to date it with, if not now."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.{threading.get_native_id()}.part")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(content)
            if modified is not None:
                os.utime(partial, (modified, modified))
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as problem:
        hint = "is it open in a viewer?" if isinstance(problem, PermissionError) else ""
        raise CalcError(f"cannot write {path}: {(problem.strerror or str(problem)).lower()}", hint) from problem
