"""Runs imports from other calcs."""

from collections.abc import Callable
from typing import TypeVar

from msgspec.structs import replace

from calcbook.diagnostics import CalcError, suggest
from calcbook.engine.values import Function
from calcbook.records import model
from calcbook.records.calc import Calc, Exports
from calcbook.records.sheet import Sheet
from calcbook.records.working.literals import bound_literal
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.document import Document
from calcbook.syntax.options import Options

_Upstream = TypeVar("_Upstream", Calc, Exports)


def run_import(sheet: Sheet, statement: st.Import, options: Options) -> model.Imports:
    names = tuple(each.name.name for each in statement.names)
    upstream = upstream_of(sheet, statement, lambda calc: sheet.surroundings.upstream(calc, names))
    heading = sheet.heading(statement, options)
    if sheet.recorder:
        for binding in upstream.names.values():
            sheet.recorder.constant(binding)
    return model.Imports(heading, upstream.id, take_names(sheet, statement, upstream, options))


def upstream_of(sheet: Sheet, statement: st.Import, find: Callable[[str], _Upstream]) -> _Upstream:
    if statement.unit is not None:
        raise CalcError("an import takes no unit", "show the value on a line of its own: `name -> unit`")
    try:
        upstream = find(statement.calc)
    except CalcError as fault:
        fault.span = statement.calc_span
        raise
    sheet.uses[upstream.id] = None
    return upstream


def take_names(
    sheet: Sheet, statement: st.Import, upstream: Calc | Exports, options: Options
) -> tuple[model.Imported, ...]:
    sheet.superseded |= upstream.superseded
    sheet.take_ancestry(upstream.lineage, upstream.bases)
    wanted = statement.names or [st.ImportedName(tree.Name(name), name) for name in upstream.names]
    mentioned = None if statement.names else sheet.names_used()
    if not statement.names:
        sheet.lose(*upstream.broken)
        for name, absence in upstream.absent.items():  # An earlier run of the same template may have left a value.
            sheet.withhold(name, absence)
    imported = []
    for each in wanted:
        binding = upstream.names.get(each.name.name)
        if binding is None or binding.origin is None:
            if each.name.name in upstream.absent:
                sheet.report(upstream.absent[each.name.name].fault(each.name.name), each.name.span)
            elif not {each.name.name, "*"} & upstream.broken:
                hint = suggest(each.name.name, upstream.names)
                sheet.report(CalcError(f"calc {upstream.id} does not define `{each.name.name}`", hint), each.name.span)
            sheet.lose(each.alias)
            continue
        replaces = sheet.bind(each.alias, binding, options)
        listed = options.show != "none" and (mentioned is None or each.alias in mentioned or replaces is not None)
        here = replace(binding.origin, calc=sheet.calc, name=each.alias, title="", anchor="")
        here = replace(here, file=sheet.source.name, line=sheet.source.line_of(statement.span.start))
        key = sheet.numbering.anchor(f"def-{each.alias}")
        here = replace(here, key=key, anchor=key if listed else "")
        sheet.add_target(each.alias, here if listed else binding.origin)
        shown = None if isinstance(binding.value, Function) else bound_literal(binding, options.precision)
        imported.append(model.Imported(each.alias, binding, here, shown, listed, replaces))
    return tuple(imported)


def settable_input(document: Document, name: str) -> st.Definition:
    """Returns the input of this name, which can be given another value only if the calc has exactly one."""
    found = [definition for definition in document.inputs if definition.name == name]
    if len(found) > 1:
        raise CalcError(f"calc {document.id} gives `{name}` as an input more than once, so it cannot be set")
    if found:
        return found[0]
    hint = suggest(name, [definition.name for definition in document.inputs])
    if any(isinstance(each, st.Definition) and each.name == name for each in document.statements):
        hint = "it is computed there; set an input that it rests on"
    elif any(name in st.defined_by(each) for each in document.statements if isinstance(each, st.Schedule)):
        hint = "it is defined within a schedule; make it an input above the schedule"
    elif any(name in st.defined_by(each) for each in document.statements if isinstance(each, st.Block)):
        hint = "it is defined within a block; make it an input above the `if`, `iterate` or `choose`"
    for each in st.walk(document.statements):
        for imported in each.names if isinstance(each, st.Import) else ():
            if imported.alias == name and isinstance(each, st.Import):
                hint = f"it is imported; set it where it is typed, as `{each.calc}:{imported.name.name}`"
    raise CalcError(f"`{name}` is not an input of calc {document.id}", hint)
