"""The check register, as HTML."""

from collections.abc import Sequence
from itertools import groupby

from calcbook.diagnostics import errors_in
from calcbook.project.register import RegisterLine, register_lines, tally, worst_first
from calcbook.render.html.equations import gauge
from calcbook.render.html.page_context import PageContext, regional
from calcbook.render.html.text import plain, words
from calcbook.units.style import current_style

_HIGHEST = 5
_SHORT = 10  # So few checks are taken in at a glance, and need no list of the worst.
_KEY = "Utilisation is the share of its limit that a check uses. {ng} means that the check is not met."
_EXPECTED = " An expected {ng} is a stated finding."


@regional
def register(view: PageContext) -> str:
    project = view.project
    pages = project.calc_paths()
    lines = register_lines(project, pages)
    ranked = worst_first(lines)
    html = f"<p>{tally(lines)}{_worst(ranked[0], view) if 1 < len(lines) <= _SHORT else ''}</p>"
    if lines:
        key = _KEY + _EXPECTED if any(each.remark for each in lines) else _KEY
        html += f'<p class="cb-note">{plain(key.format(ng=current_style().ng))}</p>'
    if faulty := [
        page for page in pages if errors_in(project.summary(page).diagnostics) or project.summary(page).broken
    ]:
        names = ", ".join(map(view.titled, faulty))
        html += f'<p class="cb-alarm">Incomplete: errors keep checks from running in {names}.</p>'
    if len(lines) > _SHORT:
        html += _governing(ranked, view) + '<div class="cb-subheading">Every check, by calc</div>'
    by_calc = groupby(lines, lambda each: each.page)
    rows = "".join(_group(view.titled(page), view) + _rows(list(each), view) for page, each in by_calc)
    return f'<div class="cb-sheet">{html}{_table(rows, view) if rows else ""}</div>'


def _governing(ranked: Sequence[RegisterLine], view: PageContext) -> str:
    failing = [each for each in ranked if not each.check.passed or not each.check.as_expected]
    passing = [each for each in ranked[len(failing) :] if each.check.utilisation is not None][:_HIGHEST]
    groups = [
        ("Checks that fail, or are not as expected", failing),
        ("Highest utilisation of those that pass", passing),
    ]
    rows = "".join(_group(title, view) + _rows(each, view, with_calc=True) for title, each in groups if each)
    return f'<div class="cb-subheading">Governing checks</div>{_table(rows, view)}' if rows else ""


def _worst(line: RegisterLine, view: PageContext) -> str:
    verdict = line.check.verdict
    link = view.link(plain(line.name), line.page, line.check.anchor)
    outcome = plain(f"{verdict.utilisation_text} {verdict.word}").removesuffix(".")
    return f" The worst is {link} {words(line.check.description)}: {outcome}."


def _table(rows: str, view: PageContext) -> str:
    head = '<th class="cb-which">Check</th><th></th><th class="cb-cited">Reference</th>'
    head += '<th class="cb-verdict">Utilisation</th>' + '<th class="cb-folio-cell">Page</th>' * view.is_print
    table = f'<table class="cb-register"><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table>'
    return f'<div class="cb-scroll">{table}</div>'


def _group(title: str, view: PageContext) -> str:
    return f'<tr class="cb-group"><th colspan="{4 + view.is_print}">{title}</th></tr>'


def _rows(lines: Sequence[RegisterLine], view: PageContext, *, with_calc: bool = False) -> str:
    return "".join(_row(line, view, with_calc) for line in lines)


def _row(line: RegisterLine, view: PageContext, with_calc: bool) -> str:
    check = line.check
    number = plain(line.name) if with_calc else f"({check.number or 'not printed'})"
    description, verdict = words(check.description), gauge(check.verdict)
    if about := "; ".join(filter(None, [words(check.context), plain(check.rows)])):
        description += f' <span class="cb-note">{about}</span>'
    if line.remark:
        verdict += f' <span class="{"cb-note" if check.as_expected else "cb-alarm"}">{line.remark}</span>'
    return (
        f'<tr class="cb-is-{"ok" if check.passed else "ng"}">'
        f'<td class="cb-which">{view.link(number, line.page, check.anchor)}</td><td>{description}</td>'
        f'<td class="cb-reference">{words(check.reference)}</td>'
        f'<td class="cb-verdict">{verdict}</td>{view.folio(line.page, check.anchor)}</tr>'
    )
