"""Reads a data file: its bytes become a grid of cells, the grid gets a layout, and the layout gives columns."""

from pathlib import PurePosixPath

from calcbook import limits
from calcbook.data.columns import make_columns
from calcbook.data.delimited import split_text
from calcbook.data.grid import Grid
from calcbook.data.layout import lay_out
from calcbook.data.long_exports import read_long_export
from calcbook.data.model import DataFile
from calcbook.data.workbook import split_workbook
from calcbook.diagnostics import CalcError
from calcbook.syntax.decoding import decode

_WORKBOOKS = (".xlsx", ".xlsm")
_OTHER_SPREADSHEETS = (".xls", ".xlsb", ".ods", ".fods", ".numbers")
_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # Excel also wraps an encrypted workbook in this format.


def read_data(content: bytes, name: str, sheet: str | None = None) -> DataFile:
    """A fault of the whole file raises a `CalcError`. That of one cell is kept with its column."""
    suffix = PurePosixPath(name).suffix.lower()
    _refuse_unreadable(content, name, suffix)
    if suffix in _WORKBOOKS or content.startswith(_ZIP):
        return _read_grid(split_workbook(content, name, sheet), name)
    if sheet is not None:
        raise CalcError(f"`{name}` is not a workbook, so it has no sheet `{sheet}`")
    text, is_csv = decode(content, name), suffix in (".csv", ".tsv")
    return read_long_export(text, name, is_csv=is_csv) or _read_grid(split_text(text, f"`{name}`", is_csv=is_csv), name)


def _read_grid(grid: Grid, name: str) -> DataFile:
    layout = lay_out(grid)
    return DataFile(name, make_columns(grid, layout), tuple(row.number for row in layout.body), layout.has_header)


def _refuse_unreadable(content: bytes, name: str, suffix: str) -> None:
    if len(content) > limits.FILE_BYTES:
        raise CalcError(f"`{name}` is larger than the limit of {limits.FILE_BYTES // 1_000_000} MB")
    if suffix in _OTHER_SPREADSHEETS:
        raise CalcError(f"cannot read `{name}`: {suffix} files are not supported", "save it as xlsx or CSV")
    if content.startswith(_OLD_OFFICE):
        raise CalcError(
            f"`{name}` has a password, or is in Excel's old format", "save it as xlsx or CSV, without a password"
        )
