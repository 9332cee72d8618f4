"""Writes a SymPy expression as a syntax tree of the language."""

from decimal import Decimal
from typing import Any

import sympy

from calcbook.diagnostics import CalcError
from calcbook.engine.symbolic.into_sympy import Translation, sympy_functions
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.dimension import Exponent
from calcbook.units.unit import NO_UNIT, Unit, unit_of

_LONGEST_DECIMAL = 12


class Writer:
    def __init__(self, translation: Translation) -> None:
        self.meanings = translation.meanings
        self.names = {function: name for name, function, _ in sympy_functions()}
        self.prefers_decimals = translation.has_decimals

    def of(self, form: Any) -> Expr:
        meaning = self.meanings.get(form)
        if isinstance(meaning, Expr):
            return meaning
        if form is sympy.pi:
            return tree.Name("pi")
        if form is sympy.E:
            return tree.Call("exp", (tree.Number("1"),), "builtin")
        if form.is_Add:
            return self._sum(form)
        if meaning is not None or form.is_Rational or form.is_Mul or form.is_Pow:
            return self._product(form)
        if isinstance(form, sympy.Piecewise):
            cases = [(value, condition) for value, condition in form.args if value is not sympy.nan]
            return tree.Piecewise(tuple(tree.Branch(self.of(value), self._condition(when)) for value, when in cases))
        if form.func in self.names:
            return tree.Call(self.names[form.func], tuple(map(self.of, form.args)), "builtin")
        if form.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo):
            raise CalcError("this has no finite closed form", "is there a division by zero?")
        if form is sympy.I:
            raise CalcError("this closed form is complex")
        raise CalcError("this has no closed form in the language's functions", "`integral` and `root` work numerically")

    def _sum(self, form: Any) -> Expr:
        terms = form.as_ordered_terms()
        terms.insert(0, terms.pop(next((at for at, each in enumerate(terms) if not _is_negative(each)), 0)))
        rest = [self.of(-term if _is_negative(term) else term) for term in terms[1:]]
        return tree.Sum((self.of(terms[0]), *rest), tuple("-" if _is_negative(term) else "+" for term in terms[1:]))

    def _product(self, form: Any) -> Expr:
        size, rest = form.as_coeff_Mul(rational=True)
        above: list[Expr] = []
        below: list[Expr] = []
        units: dict[str, Exponent] = {}
        for factor in () if rest == 1 else rest.as_ordered_factors():
            base, exponent = factor.args if factor.is_Pow else (factor, sympy.Integer(1))
            meaning = self.meanings.get(base)
            if isinstance(meaning, Unit) and exponent.is_Integer:
                for name, power in meaning.factors:
                    units[name] = units.get(name, 0) + power * int(exponent)
            else:
                is_below = _is_negative(exponent)
                (below if is_below else above).append(self._power(base, -exponent if is_below else exponent))
        upper = unit_of((name, power) for name, power in units.items() if power > 0)
        lower = unit_of((name, -power) for name, power in units.items() if power < 0)
        if upper is not NO_UNIT:
            upper, lower = unit_of(units.items()), NO_UNIT
        top, bottom = self._digits(abs(size))
        if top != "1" or upper is not NO_UNIT or not above:
            above.insert(0, tree.Number(top, upper))
        if bottom != "1" or lower is not NO_UNIT:
            below.insert(0, tree.Number(bottom, lower))
        if size < 0:
            above[0] = tree.Negate(above[0])
        signs = ["*"] * (len(above) - 1)
        if not below:
            return _chained(above, signs)
        divisor = _chained(below, ["*"] * (len(below) - 1))
        return _chained([*above, divisor], [*signs, "/"])

    def _digits(self, size: Any) -> tuple[str, str]:
        """A ratio stays one, unless the author wrote decimals and it is exactly one."""
        if max(size.p, size.q).bit_length() > 1000:
            raise CalcError("overflow: a number in this closed form is too large")
        decimal = Decimal(size.p) / Decimal(size.q)
        if self.prefers_decimals and len(decimal.as_tuple().digits) <= _LONGEST_DECIMAL:
            return f"{decimal:f}", "1"
        return str(size.p), str(size.q)

    def _power(self, base: Any, exponent: Any) -> Expr:
        if exponent == 1:
            return self.of(base)
        if exponent == sympy.S.Half:
            return tree.Call("sqrt", (self.of(base),), "builtin")
        return tree.Power(self.of(base), self.of(exponent))

    def _condition(self, form: Any) -> Expr | None:
        if form is sympy.true:
            return None
        if form.is_Relational:
            return tree.Compare((self.of(form.lhs), self.of(form.rhs)), (form.rel_op,))
        parts = tuple(part for each in form.args if (part := self._condition(each)) is not None)
        if isinstance(form, sympy.Not):
            return tree.Not(parts[0])
        if not isinstance(form, sympy.And | sympy.Or):
            raise CalcError("this has no closed form in the language's conditions")
        return tree.Logic(parts, ("and" if isinstance(form, sympy.And) else "or",) * (len(parts) - 1))


def _is_negative(form: Any) -> bool:
    return bool(form.as_coeff_Mul()[0].is_negative)


def _chained(factors: list[Expr], signs: list[str]) -> Expr:
    return tree.Product(tuple(factors), tuple(signs)) if signs else factors[0]
