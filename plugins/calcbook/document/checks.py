"""The blocks of checks."""

import re

from msgspec.structs import replace

from calcbook.document.blocks import Block, Chain, Judgement, Paragraph, Step
from calcbook.document.forms import IMPLIES, chain, distinct_forms, formula
from calcbook.document.inlines import Inlines
from calcbook.document.steps import NOTE_INDENT, call_notes, decision_notes, note, routine_notes, step
from calcbook.document.table_uses import table_notes
from calcbook.document.view import View
from calcbook.document.words import described, gauge_of, styled
from calcbook.notation.linear import linear
from calcbook.notation.mathml import Node
from calcbook.notation.printer import numeric
from calcbook.notation.text import row_label, row_labels
from calcbook.records import model
from calcbook.records.working.model import Working
from calcbook.syntax.statements import Fail
from calcbook.syntax.tree import Expr
from calcbook.units.style import counted, current_style

_GAUGE_WIDTH = 10.0  # In ems, with a verdict of two letters.
_LETTER = 0.55
_MOST_LISTED = 24  # More elements or rows than this are only counted.


def check_step(record: model.Check, view: View) -> Step:
    printed, options = record.worked or record, record.heading.options
    working = printed.working
    body: list[Block] = []
    if options.show == "all":
        body += decision_notes(working.decisions, view)
        body += call_notes(working.calls, view) + table_notes(working.table_uses, view)
    body += routine_notes(working.routines)
    if record.elements:
        body.append(_rows_note(record, view) if record.in_schedule else _elements_note(record))
    if options.expect == "fail":
        body.append(_expectation_note(record))
    heading = record.heading
    if isinstance(record.statement, Fail):  # Its reason is words, which wrap, and are not printed twice.
        claim: Block = Paragraph((styled("bold", *described(record.statement.reason)),), "line")
        heading = replace(heading, description="") if heading.description == record.statement.reason else heading
    else:
        claim = _claim(printed, options.show, view)
    return step(heading, body, judgement=Judgement((claim,), gauge_of(printed.verdict), record.verdict.passed))


def _claim(printed: model.Check, show: str, view: View) -> Chain:
    forms = comparison_forms(printed.working, show)
    if printed.also:
        forms.append(numeric(printed.also))
    gauge_width = _GAUGE_WIDTH + _LETTER * (current_style().longest_word - 2)
    return chain(None, forms, view.width, sign=IMPLIES, taken=gauge_width)


def comparison_forms(working: Working, show: str) -> list[Node]:
    """Returns a comparison in symbols, with its numbers, and with its sides worked out, as far as those differ."""
    symbols = [working.symbolic, *filter(None, [working.closed])] if show != "result" else []
    numbers = [working.substituted, working.expanded] if show == "all" else []
    if _outline(working.substituted) == _outline(working.result):
        numbers = numbers[1:]
    return distinct_forms(symbols, numbers, working.result)


def _outline(node: Expr) -> str:
    """Returns a comparison without its digits and relations. Where that is all its numbers add, the result says it."""
    return re.sub(r"(?<![\w^])[\d.,](?:[\d.,]|[’\xa0]\d)*|[<>=!]", "", linear(node))


def _expectation_note(record: model.Check) -> Paragraph:
    ng = current_style().ng
    if record.as_expected and len(record.failed) > 1:
        return note(f"These {ng} are expected findings.")
    if record.as_expected:
        return note(f"This {ng} is an expected finding.")
    # A label that is a number prints with the project's decimal mark, which only the record's own copy tells.
    labels = {label: label for label in record.labels}
    named = row_labels(labels.get(label, label) for label in record.heading.options.failing)
    where = f"in {named} alone" if named else "here"
    return note(styled("bold", f"{ng} was expected {where}."))


def _rows_note(record: model.Check, view: View) -> Paragraph:
    style, count, failed = current_style(), len(record.elements), record.failed
    used = record.verdict.utilisation_text if record.worked else ""
    governs = f"Row {row_label(record.governing)} governs" + (f", at {used}." if used else ".")
    if record.worked and not record.verdict.passed and not isinstance(record.statement, Fail):
        # The badge above may be the OK of the worked row.
        numbers = formula(numeric(record.working.result), view.width - NOTE_INDENT)
        lead: Inlines = (f"{governs[:-1]}: ", numbers, ". ")
    else:
        lead = (f"{governs} ",)
    rows = "rows to which it applies" if record.is_partial else "rows"
    if record.is_partial and count == 1:
        return note(f"It applies to row {row_label(record.governing)} alone.")
    if failed:
        listed = f": {row_labels(failed)}" if len(failed) <= _MOST_LISTED else ""
        failures = f"{style.ng} in {counted(len(failed))} of {counted(count)} {rows}{listed}."
        return note(*lead, styled("bold", failures))
    if count == 1:
        return note(governs)
    every = "Both" if count == 2 else f"All {counted(count)}"
    return note(f"{governs} {every} {rows} are {style.ok.removesuffix('.')}.")


def _elements_note(record: model.Check) -> Paragraph:
    style, verdicts = current_style(), record.elements
    governs = f"Element {record.governing} of {counted(len(verdicts))} governs."
    if len(verdicts) <= _MOST_LISTED:
        listed = f"{style.comma} ".join(f"{verdict.utilisation_text}\xa0{verdict.word}".strip() for verdict in verdicts)
        return note(f"{governs} In order: {listed.removesuffix('.')}.")
    failed = sum(not verdict.passed for verdict in verdicts)
    if not failed:
        return note(governs)
    return note(f"{governs} {counted(failed)} {'is' if failed == 1 else 'are'} {style.ng.removesuffix('.')}.")
