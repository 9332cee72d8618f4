"""A calc's results as lines for a terminal."""

from collections.abc import Iterator

from calcbook.notation.linear import linear
from calcbook.records import model
from calcbook.units.style import current_style


def result_lines(calc: model.Calc) -> Iterator[str]:
    for record in _listed(calc):
        if isinstance(record, model.Equation) and record.name:
            yield _noted(f"{record.name} = {linear(record.working.result)}", record.heading.description)
        elif isinstance(record, model.Imports):
            for each in record.names:
                if each.shown is not None and each.listed:
                    yield _noted(f"{each.name} = {linear(each.shown)}", f"from {record.calc}")
        elif isinstance(record, model.Check):
            verdict = record.verdict
            used = "" if verdict.utilisation is None else f", utilisation {verdict.utilisation_text}"
            expected = "" if record.heading.options.expect == "pass" else f" ({current_style().ng} expected)"
            yield _noted(f"{verdict.word}{expected}: {linear(record.working.result)}{used}", record.heading.description)


def _listed(calc: model.Calc) -> Iterator[model.Record]:
    """Of a schedule or a template, its results and its checks."""
    for record in calc.all_records():
        yield from record.results if isinstance(record, model.Schedule) else [record]
        yield from (each for each in model.with_parts(record.parts) if isinstance(each, model.Check))


def _noted(text: str, note: str) -> str:
    return f"{text:<44}  # {note}" if note else text
