"""Runs conditions: that of a branch, that which ends an iteration, and `require`."""

from typing import Literal

from calcbook.diagnostics import CalcError
from calcbook.engine.conversion import describe
from calcbook.engine.shapes import size_of
from calcbook.engine.values import Truth
from calcbook.records import model
from calcbook.records.sheet import Sheet
from calcbook.records.statements.check import sides_of
from calcbook.records.trial import Exclusion
from calcbook.records.working.substitution import working
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.tree import Expr


def try_branch(sheet: Sheet, statement: st.Branch, options: Options) -> model.Condition:
    """Tries a branch's condition, and leaves its steps to the `if`."""
    if statement.condition is None:
        return model.Condition(sheet.heading(statement, options), "branch", None, holds=True)
    return _tried(sheet, statement, statement.condition, options, "branch")


def require(sheet: Sheet, statement: st.Requirement, options: Options) -> model.Condition:
    record = _tried(sheet, statement, statement.condition, options, "scope")
    if record.holds:
        return record
    needs = f"it needs `{quoted(sheet, statement.condition)}`{numbers_of(sheet, record)}"
    if sheet.trial and sheet.trial.exclude(Exclusion(record, f"{needs} ({statement.description})".removesuffix(" ()"))):
        return record
    sheet.is_out_of_scope = True
    about = f", which requires: {statement.description}" if statement.description else ""
    raise CalcError(f"this is outside the method's scope{about}", needs, span=statement.condition.span)


def _tried(
    sheet: Sheet, statement: st.Statement, condition: Expr, options: Options, role: Literal["branch", "scope"]
) -> model.Condition:
    computed = sheet.compute(condition)
    truth = computed.value
    if not isinstance(truth, Truth):
        hint = "compare it with something, as in `n > 0`"
        raise CalcError(f"a condition is true or false, and this is {describe(truth)}", hint, span=condition.span)
    if truth.shape:
        text = quoted(sheet, condition)
        raise CalcError(
            f"a condition is one truth value, and this is {size_of(truth.shape)}",
            f"write `any({text})` or `all({text})`",
            "for each element on its own, put it in a schedule, or write `a if condition else b`",
            span=condition.span,
        )
    if sheet.recorder:
        sheet.recorder.decision(sheet, condition, computed)
    steps = working(condition, computed, sides_of(sheet, statement, computed, options), options.precision, options)
    return model.Condition(sheet.heading(statement, options), role, steps, bool(truth.holds))


def quoted(sheet: Sheet, node: Expr) -> str:
    return " ".join(sheet.source.quote(node.span).split())


def numbers_of(sheet: Sheet, record: model.Condition) -> str:
    """Returns the end of a sentence about a condition, such as ", and here `e` is 0.55 m"; "" if it has no numbers."""
    if record.working is None:
        return ""
    written, result = (
        [part for part in tree.walk(form) if isinstance(part, tree.Compare)]
        for form in (record.working.symbolic, record.working.result)
    )
    if len(written) != len(result):
        return ""
    values = {
        quoted(sheet, side): text
        for comparison, numbers in zip(written, result, strict=True)
        for side, number in zip(comparison.operands, numbers.operands, strict=False)
        if not tree.is_literal(side) and (text := _spelt(number))
    }
    return ", and here " + " and ".join(f"`{side}` is {text}" for side, text in values.items()) if values else ""


def _spelt(value: Expr) -> str:
    match value:
        case tree.Number(digits, unit):
            return f"{digits} {unit}".strip()
        case tree.Negate(operand):
            return f"-{_spelt(operand)}"
        case tree.String(text):
            return f'"{text}"'
    return ""
