"""All that the rest of a project needs to know of a calc, as plain data: for links, registers, traces and diffs."""

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

from msgspec import Struct

from calcbook.diagnostics import CalcError, Diagnostic, Span
from calcbook.engine.values import Origin
from calcbook.notation.latex import from_latex, split_latex
from calcbook.notation.text import value_text
from calcbook.project.entries import Entry, Judged
from calcbook.project.listing import Lister, short_digest
from calcbook.project.results import results_of
from calcbook.records import model
from calcbook.syntax import document as doc
from calcbook.syntax.statements import Subheading


class Pointer(NamedTuple):
    """A link, or an image, whose path is its `target`."""

    is_image: bool
    calc: str
    target: str
    start: int
    end: int


class Summary(Struct, frozen=True):
    """`results` is the calc's part of results.json, as text. `diagnostics` are those that its own text accounts for."""

    id: str
    title: str
    is_calc: bool
    imports: tuple[str, ...]
    entries: tuple[Entry, ...]
    checks: tuple[Judged, ...]
    targets: dict[str, tuple[Origin, ...]]
    broken: frozenset[str]
    pointers: tuple[Pointer, ...]
    paragraphs: tuple[str, ...]
    diagnostics: tuple[Diagnostic, ...]
    files: dict[str, str]
    results: str

    @property
    def full_title(self) -> str:
        """`0403 Base shear`."""
        title = re.sub(r"\*+(\S(?:.*?\S)?)\*+|`(.*?)`", lambda match: match[1] or match[2] or "", self.title)
        if not self.is_calc or title.lower().split()[:1] == [self.id.lower()] or title.startswith(f"{self.id}:"):
            return title or self.id
        return f"{self.id} {title}".strip()


def summarise(calc: model.Calc, imports: tuple[str, ...]) -> Summary:
    document, lister = calc.document, Lister()
    lister.add(calc.all_records(), "", "")
    links = [
        Pointer(False, each.calc, each.target, *each.span) for each in document.items if isinstance(each, doc.Link)
    ]
    images = [each for each in document.items if isinstance(each, doc.Picture | doc.Image)]
    subheadings = [
        (each.description, each.reference) for each in document.statements_and_steps if isinstance(each, Subheading)
    ]
    return Summary(
        calc.id,
        _title(calc),
        document.is_calc,
        imports,
        tuple(lister.entries),
        tuple(lister.checks),
        dict(calc.targets),
        calc.broken,
        (*links, *(Pointer(True, "", each.path, *each.span) for each in images)),
        (*(paragraph_digest(document, span) for span in document.paragraphs), *map(short_digest, subheadings)),
        (*calc.diagnostics, *map(document.source.diagnose, _latex_faults(document))),
        dict(calc.files),
        json.dumps(results_of(calc), ensure_ascii=False),
    )


def _title(calc: model.Calc) -> str:
    """With its live values filled in."""
    title, source = calc.document.title, calc.document.source
    for item, records in zip(calc.document.items, calc.records, strict=True) if "`" in title else ():
        if isinstance(item, doc.LiveValue) and isinstance(record := records[0], model.Equation):
            title = title.replace(source.text[item.span.start : item.span.end], value_text(record.working.result), 1)
    return title


def paragraph_digest(document: doc.Document, span: Span) -> str:
    """It stays the same when the paragraph is only wrapped anew."""
    return short_digest(document.source.quote(span))


def _latex_faults(document: doc.Document) -> Iterator[CalcError]:
    formulas = [(item.span, item.latex, item.display) for item in document.items if isinstance(item, doc.Latex)]
    texts = [(each.span, text) for each in document.statements_and_steps for text in (each.description, each.reference)]
    texts += [(item.span, item.caption) for item in document.items if isinstance(item, doc.Picture)]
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
