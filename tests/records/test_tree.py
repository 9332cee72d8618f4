"""The tree of records, in a calc that has one of each kind."""

import json
from itertools import count
from typing import get_args

import pytest
from msgspec import Struct
from msgspec.structs import asdict, replace

from calcbook.config.config_file import find_settings
from calcbook.project.project import Project
from calcbook.records import model
from calcbook.syntax import statements as st
from support import write_files
from support.sample_project import PROJECT


@pytest.fixture(scope="module")
def ran(tmp_path_factory):
    write_files(folder := tmp_path_factory.mktemp("tree").resolve(), PROJECT)
    page = folder / "calcs" / "02-beam.md"
    project = Project(find_settings(page))
    return project.calc(page), project.summary(page)


def test_calc_has_every_kind_that_is_no_fault(ran):
    """A new kind belongs in that calc, where this file and the tests of each output try it."""
    calc, _ = ran
    assert set(get_args(st.Statement)) - set(map(type, st.walk(calc.document.statements))) == {st.Broken}
    assert set(get_args(model.Record)) - set(map(type, model.with_parts(calc.records))) == {model.Failure}


def test_each_record_knows_its_statement_and_lies_in_its_item(ran):
    calc, _ = ran
    assert [record.statement.span for record in calc.records] == [each.span for each in calc.document.statements]
    placed = [(item.span, record.statement.span) for item, records in calc.placed for record in records]
    assert len(placed) == len(calc.records)
    assert all(item.start <= statement.start and statement.end <= item.end for item, statement in placed)


def verdicts_in(part):
    """Every verdict in any field, but for those of a check's rows and of a table's cells."""
    if isinstance(part, model.Verdict):
        yield part
    elif isinstance(part, model.Check):
        yield part.verdict
    elif isinstance(part, Struct) and type(part).__module__ == model.__name__ and not isinstance(part, model.Table):
        yield from verdicts_in(tuple(asdict(part).values()))
    elif isinstance(part, tuple):
        for each in part:
            yield from verdicts_in(each)


def test_no_record_keeps_a_verdict_from_the_register(ran):
    calc, summary = ran
    passed = [verdict.passed for verdict in verdicts_in(calc.records)]
    assert False in passed
    assert [check.passed for check in summary.checks] == passed
    assert [check["passed"] for check in json.loads(summary.results)["checks"]] == passed


def test_checks_are_changed_in_order_at_any_depth(ran):
    calc, _ = ran
    counts = count()
    records = [model.map_checks(each, lambda check: replace(check, governing=next(counts))) for each in calc.records]
    assert len(calc.checks) > sum(isinstance(record, model.Check) for record in calc.records)
    assert [check.governing for check in model.checks_in(records)] == list(range(len(calc.checks)))
    assert list(map(type, model.with_parts(records))) == list(map(type, model.with_parts(calc.records)))
