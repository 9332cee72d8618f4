"""Builds the substituted form from the very tree that was evaluated, and from the values noted in its frame."""

from typing import assert_never

from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.engine.frame import KEPT_TERMS, Frame, named
from calcbook.engine.functions import builtin_of, callee_of
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.values import Binding, Cellular, OwnFunction, Quantity, Routine, Truth, Value
from calcbook.records.sheet import Computed
from calcbook.records.working.empirical import number_of_literal, units_of
from calcbook.records.working.extremes import frame_at_extreme, reached, with_leans
from calcbook.records.working.fitting import fitted_in_passing
from calcbook.records.working.literals import bound_literal, literal, typed_element
from calcbook.records.working.model import Decision, Reached, Working
from calcbook.records.working.polynomials import fit_read_by, written_out
from calcbook.records.working.relations import evaluated
from calcbook.records.working.sensitivity import digits_lost
from calcbook.records.working.table_uses import TableUses
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision

_WORKED_CALLS = 6
_NOTED_USES = 12


def working(
    written: Expr, computed: Computed, result: Expr, precision: Precision, fitting: Options | None = None
) -> Working:
    """Returns the forms of a value. The options for `fitting` are for the values that have no line of their own."""
    value, frame, node = computed
    sharper = Precision(precision.digits).sharper(digits_lost(node, frame))
    tables = TableUses(sharper, fitting)
    substitution = _Substitution(sharper, fitting, tables)
    substituted = substitution.of_whole(node, frame)
    decisions, calls = substitution.decisions, substitution.calls
    expanded = None
    empirical = units_of(node, frame, value.unit if isinstance(value, Quantity) else None, precision)
    if calls and _is_one_call(node, frame):
        whole = calls.pop()
        expanded, empirical, decisions = whole.expanded, whole.empirical, [*decisions, *whole.decisions]
    distinct = [call for place, call in enumerate(calls) if call not in calls[:place]][:_WORKED_CALLS]
    closed = None if node is written else node
    used = [(use.name, each.value) for use in tree.free_names(node) if (each := frame.find(use.name))]
    routines = {name: each for name, each in used if isinstance(each, Routine)}
    taken = _taken(node, frame)
    return Working(
        symbolic=written,
        taken=taken,
        substituted=substituted,
        result=result,
        expanded=expanded,
        decisions=tuple(decisions),
        calls=tuple(distinct),
        closed=closed,
        routines=routines,
        table_uses=tuple(tables.notes_beside(substituted, expanded))[:_NOTED_USES],
        in_calls=_Substitution(sharper, fitting, None).of(node, frame) if tables.has_met_any else None,
        empirical=empirical,
    )


def _is_one_call(node: Expr, frame: Frame) -> bool:
    """Whether a formula is one call of the calc's own function, or the extreme of one."""
    node = tree.ungrouped(node)
    if (inner := frame_at_extreme(node, frame)) and inner.extreme:
        return not inner.extreme.is_at_gap and _is_one_call(tree.children(node)[0], inner)
    return isinstance(node, tree.Call) and id(node) in frame.inner


def _only_branch(node: tree.Piecewise, frame: Frame) -> Expr | None:
    taken = [branch.value for branch in node.branches if frame.value_of(branch.value) is not None]
    value = frame.value_of(node)
    if len(taken) != 1 or value is None:
        return None
    own = frame.value_of(taken[0])
    return taken[0] if own is not None and own.shape == value.shape else None


def _taken(node: Expr, frame: Frame) -> Expr:
    if tree.Piecewise not in map(type, tree.walk(node)):
        return node
    if isinstance(node, tree.Piecewise) and (branch := _only_branch(node, frame)) is not None:
        return _taken(branch, frame)
    return tree.map_children(node, lambda child: _taken(child, frame))


def _scalar(value: Value | None) -> float:
    return float(value.magnitude) if isinstance(value, Quantity) and not value.shape else 0.0


def _is_short(value: Value) -> bool:
    shape = value.shape
    return isinstance(value, Cellular) and (not shape or (len(shape) == 1 and shape[0] <= KEPT_TERMS))


def _is_matrix_work(node: Expr, frame: Frame) -> bool:
    if isinstance(node, tree.Call):
        callee = callee_of(node.name, frame.find(node.name))
        return isinstance(callee, Routine) or (isinstance(callee, Builtin) and callee.is_matrix_work)
    return isinstance(node, tree.Product) and "@" in node.operators


class _Substitution:
    def __init__(
        self, precision: Precision, fitting: Options | None, tables: TableUses | None, *, works_calls: bool = True
    ) -> None:
        self.tables = tables
        self.precision = precision
        self.fitting = fitting
        self.works_calls = works_calls
        self.decisions: list[Decision | Reached] = []
        self.calls: list[Working] = []
        self._done: dict[tuple[int, int, frozenset[str]], Expr] = {}  # By the identities of a node and its frame.

    def of_whole(self, formula: Expr, frame: Frame) -> Expr:
        """Returns a whole formula, or the body of a function, with values in place of its names."""
        node = tree.ungrouped(formula)
        while isinstance(node, tree.Piecewise) and (branch := _only_branch(node, frame)) is not None:
            node = tree.ungrouped(branch)
        if self.tables is not None:
            self.tables.whole.add(id(node))
        return self.of(formula, frame)

    def of(self, node: Expr, frame: Frame, bound: frozenset[str] = frozenset()) -> Expr:
        """Returns a node with values in place of its names, but for those that are `bound`."""
        if not isinstance(node, tree.Index | tree.Piecewise):
            return self._of(node, frame, bound)
        key = id(node), id(frame), bound  # A filter's value is asked for twice, and may hold a filter itself.
        if key not in self._done:
            self._done[key] = self._of(node, frame, bound)
        return self._done[key]

    def _of(self, node: Expr, frame: Frame, bound: frozenset[str]) -> Expr:
        if self.tables is not None and isinstance(node, tree.Call | tree.Index):
            shown = self.tables.substituted(node, frame, lambda part: self.of(part, frame, bound))
            if shown is not None:
                return shown
        if (units := frame.empirical_units()) and (number := number_of_literal(node, units, self.precision)):
            return number
        if curve := fit_read_by(node, frame):
            return written_out(curve, self.of(tree.children(node)[1], frame, bound), self.precision)
        match node:
            case tree.Name():
                binding = None if node.name in bound else frame.find(node.name)
                if binding and binding.origin is None and self.fitting and self.fitting.fit_units:
                    binding = self._in_passing(binding)
                return self._shown(binding, node) if binding else node
            case tree.Number() | tree.Drawing() | tree.String() | tree.Word():
                return node
            case tree.Product() | tree.Call():
                if _is_matrix_work(node, frame):
                    return tree.map_children(node, lambda child: self._by_name(child, frame, bound))
                substituted = self._parts(node, frame, bound)
                if isinstance(node, tree.Call) and id(node) in frame.inner:
                    substituted = replace(substituted, callee="own")  # A parameter may have turned out to be one.
                    if self.works_calls:
                        self._work(node, substituted, frame)
                return substituted
            case tree.Sum() | tree.Power() | tree.Group() | tree.Negate() | tree.Compare() | tree.Logic() | tree.Not():
                return self._parts(node, frame, bound)
            case tree.Vector() | tree.Range() | tree.Slice() | tree.Branch():
                return self._parts(node, frame, bound)
            case tree.Index():
                return self._element(node, frame, bound)
            case tree.Field():
                value = frame.value_of(node)
                member = named(node, frame) if value is None or _is_short(value) else None
                by_name = replace(node, target=self.of(node.target, frame, bound))
                return self._shown(member, by_name) if member else by_name
            case tree.Loop() | tree.Box() if inner := frame_at_extreme(node, frame):
                return self._at_extreme(tree.as_box(node), frame, inner, bound)
            case tree.Loop():
                return self._loop(node, frame, bound)
            case tree.Box():
                return self._over_ranges(node, frame, bound)
            case tree.Piecewise():
                self._decide(node, frame)
                branch = _only_branch(node, frame)
                return self._parts(node, frame, bound) if branch is None else self.of(branch, frame, bound)
            case _:
                assert_never(node)

    def _parts(self, node: Expr, frame: Frame, bound: frozenset[str]) -> Expr:
        return tree.map_children(node, lambda child: self.of(child, frame, bound))

    def _over_ranges(self, box: tree.Box, frame: Frame, bound: frozenset[str]) -> Expr:
        return tree.map_children(box, lambda part: self.of(part, frame, bound | tree.names_bound(box, part)))

    def _by_name(self, node: Expr, frame: Frame, bound: frozenset[str]) -> Expr:
        """Beside a matrix, a vector stays a name too: written out it would be a row, and pass for one."""
        value = frame.value_of(node)
        return node if value and value.shape and isinstance(node, tree.Name) else self.of(node, frame, bound)

    def _shown(self, binding: Binding, otherwise: Expr) -> Expr:
        """A part of a branch can be undefined in elements that the branch is not for; it then stays a symbol."""
        try:
            return bound_literal(binding, self.precision) if _is_short(binding.value) else otherwise
        except CalcError:
            return otherwise

    def _in_passing(self, binding: Binding) -> Binding:
        return replace(binding, value=fitted_in_passing(binding.value, self.fitting))

    def _element(self, node: tree.Index, frame: Frame, bound: frozenset[str]) -> Expr:
        by_name = replace(node, indexes=tuple(self.of(index, frame, bound) for index in node.indexes))
        if not isinstance(node.target, tree.Name | tree.Field):
            return replace(by_name, target=self.of(node.target, frame, bound))
        value = frame.value_of(node)
        if value is None or not _is_short(value) or (whole := named(node.target, frame)) is None:
            return by_name
        place = _scalar(frame.value_of(node.indexes[0]))
        typed = typed_element(whole, round(place) - 1) if place else None
        return self._shown(Binding(value, None, typed, whole.precision), by_name)

    def _loop(self, node: tree.Loop, frame: Frame, bound: frozenset[str]) -> Expr:
        frames = frame.inner.get(id(node))
        if not frames:
            return replace(
                node, body=self.of(node.body, frame, bound | {node.variable}), over=self.of(node.over, frame, bound)
            )
        terms = tuple(self.of(node.body, each, bound - {node.variable}) for each in frames)
        builtin = builtin_of(node)
        if builtin and builtin.gathers == "total":
            return tree.Sum(terms, ("+",) * (len(terms) - 1)) if len(terms) > 1 else terms[0]
        if builtin and builtin.gathers == "product":
            return tree.Product(terms, ("*",) * (len(terms) - 1)) if len(terms) > 1 else terms[0]
        if builtin and builtin.is_extreme and len(terms) > 1:
            return tree.Call(node.function, terms, "builtin")
        return tree.Call(node.function, (tree.Vector(terms),), "builtin") if node.function else tree.Vector(terms)

    def _at_extreme(self, box: tree.Box, frame: Frame, inner: Frame, bound: frozenset[str]) -> Expr:
        """Returns a formula with the numbers of its extreme, and notes where that is."""

        def show(binding: Binding) -> Expr:
            return bound_literal(binding if binding.origin else self._in_passing(binding), self.precision)

        assert inner.extreme is not None
        extreme, inner = inner.extreme, with_leans(inner, self.precision)
        self.decisions.append(reached(box, inner, frame, show))
        if extreme.is_at_gap:  # There are no numbers that give a limit at a 0/0.
            return self._over_ranges(box, frame, bound)
        decided, called = len(self.decisions), len(self.calls)
        worked = self.of(box.bodies[0], inner, bound.difference(box.variables))
        if extreme.is_limit:  # Its conditions hold by the last digit alone, and its side says as much.
            del self.decisions[decided:]
            self.calls[called:] = [replace(call, decisions=()) for call in self.calls[called:]]
        return worked

    def _decide(self, node: tree.Piecewise, frame: Frame) -> None:
        for branch in node.branches:
            truth = frame.value_of(branch.condition) if branch.condition else None
            if branch.condition and isinstance(truth, Truth) and _is_short(truth):
                numbers = evaluated(branch.condition, frame, self.precision, fitting=self.fitting)
                self.decisions.append(Decision(branch.condition, numbers, literal(truth, self.precision)))

    def _work(self, node: tree.Call, call: Expr, frame: Frame) -> None:
        binding, value, (inner,) = frame.find(node.name), frame.value_of(node), frame.inner[id(node)]
        if binding is None or value is None or not isinstance(binding.value, OwnFunction):
            return
        body = _Substitution(self.precision, self.fitting, self.tables, works_calls=False)
        expanded = body.of_whole(binding.value.body, inner)
        result = self._shown(self._in_passing(Binding(value)), call)
        empirical = units_of(binding.value.body, inner, binding.value.unit, self.precision)
        self.calls.append(Working(node, node, call, result, expanded, tuple(body.decisions), empirical=empirical))
