"""Takes the attachments out of a PDF, which may have been altered by anyone since we wrote it."""

import json
import zlib
from pathlib import Path, PureWindowsPath
from typing import Any

import pikepdf
from msgspec import Struct, convert

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.render.pdf.attachments import FORMAT, MANIFEST, SOURCES

# What pikepdf raises depends on where a file is damaged.
_OF_DAMAGE = (pikepdf.PdfError, OSError, zlib.error, KeyError, AttributeError, TypeError, ValueError, RuntimeError)


class Manifest(Struct, frozen=True):
    """What calcbook.json says. `calcbook` is the version that wrote it, and `sha256` has each attachment's digest."""

    calcbook: str
    root: str
    calcs: list[str]
    options: dict[str, Any]
    sha256: dict[str, Any]


class Extracted(Struct, frozen=True):
    """A PDF's manifest, those `files` that it lists and the PDF has, and the names of any sources that it does not."""

    manifest: Manifest
    files: dict[str, bytes]
    unlisted: list[str]


def extract_attachments(file: Path) -> Extracted:
    try:
        with pikepdf.open(file) as pdf:
            if MANIFEST not in pdf.attachments:
                hint = "it was not made by Calcbook, was made with `attachments: false`, or was printed again since"
                raise CalcError("this PDF carries no sources", hint)
            manifest = _read_manifest(_unpack(pdf.attachments[MANIFEST], limits.FILE_BYTES))
            files, room = {}, limits.ATTACHED_BYTES
            for name in manifest.sha256:
                if name in pdf.attachments:
                    files[name] = _unpack(pdf.attachments[name], room)
                    room -= len(files[name])
            unlisted = [name for name in pdf.attachments if name.startswith(SOURCES) and name not in files]
            return Extracted(manifest, files, unlisted)
    except pikepdf.PasswordError as problem:
        raise CalcError("this PDF needs a password") from problem
    except _OF_DAMAGE as problem:
        raise CalcError("this is not a sound PDF") from problem


def _unpack(attachment: pikepdf.AttachedFileSpec, room: int) -> bytes:
    """Returns an attachment's content if it fits in `room` bytes. pikepdf would unpack any amount."""
    stream = attachment.get_file().obj
    content, packing = stream.read_raw_bytes(), stream.get("/Filter")
    filters = [str(name) for name in (packing if isinstance(packing, pikepdf.Array) else [packing]) if name is not None]
    if filters not in ([], ["/FlateDecode"]):
        raise CalcError("an attachment is packed in a way that Calcbook does not use")
    if filters:
        content = zlib.decompressobj().decompress(content, room + 1)
    if len(content) > room:
        raise CalcError(f"the attachments are larger than the limit of {limits.ATTACHED_BYTES // 1_000_000} MB")
    return content


def _read_manifest(content: bytes) -> Manifest:
    try:
        fields = json.loads(content)
        if fields["format"] > FORMAT:
            raise CalcError(
                f"this PDF was made by Calcbook {fields['calcbook']}, in a later format", "upgrade Calcbook"
            )
        manifest = convert(fields, Manifest)
        if not manifest.calcs:
            raise ValueError("it lists no calc")
        for name in (manifest.root, *manifest.calcs, *manifest.sha256):
            _refuse_unsafe_path(name)
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as problem:
        raise CalcError(f"the attachment {MANIFEST} cannot be read") from problem
    return manifest


def _refuse_unsafe_path(name: str) -> None:
    """Refuses a name that could lead out of a folder on any system. It goes by the rules of Windows, the widest."""
    if PureWindowsPath(name.removeprefix(SOURCES)).anchor or ".." in PureWindowsPath(name).parts or ":" in name:
        raise CalcError(f"the attachment `{name}` would lie outside the scratch folder")
    if b"\0" in name.encode():
        raise ValueError("no file can have this name")
