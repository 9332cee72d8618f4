"""Gives a PDF its title, author and date, and embeds its attachments."""

import datetime
import os
from collections.abc import Mapping

import pikepdf

from calcbook import __version__
from calcbook.diagnostics import CalcError


def describe_pdf(pdf: pikepdf.Pdf, title: str, author: str) -> None:
    date = _build_date()
    fields = {
        "/Title": title,
        "/Author": author,
        "/Creator": f"Calcbook {__version__}",
        "/CreationDate": date,
        "/ModDate": date,
    }
    for name, text in fields.items():
        if text:
            pdf.docinfo[name] = text
    pdf.Root.ViewerPreferences = pikepdf.Dictionary(DisplayDocTitle=True)


def attach_files(pdf: pikepdf.Pdf, files: Mapping[str, bytes]) -> None:
    date = _build_date()
    for name, content in files.items():
        pdf.attachments[name] = pikepdf.AttachedFileSpec(
            pdf,
            content,
            description=name,
            filename=name.rpartition("/")[2],
            mime_type="application/json" if name.endswith(".json") else "application/octet-stream",
            creation_date=date,
            mod_date=date,
        )


def _build_date() -> str:
    """Returns the date in SOURCE_DATE_EPOCH, or "". The clock is not read, so the same sources give the same bytes."""
    if not (seconds := os.environ.get("SOURCE_DATE_EPOCH")):
        return ""
    try:
        moment = datetime.datetime.fromtimestamp(int(seconds), datetime.UTC)
    except (ValueError, OverflowError, OSError) as problem:
        raise CalcError(f"SOURCE_DATE_EPOCH is `{seconds}`, and must be whole seconds since 1970") from problem
    return moment.strftime("D:%Y%m%d%H%M%SZ")
