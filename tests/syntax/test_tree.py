"""What the rest of the code takes for granted of a node, and of structs that have an equality of their own."""

import pkgutil
from importlib import import_module

from msgspec import Struct
from msgspec.structs import replace

import calcbook
from calcbook.diagnostics import Span
from calcbook.notation.linear import linear
from calcbook.syntax import tree


def test_nodes_are_equal_wherever_they_stand():
    one, other = (tree.Group(tree.Name("a", span=Span(at, at + 1))) for at in (1, 5))
    assert (one == other, one != other, len({one, other})) == (True, False, 1)


def test_nodes_of_different_kinds_are_not_equal():
    assert tree.Name("a") != tree.Word("a") != tree.String("a") != tree.String("b")


def test_a_changed_copy_does_not_print_as_its_original():
    node = tree.Power(tree.Name("a"), tree.Number("2"))
    assert (linear(node), len(tree.walk(node))) == ("a^2", 3)
    changed = replace(node, base=tree.Negate(tree.Name("b")))
    assert (linear(changed), len(tree.walk(changed))) == ("(-b)^2", 4)


def test_a_struct_that_defines_equality_defines_its_opposite_too():
    """msgspec would compare by identity for `!=`."""
    names = [each.name for each in pkgutil.walk_packages(calcbook.__path__, "calcbook.") if "__main__" not in each.name]
    held = [each for name in names for each in vars(import_module(name)).values() if isinstance(each, type)]
    own = {each for each in held if issubclass(each, Struct) and each is not Struct and "__eq__" in vars(each)}
    assert any(issubclass(tree.Name, each) for each in own)
    assert [each for each in own if "__ne__" not in vars(each)] == []
