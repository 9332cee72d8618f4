"""Finds values that stay as they are while a name is varied, though they were computed from that name.

A schedule's column, a swept name, a root's unknown and a function's parameter each hide any earlier name of that
spelling. What was computed from the earlier one looks as if it would follow, and does not.
"""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
from msgspec import Struct

from calcbook.diagnostics import CalcError
from calcbook.engine import symbolic
from calcbook.engine.doubts import bases
from calcbook.engine.doubts.powers import LEAST_STRENGTH
from calcbook.engine.evaluator import value_if_any
from calcbook.engine.functions import builtin_of
from calcbook.engine.origins import Basis, Fixed
from calcbook.engine.values import Binding, Function, OwnFunction, Quantity, Value
from calcbook.records.namesakes import Namesakes
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.dimension import FORCE, LINE_LOAD, PRESSURE


def _is_load(value: Value) -> bool:
    if not isinstance(value, Quantity):
        return False
    is_area_load = value.dimension == PRESSURE and bool(np.all(abs(value.magnitude) < LEAST_STRENGTH))
    return is_area_load or value.dimension in (FORCE, LINE_LOAD)


class History(Struct, frozen=True):
    """The names of the calc in `file` as they stand, and what each was computed from."""

    file: str
    names: Mapping[str, Binding]
    namesakes: Namesakes

    def fixed(self, used: str, varied: Sequence[str], *, is_idle: bool = False) -> Iterator[Fixed]:
        """Yields each way in which the name `used` rests on a namesake of a varied one.

        A namesake in another calc needs more evidence, unless the varied name `is_idle`: it changes nothing, so
        something was meant to follow it.
        """
        binding = self.names.get(used)
        if binding is None or binding.origin is None or not varied or used in varied:
            return
        spellings = {name: name for name in varied}
        spellings |= {own.origin.name: name for name in varied if (own := self.names.get(name)) and own.origin}
        for basis in self.namesakes.behind(binding.origin, spellings):
            name = spellings[basis.name]
            if is_idle or basis.file == self.file or self._is_same_thing(name, basis, binding):
                yield Fixed(used, name, basis)

    def _is_same_thing(self, name: str, basis: Basis, used: Binding) -> bool:
        """Whether a name of this calc may mean what its namesake did in the calc where `used` was computed."""
        own = self.names.get(name)
        if own is not None and not own.value.shape and not isinstance(own.value, Function):
            return bases.kind_key(own.value) == basis.kind and not bases.differs(basis, own.value)
        # A load is handed down from another member, whose `L`, `B` and `h` are its own.
        return len(name) > 1 or not _is_load(used.value)

    def of_sweep(
        self, name: str, over: Expr | None, formulas: Sequence[Expr], bound: frozenset[str]
    ) -> Iterator[CalcError]:
        """Yields a doubt for each name in the formulas that does not follow `name` as it goes over its values.

        `over` is None for the dummy of an integral or a counter, which is taken for a namesake only if it is idle.
        """
        uses = [use for formula in formulas for use in tree.free_names(formula, bound - {name})]
        is_idle = all(use.name != name for use in uses)
        if over is None and not is_idle:
            return
        swept = over.last if isinstance(over, tree.Range) else over
        for use in uses:
            for fixed in self.fixed(use.name, [name], is_idle=is_idle):
                sample = None if swept is None else value_if_any(swept, self.names)
                if sample is None or bases.kind_key(sample) == fixed.basis.kind:
                    doubt = bases.does_not_follow(fixed, "here", f"make `{name}` a parameter of `{use.name}`")
                    doubt.span = use.span
                    yield doubt
                    break

    def of_loops(self, node: Expr, bound: frozenset[str]) -> Iterator[CalcError]:
        """Yields the doubts about the loops, roots and symbolic calls in a formula."""
        if isinstance(node, tree.Loop):
            builtin = builtin_of(node)
            is_unknown = builtin and (builtin.seeks or (builtin.solver and builtin.solver.seeks_zero))
            is_count = isinstance(node.over, tree.Range) and node.over.step is None and not is_unknown
            yield from self.of_sweep(node.variable, None if is_count else node.over, [node.body], bound)
        if isinstance(node, tree.Box):
            for place, (name, over) in enumerate(zip(node.variables, node.ranges, strict=True)):
                formulas = [*node.bodies, *node.ranges[place + 1 :]]
                yield from self.of_sweep(name, over, formulas, bound.union(node.variables))
        if symbolic.operation_of(node, self.names):
            if isinstance(node, tree.Call):
                yield from self.of_sweep(symbolic.variable_of(node), None, node.arguments[:1], bound)
            yield from self._of_inlined(node, bound)
        for child in tree.children(node):
            yield from self.of_loops(child, bound | tree.names_bound(node, child))

    def _of_inlined(self, node: Expr, bound: frozenset[str]) -> Iterator[CalcError]:
        """Symbolic work writes a function out, so it is never called, and its arguments never seen."""
        for use in tree.free_names(node, bound):
            function = self.names[use.name].value if use.name in self.names else None
            if isinstance(function, OwnFunction) and function.fixed:
                doubt = bases.of_parameter(function, function.fixed[0])
                doubt.span = use.span
                yield doubt
