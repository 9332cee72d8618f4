"""Tells the records of a calc apart by where their statements stand, within whichever templates it runs."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

from calcbook.records import model

# The start of each statement that runs a template, from the outermost, and then that of the record's own.
Place: TypeAlias = tuple[int, ...]


class Located(NamedTuple):
    """A record, and the runs of the templates that it lies within, from the outermost."""

    record: model.Record
    runs: tuple[model.Instance, ...]

    @property
    def place(self) -> Place:
        return self.place_at(self.record.statement.span.start)

    def place_at(self, start: int) -> Place:
        """Returns the place of a statement in the same file and run as this record's."""
        return (*(run.statement.span.start for run in self.runs), start)


def located(records: Iterable[model.Record], runs: tuple[model.Instance, ...] = ()) -> Iterator[Located]:
    """Yields the records in the order of print: each, and then its parts, to any depth."""
    for record in records:
        yield Located(record, runs)
        if parts := model.parts_of(record):
            yield from located(parts, (*runs, record) if isinstance(record, model.Instance) else runs)


def own_records(records: Iterable[model.Record]) -> list[model.Record]:
    """Returns the records with their parts, less the working of templates."""
    return [found.record for found in located(records) if not found.runs]


class NotApplicable(NamedTuple):
    """A check that was not made, with its `branch` and the runs of the templates that it lies within."""

    check: model.Unapplied
    branch: model.Skipped
    runs: tuple[model.Instance, ...]

    @property
    def line(self) -> int:
        """The line in the calc's own file, which for a template's check is the one that runs it."""
        return self.runs[0].heading.line if self.runs else self.check.line


def not_applicable_in(records: Iterable[model.Record]) -> list[NotApplicable]:
    """Returns the checks of the branches that are not taken. In a schedule, those are the ones that no row takes."""
    everything = list(located(records))
    skipped = [(found, found.record) for found in everything if isinstance(found.record, model.Skipped)]
    if not skipped:
        return []
    made = {found.place for found in everything if isinstance(found.record, model.Check | model.Instance)}
    unmade: dict[Place, NotApplicable] = {}
    for found, branch in skipped:
        for check in branch.checks:
            if (place := found.place_at(check.start)) not in made:
                unmade.setdefault(place, NotApplicable(check, branch, found.runs))
    return [unmade[place] for place in sorted(unmade)]
