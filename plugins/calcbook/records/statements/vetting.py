"""Goes through a branch that is not taken, so that a slip in it does not lie in wait for the day when it is.

Nothing in it is computed. A name is reported only if it is certain to be defined nowhere above it.
"""

from collections.abc import Iterable, Sequence

from calcbook.diagnostics import CalcError, suggest
from calcbook.engine import resolution, symbolic
from calcbook.engine.evaluator import value_if_any
from calcbook.engine.frame import Frame
from calcbook.engine.values import Fields
from calcbook.records import model
from calcbook.records.resolving import refuse_stray_settings, with_names_resolved
from calcbook.records.sheet import Sheet, Vetted
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.names import previous
from calcbook.syntax.tree import Expr
from calcbook.syntax.variables import with_variables

ANY = "*"  # Among the names in reach, it stands for those that cannot be known without computing.


def vet(sheet: Sheet, branch: st.Branch) -> Vetted:
    """Reports what is certainly wrong in a branch, and returns what it would define and check."""
    if branch.span not in sheet.vetted:
        reported, walk = len(sheet.diagnostics), _Walk(sheet)
        walk.go([branch], {*sheet.absent, *sheet.broken}.difference(sheet.names))
        vetted = Vetted(walk.names, tuple(walk.checks))
        if len(sheet.diagnostics) > reported:  # The row or the candidate that reports them may yet be dropped.
            return vetted
        sheet.vetted[branch.span] = vetted
    return sheet.vetted[branch.span]


class _Walk:
    """Each method takes the names that are in `reach` besides the sheet's own, and which have no value."""

    def __init__(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.names: dict[str, int] = {}
        self.checks: list[model.Unapplied] = []
        self.typed: set[str] = set()  # The names of inputs, none of which is a table.

    def go(self, steps: Iterable[st.Statement], reach: set[str]) -> None:
        """Goes through the steps, and adds what they define to `reach`."""
        for step in steps:
            try:
                self._statement(step, reach)
            except CalcError as fault:
                self.sheet.report(fault, step.span)
                reach.update(st.defined_by(step))

    def _statement(self, step: st.Statement, reach: set[str]) -> None:
        sheet = self.sheet
        step = with_variables(step, sheet.source.text, lambda name: name in reach or name in sheet.names)
        if isinstance(step, st.Broken):
            raise step.fault
        refuse_stray_settings(step)
        step = with_names_resolved(step, sheet.names)
        facts = st.facts_of(step)
        defines = self._imported(step) if isinstance(step, st.Import) else facts.defines
        itself = defines if isinstance(step, st.FunctionDefinition) else ()
        self._formulas(facts.formulas, reach, bound=(*facts.binds, *itself))
        self._formulas(facts.givens, reach)
        if "expect" in facts.options and self._has_checks(step):
            self.checks.append(_unapplied(sheet, step))
        if isinstance(step, st.If):
            before = set(reach)
            for branch in step.steps:
                self.go([branch], own := set(before))
                reach |= own
        elif isinstance(step, st.Branch):
            self.go(step.steps, reach)
        elif isinstance(step, st.Repetition):
            self.go(step.steps, own := reach | self._given_by(step, reach))
            self._formulas(facts.afterwards, own)
            reach.update(st.defined_by(step))
        elif isinstance(step, st.Definition) and tree.is_literal(step.value):
            self.typed.add(step.name)
        reach.update(defines)
        for name in defines:
            self.names.setdefault(name, sheet.source.line_of(step.span.start))

    def _formulas(self, formulas: Iterable[Expr], reach: set[str], bound: Sequence[str] = ()) -> None:
        sheet = self.sheet
        for node in () if ANY in reach else formulas:
            variables = map(symbolic.variable_of, symbolic.symbolic_calls(node, sheet.names))
            in_reach = frozenset(use.name for use in tree.free_names(node) if use.name in reach)
            for name, fault in resolution.unresolved(node, Frame(sheet.names), in_reach.union(bound, variables)):
                sheet.report_unknown(name, fault, node.span)

    def _imported(self, step: st.Import) -> tuple[str, ...]:
        """Returns the names that an import would bring, once they are known to be in the other calc."""
        try:
            upstream = self.sheet.surroundings.upstream(step.calc, tuple(each.name.name for each in step.names))
        except CalcError as fault:
            fault.span = step.calc_span
            raise
        theirs = (*upstream.names, *upstream.absent, *upstream.broken)
        for name in (each.name for each in step.names if each.name.name not in theirs and ANY not in theirs):
            message = f"calc {upstream.id} does not define `{name.name}`"
            self.sheet.report(CalcError(message, suggest(name.name, theirs)), name.span)
        return tuple(each.alias for each in step.names) or theirs

    def _has_checks(self, step: st.Statement) -> bool:
        if not isinstance(step, st.Import):
            return True
        template = self.sheet.surroundings.template(step.calc)
        return bool(template.checks or template.not_applicable)

    def _given_by(self, block: st.Repetition, reach: set[str]) -> set[str]:
        """Returns the names that a block gives to its own steps."""
        if isinstance(block, st.Choice):
            columns = (name for source in block.sources for name in self._columns(source.value, reach))
            return {*columns, *st.facts_of(block).defines}
        given = {previous(start.name.name) for start in block.starts}
        for node in (source.value for source in block.sources) if isinstance(block, st.Schedule) else ():
            given.update(self._columns(node, reach), [node.name] if isinstance(node, tree.Field) else [])
        return given

    def _columns(self, source: Expr, reach: set[str]) -> Iterable[str]:
        if isinstance(source, tree.Vector | tree.Range) or (
            isinstance(source, tree.Name) and source.name in self.typed
        ):
            return ()
        is_known = reach.isdisjoint(use.name for use in tree.free_names(source))
        value = value_if_any(source, self.sheet.names) if is_known else None
        if value is None:
            return [ANY]
        return value.members if isinstance(value, Fields) else ()


def _unapplied(sheet: Sheet, step: st.Statement) -> model.Unapplied:
    match step:
        case st.Import():
            formula, description = None, step.description or f"The checks of {step.calc}"
        case st.Fail():
            formula, description = None, step.description or step.reason
        case _:
            formula, description = next(iter(st.facts_of(step).formulas), None), step.description
    return model.Unapplied(description, step.reference, formula, sheet.source.line_of(step.span.start), step.span.start)
