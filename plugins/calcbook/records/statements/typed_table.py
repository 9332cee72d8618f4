"""Numbers a table that is typed in the page, and lets the calc read it from there on."""

from functools import cache, partial

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.fields import from_file
from calcbook.engine.functions import builtin_of
from calcbook.engine.origins import Origin
from calcbook.engine.values import Fields
from calcbook.records import model
from calcbook.records.sheet import Sheet
from calcbook.records.working.columns import column_as_read
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.document import Document
from calcbook.syntax.formulas import map_expressions
from calcbook.syntax.names import canonical
from calcbook.syntax.options import Options


def enter_typed_table(sheet: Sheet, statement: st.TypedTable, options: Options) -> model.TypedTable | model.Table:
    """Returns the table's caption. A fault of the table is an error only once it is read, as that of a file is."""
    document, tables = sheet.document, sheet.surroundings.world.tables
    is_template = sheet.surroundings.host is not None
    if is_template and any(statement.span == each.span for each in document.statements):
        # A template's prose is not printed, so its working points to the table on the template's own page.
        heading = model.Heading(statement=statement, line=0, options=replace(options, show="none"))
        anchor = f"table-{statement.label}"
        origin = Origin(document.id, "", document.source.name, 0, anchor, description=statement.description, key=anchor)
        tables[statement.label] = cache(partial(_read, document, statement, origin))
        return model.TypedTable(heading)
    heading = sheet.heading(statement, options, "table")
    origin = replace(sheet.origin(heading, ""), line=0)
    read = tables[statement.label] = cache(partial(_read, document, statement, origin))
    if is_template:  # It stands in a branch, which the template's own page may not take.
        return model.Table(heading, tuple(column_as_read(name, member) for name, member in read().members.items()))
    return model.TypedTable(heading)


def refuse_reading_in_passing(sheet: Sheet, statement: st.Statement) -> None:
    """Refuses `read("#grades")` within a formula, where it would print as code, with a label that no page shows."""
    tables = sheet.surroundings.world.tables

    def checked(formula: tree.Expr) -> tree.Expr:
        for part in tree.walk(formula):
            is_named = isinstance(statement, st.Definition) and part is statement.value
            if is_named or not (builtin := builtin_of(part)) or not builtin.reads_file:
                continue
            match tree.children(part):
                case (tree.String(text),) if text.startswith("#") and canonical(text[1:]) in tables:
                    hint = f'write `t = read("{text}")` first, and use that name here'
                    raise CalcError("a table in the page is read on a line of its own", hint, span=part.span)
        return formula

    if tables:
        map_expressions(statement, checked)


def _read(document: Document, statement: st.TypedTable, origin: Origin) -> Fields:
    from calcbook.data.typed_table import read_typed  # As with a file, the readers load when they are needed.

    if fault := statement.fault:
        raise CalcError(fault.message, *fault.hints, span=fault.span)
    lines = [document.source.line_of(row.span.start) for row in statement.rows]
    table = from_file(read_typed(f"{document.id}#{statement.label}", [row.cells for row in statement.rows], lines))
    assert isinstance(table, Fields)
    return replace(table, printed_at=origin)
