"""The HTML of equations, formulas and checks."""

import re
from collections.abc import Mapping, Sequence
from html import escape

from calcbook.diagnostics import plural
from calcbook.engine.values import Routine, Value, is_named_by_word, size_of
from calcbook.notation.abridging import GAPS
from calcbook.notation.brackets import bracketed
from calcbook.notation.linear import linear
from calcbook.notation.mathml import Node, token, width
from calcbook.notation.printer import numeric, symbolic
from calcbook.notation.symbols import name_as, symbol
from calcbook.notation.text import row_label, row_labels, value_text
from calcbook.records import model
from calcbook.render.html.maths import EQUALS, IMPLIES, chain, flowing, math, strong
from calcbook.render.html.medium import Medium
from calcbook.render.html.text import origin_link, plain, words
from calcbook.syntax.tree import Expr, ungrouped
from calcbook.units.style import STANDARD, counted, current_style

_VERDICT_WIDTH = 10.0
_LETTER = 0.55
_NOTE_INDENT = 3.0
_LISTED_ELEMENTS = 24
_SHORT_MEMBER = 9.0


def anchor_of(heading: model.Heading) -> str:
    return f' id="{escape(heading.anchor)}"' if heading.anchor else ""


def name_of(name: str, value: Value) -> Node:
    return name_as(name, is_named_by_word(value))


def framed(heading: model.Heading, body: str, medium: Medium, kind: str = "cb-equation") -> str:
    """The description on the left, the reference and number on the right, and the body below."""
    tags = f'<span class="cb-reference">{words(heading.reference)}</span> ' if heading.reference else ""
    if medium.is_print and heading.number and _fit_one_line(heading, medium):
        # Two plain lines, one over the other, cost WeasyPrint a third of what a row of two cells does.
        head = words(heading.description)
        head = f'<span class="cb-description">{head}</span>' if head and kind == "cb-opening" else head
        head += f'<div class="cb-{"over" if head.strip() else "alone"}">{tags}\u2002({heading.number})</div>'
        return f'<div class="{kind}"{anchor_of(heading)}>{head}{body}</div>'
    if heading.number:
        tags += medium.link(f"({heading.number})", medium.calc, heading.anchor, "cb-number")
    tags = f'<span class="cb-tags">{tags}</span>' if tags else ""
    head = f'<div class="cb-head"><span class="cb-description">{words(heading.description)}</span>{tags}</div>'
    known_as = anchor_of(heading) or f' data-key="@{heading.line}"'
    return f'<div class="{kind}"{known_as}>{head if heading.description or tags else ""}{body}</div>'


def _fit_one_line(heading: model.Heading, medium: Medium) -> bool:
    """Reckoned with room to spare: a capital, or a letter of another script, as a whole em."""
    text = f"{heading.description}{heading.reference}({heading.number})"
    wide = sum(each.isupper() or each in "mw%@" or not each.isascii() for each in text)
    return "$" not in text and 0.58 * len(text) + 0.42 * wide < medium.width


def _distinct(symbols: Sequence[Expr], numbers: Sequence[Expr | None], result: Expr) -> list[Node]:
    """The forms in order, less each that repeats the one before it. The result is always there."""
    forms = [(each, symbolic) for each in symbols] + [(each, numeric) for each in numbers if each is not None]
    shapes = [bracketed(ungrouped(each)) for each in (*[form for form, _ in forms], result)]
    kept = [
        printer(ungrouped(form))
        for at, (form, printer) in enumerate(forms)
        if shapes[at] not in (*shapes[:at], shapes[-1])
    ]
    return [*kept, strong(numeric(result))]


def note(html: str) -> str:
    return f'<div class="cb-note">{html}</div>'


def _decision(decision: model.Decision, medium: Medium) -> str:
    answer = value_text(decision.holds).replace("true", "yes").replace("false", "no")
    condition = flowing(symbolic(decision.condition), medium, _NOTE_INDENT)
    numbers = flowing(numeric(decision.evaluated), medium, _NOTE_INDENT)
    return note(f"Is {condition}? <b>{answer.capitalize()}</b>: {numbers}")


def _calls(working: model.Working, medium: Medium) -> str:
    lines = []
    for call in working.calls:
        forms = _distinct([], [call.substituted, call.expanded], call.result)
        lines.append(f'<div class="cb-where">{chain(forms[0], forms[1:], medium, taken=_NOTE_INDENT)}</div>')
        lines += [_decision(each, medium) for each in call.decisions]
    return note("where") + "".join(lines) if lines else ""


def replaced_text(replaced: model.Replaced, medium: Medium) -> str:
    origin = replaced.origin
    what = "the earlier definition" if replaced.value is None else plain(value_text(replaced.value))
    if not origin.anchor:
        return f"Replaces {what}."
    if origin.title or origin.calc != medium.calc:
        return f"Replaces {what} of {origin_link(medium, origin)}."
    return f"Replaces {medium.link(what, medium.calc, origin.anchor)}."


def _routines(routines: Mapping[str, Routine]) -> str:
    return "".join(
        note(
            f"{plain(name)} is a Python function in <code>{plain(each.file)}</code>"
            + (f": {plain(each.summary)}" if each.summary else ".")
        )
        for name, each in routines.items()
    )


def _members(record: model.Equation, symbols: Sequence[Expr], numbers: Sequence[Expr | None], medium: Medium) -> str:
    """A row or a record: where it came from, and then each value in it."""
    forms = _distinct(symbols, numbers, record.working.result)[:-1]
    left = token("mtext", record.name) if record.name else symbolic(record.working.symbolic)
    body = chain(left, forms or [numeric(record.working.result)], medium)
    pairs = [(symbol(name), numeric(value)) for name, value in record.members.items()]
    if all(width(value) < _SHORT_MEMBER for _, value in pairs):
        listed = " ".join(f'<span class="cb-member">{math(name, EQUALS, value)}</span>' for name, value in pairs)
        return f'{body}<div class="cb-members">{listed}</div>'
    lines = [chain(name, [strong(value)], medium, taken=_NOTE_INDENT) for name, value in pairs]
    return body + "".join(f'<div class="cb-where">{line}</div>' for line in lines)


def equation(record: model.Equation, medium: Medium) -> str:
    working, show = record.working, record.heading.options.show
    left = name_of(record.name, record.value) if record.name else symbolic(working.symbolic)
    symbols = [working.taken] if record.name and show != "result" else []
    numbers = [working.substituted, working.expanded] if show == "all" else []
    if not record.name and linear(working.substituted) == linear(working.symbolic):
        numbers = numbers[1:]
    decisions = "".join(_decision(each, medium) for each in working.decisions) if show == "all" else ""
    if working.closed and working.closed == working.taken:
        symbols = [working.symbolic] * len(symbols) + [working.closed] * (show != "result")
    forms = _distinct(symbols, numbers, working.result) + ([numeric(record.also)] if record.also else [])
    whole = [working.symbolic, *filter(None, [working.closed])]
    if record.members:
        body = _members(record, symbols, numbers[:1], medium)
        body += note(f"Not used in this calc: {plural(record.omitted, 'other column')}.") if record.omitted else ""
    elif symbols and working.taken != whole[-1]:
        body = chain(left, list(map(symbolic, whole)), medium) + decisions + chain(left, forms, medium)
    else:
        body = chain(left, forms, medium) + decisions
    if record.value.shape and any(f">{gap}<" in body for gap in GAPS):
        body += note(f"Abridged from {size_of(record.value.shape)}.")
    body += _routines(working.routines)
    body += _calls(working, medium) if show == "all" else ""
    body += note(replaced_text(record.replaces, medium)) if record.replaces else ""
    return framed(record.heading, body, medium)


def formula(record: model.Formula, medium: Medium) -> str:
    first, *rest = map(symbolic, record.sides)
    body = chain(first, rest, medium) if rest else chain(None, [first], medium)
    body += _routines(record.routines)
    return framed(
        record.heading, body + (note(replaced_text(record.replaces, medium)) if record.replaces else ""), medium
    )


def _state(verdict: model.Verdict) -> str:
    return "ok" if verdict.passed else "ng"


def badge(verdict: model.Verdict) -> str:
    style, sized = current_style(), ""
    if (style.ok, style.ng) != (STANDARD.ok, STANDARD.ng):  # One width for both keeps a column of utilisations in line.
        ems = max(sum(0.7 if each.isupper() else 0.5 for each in word) for word in (style.ok, style.ng))
        sized = f' style="display:inline-block;min-width:{ems:.1f}em;text-align:center;line-height:1.25"'
    return f'<span class="cb-badge cb-{_state(verdict)}"{sized}>{verdict.word}</span>'


def gauge(verdict: model.Verdict) -> str:
    """The utilisation, its bar and the verdict."""
    if verdict.utilisation is None:
        return badge(verdict)
    bar = f'<span class="cb-bar"><span style="width:{min(verdict.utilisation, 1):.0%}"></span></span>'
    return f'<span class="cb-used" title="Utilisation">{verdict.utilisation_text}</span> {bar} {badge(verdict)}'


def check(record: model.Check, medium: Medium) -> str:
    printed = record.worked or record
    working, show = printed.working, record.heading.options.show
    symbols = [working.symbolic, *filter(None, [working.closed])] if show != "result" else []
    numbers = [working.substituted, working.expanded] if show == "all" else []
    if _outline(working.substituted) == _outline(working.result):
        numbers = numbers[1:]
    forms = _distinct(symbols, numbers, working.result) + ([numeric(printed.also)] if printed.also else [])
    maths = chain(None, forms, medium, IMPLIES, _VERDICT_WIDTH + _LETTER * (current_style().longest_word - 2))
    verdict = f'<div class="cb-verdict">{gauge(printed.verdict)}</div>'
    body = f'<div class="cb-judged"><div class="cb-claim">{maths}</div>{verdict}</div>'
    if show == "all":
        body += "".join(_decision(each, medium) for each in working.decisions) + _calls(working, medium)
    body += _routines(working.routines)
    if record.elements:
        body += note(_rows(record) if record.in_schedule else _elements(record))
    if record.heading.options.expect == "fail":
        body += note(_expectation(record))
    return framed(record.heading, body, medium, f"cb-equation cb-check cb-is-{_state(record.verdict)}")


def _outline(node: Expr) -> str:
    """A comparison without its digits and relations. Where that is all its numbers add, the result says it."""
    return re.sub(r"(?<![\w^])[\d.,](?:[\d.,]|[’\xa0]\d)*|[<>=!]", "", linear(node))


def _expectation(record: model.Check) -> str:
    labels, ng = {each: each for each in record.labels}, current_style().ng
    named = plain(row_labels(labels.get(each, each) for each in record.heading.options.failing))
    if record.as_expected:
        return f"These {ng} are expected findings." if len(record.failed) > 1 else f"This {ng} is an expected finding."
    return f"<b>{ng} was expected {f'in {named} alone' if named else 'here'}.</b>"


def _rows(record: model.Check) -> str:
    count, failed = len(record.elements), record.failed
    style = current_style()
    text = f"Row {plain(row_label(record.governing))} governs"
    text += f", at {record.verdict.utilisation_text}." if record.worked and record.verdict.utilisation_text else "."
    if not failed and count == 1:
        return text
    if not failed:
        every = "Both" if count == 2 else f"All {counted(count)}"
        return f"{text} {every} rows are {style.ok.removesuffix('.')}."
    listed = f": {plain(row_labels(failed))}" if len(failed) <= _LISTED_ELEMENTS else ""
    return f"{text} <b>{style.ng} in {counted(len(failed))} of {counted(count)} rows{listed}.</b>"


def _elements(record: model.Check) -> str:
    text = f"Element {record.governing} of {counted(len(record.elements))} governs."
    if len(record.elements) > _LISTED_ELEMENTS:
        failed = sum(not each.passed for each in record.elements)
        if not failed:
            return text
        return f"{text} {counted(failed)} {'is' if failed == 1 else 'are'} {current_style().ng.removesuffix('.')}."
    each = [f"{one.utilisation_text}\xa0{one.word}".strip() for one in record.elements]
    return f"{text} In order: {f'{current_style().comma} '.join(each).removesuffix('.')}."
