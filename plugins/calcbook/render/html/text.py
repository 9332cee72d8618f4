"""Words and numbers in running text. Whatever a user typed is escaped here, so text stays text."""

import re
from html import escape

from calcbook.diagnostics import CalcError
from calcbook.engine.values import Origin
from calcbook.notation.latex import from_latex, split_latex
from calcbook.notation.symbols import symbol
from calcbook.render.html.maths import math
from calcbook.render.html.medium import Medium
from calcbook.render.html.spelling import spelled

_CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\ufdd0-\ufdef]")  # Markdown's placeholders, and ours, are made of these.
_SPECIAL = re.compile(f"[&<>\"'{_CONTROLS.pattern[1:]}")


def plain(text: str) -> str:
    return escape(_CONTROLS.sub("", text)) if _SPECIAL.search(text) else text


def words(text: str) -> str:
    """A description or a caption: text, with LaTeX between dollars."""
    if "$" not in text:
        return plain(text)
    return "".join(_latex(stretch) if is_latex else plain(stretch) for stretch, is_latex in split_latex(text))


def bare(text: str) -> str:
    """A title where no maths can be set: in a browser's tab, a bookmark or a diagram. It is not yet escaped."""
    try:
        parts = [spelled(from_latex(each, False)) if is_latex else each for each, is_latex in split_latex(text)]
    except CalcError:
        return text
    return "".join(parts)


def _latex(latex: str) -> str:
    try:
        return math(from_latex(latex, False))
    except CalcError:
        return f'<code class="cb-faulty">{plain(latex)}</code>'


def calc_link(medium: Medium, calc: str) -> str:
    return medium.link(words(medium.ask("title", calc)), calc)


def origin_label(origin: Origin, *, is_foreign: bool) -> str:
    """`Eq. 2.1`, or an input's symbol, after its calc's id when that is another."""
    name = origin.title.replace(" ", "\xa0") or (math(symbol(origin.name)) if origin.name else "this value")
    return f"{plain(origin.calc)}\xa0{name}" if is_foreign else name


def origin_link(medium: Medium, origin: Origin) -> str:
    return medium.link(origin_label(origin, is_foreign=origin.calc != medium.calc), origin.calc, origin.anchor)


def classes(always: str, **wanted: bool) -> str:
    """`classes("cb-data", grid=True, across=False)` is `cb-data cb-grid`."""
    return " ".join([always, *(f"cb-{name}" for name, is_wanted in wanted.items() if is_wanted)])
