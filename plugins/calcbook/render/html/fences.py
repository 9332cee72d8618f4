"""The HTML of a calc fence: its records in order, with consecutive inputs gathered into one list."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from typing import Any

from calcbook.diagnostics import Diagnostic, plural
from calcbook.notation.text import row_label
from calcbook.project.entries import subheading_mark
from calcbook.records import model
from calcbook.render.html import equations, figures, inputs, runs, tables
from calcbook.render.html.medium import Medium
from calcbook.render.html.text import calc_link, plain, words


def messages(diagnostics: Iterable[Diagnostic]) -> str:
    return "".join(f'<pre class="cb-{each.severity}">{plain(str(each))}</pre>' for each in diagnostics)


def _failure(record: model.Failure, medium: Medium) -> str:
    waiting = (
        f'<pre class="cb-waiting">{plain(record.text)}\n<i>Not computed: it rests on a line with an error.</i></pre>'
    )
    return messages(record.diagnostics) or waiting


def _subheading(record: model.Subheading, medium: Medium) -> str:
    heading = record.heading
    reference = f' <span class="cb-reference">{words(heading.reference)}</span>' if heading.reference else ""
    key = plain(subheading_mark(heading))
    return f'<div class="cb-subheading" data-key="{key}">{words(heading.description)}{reference}</div>'


def _schedule(record: model.Schedule, medium: Medium) -> str:
    heading, count = record.heading, len(record.table.columns[0].cells)
    listing = medium.link(f"Table\xa0{record.table.heading.number}", medium.calc, record.table.heading.anchor)
    which = f"Worked for row <b>{plain(row_label(record.row))}</b>{', which governs' * record.governs}"
    rows = "both rows" if count == 2 else f"all {plural(count, 'row')}"
    opening = equations.framed(heading, equations.note(f"{which}. {listing} has {rows}."), medium, "cb-opening")
    steps = inputs.row(record.given, medium) + records_html(record.steps, medium)
    return f'<div class="cb-within">{opening}{steps}</div>{tables.table(record.table, medium)}'


def _instance(record: model.Instance, medium: Medium) -> str:
    heading = record.heading
    template = calc_link(medium, record.calc)
    opening = equations.framed(heading, equations.note(f"By the procedure of {template}, with"), medium, "cb-opening")
    given = inputs.inputs(record.given, medium)
    if record.defaults:
        given += inputs.inputs(record.defaults, medium, "Not given, and so left at the procedure’s own values")
    if heading.options.show != "result":
        steps = records_html(record.steps, medium)
    else:
        unjudged = records_html([each for each in record.steps if not _is_never_folded(each)], medium)
        steps = "" if medium.is_print else f'<details class="cb-fold"><summary>Working</summary>{unjudged}</details>'
        steps += records_html([each for each in record.steps if _is_never_folded(each)], medium)
    results = inputs.imported_rows(record.names, medium, "Results")
    return f'<div class="cb-within">{opening}{given}{steps}{results}</div>'


def _is_never_folded(record: model.Record) -> bool:
    """Whether a step holds a check, or runs another template and leaves inputs at that one's own values."""
    parts = model.with_parts([record])
    return any(isinstance(each, model.Check) or (isinstance(each, model.Instance) and each.defaults) for each in parts)


def records_html(records: Sequence[model.Record], medium: Medium) -> str:
    parts = []
    printed = [each for each in records if each.heading.options.show != "none" or isinstance(each, model.Failure)]
    for are_inputs, run in groupby(printed, lambda record: inputs.is_listed(record, medium)):
        if are_inputs:
            parts.append(inputs.inputs([each for each in run if isinstance(each, model.Equation)], medium))
        else:
            parts += [_RULES[type(each)](each, medium) for each in run]
    return "".join(parts)


_RULES: dict[type[model.Record], Callable[[Any, Medium], str]] = {
    model.Equation: equations.equation,
    model.Formula: equations.formula,
    model.Check: equations.check,
    model.Imports: inputs.imports,
    model.Instance: _instance,
    model.Routines: inputs.routines,
    model.Run: runs.run,
    model.Schedule: _schedule,
    model.Table: tables.table,
    model.Plot: figures.plot,
    model.Drawing: figures.drawing,
    model.Subheading: _subheading,
    model.Failure: _failure,
}
