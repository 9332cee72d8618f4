"""The printed forms of a fitted polynomial: on the line that fits it, and where a value is read from it."""

from collections.abc import Sequence

import numpy as np

from calcbook.engine import polynomials
from calcbook.engine.frame import Frame
from calcbook.engine.functions import builtin_of, callee_of, fits
from calcbook.engine.functions.sensitivity import digits_cancelled, digits_magnified
from calcbook.engine.values import Quantity, Value
from calcbook.records.model import Fit
from calcbook.records.working.literals import literal
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.digits import Precision, digits_apart


def fit_of(node: Expr, curve: Value, precision: Precision) -> Fit | None:
    """Returns what is printed of a fit, if this formula is the call that makes it."""
    call = tree.ungrouped(node)
    if not isinstance(call, tree.Call) or builtin_of(call) is not fits.POLYFIT:
        return None
    usual = Precision(precision.digits)
    sharper = usual.sharper(digits_magnified(polynomials.cancellation(curve)))
    values = {f"a_{k}": literal(each, sharper) for k, each in enumerate(polynomials.coefficients_of(curve))}
    least, greatest = polynomials.range_of(curve)
    apart = usual.sharper(digits_apart(least.magnitude, greatest.magnitude))
    count, share, error = (polynomials.member(curve, name) for name in ("n", "R2", "s_e"))
    assert count is not None
    return Fit(
        xs=call.arguments[0],
        ys=call.arguments[1],
        polynomial=_polynomial(curve, list(map(tree.Name, values)), tree.Name("x")),
        coefficients=values,
        count=round(count.magnitude),
        ends=(literal(least, apart), literal(greatest, apart)),
        r_squared=literal(share, usual.sharper(max(0, digits_apart(share.magnitude, 1) - 2))) if share else None,
        standard_error=literal(error, usual) if error else None,
    )


def _polynomial(curve: Value, coefficients: Sequence[Expr], x: Expr) -> Expr:
    origin = polynomials.member(curve, "x_0")
    base = x if origin is None else tree.Sum((x, literal(origin, Precision())), ("-",))
    powers = [base, *(tree.Power(base, tree.Number(str(k))) for k in range(2, len(coefficients)))]
    terms = [tree.Product(pair, ("*",)) for pair in zip(coefficients[1:], powers, strict=True)]
    return tree.Sum((coefficients[0], *terms), ("+",) * len(terms))


def fit_read_by(node: Expr, frame: Frame) -> Value | None:
    """Returns the fit from which a call has read a value, if it is such a call."""
    if not isinstance(node, tree.Call) or callee_of(node.name, frame.find(node.name)) not in fits.READINGS:
        return None
    return frame.value_of(node.arguments[0]) if frame.value_of(node) is not None else None


def written_out(curve: Value, x: Expr, precision: Precision) -> Expr:
    """Returns a fit's polynomial in numbers."""
    return _polynomial(curve, [literal(each, precision) for each in polynomials.coefficients_of(curve)], x)


def digits_lost_in(curve: Value, x: Value | None) -> int:
    """Returns the digits that are lost where a fit's terms are added up."""
    if not isinstance(x, Quantity):
        return 0
    terms = [np.asarray(term.magnitude) for term in polynomials.terms_at(curve, x)]
    return digits_cancelled(terms, sum(terms))
