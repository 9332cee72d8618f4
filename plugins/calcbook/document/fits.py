"""The blocks of a fitted polynomial: its form, its coefficients, its data, and how well it fits."""

from calcbook.document.blocks import Block
from calcbook.document.forms import as_result, chain, formula
from calcbook.document.inlines import Inlines
from calcbook.document.steps import NOTE_INDENT, indented, note
from calcbook.document.view import View
from calcbook.document.words import maths
from calcbook.notation.printer import numeric, symbolic
from calcbook.notation.symbols import symbol
from calcbook.notation.text import value_text
from calcbook.records import model
from calcbook.syntax import tree
from calcbook.units.style import counted


def fit_blocks(name: str, fit: model.Fit, view: View) -> list[Block]:
    room = view.width - NOTE_INDENT
    left = symbolic(tree.Call(name, (tree.Name("x"),), "python"))
    coefficients = [
        indented(chain(symbol(key), [as_result(numeric(value))], view.width, taken=NOTE_INDENT))
        for key, value in fit.coefficients.items()
    ]
    least, greatest = map(value_text, fit.ends)
    data = note(
        "Least-squares fit of ",
        formula(symbolic(fit.ys), room),
        " against ",
        formula(symbolic(fit.xs), room),
        f": {counted(fit.count)} points, from {least} to {greatest}. ",
        *_goodness(fit),
    )
    return [chain(left, [symbolic(fit.polynomial)], view.width), *coefficients, data]


def _goodness(fit: model.Fit) -> Inlines:
    if fit.standard_error is None:
        return ("It passes through them all, so no point is left to test it.",)
    error = f"Standard error {value_text(fit.standard_error)}"
    if fit.r_squared is None:
        return (f"{error}.",)
    r_squared = tree.Compare((tree.Power(tree.Name("R"), tree.Number("2")), fit.r_squared), ("==",))
    return (f"{error}; ", maths(symbolic(r_squared)), ".")
