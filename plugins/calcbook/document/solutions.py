"""The blocks of a statement that gives a name to each value of a solver."""

from msgspec.structs import replace

from calcbook.document.blocks import Step
from calcbook.document.equations import equation_step
from calcbook.document.systems import result_line, system_steps
from calcbook.document.view import View
from calcbook.records import model
from calcbook.syntax import tree


def solution_steps(record: model.Solution, view: View) -> list[Step]:
    """Returns the steps of a system, or that of an extreme, which ends with a line for each name of its place."""
    if record.system:
        return system_steps(record, record.system, view)
    extreme, *places = record.results
    worked = equation_step(extreme, view)
    solver = extreme.working.symbolic
    assert isinstance(solver, tree.Loop | tree.Box)
    body = list(worked.body)
    for place, variable in zip(places, tree.as_box(solver).variables, strict=True):
        spelled = place.name if record.heading.options.show == "result" else variable
        body += result_line(place, spelled, place.heading.anchor, view)
    return [replace(worked, body=tuple(body))]
