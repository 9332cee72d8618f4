"""Reads a data file as the engine does, and gives its columns in a form that is easy to compare."""

from calcbook.data.reader import read_data

FAULT = "fault"


def read(content, name="t.csv", sheet=None):
    return read_data(content if isinstance(content, bytes) else content.encode(), name, sheet)


def table(content, name="t.csv", sheet=None):
    """Each column under `name` or `name unit`, with floats for numbers and `FAULT` for a cell that cannot be used."""
    return {
        f"{column.name} {column.unit or ''}".strip(): [
            FAULT if fault else cell if column.unit is None else float(cell)
            for cell, fault in zip(column.cells, column.faults, strict=True)
        ]
        for column in read(content, name, sheet).columns
    }


def faults(content, name="t.csv", sheet=None):
    return [fault for column in read(content, name, sheet).columns for fault in column.faults if fault]
