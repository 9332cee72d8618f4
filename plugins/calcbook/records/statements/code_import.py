"""Runs an import of functions from a Python file."""

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.functions import is_reserved
from calcbook.engine.values import Binding
from calcbook.records import model
from calcbook.records.sheet import Sheet
from calcbook.syntax import statements as st
from calcbook.syntax.options import Options


def import_code(sheet: Sheet, statement: st.CodeImport, options: Options) -> model.Routines:
    heading = sheet.heading(statement, options)
    imported = []
    for each in statement.names:
        if is_reserved(each.alias):
            raise CalcError(f"`{each.alias}` is built in, and is printed as a sign", "give it another name with `as`")
        key = sheet.numbering.anchor(f"def-{each.alias}")
        origin = sheet.origin(replace(heading, key=key, anchor="" if options.show == "none" else key), each.alias)
        written = sheet.source.quote(each.name.span)  # Python does not take φ for phi.
        routine = sheet.surroundings.world.routine(statement.file, written, origin)
        origin = replace(origin, description=routine.summary)
        binding = Binding(routine, origin)
        sheet.add_target(each.alias, origin)
        imported.append(
            model.Imported(each.alias, binding, origin, None, True, sheet.bind(each.alias, binding, options))
        )
    return model.Routines(heading, statement.file, tuple(imported))
