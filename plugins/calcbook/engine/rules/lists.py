"""Evaluates lists and ranges, and the taking of their elements and of a table's members."""

from typing import TYPE_CHECKING

import numpy as np

from calcbook.engine import fields, places, vectors
from calcbook.engine.domain import DomainError, for_all
from calcbook.engine.doubts import counts
from calcbook.engine.frame import Frame
from calcbook.engine.kinds import as_truth
from calcbook.engine.rules import leaves
from calcbook.engine.values import Quantity, Truth, Value
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.unit import NO_UNIT

if TYPE_CHECKING:
    from calcbook.engine.evaluator import Evaluator


def evaluate_vector(evaluator: "Evaluator", node: tree.Vector, frame: Frame) -> Value:
    with for_all():
        listed = vectors.stack([evaluator.evaluate(item, frame) for item in node.items])
        return listed if node.unit is NO_UNIT else leaves.as_taken(vectors.with_unit(listed, node.unit), frame)


def evaluate_range(evaluator: "Evaluator", node: tree.Range, frame: Frame) -> Value:
    first, last = evaluator.quantity(node.first, frame), evaluator.quantity(node.last, frame)
    evaluator.doubt(counts.of_range(node), node.span)
    return vectors.spanned(first, last, evaluator.quantity(node.step, frame) if node.step else None)


def evaluate_index(evaluator: "Evaluator", node: tree.Index, frame: Frame) -> Value:
    def subscript(index: Expr) -> vectors.Subscript:
        if not isinstance(index, tree.Slice):
            return evaluator.evaluate(index, frame)
        first, last = (None if end is None else evaluator.evaluate(end, frame) for end in (index.first, index.last))
        return first, last

    def subscripts_of(target: Value) -> list[vectors.Subscript]:
        subscripts = [subscript(index) for index in node.indexes]
        if isinstance(first := subscripts[0], Quantity) and first.counted:
            evaluator.doubt(places.vet_index(target, first.counted), node.span)
        return subscripts

    whole = frame.find(node.target.name) if isinstance(node.target, tree.Name) else None
    with for_all():
        if whole is None or whole.gaps is None:
            target = evaluator.evaluate(node.target, frame)
            return vectors.index(target, subscripts_of(target))
        subscripts = subscripts_of(whole.value)
        if np.any(as_truth(vectors.index(Truth.bare(whole.gaps), subscripts)).holds):
            raise DomainError(whole.fault)
        frame.values[id(node.target)] = whole.value
        return vectors.index(whole.value, subscripts)


def evaluate_field(evaluator: "Evaluator", node: tree.Field, frame: Frame) -> Value:
    return fields.value_of(evaluator.evaluate(node.target, frame), node.name)
