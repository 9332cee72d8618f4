"""Builds running text: descriptions, references, captions and verdicts."""

from collections.abc import Iterable

from calcbook.diagnostics import CalcError
from calcbook.document.inlines import Badge, Gauge, Inline, Inlines, Maths, Style, Styled
from calcbook.engine.origins import Origin
from calcbook.notation.latex import from_latex, split_latex
from calcbook.notation.mathml import Node
from calcbook.notation.symbols import symbol
from calcbook.records import model

_DISPLAY_STYLE = (("displaystyle", "true"),)


def styled(style: Style, *content: Inline) -> Styled:
    return Styled(style, content)


def maths(*nodes: Node, display: bool = False) -> Maths:
    """Returns maths in one piece. With `display`, its fractions are at full size."""
    return Maths(Node("math", nodes, "", _DISPLAY_STYLE if display else ()))


def joined(separator: str, texts: Iterable[Inlines]) -> Inlines:
    """Returns those of the texts that are not empty, with a separator between them."""
    content: list[Inline] = []
    for text in filter(None, texts):
        content += (separator, *text) if content else text
    return tuple(content)


def described(text: str) -> Inlines:
    """Returns a description, a title or a caption, which may have LaTeX between dollars."""
    if "$" not in text:
        return (text,) if text else ()
    return tuple(_latex(stretch) if is_latex else stretch for stretch, is_latex in split_latex(text) if stretch)


def _latex(latex: str) -> Inline:
    try:
        return maths(from_latex(latex, False))
    except CalcError:
        return styled("faulty code", latex)


def cited(heading: model.Heading) -> Inlines:
    """Returns the reference that follows a description, if there is one."""
    return (" ", Styled("reference", described(heading.reference))) if heading.reference else ()


def label_of(heading: model.Heading) -> str:
    """Returns what a numbered record is called, such as `Table 2.1`, in words that stay on one line."""
    return heading.title.replace(" ", "\xa0")


def caption_of(heading: model.Heading) -> Inlines:
    return (styled("label", label_of(heading)), " ", *described(heading.description), *cited(heading))


def origin_label(origin: Origin, *, is_foreign: bool) -> Inlines:
    """Returns `Eq. 2.1`, or an input's symbol, after its calc's id when that is another."""
    name: Inline = "this value"
    if origin.title:
        name = origin.title.replace(" ", "\xa0")
    elif origin.name:
        name = maths(symbol(origin.name))
    return (f"{origin.calc}\xa0", name) if is_foreign else (name,)


def shortened(text: str, longest: int) -> str:
    """Cuts long text between words, since part of a number reads as another."""
    return text if len(text) <= longest else text[:longest].rpartition(" ")[0] + " …"


def badge_of(verdict: model.Verdict) -> Badge:
    return Badge(verdict.word, verdict.passed)


def gauge_of(verdict: model.Verdict) -> Gauge:
    percent = None if verdict.utilisation is None else round(min(verdict.utilisation, 1) * 100)
    return Gauge(verdict.utilisation_text, percent, badge_of(verdict))
