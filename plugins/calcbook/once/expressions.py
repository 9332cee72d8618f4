"""Translates a Python expression. What would mean anything else in a calc raises `CalcError`."""

import ast

from msgspec import Struct
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.once import functions, terms, units
from calcbook.once.indexes import Slice, indexed
from calcbook.once.operators import operate
from calcbook.once.reading import Reading
from calcbook.once.terms import Level, Term
from calcbook.once.units import Units

_CONSTANTS = {"pi": "pi", "e": "exp(1)"}


def translate(reading: Reading, source: str) -> Term:
    node, text = terms.parsed(source)
    return _Translator(reading, text).term(node)


def units_in(reading: Reading, source: str) -> Units:
    """The unit that a row of the format table names."""
    node, text = terms.parsed(source)
    return _Translator(reading, text).required_units(node)


class _Translator(Struct, frozen=True):
    reading: Reading
    source: str

    def term(self, node: ast.expr) -> Term:
        if (held := self.units(node)) is not None:
            return terms.measured(terms.whole(1), held, self.reading.scope)
        match node:
            case ast.Constant():
                return terms.constant(node, self.source)
            case ast.Name(name):
                return self.name(name)
            case ast.List(items) | ast.Tuple(items):
                return terms.listed([self.term(item) for item in items])
            case ast.UnaryOp(ast.Not(), operand):
                return Term(f"not {self.term(operand).at(Level.NOT)}", Level.NOT)
            case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, operand):
                if (term := self.term(operand)).lists:
                    raise CalcError("a Python list takes no sign")
                return terms.negated(term) if isinstance(sign, ast.USub) else term
            case ast.BinOp(_, ast.Mult() | ast.Div()):
                return self.product(node)
            case ast.BinOp(left, operator, right):
                return operate(self.reading, self.term(left), operator, self.term(right))
            case ast.Compare(first, operators, others):
                return terms.compared([self.term(each) for each in (first, *others)], operators)
            case ast.BoolOp(operator, operands):
                word, level = (" and ", Level.AND) if isinstance(operator, ast.And) else (" or ", Level.OR)
                return Term(word.join(self.term(each).at(Level.NOT) for each in operands), level)
            case ast.IfExp(condition, taken, other):
                return self.choice(self.term(condition), self.term(taken), self.term(other))
            case ast.ListComp(body, [ast.comprehension(ast.Name(name), over, [])]):
                return self.loop(body, name, self.term(over))
            case ast.Subscript(target, subscript):
                return self.subscript(target, subscript)
            case ast.Attribute(target, "T"):
                return functions.call(self.reading, "transpose", [self.term(target)])
            case ast.Call(function, arguments, []):
                return self.call(function, arguments)
        raise CalcError(f"`{ast.unparse(node)}` has no counterpart in a calc")

    def is_own(self, name: str) -> bool:
        return name in self.reading.scope.known or name in self.reading.scope.lost

    def name(self, name: str) -> Term:
        scope = self.reading.scope
        if name in scope.lost:
            raise CalcError(f"this needs `{name}`, {scope.lost[name]}")
        if name in scope.known:
            return self.without_unit(scope.known[name]) if self.reading.drops_units else scope.known[name]
        if name in _CONSTANTS:
            self.borrow(name, "constant")
            return Term(_CONSTANTS[name])
        elsewhere = f"; it may come from `{scope.unread[-1]}`" if scope.unread else ""
        raise CalcError(f"`{name}` is not defined above this line{elsewhere}")

    def borrow(self, name: str, kind: str) -> None:
        """Takes a name for one of on-c-e's own, and says so where the model may have meant something else."""
        scope, cautions = self.reading.scope, self.reading.cautions
        scope.borrowed.add(name)
        if name in scope.own:
            cautions.append(f"`{name}` is read as the {kind} here, though the model gives it a value of its own below")
        elif scope.unread and len(name) == 1:
            cautions.append(f"`{name}` is read as the {kind}, though `{scope.unread[-1]}` may give it another value")
        if name in units.CAUTIONS:
            cautions.append(units.CAUTIONS[name])

    def without_unit(self, term: Term) -> Term:
        if (number := self.reading.number_of(term)) is not None:
            return number
        unit = self.reading.scope.quantity(term).unit
        self.reading.cautions.append(
            f"a table of on-c-e drops units without converting. `{term.text}` is taken in {unit}, but on-c-e may have "
            "held it in another unit"
        )
        return replace(terms.infix(term, "/", Term(f"1 [{unit}]", Level.COMPOUND)), lists=term.lists)

    def units(self, node: ast.expr) -> Units | None:
        """The unit, if the expression is made of units alone."""
        match node:
            case ast.Name(name) if name in units.NAMES and not self.is_own(name):
                self.borrow(name, "unit")
                return ((name, 1),)
            case ast.BinOp(left, ast.Mult() | ast.Div() as operator, right):
                if (second := self.units(right)) and (first := self.units(left)):
                    return units.times(first, second, 1 if isinstance(operator, ast.Mult) else -1)
            case ast.BinOp(left, ast.Pow(), right):
                if (base := self.units(left)) and (power := self.term(right).integer):
                    return units.times((), base, power)
        return None

    def required_units(self, node: ast.expr) -> Units:
        if (held := self.units(node)) is None:
            raise CalcError(f"`{ast.unparse(node)}` is not a unit here")
        return held

    def product(self, node: ast.expr) -> Term:
        """A run of `*` and `/`, in which each literal takes the units that follow it."""
        factors: list[tuple[ast.operator, Term, Units]] = []
        chain: list[tuple[ast.operator, ast.expr]] = []
        while isinstance(node, ast.BinOp) and isinstance(node.op, ast.Mult | ast.Div):
            chain.append((node.op, node.right))
            node = node.left
        for operator, operand in [(ast.Mult(), node), *reversed(chain)]:
            held = self.units(operand)
            if held is None:
                term = self.term(operand)
                # `10*IN.asNumber()` is 10, and needs no `* 1`.
                factors += (
                    [] if factors and isinstance(operand, ast.Call) and term.integer == 1 else [(operator, term, ())]
                )
            elif factors and factors[-1][1].is_figure and isinstance(factors[-1][0], ast.Mult):
                before, figure, its = factors.pop()
                factors.append((before, figure, units.times(its, held, 1 if isinstance(operator, ast.Mult) else -1)))
            else:
                factors.append((operator, terms.whole(1), held))
        scope = self.reading.scope
        result, *others = (terms.measured(factor, held, scope) if held else factor for _, factor, held in factors)
        for (operator, _, _), term in zip(factors[1:], others, strict=True):
            result = operate(self.reading, result, operator, term)
        return result

    def choice(self, condition: Term, taken: Term, other: Term) -> Term:
        if taken.lists != other.lists:
            raise CalcError("one branch is a list and the other is not")
        text = f"{taken.at(Level.OR)} if {condition.at(Level.OR)} else {other.text}"
        return terms.alike(Term(text, Level.CHOICE, taken.lists), taken, other)

    def loop(self, body: ast.expr, name: str, over: Term) -> Term:
        if self.is_own(name):
            raise CalcError(f"under Python 2, this loop also changes the model's own `{name}`")
        scope = self.reading.scope.fork()
        scope.step_into(terms.checked_name(name), over)
        item = _Translator(replace(self.reading, scope=scope, varies=True), self.source).term(body)
        return terms.alike(Term(f"[{item.text} for {name} = {over.at(Level.RANGE)}]", lists=item.lists + 1), item)

    def subscript(self, target: ast.expr, subscript: ast.expr) -> Term:
        match target, subscript:
            case ast.Call(ast.Attribute(ast.Name("LA"), "eig"), [matrix], []), ast.Constant(0):
                return functions.eigenvalues(self.reading, self.term(matrix))
            case ast.Subscript(matrix, ast.Constant() | ast.Name() as row), _ if not isinstance(subscript, ast.Tuple):
                return indexed(self.reading, self.term(matrix), [self.term(row), self.place(subscript)])
        term = self.term(target)
        if isinstance(subscript, ast.Tuple) and term.lists:
            raise CalcError("a Python list takes one index at a time")
        places = subscript.elts if isinstance(subscript, ast.Tuple) else [subscript]
        return indexed(self.reading, term, [self.place(each) for each in places])

    def place(self, node: ast.expr) -> Term | Slice:
        if isinstance(node, ast.Slice):
            return Slice(*(self.term(each) if each else None for each in (node.lower, node.upper, node.step)))
        return self.term(node)

    def call(self, function: ast.expr, arguments: list[ast.expr]) -> Term:
        match function, arguments:
            case ast.Name(name), _ if self.is_own(name):
                raise CalcError(f"the model's own `{name}` hides the function of that name")
            case ast.Name("pow" | "power"), [base, exponent]:
                return self.term(ast.BinOp(base, ast.Pow(), exponent))
            case ast.Attribute(ast.Name("LA"), "eig"), _:
                raise CalcError(
                    "NumPy scales each eigenvector to a length of 1, with either sign, and `eigvecs` to a largest "
                    "element of +1, in ascending order of eigenvalue"
                )
            case ast.Attribute(target, "asUnit"), [unit]:
                return self.converted(self.term(target), unit)
            case ast.Attribute(target, "asNumber"), [] | [_]:
                term = self.converted(self.term(target), arguments[0]) if arguments else self.term(target)
                if (number := self.reading.number_of(term)) is None:
                    raise CalcError("`asNumber()` depends on the unit in which on-c-e held this value")
                return number
            case ast.Name() | ast.Attribute(ast.Name("LA")), _:
                return functions.call(self.reading, ast.unparse(function), [self.term(each) for each in arguments])
        raise CalcError(f"`{ast.unparse(function)}` has no counterpart in a calc")

    def converted(self, term: Term, unit: ast.expr) -> Term:
        held = self.required_units(unit)
        if self.reading.scope.quantity(term).dimension != units.measure(held)[1].dimension:
            raise CalcError(f"`{term.text}` cannot be converted to `{ast.unparse(unit)}`")
        return replace(term, held=held, is_whole=False, is_figure=False)
