"""The blocks of a statement that gives a name to each value of a solver."""

from msgspec.structs import replace

from calcbook.document.blocks import Block, Step
from calcbook.document.equations import equation_step, name_of
from calcbook.document.forms import as_result, chain
from calcbook.document.steps import note, replaced_text, step
from calcbook.document.systems import system_steps
from calcbook.document.view import View
from calcbook.notation.printer import numeric
from calcbook.records import model


def solution_steps(record: model.Solution, view: View) -> list[Step]:
    """Returns a step for each name, so that each has its anchor. The first has the heading and the working."""
    if record.system:
        return system_steps(record, record.system, view)
    first, *others = record.results
    return [equation_step(first, view), *(further_step(equation, view) for equation in others)]


def further_step(equation: model.Equation, view: View) -> Step:
    """Returns the step of a name after the first: its value alone, under no heading of its own."""
    forms = [as_result(numeric(equation.working.result))]
    if equation.also:
        forms.append(numeric(equation.also))
    body: list[Block] = [chain(name_of(equation.name, equation.value), forms, view.width)]
    if equation.replaces:
        body.append(note(*replaced_text(equation.replaces, view)))
    return step(replace(equation.heading, description="", reference="", number=""), body)
