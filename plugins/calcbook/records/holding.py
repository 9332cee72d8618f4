"""Counts the elements that a statement still holds in memory once it has run."""

from calcbook.engine.budget import elements_in
from calcbook.records import model


def elements_held(record: model.Record) -> int:
    """Returns the elements of the values, verdicts and cells in a record and its parts."""
    count = 0
    for part in model.with_parts([record]):
        if isinstance(part, model.Equation):
            count += elements_in(part.value)
        elif isinstance(part, model.Schedule):
            count += sum(elements_in(result.value) for result in part.results)
        elif isinstance(part, model.Check):
            count += len(part.elements)
        elif isinstance(part, model.Table):
            count += sum(len(column.cells) for column in part.columns)
    return count
