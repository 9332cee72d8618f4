"""Numbers and results as they read in running text."""

from collections.abc import Iterable

from calcbook.notation.linear import drawn, linear
from calcbook.notation.symbols import unit_gap, unit_text
from calcbook.records.working.literals import NumberLabel
from calcbook.syntax import tree
from calcbook.units.digits import Precision, readable, round_digits
from calcbook.units.style import current_style
from calcbook.units.table import OwnName
from calcbook.units.unit import Factors, unit_of


def digits(text: str) -> str:
    return readable(text).replace("-", "−")


def definition_text(name: OwnName) -> str:
    """The size of a project's own unit, in built-in units."""
    size, factors = _built_in(((name, 1),))
    return value_text(tree.Number(round_digits(size, Precision(12)), unit_of(factors)))


def _built_in(factors: Factors) -> tuple[float, Factors]:
    size = 1.0
    known: Factors = ()
    for name, power in factors:
        if isinstance(name, OwnName):
            its_size, its_factors = _built_in(name.base)
            size *= (name.size * its_size) ** float(power)
            known += tuple((each, own * power) for each, own in its_factors)
        else:
            known += ((name, power),)
    return size, known


def row_label(label: str) -> str:
    return label.replace(".", current_style().decimal) if isinstance(label, NumberLabel) else label


def row_labels(labels: Iterable[str]) -> str:
    return f"{current_style().comma} ".join(map(row_label, labels))


def value_text(node: tree.Expr) -> str:
    """A result as it reads within a sentence."""
    match node:
        case tree.Negate(operand):
            return "−" + value_text(operand)
        case tree.Number(number, unit):
            return digits(number) + unit_gap(unit) + unit_text(unit)
        case tree.Drawing():
            return drawn(node, "′″").replace(" ", "\xa0")
        case tree.String(text):
            return text
        case tree.Vector(items, unit):
            texts = [f"[{value_text(item)}]" if isinstance(item, tree.Vector) else value_text(item) for item in items]
            has_commas = current_style().comma == ";" or any("," in text for text in texts)
            return ("; " if has_commas else ", ").join(texts) + unit_gap(unit) + unit_text(unit)
    return linear(node)
