"""A calc's results as JSON data. Keys may be added to a format; none is ever removed or given another meaning."""

import codecs
import json
from collections.abc import Iterable
from typing import Any, assert_never

import msgspec
import numpy as np

from calcbook import __version__
from calcbook.diagnostics import Diagnostic
from calcbook.engine.conversion import in_unit, settle
from calcbook.engine.gaps import filled
from calcbook.engine.shapes import pick
from calcbook.engine.values import Cells, Fields, Function, Job, Member, Quantity, Text, Truth, Value
from calcbook.notation.linear import linear
from calcbook.project.json_numbers import all_rounded, rounded
from calcbook.project.judged import unjudged
from calcbook.records import model
from calcbook.records.calc import Calc
from calcbook.records.places import NotApplicable, located
from calcbook.records.working.model import Working
from calcbook.units.style import STANDARD, styled

FORMAT = 1
Json = dict[str, Any]
_ESCAPE = "calcbook.json"


def _escaped(fault: UnicodeError) -> tuple[str, int]:
    assert isinstance(fault, UnicodeEncodeError)
    return json.dumps(fault.object[fault.start : fault.end])[1:-1], fault.end


codecs.register_error(_ESCAPE, _escaped)


def _plain(value: str | float) -> str | float:
    """Returns a label or a number that is of a subclass as plain text or a plain float."""
    return "".join(value) if isinstance(value, str) else float(value)


def results_text(calc: Calc) -> str:
    """Returns a calc's own results as JSON. Python's own encoder takes ten times as long over a long vector."""
    results = results_of(calc)
    try:
        return msgspec.json.format(msgspec.json.encode(results, enc_hook=_plain), indent=0).decode()
    except UnicodeEncodeError:  # It does not take half of a surrogate pair.
        return json.dumps(results, ensure_ascii=False)


def report(results: str | None, diagnostics: Iterable[Diagnostic]) -> str:
    """Returns the JSON that `eval` prints, from a calc's own results, which are JSON text already."""
    results = results or json.dumps({"values": {}, "checks": [], "not_applicable": []})
    in_ascii = results.encode("ascii", _ESCAPE).decode()
    messages = json.dumps([diagnostic_json(each) for each in diagnostics])
    text = f'{{"format": {FORMAT}, {in_ascii[1:-1]}, "diagnostics": {messages}}}'
    try:  # Python's own encoder is several times as slow if it indents.
        return msgspec.json.format(text, indent=1)
    except msgspec.DecodeError:  # It does not take half of a surrogate pair.
        return json.dumps(json.loads(text), indent=1)


def project_results(name: str, calcs: Iterable[tuple[str, str, str]]) -> str:
    """The text of results.json, from each calc's id, file and own results, which are JSON text already."""
    entries = [f'{json.dumps(calc)}: {{"file": {json.dumps(file)}, {results[1:]}' for calc, file, results in calcs]
    head = json.dumps({"format": FORMAT, "calcbook": __version__, "project": name})
    return f'{head[:-1]}, "calcs": {{\n' + ",\n".join(entries) + "\n}}\n"


@styled(STANDARD)
def results_of(calc: Calc) -> Json:
    values: Json = {}
    for record in calc.records:
        for result in model.results_of(record):
            values |= _values(result)
    standing = {
        name: entry
        for name, entry in values.items()
        if name in calc.names and not isinstance(calc.names[name].value, Function | Job)
    }
    checks = [
        _check(record) | _place_of_template(runs) for record, runs in located(calc.records) if model.is_counted(record)
    ]
    return {
        "calc": calc.id,
        "title": calc.document.title,
        "values": standing,
        "checks": checks,
        "not_applicable": [_not_applicable(found) for found in calc.not_applicable],
    }


def _values(result: model.Result) -> Json:
    match result:
        case model.Equation():
            kind = "input" if result.is_input else "equation"
            entry = {
                **_value_with_gaps(result.value, result.gaps),
                **_forms(result.working),
                "kind": kind,
                **_about(result),
            }
            return {result.name: entry | _listed_options(result) | _headings(result.value)}
        case model.Imports() | model.Instance():
            return {each.name: _imported(each, result) for each in result.names if each.shown is not None}
        case _:
            assert_never(result)


def _listed_options(equation: model.Equation) -> Json:
    """Returns the choices of an input, or the units of an empirical formula, if it has any."""
    if equation.choices is not None:
        return {"choices": _value(equation.choices)}
    units = equation.heading.options.empirical
    return {"empirical": [str(unit) for unit in units]} if units else {}


def _place_of_template(runs: tuple[model.Instance, ...]) -> Json:
    """Returns what a check within a template's run gains: the template's id, and the line that runs it."""
    return {"line": runs[0].heading.line, "template": runs[0].calc} if runs else {}


def _not_applicable(found: NotApplicable) -> Json:
    check = found.check
    return {
        "description": check.description,
        "reference": check.reference,
        "line": check.line,
        "symbolic": linear(check.formula) if check.formula else "",
        "reason": unjudged(found).reason,
        **_place_of_template(found.runs),
    }


def _value_with_gaps(value: Value, gaps: Cells) -> Json:
    """Returns a value, with null for each row of a schedule that lacks it."""
    entry = _value(filled(value, gaps))
    if gaps is None:
        return entry
    return {**entry, "value": np.where(gaps, np.array(None), np.array(entry["value"], dtype=object)).tolist()}


def _value(value: Value) -> Json:
    if isinstance(value, Quantity):
        value = settle(value) if value.unit is None else value
        numbers = all_rounded(in_unit(value)).tolist() if value.shape else rounded(in_unit(value))
        return {"value": numbers, "unit": str(value.unit or "")}
    if isinstance(value, Text | Truth):
        cells = np.asarray(value.cells, dtype=object) if isinstance(value, Text) else np.asarray(value.holds)
        return {"value": cells.tolist(), "unit": ""}
    if isinstance(value, Fields):
        return {"value": {name: _member(member) for name, member in value.members.items()}, "unit": ""}
    return {}


def _headings(value: Value) -> Json:
    """Returns the headings that are numbers, as in a two-way table, since no one can tell 0.5 from `n_0_5`."""
    members = value.members if isinstance(value, Fields) else {}
    headings = {name: member.heading for name, member in members.items() if member.heading_number}
    return {"headings": headings} if headings else {}


def _member(member: Member) -> Json:
    """A cell that could not be read is null."""
    if not any(member.faults):
        return _value(member.value)
    cells = _cells_with_faults(member) if member.value.shape else None
    return {"value": cells, "unit": str(getattr(member.value, "unit", None) or "")}


def _cells_with_faults(column: Member) -> list[Any]:
    if isinstance(column.value, Quantity) and column.value.unit is None:  # Each cell then settles on its own unit.
        return [None if fault else _value(pick(column.value, at))["value"] for at, fault in enumerate(column.faults)]
    sound = iter(_value(pick(column.value, np.flatnonzero([not fault for fault in column.faults])))["value"])
    return [None if fault else next(sound) for fault in column.faults]


def _forms(working: Working) -> Json:
    return {
        "symbolic": linear(working.symbolic),
        "substituted": linear(working.in_calls or working.substituted),
        "result": linear(working.result),
    }


def _about(record: model.Record) -> Json:
    heading = record.heading
    return {
        "description": heading.description,
        "reference": heading.reference,
        "number": heading.number,
        "line": heading.line,
    }


def _imported(imported: model.Imported, record: model.Imports | model.Instance) -> Json:
    shown, origin = linear(imported.shown) if imported.shown else "", imported.binding.origin or imported.origin
    forms = {"symbolic": origin.name, "substituted": shown, "result": shown}
    source = record.calc if isinstance(record, model.Instance) else origin.calc
    about = {**_about(record), "description": origin.description, "from": source}
    return {**_value_with_gaps(imported.binding.value, imported.binding.gaps), **forms, "kind": "import", **about}


def _check(check: model.Check) -> Json:
    verdict = {"passed": check.verdict.passed, "utilisation": check.verdict.utilisation}
    expected = {"expect": check.heading.options.expect, "as_expected": check.as_expected}
    rows = [
        {"row": label, "passed": each.passed, "utilisation": each.utilisation}
        for label, each in zip(check.labels, check.elements, strict=True)
    ]
    return {**_about(check), **verdict, **expected, **_forms(check.working), **({"rows": rows} if rows else {})}


def diagnostic_json(diagnostic: Diagnostic) -> Json:
    place = {name: getattr(diagnostic, name) for name in ("severity", "file", "line", "column", "message")}
    return {**place, "hints": list(diagnostic.hints)}
