"""Prints a lookup, a filter or an interpolation as an engineer cites one: what is taken, and in brackets from where."""

from collections.abc import Callable
from typing import NamedTuple, assert_never

from msgspec import Struct

from calcbook.engine.selections import condition_of, is_column_of, is_selection, table_of, work_of
from calcbook.notation.mathml import Node, fenced, joined, mo, row, space, token
from calcbook.notation.symbols import symbol
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.style import current_style

_GAP = space(0.3)
_STAND_ALONE = (tree.Name, tree.Field, tree.Index, tree.Vector, tree.Call)
# Prints a node, in which the names that are given stand for columns and not for the calc's own values.
Print = Callable[[Expr, frozenset[str]], Node]


class _Phrase(NamedTuple):
    """A `subject`, and `remarks` on it in the order in which they apply. One that `is_table` is known to have rows."""

    subject: Node
    remarks: tuple[Node, ...] = ()
    is_table: bool = False

    def then(self, *parts: str | Node) -> "_Phrase":
        return self._replace(remarks=(*self.remarks, _sentence(*parts)))


def selection(node: Expr, print_part: Print) -> Node:
    """Returns the MathML of a node that `is_selection`."""
    return _closed(_Phraser(print_part).phrase(node))


def _closed(phrase: _Phrase) -> Node:
    if not phrase.remarks:
        return phrase.subject
    return row(
        phrase.subject, _GAP, fenced(joined(phrase.remarks, mo(current_style().comma, lspace="0", rspace="0.3em")))
    )


def _sentence(*parts: str | Node) -> Node:
    """Returns words and maths in a row. A word that follows maths is an operator, before which a line may break."""
    nodes: list[Node] = []
    # MathML takes a row of texts with one operator for an operator itself, and puts the spaces around all of it.
    has_maths = not all(isinstance(part, str) or _is_text(part) for part in parts)
    for place, part in enumerate(parts, 1):
        if isinstance(part, Node):
            nodes.append(part)
            continue
        if nodes and not has_maths:
            part = f"\xa0{part}"
        elif nodes:
            first, _, part = part.partition(" ")
            nodes.append(mo(first, lspace="0.3em", rspace="0.3em"))
        if part:  # MathML trims an ordinary space from the end of a text.
            nodes.append(token("mtext", part if place == len(parts) else f"{part}\xa0"))
    return row(*nodes)


def _is_text(node: Node) -> bool:
    return all(map(_is_text, node.children)) if node.tag == "mrow" else node.tag in ("mtext", "mspace")


class _Phraser(Struct, frozen=True):
    print_part: Print

    def plain(self, node: Expr) -> Node:
        return self.print_part(tree.ungrouped(node), frozenset())

    def phrase(self, node: Expr) -> _Phrase:
        node = tree.ungrouped(node)
        if isinstance(node, tree.Field) and (is_selection(node) or isinstance(node.target, tree.Name)):
            table = self.phrase(node.target)
            return _Phrase(symbol(node.name), (_sentence("from", table.subject), *table.remarks))
        if isinstance(node, tree.Index) and is_selection(node):
            return self.part(node)
        if isinstance(node, tree.Call) and is_selection(node):
            return self.call(node)
        subject = self.plain(node) if isinstance(node, _STAND_ALONE) else fenced(self.plain(node))
        return _Phrase(subject, is_table=isinstance(node, tree.Name) and node.is_word)

    def part(self, node: tree.Index) -> _Phrase:
        target = tree.ungrouped(node.target)
        if (condition := condition_of(node)) is not None:
            whole = self.phrase(target)
            return whole.then("rows where" if whole.is_table else "where", self.condition(condition, table_of(target)))
        if node.indexes != (tree.Number("1"),):
            places = joined(map(self.plain, node.indexes), mo(current_style().comma))
            return self.phrase(target).then("number", places, "of these")
        if isinstance(target, tree.Index) and (condition := condition_of(target)) is not None:
            whole, words = self.phrase(target.target), self.condition(condition, table_of(target.target))
            return whole.then("first row where" if whole.is_table else "first where", words)
        whole = self.phrase(target)
        return whole.then("first row" if whole.is_table else "first of these")

    def call(self, node: tree.Call) -> _Phrase:
        work, (first, *rest) = work_of(node), node.arguments
        assert work is not None
        match work:
            case "lookup":
                table, key = self.phrase(first)._replace(is_table=True), self.plain(rest[0])
                if rest[1:]:
                    return table.then("row where", self.heading(rest[1]), "is", key)
                return table.then("row for", key)
            case "column":
                return self.phrase(first).then("column", self.plain(rest[0]))._replace(is_table=False)
            case "filled":
                return self.phrase(first).then(self.heading(rest[0]), "is filled")._replace(is_table=False)
            case "unique":
                return self.phrase(first).then("distinct values")
            case "sort" if rest:
                return self.phrase(first).then("in rising order of", self.within(rest[0], table_of(first)))
            case "sort":
                return self.phrase(first).then("in rising order")
            case "interp" | "interp, held":
                known, values = rest
                axis = self.within(known, _table_behind(values))
                phrase = self.phrase(values).then("interpolated against", axis, "at", self.plain(first))
                return phrase.then("ends held") if work == "interp, held" else phrase
            case "interp2" | "interp2, held":
                second, *axes, cells = rest
                against: list[str | Node] = ["interpolated at row"]
                if axes:
                    both = [part for axis in axes for part in ("and", self.plain(axis))][1:]
                    against = ["interpolated against", *both, "at"]
                joint = "and" if axes else "and column"
                phrase = self.phrase(cells).then(*against, self.plain(first), joint, self.plain(second))
                return (phrase.then("ends held") if work == "interp2, held" else phrase)._replace(is_table=False)
            case _:
                assert_never(work)

    def heading(self, node: Expr) -> Node:
        """Returns a column that is given by its heading: as that is typed, or as the value that holds it."""
        return token("mtext", node.text) if isinstance(node, tree.String) else _sentence("column", self.plain(node))

    def condition(self, node: Expr, table: Expr) -> Node:
        """Returns a filter's condition. It says "is" for an equals sign, which would pass for a step of the working."""
        return self.clause(node, table, _taken_names(node))

    def clause(self, node: Expr, table: Expr, taken: frozenset[str]) -> Node:
        inner = tree.ungrouped(node.operand) if isinstance(node, tree.Not) else node
        if isinstance(inner, tree.Call) and work_of(inner) == "filled" and inner.arguments[0] == table:
            return _sentence(self.heading(inner.arguments[1]), "is filled" if inner is node else "is not filled")
        if isinstance(node, tree.Group):
            return fenced(self.clause(node.inner, table, taken))
        if isinstance(node, tree.Logic):
            clauses = [self.clause(operand, table, taken) for operand in node.operands]
            return _sentence(*[part for clause in clauses for part in (node.operators[0], clause)][1:])
        if isinstance(node, tree.Compare) and node.operators in (("==",), ("!=",)):
            left, right = (self.within(side, table, taken) for side in node.operands)
            return _sentence(left, "is" if node.operators == ("==",) else "is not", right)
        return self.within(node, table, taken)

    def within(self, node: Expr, table: Expr, taken: frozenset[str] = frozenset()) -> Node:
        """Returns a formula with a table's columns under their own names, but for names that mean something else."""
        taken |= _taken_names(node)
        columns: set[str] = set()

        def shortened(part: Expr) -> Expr:
            if isinstance(part, tree.Field) and is_column_of(part, table) and part.name not in taken:
                columns.add(part.name)
                return tree.Name(part.name)
            return part if is_selection(part) else tree.map_children(part, shortened)

        short = shortened(node)
        return self.print_part(short, frozenset(columns))


def _taken_names(node: Expr) -> frozenset[str]:
    return frozenset(part.name for part in tree.walk(node) if isinstance(part, tree.Name | tree.Call))


def _table_behind(values: Expr) -> Expr:
    """Returns the table of a column, be it taken by its name or by its heading."""
    return values.arguments[0] if isinstance(values, tree.Call) and work_of(values) == "column" else table_of(values)
