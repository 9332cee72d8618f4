"""Finds text that has one meaning in the language, but is often written with another in mind."""

from collections.abc import Iterator

from calcbook.diagnostics import CalcError, Source
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr


def doubts(node: Expr, source: Source) -> Iterator[CalcError]:
    """Warnings for what has one meaning in the language, but is often written with another in mind."""
    for part in tree.walk(node):
        if type(part) is tree.Product:
            for factor in part.operands:
                factor = factor.operand if type(factor) is tree.Negate else factor
                if type(factor) is tree.Number and factor.raised:
                    base, power = source.quote(factor.span._replace(end=factor.words[0].span.end)), factor.unit.factors
                    yield CalcError(
                        f"the power in `{source.quote(factor.span)}` raises the unit alone",
                        f"write `({base})^{power[0][1]}` if the number is raised too, else `({base}^{power[0][1]})`",
                        span=factor.span,
                    )
        elif type(part) is tree.Call and part.name == "round" and len(part.arguments) == 2:
            step = part.arguments[1]
            if isinstance(step, tree.Number) and not step.unit.factors and step.digits in ("1", "2", "3", "4"):
                yield CalcError(
                    f"this rounds to a multiple of {step.digits}, not to {step.digits} decimals",
                    f"write `{10 ** -int(step.digits):.{step.digits}f}` for decimals, else `{step.digits}.0`",
                    span=step.span,
                )
