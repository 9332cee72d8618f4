"""Gives inputs other values without touching their files, for `--set` and for the Python API."""

from pathlib import Path

from msgspec import Struct
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import convert, settle
from calcbook.engine.domain import quietly
from calcbook.engine.evaluator import Evaluator
from calcbook.engine.frame import Frame
from calcbook.engine.kinds import as_quantity
from calcbook.engine.resolution import unresolved
from calcbook.engine.values import Binding, Quantity, Value
from calcbook.project.project import Project
from calcbook.records.statements.imports import settable_input
from calcbook.syntax import statements as st
from calcbook.syntax.statement_parser import parse_line
from calcbook.syntax.tree import Name, is_literal


class Input(Struct, frozen=True):
    """An input that may be set, with the calc and the line on which it is typed."""

    project: Project
    path: Path
    definition: st.Definition

    def typed_value(self) -> Value:
        """Returns the value as it is typed in the calc, before any `-> unit`."""
        return evaluate_alone(replace(self.definition, unit=None)).value

    def set(self, binding: Binding) -> None:
        """Gives the input another value. It must come before any calc runs."""
        self.project.overrides.setdefault(self.path, {})[self.definition.name] = binding


def find_input(project: Project, page: Path, calc_id: str, name: str) -> Input:
    """Returns an input of the calc with this id, or of `page` if the id is "". Refuses one that cannot be set."""
    path = project.catalogue.find(calc_id) if calc_id else page
    document = project.catalogue.document(path)
    definition = settable_input(document, name)
    if path != page:
        _refuse_if_out_of_reach(project, page, path, name)
    if name in project.overrides.get(path, {}):
        raise CalcError(f"`{name}` is set twice")
    return Input(project, path, definition)


def _refuse_if_out_of_reach(project: Project, page: Path, path: Path, name: str) -> None:
    """Refuses to set an input of another calc if its value could not reach `page`."""
    calc_id, reached = project.catalogue.identified(path).id, project.with_upstream(page)
    if path not in reached:
        raise CalcError(f"this calc does not rest on calc {calc_id}")
    statements = (statement for calc in reached for statement in st.walk(project.catalogue.document(calc).statements))
    imports = [statement for statement in statements if isinstance(statement, st.Import) and statement.calc == calc_id]
    if all(any(given.name.name == name for given in statement.given) for statement in imports):
        hint = "set an input that the value after `with` rests on"
        raise CalcError(f"every run of calc {calc_id} gives `{name}` itself, so this would change nothing", hint)


def parse_definition(line: str, otherwise: CalcError) -> st.Definition:
    """Parses `name = value`. Raises `otherwise` for any other kind of statement."""
    statement = parse_line(line)
    if isinstance(statement, st.Broken):
        raise statement.fault
    if not isinstance(statement, st.Definition):
        raise otherwise
    return statement


def evaluate_alone(definition: st.Definition) -> Binding:
    """Returns the value of a definition that stands in no calc, and so may use no names."""
    node, frame = definition.value, Frame({})
    for name, fault in unresolved(node, frame, frozenset()):
        if isinstance(node, Name):
            fault.hints += (f"""text goes in double quotes: `--set '{definition.name} = "{name}"'`""",)
        raise fault
    with quietly():
        value = Evaluator().evaluate(node, frame)
    if definition.unit is not None:
        return Binding(convert(as_quantity(value), definition.unit))
    return Binding(settle(value) if isinstance(value, Quantity) else value, typed=node if is_literal(node) else None)
