"""All that the rest of a project needs to know of a calc, as plain data: for links, registers, traces and diffs."""

from collections.abc import Iterator
from typing import NamedTuple

from msgspec import Struct

from calcbook.diagnostics import CalcError, Diagnostic, Span
from calcbook.engine.origins import Origin
from calcbook.notation.latex import from_latex, split_latex
from calcbook.notation.text import value_text
from calcbook.outside.programs import PROGRAM
from calcbook.project.entries import Entry, Judged, PlacedPassage, Unjudged
from calcbook.project.judged import unjudged
from calcbook.project.listing import Lister
from calcbook.project.results import results_text
from calcbook.records import model
from calcbook.records.calc import Absence, Calc
from calcbook.syntax import document as doc
from calcbook.syntax.statements import walk
from calcbook.syntax.titles import plain_title


class Pointer(NamedTuple):
    """A link, or an image, whose path is its `target`."""

    is_image: bool
    calc: str
    target: str
    start: int
    end: int


class Summary(Struct, frozen=True):
    """A calc as plain data, which the cache can keep.

    `results` is the calc's part of results.json, as text, if that is wanted.
    `diagnostics` are those that its own text accounts for.
    `title` is without Markdown, and may hold LaTeX between dollars.
    """

    id: str
    title: str
    is_calc: bool
    imports: tuple[str, ...]
    entries: tuple[Entry, ...]
    checks: tuple[Judged, ...]
    not_applicable: tuple[Unjudged, ...]
    targets: dict[str, tuple[Origin, ...]]
    broken: frozenset[str]
    absent: dict[str, Absence]
    pointers: tuple[Pointer, ...]
    passages: tuple[PlacedPassage, ...]
    diagnostics: tuple[Diagnostic, ...]
    files: dict[str, str]
    results: str

    @property
    def full_title(self) -> str:
        """`0403 Base shear`."""
        return _with_id(self.title, self.id, is_calc=self.is_calc)

    @property
    def has_code(self) -> bool:
        """Whether Python or a program ran for it, in any template too. Those may read what `files` does not have."""
        return any(name.startswith(PROGRAM) or name.lower().endswith(".py") for name in self.files)


def _with_id(title: str, calc_id: str, *, is_calc: bool) -> str:
    if not is_calc or title.lower().split()[:1] == [calc_id.lower()] or title.startswith(f"{calc_id}:"):
        return title or calc_id
    return f"{calc_id} {title}".strip()


def typed_full_title(document: doc.Document) -> str | None:
    """Returns a page's full title from its text alone, or None if the title may hold a live value."""
    if "`" in document.title:
        return None
    return _with_id(_plain_title(document, {}), document.id, is_calc=document.is_calc)


def summarise(calc: Calc, imports: tuple[str, ...], *, with_results: bool = True) -> Summary:
    document, lister = calc.document, Lister()
    lister.add_calc(calc)
    placed = calc.placed
    links = [Pointer(False, item.calc, item.target, *item.span) for item, _ in placed if isinstance(item, doc.Link)]
    images = [each for each, _ in placed if isinstance(each, doc.Picture | doc.Image)]
    doubts = [document.source.diagnose(doubt, "warning") for doubt in document.doubts]
    return Summary(
        id=calc.id,
        title=_title(calc),
        is_calc=document.is_calc,
        imports=imports,
        entries=tuple(lister.entries),
        checks=tuple(lister.checks),
        not_applicable=tuple(map(unjudged, calc.not_applicable)),
        targets=dict(calc.targets),
        broken=calc.broken,
        absent=dict(calc.absent),
        pointers=(*links, *(Pointer(True, "", each.path, *each.span) for each in images)),
        passages=tuple(lister.passages),
        diagnostics=(*calc.diagnostics, *map(document.source.diagnose, _latex_faults(document)), *doubts),
        files=dict(calc.files),
        results=results_text(calc) if with_results else "",
    )


def _title(calc: Calc) -> str:
    """Returns the calc's title without Markdown, and with its live values filled in."""
    document = calc.document
    values: dict[str, str] = {}
    for record in calc.records:
        item = document.items[record.statement.item]
        if isinstance(item, doc.LiveValue) and isinstance(record, model.Equation):
            values.setdefault(document.source.text[item.span.start : item.span.end], value_text(record.working.result))
    return _plain_title(document, values)


def _plain_title(document: doc.Document, values: dict[str, str]) -> str:
    return plain_title(document.title, values, is_heading=document.title != document.meta.get("title"))


def _latex_faults(document: doc.Document) -> Iterator[CalcError]:
    formulas = [(item.span, item.latex, item.display) for item in document.items if isinstance(item, doc.Latex)]
    texts = [(each.span, text) for each in walk(document.statements) for text in (each.description, each.reference)]
    for span, text in (pair for pair in texts if "$" in pair[1]):
        for latex in (stretch for stretch, is_latex in split_latex(text) if is_latex):
            start = max(span.start, document.source.text.find(latex, span.start))
            formulas.append((Span(start, start + len(latex)), latex, False))
    for span, latex, display in formulas:
        try:
            from_latex(latex, display)
        except CalcError as fault:
            fault.span = span
            yield fault
