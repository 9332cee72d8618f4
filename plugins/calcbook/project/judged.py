"""Makes a check into a line of the register."""

from calcbook.notation.linear import linear
from calcbook.notation.text import row_label, row_labels
from calcbook.project.entries import Judged, Unjudged
from calcbook.records import model
from calcbook.records.places import NotApplicable
from calcbook.units.style import counted, current_style

_MOST_NAMED = 12


def _rows_text(check: model.Check) -> str:
    if not check.elements:
        return ""
    count, governing, failed = counted(len(check.elements)), row_label(check.governing), check.failed
    if check.is_partial and count == "1":
        text = f"in row {governing} alone"
    elif check.in_schedule:
        which = " to which it applies" if check.is_partial else ""
        text = f"of {count} {'row' if count == '1' else 'rows'}{which}, {governing} governs"
    else:
        text = f"element {governing} of {count} governs"
    if len(failed) <= 1:
        return text
    named = row_labels(failed) if len(failed) <= _MOST_NAMED else f"{counted(len(failed))} of them"
    return f"{text}; {current_style().ng} in {named}"


def judged(check: model.Check, context: str, line: int, chosen: str = "") -> Judged:
    """Returns a check's line of the register. It stands at this `line` of its calc's file.

    `chosen` is the candidate that it was made for, if any.
    """
    heading = check.heading
    return Judged(
        key=heading.key,
        anchor=heading.anchor,
        number=heading.number,
        description=heading.description or linear(check.working.symbolic),
        reference=heading.reference,
        line=line,
        context=context,
        comparison=linear(check.working.result),
        passed=check.verdict.passed,
        utilisation=check.verdict.utilisation,
        expects_failure=heading.options.expect == "fail",
        as_expected=check.as_expected,
        rows="; ".join(filter(None, [chosen and f"for {chosen}", _rows_text(check)])),
        failed=", ".join(check.failed),
        failing=", ".join(label for label in check.labels if label in heading.options.failing),
    )


def unjudged(found: NotApplicable) -> Unjudged:
    check, branch = found.check, found.branch
    return Unjudged(
        description=check.description or (linear(check.formula) if check.formula else ""),
        reference=check.reference,
        line=found.line,
        context=": ".join(run.heading.description or f"By {run.calc}" for run in found.runs),
        reason=f"{linear(branch.condition)} {'holds' if branch.holds else 'does not hold'}",
    )
