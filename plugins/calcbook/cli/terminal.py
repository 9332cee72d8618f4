"""A calc's results as lines for a terminal."""

from collections.abc import Iterator
from typing import assert_never

from calcbook.notation.linear import linear
from calcbook.records import model
from calcbook.records.calc import Calc
from calcbook.units.style import current_style


def result_lines(calc: Calc) -> Iterator[str]:
    """Yields a line for each value and each check. Of a schedule or a template, those are its results and checks."""
    for record in calc.records:
        for result in model.results_of(record):
            yield from _value_lines(result)
        yield from map(_check_line, model.checks_in([record]))


def _value_lines(result: model.Result) -> Iterator[str]:
    match result:
        case model.Equation():
            yield _noted(f"{result.name} = {linear(result.working.result)}", result.heading.description)
        case model.Imports() | model.Instance():
            for imported in result.names:
                if imported.shown is not None and imported.listed:
                    yield _noted(f"{imported.name} = {linear(imported.shown)}", f"from {result.calc}")
        case _:
            assert_never(result)


def _check_line(check: model.Check) -> str:
    verdict = check.verdict
    used = "" if verdict.utilisation is None else f", utilisation {verdict.utilisation_text}"
    expected = "" if check.heading.options.expect == "pass" else f" ({current_style().ng} expected)"
    return _noted(f"{verdict.word}{expected}: {linear(check.working.result)}{used}", check.heading.description)


def _noted(text: str, note: str) -> str:
    return f"{text:<44}  # {note}" if note else text
