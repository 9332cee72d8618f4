"""The blocks of conditions: those of branches, of a method's scope and of an iteration."""

from msgspec.structs import replace

from calcbook.document.blocks import Block, Paragraph
from calcbook.document.checks import comparison_forms
from calcbook.document.forms import IMPLIES, as_result, chain, formula
from calcbook.document.steps import NOTE_INDENT, call_notes, decision_notes, routine_notes, step
from calcbook.document.table_uses import table_notes
from calcbook.document.view import View
from calcbook.document.words import cited, described, styled
from calcbook.notation.mathml import row, space, token
from calcbook.notation.printer import in_line, numeric
from calcbook.project.entries import line_mark
from calcbook.records import model
from calcbook.records.working.model import Working


def condition_block(record: model.Condition, view: View) -> Block:
    """Returns a question and its answer. That of a branch which is taken opens the working of its steps."""
    working, show = record.working, record.heading.options.show
    if working is None:
        about = ": ".join(filter(None, ["Otherwise", record.heading.description]))
        return step(replace(record.heading, description=about), [], opens=True)
    if record.role == "scope":
        return _scope_line(record, working, view)
    # The answer is the result here, and the sides are not in bold.
    question, *numbers = *comparison_forms(working, "all" if show == "all" else "formula")[:-1], numeric(working.result)
    answer = "Yes" if record.holds else "No"
    forms = [row(token("mtext", "Is"), space(0.4), question, space(0.15), token("mtext", "?")), *numbers]
    body: list[Block] = [chain(None, [*forms, as_result(token("mtext", answer))], view.width, sign=IMPLIES)]
    if show == "all":
        body += [*decision_notes(working.decisions, view), *call_notes(working.calls, view)]
        body += table_notes(working.table_uses, view)
    body += routine_notes(working.routines)
    if record.role == "until":
        return step(replace(record.heading, description="Has it settled?"), body)
    return step(record.heading, body, opens=record.holds)


def _scope_line(record: model.Condition, working: Working, view: View) -> Paragraph:
    heading, room = record.heading, view.width - NOTE_INDENT
    about = (*described(heading.description), ": ") if heading.description else ()
    content = (
        styled("bold", "Scope."),
        " ",
        *about,
        formula(in_line(working.symbolic), room),
        " holds, as ",
        formula(numeric(working.result), room),
        ".",
        *cited(heading),
    )
    return Paragraph(content, "scope", heading.anchor, line_mark(heading.line))
