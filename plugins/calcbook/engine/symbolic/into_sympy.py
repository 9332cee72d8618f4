"""Builds a SymPy expression from a syntax tree, node by node. No text is ever handed to SymPy's parser."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, assert_never

import sympy

from calcbook.diagnostics import CalcError
from calcbook.engine.functions import BUILTINS, builtin_of
from calcbook.engine.functions.forms import SymPyFormula, SymPyFunction
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.unit import NO_UNIT, Unit

RELATIONS = {"<": sympy.Lt, "<=": sympy.Le, ">": sympy.Gt, ">=": sympy.Ge, "==": sympy.Eq, "!=": sympy.Ne}
_HIGHEST_POWER = 100
_WIDEST_NUMBER = 4_000  # In bits.


class Translation:
    """A unit becomes a positive symbol. What SymPy cannot see into becomes a symbol too, if `variable` is not in it."""

    def __init__(self, variable: str, *, has_pi: bool) -> None:
        self.variable, self.has_pi = variable, has_pi
        self.meanings: dict[Any, Expr | Unit] = {}
        self.has_decimals = False
        self._symbols: dict[Expr | Unit, Any] = {}

    def symbol(self, meaning: Expr | Unit) -> Any:
        if meaning not in self._symbols:
            name = meaning.name if isinstance(meaning, tree.Name) else f"~{len(self._symbols):04}"
            made = sympy.Symbol(name, positive=True) if isinstance(meaning, Unit) else sympy.Symbol(name, real=True)
            self._symbols[meaning], self.meanings[made] = made, meaning
        return self._symbols[meaning]

    def of(self, node: Expr) -> Any:
        match node:
            case tree.Number(digits, unit) if not unit.offset:
                size = sympy.Rational(*_ratio(digits))
                self.has_decimals |= not size.is_integer
                return size if unit is NO_UNIT else size * self.symbol(unit)
            case tree.Negate(tree.Number(_, unit)) if unit.offset:
                return self.symbol(node)
            case tree.Name(name):
                return sympy.pi if name == "pi" and self.has_pi else self.symbol(node)
            case tree.Group(inner):
                return self.of(inner)
            case tree.Negate(operand):
                return -self.of(operand)
            case tree.Sum(operands, operators):
                signed = zip(("+", *operators), map(self.of, operands), strict=True)
                return sympy.Add(*[term if sign == "+" else -term for sign, term in signed])
            case tree.Product(operands, operators) if "@" not in operators:
                signed = zip(("*", *operators), map(self.of, operands), strict=True)
                return sympy.Mul(*[factor if sign == "*" else 1 / factor for sign, factor in signed])
            case tree.Power(base, exponent):
                return self._power(self.of(base), self.of(exponent))
            case tree.Call():
                return self._call(node)
            case tree.Piecewise(branches) if self._varies(node):
                cases = [(self.of(each.value), self._condition(each.condition)) for each in branches]
                return sympy.Piecewise(*cases)
            case tree.Number() | tree.Product() | tree.Piecewise() | tree.Branch():
                return self._opaque(node)
            case tree.Drawing() | tree.String() | tree.Word() | tree.Vector() | tree.Range() | tree.Loop():
                return self._opaque(node)
            case tree.Index() | tree.Slice() | tree.Field() | tree.Compare() | tree.Logic() | tree.Not() | tree.Box():
                return self._opaque(node)
            case _:
                assert_never(node)

    def _call(self, node: tree.Call) -> Any:
        builtin, count = builtin_of(node), len(node.arguments)
        if builtin is None or not (builtin.takes(count) and builtin.is_elementwise(count)):
            return self._opaque(node)
        match form := builtin.sympy:
            case SymPyFunction():
                return getattr(sympy, form.name)(*map(self.of, node.arguments))
            case SymPyFormula():
                return form.build(sympy, *map(self.of, node.arguments))
            case None:
                return self._opaque(node)
            case _:
                assert_never(form)

    def _opaque(self, node: Expr) -> Any:
        """Returns the symbol for a part that SymPy cannot see into."""
        if self._varies(node):
            what = f"`{node.name}`" if isinstance(node, tree.Call) else "a list, an index, a loop or a comparison"
            raise CalcError(f"symbolic work cannot follow `{self.variable}` through {what}")
        return self.symbol(node)

    def _varies(self, node: Expr) -> bool:
        return any(isinstance(use, tree.Name) and use.name == self.variable for use in tree.free_names(node))

    def _power(self, base: Any, exponent: Any) -> Any:
        numbers = [max(abs(each.p), each.q) for each in base.atoms(sympy.Rational)]
        power = max((abs(each) for each in exponent.atoms(sympy.Rational)), default=1)
        if power > _HIGHEST_POWER or max(numbers, default=1).bit_length() * power > _WIDEST_NUMBER:
            raise CalcError(f"a power in symbolic work is past the limit of {_HIGHEST_POWER}, or its result too large")
        return base**exponent

    def _condition(self, node: Expr | None) -> Any:
        match node:
            case None:
                return sympy.true
            case tree.Group(inner):
                return self._condition(inner)
            case tree.Not(operand):
                return sympy.Not(self._condition(operand))
            case tree.Logic(operands, operators):
                return (sympy.And if operators[0] == "and" else sympy.Or)(*map(self._condition, operands))
            case tree.Compare(operands, operators):
                sides = list(map(self.of, operands))
                return sympy.And(*[RELATIONS[sign](*sides[at : at + 2]) for at, sign in enumerate(operators)])
        raise CalcError("in symbolic work, a condition is written out as a comparison")


def _ratio(digits: str) -> tuple[int, int]:
    return Decimal(digits).as_integer_ratio() if float(digits) else (0, 1)


def sympy_functions() -> Iterator[tuple[str, Any, SymPyFunction]]:
    """Yields the name of each built-in function that is one of SymPy's, with that function and its description."""
    for name, builtin in BUILTINS.items():
        if isinstance(builtin.sympy, SymPyFunction):
            yield name, getattr(sympy, builtin.sympy.name), builtin.sympy
