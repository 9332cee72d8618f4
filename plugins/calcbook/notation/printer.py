"""Prints a syntax tree as MathML, in the author's order."""

from collections.abc import Iterable
from typing import assert_never

from msgspec import Struct
from msgspec.structs import replace

from calcbook.engine.functions import builtin_of
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.functions.forms import (
    ByName,
    Derivative,
    Extremum,
    Fenced,
    FromTable,
    Integral,
    Notation,
    Radical,
    RootOf,
    Summation,
    Superscript,
    WrittenOut,
)
from calcbook.engine.selections import is_selection
from calcbook.notation.brackets import bracketed, is_compound
from calcbook.notation.linear import drawn
from calcbook.notation.mathml import FRACTION, Node, element, fenced, joined, mo, row, space, token
from calcbook.notation.selections import selection
from calcbook.notation.symbols import TIGHT, numeral, spelled, symbol, traced, upright, with_unit
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.style import current_style

ELEMENT_GAP = space(0.9)
_SIGNS = {"-": "−", "<=": "≤", ">=": "≥", "!=": "≠", "==": "="}
_MATRIX_PRODUCT = mo("\u2062", lspace="0.17em", rspace="0.17em")
_SLASH = mo("/", **TIGHT)


def symbolic(node: Expr) -> Node:
    """Returns a formula in symbols."""
    return _Printer(current_style().dot, tree.walk(node)).print(bracketed(node))


def in_line(node: Expr) -> Node:
    """Returns a formula without built-up fractions, for a label."""
    return _Printer(current_style().dot, in_script=True).print(bracketed(node))


def numeric(node: Expr) -> Node:
    """Returns a formula in numbers. Its product is × by default: on a photocopy, a dot passes for a decimal point."""
    return _Printer(current_style().times).print(bracketed(node))


def braced(box: tree.Box) -> Node:
    """Returns the equations of a system in symbols, one below another behind a brace."""
    printer = _Printer(current_style().dot, tree.walk(box), bound=frozenset(box.variables))
    lines = [[printer.print(bracketed(equation))] for equation in box.bodies]
    return element("mrow", mo("{"), _table(lines, "cb-cases")) if len(lines) > 1 else lines[0][0]


def word(text: str) -> Node:
    return mo(text, lspace="0.45em", rspace="0.45em")


def _full_size(node: Node) -> Node:
    return element("mrow", node, displaystyle="true") if node.traits & FRACTION else node


def _notation_of(node: Expr) -> Notation | None:
    """Returns how a call or a loop of a built-in function prints: by name, where its sign does not fit."""
    builtin = builtin_of(node)
    if builtin is None:
        return None
    return (
        builtin.notation if isinstance(node, tree.Loop | tree.Box) or _fits(builtin, tree.children(node)) else ByName()
    )


def _fits(builtin: Builtin, arguments: tuple[Expr, ...]) -> bool:
    """Whether the notation of a function has a place for each of these arguments."""
    has_variable = len(arguments) > 1 and builtin.takes(len(arguments)) and isinstance(arguments[1], tree.Name)
    match notation := builtin.notation:
        case ByName():
            return True
        case Radical() | Fenced() | Superscript() | Summation():
            return len(arguments) == 1
        case WrittenOut() | FromTable():
            return builtin.takes(len(arguments))
        case Derivative():
            return has_variable
        case Integral():
            return has_variable and notation.may_be_indefinite
        case RootOf() | Extremum():
            return False
        case _:
            assert_never(notation)


def _extremum_of(node: tree.Loop | tree.Box) -> str:
    """Returns the word under which the ranges of an extreme stand, or "" if the node is not of that form."""
    notation, box = _notation_of(node), tree.as_box(node)
    is_interval = all(isinstance(over, tree.Range) and over.step is None for over in box.ranges)
    return notation.spelling if isinstance(notation, Extremum) and is_interval and len(box.bodies) == 1 else ""


def _is_open_ended(node: Expr) -> bool:
    """Whether it prints as a big operator, whose reach to the right would take in what follows."""
    if isinstance(node, tree.Negate):
        return _is_open_ended(node.operand)
    notation = _notation_of(node)
    return isinstance(notation, Summation | Integral | Extremum) or (
        isinstance(notation, Derivative) and isinstance(node, tree.Call)
    )


def _superscript(mark: str) -> Node:
    if mark.isalpha():
        return upright(mark)
    return row(mo("−", **TIGHT), token("mn", mark[1:])) if mark.startswith("-") else token("mn", mark)


class _Printer(Struct, frozen=True):
    times: str
    parts: tuple[Expr, ...] = ()  # Of the whole formula.
    in_script: bool = False
    bound: frozenset[str] = frozenset()

    def print(self, node: Expr) -> Node:
        match node:
            case tree.Name():
                if node.is_word:
                    return spelled(node.name)
                return symbol(node.name) if node.name in self.bound else traced(node.name)
            case tree.Number():
                return with_unit(numeral(node.digits), node.unit)
            case tree.Product():
                return self.product(node)
            case tree.Power():
                return self.power(node.base, self.script(node.exponent))
            case tree.Group(inner):
                return fenced(self.print(inner))
            case tree.Sum() | tree.Compare() | tree.Logic():
                parts = [self.print(node.operands[0])]
                for sign, operand in zip(node.operators, node.operands[1:], strict=True):
                    parts += word(sign) if sign.isalpha() else mo(_SIGNS.get(sign, sign)), self.print(operand)
                return row(*parts)
            case tree.Call():
                return self.call(node)
            case tree.Drawing():
                return token("mtext", drawn(node, "′″"))
            case tree.Vector(items, unit):
                return with_unit(fenced(self.elements(items), "[]"), unit)
            case tree.String(text):
                return token("mtext", f"“{text}”")
            case tree.Word(text):
                return token("mtext", text)
            case tree.Negate(operand):
                return row(mo("−", **TIGHT), self.print(operand))
            case tree.Not(operand):
                return row(upright("not"), space(0.3), self.print(operand))
            case tree.Slice(first, last):
                ends = [[self.print(end)] if end else [] for end in (first, last)]
                return row(*ends[0], mo(":", lspace="0.1em", rspace="0.1em"), *ends[1])
            case tree.Index() | tree.Field() if is_selection(node):
                return selection(node, self.among_columns)
            case tree.Index():
                return self.index(node)
            case tree.Field(target, name):
                owner = spelled(target.name) if isinstance(target, tree.Name) else self.closed(target)
                return row(owner, mo(".", **TIGHT), symbol(name))
            case tree.Range(first, last, step):
                return row(
                    self.print(first), word("to"), self.print(last), *([word("by"), self.print(step)] if step else [])
                )
            case tree.Loop() | tree.Box() if spelling := _extremum_of(node):
                box = tree.as_box(node)
                return replace(self, bound=self.bound.union(box.variables)).extremum(spelling, box)
            case tree.Loop():
                return replace(self, bound=self.bound | {node.variable}).loop(node)
            case tree.Box():
                return replace(self, bound=self.bound.union(node.variables)).box(node)
            case tree.Piecewise(branches):
                return element("mrow", mo("{"), _table([self.branch(each) for each in branches], "cb-cases"))
            case tree.Branch():
                raise TypeError("a branch is printed as a row of its piecewise value")
            case _:
                assert_never(node)

    def bare(self, node: Expr) -> Node:
        """Prints a node without its outer brackets, where a bar, a root or a script does their work."""
        return self.print(tree.ungrouped(node))

    def among_columns(self, node: Expr, columns: frozenset[str]) -> Node:
        return replace(self, bound=self.bound | columns).print(node)

    def script(self, node: Expr) -> Node:
        return _Printer(self.times, self.parts, True, self.bound).bare(node)

    def closed(self, node: Expr) -> Node:
        return fenced(self.print(node)) if _is_open_ended(node) else self.print(node)

    def listed(self, nodes: Iterable[Expr]) -> Node:
        return joined(map(self.print, nodes), mo(current_style().comma))

    def elements(self, items: tuple[Expr, ...]) -> Node:
        rows = [item for item in items if isinstance(item, tree.Vector) and not is_compound(item)]
        if rows and len(rows) + sum(isinstance(item, tree.Word) for item in items) == len(items):
            dots = [token("mtext", "⋮")] * len(rows[0].items)
            cells = [list(map(self.print, item.items)) if isinstance(item, tree.Vector) else dots for item in items]
            return _table(cells, "cb-matrix")
        is_numbers = all(tree.is_literal(item) or isinstance(item, tree.Word) for item in items)
        style = current_style()
        between = [ELEMENT_GAP] if is_numbers and style.gaps_separate else [mo(style.comma), space(0.3)]
        return joined(map(self.print, items), *between)

    def branch(self, branch: tree.Branch) -> list[Node]:
        if branch.condition is None:
            return [self.print(branch.value), token("mtext", "otherwise")]
        return [self.print(branch.value), row(token("mtext", "if"), space(0.4), self.print(branch.condition))]

    def product(self, node: tree.Product) -> Node:
        """Puts each divisor under all the factors since the last fraction: `a*b/c*d` is ab over c, times d."""
        if self.in_script:
            return self.slashed(node)
        done: list[tuple[str, Node]] = []
        run = [("", node.operands[0])]
        for operator, operand in zip(node.operators, node.operands[1:], strict=True):
            if operator != "/":
                run.append((operator, operand))
                continue
            if not run:
                sign, above = done.pop()
            else:
                sign, above = run[0][0], self.bare(run[0][1]) if len(run) == 1 else self.factors(self.printed(run))
            done.append((sign, element("mfrac", _full_size(above), _full_size(self.bare(operand)))))
            run = []
        return self.factors(done + self.printed(run) if run else done)

    def printed(self, run: list[tuple[str, Expr]]) -> list[tuple[str, Node]]:
        return [
            (sign, self.closed(each) if at < len(run) else self.print(each)) for at, (sign, each) in enumerate(run, 1)
        ]

    def factors(self, factors: list[tuple[str, Node]]) -> Node:
        parts = [factors[0][1]]
        for sign, each in factors[1:]:
            parts += mo(self.times) if sign == "*" else _MATRIX_PRODUCT if sign == "@" else _SLASH, each
        return row(*parts)

    def slashed(self, node: tree.Product) -> Node:
        """Prints a product on one line: in a script, a built-up fraction would be too small to read."""
        factors = [("", self.closed(node.operands[0]))]
        for operator, operand in zip(node.operators, node.operands[1:], strict=True):
            if operator != "/" and factors[-1][0] == "/":
                factors = [("", fenced(self.factors(factors)))]
            shielded = operator == "/" and is_compound(operand)
            factors.append((operator, fenced(self.print(operand)) if shielded else self.closed(operand)))
        return self.factors(factors)

    def power(self, base: Expr, exponent: Node) -> Node:
        printed = self.closed(base)
        if printed.tag == "msub":
            return Node("msubsup", (*printed.children, exponent), "", printed.attributes)
        is_open = printed.tag in ("msup", "msubsup", "msqrt", "mroot") or is_selection(base)
        return element("msup", fenced(printed) if is_open else printed, exponent)

    def call(self, node: tree.Call) -> Node:
        match notation := _notation_of(node):
            case None:
                name = spelled(node.name) if node.callee == "python" else traced(node.name)
                return self.applied(name, node.arguments)
            case ByName():
                name = upright(notation.spelling or node.name)
                if notation.subscript:
                    name = element("msub", name, token("mn", notation.subscript))
                if notation.superscript:
                    name = element("msup", name, _superscript(notation.superscript))
                return self.applied(name, node.arguments)
            case RootOf() | Extremum():
                return self.applied(upright(node.name), node.arguments)
            case FromTable():
                return selection(node, self.among_columns)
            case Radical():
                if notation.degree:
                    return element("mroot", self.bare(node.arguments[0]), token("mn", notation.degree))
                return element("msqrt", self.bare(node.arguments[0]))
            case WrittenOut():
                return self.print(bracketed(notation.build(*node.arguments)))
            case Fenced():
                return fenced(self.bare(node.arguments[0]), notation.brackets)
            case Superscript():
                (base,) = node.arguments
                is_atom = isinstance(base, tree.Name | tree.Group) or (
                    isinstance(base, tree.Vector) and not is_compound(base)
                )
                return self.power(base if is_atom else tree.Group(base), _superscript(notation.mark))
            case Summation():
                return row(mo(notation.sign, largeop="false"), self.term(node.arguments[0]))
            case Integral():
                return self.integral(mo("∫"), node.arguments[0], self.print(node.arguments[1]))
            case Derivative():
                return self.derivative(*node.arguments)
            case _:
                assert_never(notation)

    def applied(self, name: Node, arguments: tuple[Expr, ...]) -> Node:
        return row(name, fenced(self.listed(arguments)) if arguments else row(mo("("), mo(")")))

    def derivative(self, formula: Expr, variable: Expr, order: Expr | None = None) -> Node:
        above, below = upright("d"), self.print(variable)
        if order:
            above, below = element("msup", above, self.script(order)), self.power(variable, self.script(order))
        is_atom = isinstance(formula, tree.Name | tree.Group) or (
            isinstance(formula, tree.Call) and not _is_open_ended(formula)
        )
        operand = self.print(formula) if is_atom else fenced(self.print(formula))
        return row(element("mfrac", above, row(upright("d"), below)), space(0.15), operand)

    def integral(self, sign: Node, formula: Expr, variable: Node) -> Node:
        return row(sign, self.summand(formula), space(0.2), upright("d"), variable)

    def summand(self, node: Expr) -> Node:
        is_loose = isinstance(node, tree.Sum | tree.Negate | tree.Range | tree.Piecewise)
        return fenced(self.print(node)) if is_loose else self.print(node)

    def term(self, node: Expr) -> Node:
        """Prints what follows a Σ. Nothing closes that, so a product is bracketed unless it is one fraction."""
        printed = self.summand(node)
        return fenced(printed) if isinstance(node, tree.Product) and printed.tag != "mfrac" else printed

    def index(self, node: tree.Index) -> Node:
        """Prints `w[i]` with a subscript, unless that could be taken for another name; `F[1]` keeps its brackets."""
        target = self.closed(node.target)
        letters = [each.name for each in node.indexes if isinstance(each, tree.Name) and len(each.name) == 1]
        if isinstance(node.target, tree.Name) and not node.target.is_word and len(letters) == len(node.indexes):
            merged = "_".join([node.target.name, *letters])
            if not any(isinstance(part, tree.Name) and part.name == merged for part in self.parts):
                return traced(node.target.name, merged)
        return row(target, fenced(self.listed(node.indexes), "[]"))

    def loop(self, node: tree.Loop) -> Node:
        variable, over, notation = symbol(node.variable), node.over, _notation_of(node)
        if isinstance(over, tree.Range) and over.step is None and isinstance(notation, Integral):
            sign = element("msubsup", mo("∫"), self.script(over.first), self.script(over.last))
            return self.integral(sign, node.body, variable)
        if isinstance(over, tree.Range) and over.step is None and isinstance(notation, RootOf):
            is_equation = isinstance(tree.ungrouped(node.body), tree.Compare)
            equation = self.print(node.body) if is_equation else row(self.print(node.body), mo("="), token("mn", "0"))
            within = row(variable, word("from"), self.print(over.first), word("to"), self.print(over.last))
            return row(upright(node.function), fenced(row(equation, mo(current_style().comma), space(0.6), within)))
        if not isinstance(notation, Summation):
            inner = row(self.print(node.body), word("for"), variable, mo("="), self.print(over))
            return row(upright(node.function), fenced(inner)) if node.function else fenced(inner, "[]")
        if isinstance(over, tree.Range) and over.step is None:
            start = row(variable, mo("=", **TIGHT), self.script(over.first))
            sign = element("munderover", mo(notation.sign), start, self.script(over.last))
        else:
            sign = element("munder", mo(notation.sign), row(variable, mo("∈", **TIGHT), self.script(over)))
        return row(sign, self.term(node.body))

    def extremum(self, spelling: str, node: tree.Box) -> Node:
        ranges = []
        for variable, over in zip(node.variables, node.ranges, strict=True):
            first, last = map(self.script, tree.children(over))
            at_most = mo("≤", lspace="0.15em", rspace="0.15em")
            ranges.append(row(first, at_most, symbol(variable), at_most, last))
        sign = element("munder", upright(spelling), joined(ranges, mo(current_style().comma), space(0.4)))
        (body,) = node.bodies
        is_closed = isinstance(body, tree.Name | tree.Group | tree.Call) and not _is_open_ended(body)
        return row(sign, space(0.2), self.print(body) if is_closed else fenced(self.print(body)))

    def box(self, node: tree.Box) -> Node:
        pairs = zip(node.variables, node.ranges, strict=True)
        ranged = [row(symbol(variable), mo("="), self.print(over)) for variable, over in pairs]
        inner = row(self.listed(node.bodies), word("for"), joined(ranged, mo(current_style().comma)))
        return row(upright(node.function), fenced(inner))


def _table(cells: list[list[Node]], kind: str) -> Node:
    rows = [element("mtr", *[element("mtd", cell) for cell in line]) for line in cells]
    return element("mtable", *rows, class_=kind, displaystyle="true")
