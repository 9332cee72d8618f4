"""Reads `--set "0401:dl_01 = 8 psf"`: another value for an input, without touching its file."""

import re
from pathlib import Path

from calcbook.config.settings import ProjectError
from calcbook.diagnostics import CalcError, Source, Span
from calcbook.engine.conversion import convert, settle
from calcbook.engine.domain import quietly
from calcbook.engine.evaluator import Evaluator
from calcbook.engine.frame import Frame
from calcbook.engine.resolution import unresolved
from calcbook.engine.values import Binding, Quantity, as_quantity
from calcbook.project.project import Project
from calcbook.records.statements.imports import refuse_unless_input
from calcbook.syntax import statements as st
from calcbook.syntax.statement_parser import parse_line
from calcbook.syntax.tree import is_literal


def apply_override(project: Project, page: Path, text: str) -> None:
    """It must come before any calc runs."""
    prefix = re.match(r"\s*([^\s=:]+)\s*:(?!=)", text)
    try:
        path = project.catalogue.find(prefix[1]) if prefix else page
        with project.settings.region.applied():
            statement = parse_line(" " * prefix.end() + text[prefix.end() :] if prefix else text)
        if isinstance(statement, st.Broken):
            raise statement.fault
        if not isinstance(statement, st.Definition):
            raise CalcError("this is not a name and a value", 'write `--set "L = 14 ft"` or `--set "0401:L = 14 ft"`')
        refuse_unless_input(project.catalogue.document(path), statement.name)
        if path != page:
            refuse_idle(project, project.with_upstream(page), path, statement.name)
        if statement.name in project.overrides.get(path, {}):
            raise CalcError(f"`{statement.name}` is set twice")
        with project.settings.region.applied():
            binding = binding_for(statement)
        project.overrides[path] = {**project.overrides.get(path, {}), statement.name: binding}
    except CalcError as fault:
        fault.span = fault.span or Span(0, len(text))
        raise ProjectError(Source("--set", text).diagnose(fault)) from fault


def binding_for(statement: st.Definition) -> Binding:
    node, frame = statement.value, Frame({})
    for _, fault in unresolved(node, frame, frozenset()):
        raise fault
    with quietly():
        value = Evaluator().evaluate(node, frame)
    if statement.unit is not None:
        return Binding(convert(as_quantity(value), statement.unit))
    return Binding(settle(value) if isinstance(value, Quantity) else value, typed=node if is_literal(node) else None)


def refuse_idle(project: Project, reached: list[Path], path: Path, name: str) -> None:
    """Refuses another value for an input of an upstream calc, if it could not reach the calc that was asked for."""
    calc_id = project.catalogue.identified(path).id
    if path not in reached:
        raise CalcError(f"this calc does not rest on calc {calc_id}")
    statements = (each for user in reached for each in project.catalogue.document(user).statements)
    imports = [each for each in statements if isinstance(each, st.Import) and each.calc == calc_id]
    if all(any(given.name.name == name for given in each.given) for each in imports):
        hint = "set an input that the value after `with` rests on"
        raise CalcError(f"every run of calc {calc_id} gives `{name}` itself, so this would change nothing", hint)
