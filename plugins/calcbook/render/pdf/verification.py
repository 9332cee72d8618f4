"""Computes a PDF's results again from the sources that it carries, and compares them with those that it carries."""

import json
import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any

from msgspec import Struct, field
from msgspec.structs import replace

from calcbook.config.plugin_options import COMPUTING, settings_from_config
from calcbook.config.region import Region
from calcbook.config.settings import ProjectError
from calcbook.diagnostics import CalcError, Diagnostic, amended, errors_in
from calcbook.outside.files import digest
from calcbook.project.project import Project
from calcbook.render.pdf.attachments import RESULTS, SOURCES
from calcbook.render.pdf.extraction import Extracted, extract_attachments
from calcbook.revisions.stored_results import result_differences
from calcbook.units.own import spelling

_UNREADABLE_RESULTS = f"the attachment {RESULTS} cannot be read"


class Verification(Struct, frozen=True, kw_only=True):
    """What was found on computing a PDF's results again.

    `made_by` is the version of Calcbook that wrote the PDF. With any `errors`, nothing was compared.
    """

    made_by: str
    differences: list[str]
    calcs: list[str] = field(default_factory=list)
    values: int = 0
    checks: int = 0
    errors: list[Diagnostic] = field(default_factory=list)


def verify(file: Path, *, allow_code: bool) -> Verification:
    extracted = extract_attachments(file)
    made_by, differences = extracted.manifest.calcbook, list(_altered_attachments(extracted))
    try:
        claimed = json.loads(extracted.files[RESULTS])["calcs"]
        values = sum(len(calc["values"]) for calc in claimed.values())
        checks = sum(len(calc["checks"]) for calc in claimed.values())
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        return Verification(made_by=made_by, differences=[*differences, _UNREADABLE_RESULTS])
    with tempfile.TemporaryDirectory(prefix="calcbook-", ignore_cleanup_errors=True) as scratch:
        computed, errors, region = _recompute(Path(scratch).resolve(), extracted, allow_code=allow_code)
    if not errors:
        try:
            with spelling(region.units):
                differences += list(result_differences(claimed, computed))
        except (LookupError, TypeError, AttributeError, ValueError, OverflowError, RecursionError):
            differences.append(_UNREADABLE_RESULTS)
    return Verification(
        made_by=made_by, differences=differences, calcs=list(claimed), values=values, checks=checks, errors=errors
    )


def _altered_attachments(extracted: Extracted) -> Iterator[str]:
    for name, expected in extracted.manifest.sha256.items():
        if name not in extracted.files:
            yield f"the attachment {name} is missing"
        elif digest(extracted.files[name]) != expected:
            yield f"the attachment {name} has been altered"
    for name in extracted.unlisted:
        yield f"the attachment {name} has been added"


def _write_sources(folder: Path, files: Mapping[str, bytes], *, allow_code: bool) -> None:
    for name, content in files.items():
        if name.startswith(SOURCES):
            path = folder.joinpath(*PurePosixPath(name.removeprefix(SOURCES)).parts)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            path.chmod(0o700 if allow_code and content.startswith(b"#!") else 0o600)


def _recompute(
    folder: Path, extracted: Extracted, *, allow_code: bool
) -> tuple[dict[str, Any], list[Diagnostic], Region]:
    """Runs the attached calcs in an empty folder. Returns their results by id, their errors and their region."""
    manifest = extracted.manifest
    try:
        _write_sources(folder, extracted.files, allow_code=allow_code)
        # Only the options that bear on results are taken, so a PDF cannot grant itself `allow_code`.
        options = {key: value for key, value in manifest.options.items() if key in COMPUTING}
        settings = settings_from_config(folder / manifest.root / "mkdocs.yml", folder, {}, options)
    except (OSError, ValueError, ProjectError) as problem:
        raise CalcError("the attachments cannot be unpacked") from problem
    pages = [folder / name for name in manifest.calcs]
    project = Project(replace(settings, allow_code=allow_code), pages)
    summaries = [project.summary(page) for page in pages]
    errors = [error for summary in summaries for error in errors_in(summary.diagnostics)]
    errors = [amended(error, file=error.file.removeprefix(f"{folder.as_posix()}/")) for error in errors]
    return {summary.id: json.loads(summary.results) for summary in summaries}, errors, settings.region
