"""Runs pandoc, which may read what it is handed and nothing else."""

import io
import subprocess
import tempfile
import zipfile
from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path

from calcbook.diagnostics import CalcError

INSTALL_HINT = "install it with: pip install pypandoc-binary"
_SECONDS = 300


def program() -> Path:
    """Returns the pandoc within `pypandoc-binary`. Another on the PATH may be too old to have a sandbox."""
    spec = find_spec("pypandoc")
    folder = Path(spec.origin).with_name("files") if spec and spec.origin else None
    for file in [folder / "pandoc", folder / "pandoc.exe"] if folder else ():
        if file.is_file():
            return file
    raise CalcError("Word files need pandoc from the package pypandoc-binary, which is not installed", INSTALL_HINT)


def run(arguments: list[str], source: str = "", reference: bytes = b"") -> bytes:
    """Returns pandoc's output. A warning means that something was left out, so it is an error."""
    with tempfile.TemporaryDirectory() as folder:
        if reference:
            Path(folder, "reference.docx").write_bytes(reference)
            arguments = [*arguments, "--reference-doc=reference.docx"]
        command = [str(program()), "--sandbox", "--fail-if-warnings", "--data-dir=.", *arguments]
        try:
            done = subprocess.run(command, input=source.encode(), capture_output=True, cwd=folder, timeout=_SECONDS)
        except (OSError, subprocess.TimeoutExpired) as problem:
            raise CalcError(f"pandoc cannot be run: {problem}", INSTALL_HINT) from problem
    if done.returncode:
        raise CalcError(f"pandoc fails: {done.stderr.decode(errors='replace').strip()[:400]}")
    return done.stdout


def unpacked(docx: bytes) -> dict[str, bytes]:
    with zipfile.ZipFile(io.BytesIO(docx)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(parts: Mapping[str, bytes]) -> bytes:
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return content.getvalue()
