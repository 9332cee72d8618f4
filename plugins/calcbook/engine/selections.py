"""Tells from its form alone that an expression takes something from a table or a list, for all that prints it."""

from calcbook.engine.functions import builtin_of
from calcbook.engine.functions.forms import FromTable, TableWork
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr


def work_of(node: Expr) -> TableWork | None:
    """Returns what a call of a built-in function does with a table, if it is one of those."""
    builtin = builtin_of(node)
    if not isinstance(node, tree.Call) or builtin is None or not builtin.takes(len(node.arguments)):
        return None
    return builtin.notation.work if isinstance(builtin.notation, FromTable) else None


def condition_of(node: Expr) -> Expr | None:
    """Returns the condition of a filter, such as `t[t.L > 6 m]`."""
    if not isinstance(node, tree.Index) or len(node.indexes) != 1:
        return None
    index = tree.ungrouped(node.indexes[0])
    return index if isinstance(index, tree.Compare | tree.Logic | tree.Not) or work_of(index) == "filled" else None


def is_selection(node: Expr) -> bool:
    """Whether a node is a filter or a call that works on a table, or takes a part of what one gives."""
    if isinstance(node, tree.Field | tree.Index):
        return condition_of(node) is not None or is_selection(tree.ungrouped(node.target))
    return work_of(node) is not None


def table_of(node: Expr) -> Expr:
    """Returns the table of a column, or else the node itself."""
    node = tree.ungrouped(node)
    return tree.ungrouped(node.target) if isinstance(node, tree.Field) else node


def is_column_of(node: Expr, table: Expr) -> bool:
    return isinstance(node, tree.Field) and tree.ungrouped(node.target) == table
