"""Solves an equation for one name, and tells whether its form proves that there is no other solution."""

from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import sympy

from calcbook.diagnostics import CalcError
from calcbook.engine.symbolic.into_sympy import sympy_functions
from calcbook.engine.symbolic.trials import may_be_real

_NUMERICALLY = "`root` finds one within a range"


class Solution(NamedTuple):
    """Unless it `is_sole`, other solutions must be searched for once the equation's names have values."""

    form: Any
    is_sole: bool


def solve(difference: Any, variable: Any, sign: str, is_negative: Callable[[Any], bool]) -> Solution:
    """Returns the one value of `variable` that makes `difference` zero, and has the `sign` if one is given.

    `is_negative` tells whether a part of the solution is known to be below zero, with the values that its names have.
    """
    if not difference.has(variable):
        raise CalcError(f"`{variable}` is not in this equation")
    found = sympy.solve(difference, variable)
    solutions = [each for each in found if may_be_real(each)]
    is_one_to_one = _is_one_to_one(difference, variable, sign)
    if is_one_to_one:  # The others are the complex roots that go with an odd root.
        solutions = [each for each in solutions if not each.has(sympy.I)] or solutions
    are_all_kept = len(solutions) == len(found)
    if sign:
        solutions = [each for each in solutions if not _is_never(each if sign == ">" else -each)]
    # SymPy gives one period's solutions of a trigonometric equation, which would pass for all of them.
    if not solutions or any(each.has(variable) for each in difference.atoms(*_functions("periodic"))):
        problem = "more than one solution" if solutions else "no closed solution"
        raise CalcError(f"this equation has {problem} for `{variable}`", _NUMERICALLY)
    if len(solutions) > 1:
        hint = _NUMERICALLY if sign else f"for the positive one, write `{variable} > 0`"
        raise CalcError(f"this equation has {len(solutions)} solutions for `{variable}`", hint)
    numerator = sympy.numer(sympy.together(difference))
    is_polynomial = bool(numerator.is_polynomial(variable))
    if is_polynomial and _has_unsolved_factor(sympy.Poly(numerator, variable)):
        raise CalcError(f"this equation may have more solutions for `{variable}`, with no closed form", _NUMERICALLY)
    is_sole = (is_polynomial and are_all_kept) or is_one_to_one
    return Solution(_with_real_roots(solutions[0], is_negative), is_sole)


def _functions(shape: Literal["one to one", "periodic"]) -> tuple[Any, ...]:
    return tuple(function for _, function, form in sympy_functions() if form.shape == shape)


def _is_never(positive: Any) -> bool:
    """Whether it cannot be positive, whatever its names stand for. A square root that has a value is not negative."""
    roots = [each for each in positive.atoms(sympy.Pow) if each.exp.is_Rational and each.exp.q % 2 == 0]
    return bool(positive.xreplace({each: sympy.Dummy(positive=True) for each in roots}).is_nonpositive)


def _has_unsolved_factor(polynomial: Any) -> bool:
    """Whether SymPy has left out the roots of a factor, as it does those of a quintic with a name in it."""
    if polynomial.degree() < 5 or not polynomial.free_symbols_in_domain:
        return False
    return bool(sum(sympy.roots(polynomial).values()) < polynomial.degree())


def _is_one_to_one(formula: Any, variable: Any, sign: str) -> bool:
    """Whether the variable stands once in the formula, within steps that each take no value twice."""
    if formula == variable:
        return True
    inner = [part for part in formula.args if part.has(variable)]
    if len(inner) != 1:
        return False
    if formula.is_Pow and inner[0] == formula.base:
        may_be_even = not formula.exp.is_Rational or formula.exp.is_even
        if may_be_even and not (sign and formula.base == variable):
            return False
    elif not (formula.is_Add or formula.is_Mul or formula.is_Pow or isinstance(formula, _functions("one to one"))):
        return False
    return _is_one_to_one(inner[0], variable, sign)


def _with_real_roots(solution: Any, is_negative: Callable[[Any], bool]) -> Any:
    """Writes each odd root of a negative value as the real one, where SymPy means a complex one."""

    def is_complex(part: Any) -> bool:
        is_odd_root = part.is_Pow and part.exp.is_Rational and part.exp.q > 1 and part.exp.q % 2
        return bool(is_odd_root) and is_negative(part.base)

    return solution.replace(is_complex, lambda part: (-1) ** part.exp.p * (-part.base) ** part.exp)
