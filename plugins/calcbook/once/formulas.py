"""Translates a formula that SymPy only typeset. Its names need no values, and none is a unit."""

import ast
import re

from calcbook.diagnostics import CalcError
from calcbook.engine.functions import BUILTINS
from calcbook.once import terms
from calcbook.once.terms import Level, Term

_SAME = "sqrt cbrt abs sign exp ln sin cos tan cot sinh cosh tanh asin acos atan atan2 floor min max sum diff erfinv"
_FUNCTIONS = {name: name for name in _SAME.split()}
_FUNCTIONS |= {"Abs": "abs", "Min": "min", "Max": "max", "ceiling": "ceil", "Derivative": "diff", "Mod": "mod"}
_FUNCTIONS |= {name: name for name in ("hypot", "mod", "prod")}
_LOOPS = {"Sum": "sum", "summation": "sum", "Product": "prod", "Integral": "integral", "integrate": "integral"}


def shown(source: str) -> str:
    """What follows `show`. Unlike Python, SymPy reads `^` as a power."""
    sides = re.split(r"(?<![<>=!])=(?!=)", source.replace("^", "**"))
    return " = ".join(_term(*terms.parsed(side)).text for side in sides)


def _term(node: ast.expr, source: str) -> Term:
    def term(part: ast.expr) -> Term:
        return _term(part, source)

    match node:
        case ast.Constant():
            return terms.constant(node, source)
        case ast.Name(name):
            base, _, raised = name.partition("__")
            symbol = Term(terms.checked_name(base))
            if not raised:
                return symbol
            return terms.infix(symbol, "^", Term(raised if raised.isdigit() else terms.checked_name(raised)))
        case ast.UnaryOp(ast.USub(), operand):
            return terms.negated(term(operand))
        case ast.BinOp(left, operator, right) if type(operator) in terms.OPERATORS:
            return terms.infix(term(left), terms.OPERATORS[type(operator)], term(right))
        case ast.Compare(first, operators, others):
            return terms.compared([term(each) for each in (first, *others)], operators)
        case ast.Call(ast.Name(name), [body, ast.Tuple([ast.Name(variable), first, last])], []) if name in _LOOPS:
            ends = f"{term(first).at(Level.SUM)} .. {term(last).at(Level.SUM)}"
            return Term(f"{_LOOPS[name]}({term(body).text} for {terms.checked_name(variable)} = {ends})")
        case ast.Call(ast.Name("Eq"), [left, right], []):
            return terms.compared([term(left), term(right)], [ast.Eq()])
        case ast.Call(ast.Name("Rational"), [top, bottom], []):
            return terms.infix(term(top), "/", term(bottom))
        case ast.Call(ast.Name("log"), [value], []):
            return terms.called("ln", term(value))
        case ast.Call(ast.Name(name), arguments, []) if name in _FUNCTIONS or name not in (*BUILTINS, *_LOOPS):
            return terms.called(_FUNCTIONS.get(name) or terms.checked_name(name), *map(term, arguments))
    raise CalcError(f"`{ast.unparse(node)}` has no counterpart in a calc")
