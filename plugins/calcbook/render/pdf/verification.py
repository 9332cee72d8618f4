"""Computes a PDF's results again from the sources that it carries, and compares them with those that it carries."""

import json
import tempfile
import zlib
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import Any

import pikepdf
from msgspec import Struct
from msgspec.structs import replace

from calcbook import limits
from calcbook.config.plugin_options import COMPUTING, from_config
from calcbook.config.region import Region
from calcbook.config.settings import ProjectError
from calcbook.diagnostics import CalcError, Diagnostic, amended, errors_in
from calcbook.outside.files import digest
from calcbook.project.project import Project
from calcbook.render.pdf.attachments import FORMAT, MANIFEST, RESULTS, SOURCES
from calcbook.revisions.comparison import result_differences
from calcbook.units.own import spelling


class Verification(Struct, frozen=True):
    """`made_by` is the version of Calcbook that wrote the PDF. With any `errors`, nothing was compared."""

    made_by: str
    calcs: list[str]
    values: int
    checks: int
    differences: list[str]
    errors: list[Diagnostic]


def verify(file: Path, *, allow_code: bool) -> Verification:
    manifest, attached, strangers = _read(file)
    differences = [
        f"the attachment {name} {'has been altered' if name in attached else 'is missing'}"
        for name, expected in manifest["sha256"].items()
        if name not in attached or digest(attached[name]) != expected
    ] + [f"the attachment {name} has been added" for name in strangers]
    try:
        claimed = json.loads(attached[RESULTS])["calcs"]
        counts = [sum(len(calc[part]) for calc in claimed.values()) for part in ("values", "checks")]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return Verification(
            manifest["calcbook"], [], 0, 0, [*differences, f"the attachment {RESULTS} cannot be read"], []
        )
    with tempfile.TemporaryDirectory(prefix="calcbook-", ignore_cleanup_errors=True) as scratch:
        computed, errors, region = _recompute(Path(scratch).resolve(), manifest, attached, allow_code)
    try:
        with spelling(region.units):
            differences += [] if errors else list(result_differences(claimed, computed))
    except (LookupError, TypeError, AttributeError, ValueError, OverflowError, RecursionError):
        differences.append(f"the attachment {RESULTS} cannot be read")
    return Verification(manifest["calcbook"], list(claimed), counts[0], counts[1], differences, errors)


def _read(file: Path) -> tuple[dict[str, Any], dict[str, bytes], list[str]]:
    """The manifest, the attachments that it lists, and the names of any sources that it does not."""
    try:
        with pikepdf.open(file) as pdf:
            if MANIFEST not in pdf.attachments:
                hint = "it was not made by Calcbook, was made with `attachments: false`, or was printed again since"
                raise CalcError("this PDF carries no sources", hint)
            manifest = _manifest(_unpacked(pdf.attachments[MANIFEST], limits.FILE_BYTES))
            attached, room = {}, limits.ATTACHED_BYTES
            for name in (name for name in manifest["sha256"] if name in pdf.attachments):
                attached[name] = _unpacked(pdf.attachments[name], room)
                room -= len(attached[name])
            strangers = [name for name in pdf.attachments if name.startswith(SOURCES) and name not in attached]
            return manifest, attached, strangers
    except pikepdf.PasswordError as problem:
        raise CalcError("this PDF needs a password") from problem
    except (
        pikepdf.PdfError,
        OSError,
        zlib.error,
        KeyError,
        AttributeError,
        TypeError,
        ValueError,
        RuntimeError,
    ) as problem:
        raise CalcError("this is not a sound PDF") from problem


def _unpacked(attachment: pikepdf.AttachedFileSpec, room: int) -> bytes:
    """Unpacked by us, since pikepdf would unpack any amount."""
    stream = attachment.get_file().obj
    content, packing = stream.read_raw_bytes(), stream.get("/Filter")
    filters = [str(each) for each in (packing if isinstance(packing, pikepdf.Array) else [packing]) if each is not None]
    if filters not in ([], ["/FlateDecode"]):
        raise CalcError("an attachment is packed in a way that Calcbook does not use")
    content = zlib.decompressobj().decompress(content, room + 1) if filters else content
    if len(content) > room:
        raise CalcError(f"the attachments are larger than the limit of {limits.ATTACHED_BYTES // 1_000_000} MB")
    return content


def _manifest(content: bytes) -> dict[str, Any]:
    try:
        manifest = json.loads(content)
        if manifest["format"] > FORMAT:
            raise CalcError(
                f"this PDF was made by Calcbook {manifest['calcbook']}, in a later format", "upgrade Calcbook"
            )
        kinds = {"calcbook": str, "root": str, "calcs": list, "options": dict, "sha256": dict}
        if not all(isinstance(manifest[key], kind) for key, kind in kinds.items()) or not manifest["calcs"]:
            raise TypeError
        for name in (manifest["root"], *manifest["calcs"], *manifest["sha256"]):
            if PureWindowsPath(name.removeprefix(SOURCES)).anchor or ".." in PureWindowsPath(name).parts or ":" in name:
                raise CalcError(f"the attachment `{name}` would lie outside the scratch folder")
            if b"\0" in name.encode():
                raise ValueError
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as problem:
        raise CalcError(f"the attachment {MANIFEST} cannot be read") from problem
    return dict(manifest)


def _recompute(
    folder: Path, manifest: dict[str, Any], attached: dict[str, bytes], allow_code: bool
) -> tuple[dict[str, Any], list[Diagnostic], Region]:
    try:
        for name in (name for name in attached if name.startswith(SOURCES)):
            path = folder.joinpath(*PurePosixPath(name.removeprefix(SOURCES)).parts)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(attached[name])
            path.chmod(0o700 if allow_code and attached[name].startswith(b"#!") else 0o600)
        # Only the options that bear on results are taken, so a PDF cannot grant itself `allow_code`.
        options = {key: value for key, value in manifest["options"].items() if key in COMPUTING}
        settings = from_config(folder / manifest["root"] / "mkdocs.yml", folder, {}, options)
    except (OSError, ValueError, ProjectError) as problem:
        raise CalcError("the attachments cannot be unpacked") from problem
    pages = [folder / name for name in manifest["calcs"]]
    project = Project(replace(settings, allow_code=allow_code), pages)
    summaries = [project.summary(page) for page in pages]
    errors = [error for each in summaries for error in errors_in(each.diagnostics)]
    errors = [amended(each, file=each.file.removeprefix(f"{folder.as_posix()}/")) for each in errors]
    return {each.id: json.loads(each.results) for each in summaries}, errors, settings.region
