"""What the steps of a calc share: a heading, and the notes that follow the working."""

from collections.abc import Iterable, Mapping

from calcbook.document.blocks import Block, Group, Judgement, Paragraph, Step
from calcbook.document.empirical import units_sentence
from calcbook.document.extremes import place_of_extreme
from calcbook.document.forms import chain, distinct_forms, formula
from calcbook.document.inlines import Inline, Inlines, Link
from calcbook.document.view import View
from calcbook.document.words import described, styled
from calcbook.engine.values import Routine
from calcbook.notation.printer import numeric, symbolic
from calcbook.notation.text import value_text
from calcbook.project.entries import line_mark
from calcbook.records import model
from calcbook.records.working.model import Decision, Empirical, Reached, Working
from calcbook.syntax.tree import Expr

NOTE_INDENT = 3.0  # In ems of maths.


def step(
    heading: model.Heading, body: Iterable[Block], *, judgement: Judgement | None = None, opens: bool = False
) -> Step:
    return Step(
        description=described(heading.description),
        reference=described(heading.reference),
        number=heading.number,
        anchor=heading.anchor,
        key=line_mark(heading.line),
        body=tuple(body),
        judgement=judgement,
        opens=opens,
    )


def note(*content: Inline) -> Paragraph:
    return Paragraph(content, "note")


def indented(*body: Block) -> Group:
    return Group("indented", body)


def decision_notes(decisions: Iterable[Decision | Reached], view: View) -> list[Block]:
    """Returns each condition of a piecewise value, with its answer and its numbers, and where each extreme is."""
    room = view.width - NOTE_INDENT
    notes: list[Block] = []
    for decision in decisions:
        if isinstance(decision, Reached):
            notes.append(note(*place_of_extreme(decision, room)))
            continue
        answer = value_text(decision.holds).replace("true", "yes").replace("false", "no").capitalize()
        condition = formula(symbolic(decision.condition), room)
        numbers = formula(numeric(decision.evaluated), room)
        notes.append(note("Is ", condition, "? ", styled("bold", answer), ": ", numbers))
    return notes


def call_notes(calls: Iterable[Working], view: View) -> list[Block]:
    """Returns the working of the functions that are called within a longer formula."""
    lines: list[Block] = []
    for call in calls:
        first, *rest = distinct_forms([], numeric_forms(call), call.result)
        lines.append(indented(chain(first, rest, view.width, taken=NOTE_INDENT)))
        lines += [*decision_notes(call.decisions, view), *empirical_notes(call.empirical)]
    return [note("where"), *lines] if lines else []


def numeric_forms(working: Working) -> list[Expr | None]:
    """Returns the forms between a formula and its result."""
    return [working.substituted, working.expanded, working.empirical.result if working.empirical else None]


def empirical_notes(empirical: Empirical | None) -> list[Block]:
    return [note(*units_sentence(empirical))] if empirical else []


def routine_notes(routines: Mapping[str, Routine]) -> list[Block]:
    """Returns where each Python function comes from, since its working cannot be printed."""
    notes: list[Block] = []
    for name, routine in routines.items():
        ending = f": {routine.summary}" if routine.summary else "."
        notes.append(note(f"{name} is a Python function in ", styled("code", routine.file), ending))
    return notes


def replaced_text(replaced: model.Replaced, view: View) -> Inlines:
    """Returns the sentence that tells of a redefined name's earlier meaning."""
    origin = replaced.origin
    what = "the earlier definition" if replaced.value is None else value_text(replaced.value)
    if not origin.anchor:
        return (f"Replaces {what}.",)
    if origin.title or origin.calc != view.calc:
        return (f"Replaces {what} of ", view.link_to_origin(origin), ".")
    return ("Replaces ", Link((what,), view.calc, origin.anchor), ".")
