"""Runs `figure`, which has a Python function draw."""

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.values import Routine
from calcbook.records import model
from calcbook.records.sheet import Sheet
from calcbook.syntax import statements as st
from calcbook.syntax.options import Options


def draw_figure(sheet: Sheet, statement: st.Figure, options: Options) -> model.Drawing:
    call = statement.call
    sheet.resolve(call)
    routine = sheet.names[call.name].value if call.name in sheet.names else None
    if not isinstance(routine, Routine):
        raise CalcError(
            f"`{call.name}` is not a Python function", "`plot` draws the calc's own functions", span=call.span
        )
    svg = sheet.surroundings.world.draw(routine, [sheet.compute(each).value for each in call.arguments])
    heading = sheet.heading(replace(statement, description=statement.description or routine.summary), options, "figure")
    return model.Drawing(heading, svg, call, routine.file)
