"""Writes out the calc's own functions, so that symbolic work can see into them."""

from collections.abc import Mapping

from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError, plural
from calcbook.engine.values import Binding, Function, OwnFunction, Routine
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr


def too_large() -> CalcError:
    return CalcError(f"this formula has more parts than the limit of {limits.SYMBOLIC_PARTS:,} for symbolic work")


class Inliner:
    """`hidden` are names that mean something else at the call than in the calc: its parameters and its variable."""

    def __init__(self, names: Mapping[str, Binding], hidden: frozenset[str]) -> None:
        self.names, self.hidden = names, hidden
        self.parts = 0

    def of(self, node: Expr, given: Mapping[str, Expr], within: tuple[OwnFunction, ...] = ()) -> Expr:
        self.parts += 1
        if self.parts > limits.SYMBOLIC_PARTS:
            raise too_large()
        scope = within[-1].captured if within else self.names
        if isinstance(node, tree.Name) and node.name in given:
            return tree.Group(given[node.name])
        if isinstance(node, tree.Loop):
            if any(use.name == node.variable for each in given.values() for use in tree.free_names(each)):
                raise CalcError(f"`{node.variable}` counts a loop in `{within[-1].name}`, and is an argument too")
            body = self.of(node.body, {**given, node.variable: tree.Name(node.variable)}, within)
            return replace(node, body=body, over=self.of(node.over, given, within))
        if isinstance(node, tree.Box):
            return self._box(node, given, within)
        meaning = scope.get(node.name) if isinstance(node, tree.Name | tree.Call) else None
        if isinstance(node, tree.Call) and within and meaning is None and node.name == within[-1].name:
            raise CalcError(f"`{node.name}` calls itself, so it has no closed form")
        changed = replace(tree.map_children(node, lambda child: self.of(child, given, within)), claim=None)
        if isinstance(changed, tree.Call) and self._is_function(given.get(changed.name)):
            return replace(changed, callee="own")  # The parameter hides any built-in function of its name.
        function = meaning.value if meaning else None
        if isinstance(changed, tree.Call) and isinstance(function, OwnFunction):
            if function.empirical:
                hint = "`integral` and `root` work numerically"
                raise CalcError(f"symbolic work cannot see into `{function.name}`, which is empirical", hint)
            if len(changed.arguments) != len(function.parameters):
                raise CalcError(f"`{function.name}` cannot take {plural(len(changed.arguments), 'argument')}")
            arguments = dict(zip(function.parameters, changed.arguments, strict=True))
            return tree.Group(self.of(function.body, arguments, (*within, function)))
        if within and (isinstance(node, tree.Name) or (isinstance(node, tree.Call) and isinstance(function, Routine))):
            self._refuse_other_meaning(node.name, meaning, within[-1])
        return changed

    def _box(self, box: tree.Box, given: Mapping[str, Expr], within: tuple[OwnFunction, ...]) -> Expr:
        for use in (use for argument in given.values() for use in tree.free_names(argument)):
            if use.name in box.variables and within:
                raise CalcError(f"`{use.name}` is varied in `{within[-1].name}`, and is an argument too")

        def inlined(child: Expr) -> Expr:
            own = {name: tree.Name(name) for name in tree.names_bound(box, child)}
            return self.of(child, {**given, **own}, within)

        return tree.map_children(box, inlined)

    def _is_function(self, argument: Expr | None) -> bool:
        name = tree.ungrouped(argument) if argument else None
        binding = self.names.get(name.name) if isinstance(name, tree.Name) else None
        return binding is not None and isinstance(binding.value, Function)

    def _refuse_other_meaning(self, name: str, meaning: Binding | None, function: OwnFunction) -> None:
        """The closed form is printed here, so each name in it must mean here what it meant in the function."""
        here = self.names.get(name)
        if name in self.hidden or (here.origin if here else None) != (meaning.origin if meaning else None):
            place = f" from {meaning.origin.file}:{meaning.origin.line}" if meaning and meaning.origin else ""
            problem = "means something else" if here or name in self.hidden else "is not defined"
            hint = f"make `{name}` a parameter of `{function.name}`"
            raise CalcError(
                f"`{function.name}` uses `{name}`{place}, and `{name}` {problem} here",
                hint if here or name in self.hidden else f"import `{name}` too, or {hint}",
            )
