"""Decides what takes the place of each item of a page: a fence, a live value, a link, LaTeX, a picture or a listing."""

import re
from collections.abc import Sequence
from typing import assert_never

from calcbook.diagnostics import CalcError, Diagnostic, Source
from calcbook.document.blocks import Display, PageBreak, Part, Phrase, Sheet
from calcbook.document.figures import picture_figure
from calcbook.document.inlines import ProseMaths, Value
from calcbook.document.records import blocks_of, messages_of
from calcbook.document.view import View
from calcbook.document.words import styled
from calcbook.notation.latex import from_latex
from calcbook.notation.text import value_text
from calcbook.project.entries import line_mark
from calcbook.records import model
from calcbook.records.calc import Placed
from calcbook.records.sheet import BlockedError
from calcbook.syntax import document as doc

NOTHING = Phrase(())
_FIRST_WORD = re.compile(r"[^ \t\n]*")


def part_of(placed: Placed, view: View, page: doc.Document) -> Part:
    """Returns what an item shows, or else what is wrong with it."""
    item, records = placed
    if isinstance(item, doc.Fence):  # Each of its statements fails on its own.
        return _sound(item, records, view, page)
    if failures := [record for record in records if isinstance(record, model.Failure)]:
        return _faulty(item, [fault for failure in failures for fault in failure.diagnostics], page.source)
    if not records and isinstance(item, doc.LiveValue | doc.Picture | doc.Section | doc.TableCaption):
        return _faulty(item, [], page.source)  # It lies within an `if` that could not run.
    try:
        return _sound(item, records, view, page)
    except CalcError as fault:
        fault.span = item.span
        return _faulty(item, [page.source.diagnose(fault)], page.source)
    except BlockedError:
        return _faulty(item, [], page.source)


def listing_part(kind: str, view: View) -> Part:
    body = view.lookups.listing(kind)
    return Sheet(body) if body else NOTHING


def _sound(item: doc.Item, records: Sequence[model.Record], view: View, page: doc.Document) -> Part:
    match item:
        case doc.Fence() | doc.TableCaption():
            return Sheet(blocks_of(records, view))
        case doc.LiveValue():
            (value,) = records
            assert isinstance(value, model.Equation)
            return Phrase((_live_value(value),))
        case doc.Link():
            return Phrase((view.lookups.link(item.calc, item.target, item.span.start),))
        case doc.Latex():
            node = from_latex(item.latex, item.display)
            return Display(node, view.width) if item.display else Phrase((ProseMaths(node),))
        case doc.Picture():
            (picture,) = records
            assert isinstance(picture, model.Picture)
            return picture_figure(picture, view)
        case doc.Listing():
            return listing_part(item.kind, view)
        case doc.PageBreak():
            return PageBreak()
        case doc.Section():
            return _section_number(item, records[0].heading.number, page)
        case doc.Image() | doc.ImageReference() | doc.Comment():
            return NOTHING  # These are Markdown's to print.
        case doc.Unreadable():
            raise item.fault
        case _:
            assert_never(item)


def _live_value(record: model.Equation) -> Value:
    again = f" ({value_text(record.also)})" if record.also else ""
    return Value(value_text(record.working.result) + again, line_mark(record.heading.line))


def _section_number(item: doc.Section, number: str, page: doc.Document) -> Phrase:
    """Returns a section's number, if the page is a calc and the author has not typed it."""
    typed = _FIRST_WORD.match(page.source.text, item.span.start)
    if not page.is_calc or (typed and typed[0].rstrip(".)") == number):
        return NOTHING
    return Phrase((styled("section", number),))


def _faulty(item: doc.Item, faults: Sequence[Diagnostic], source: Source) -> Part:
    if isinstance(item, doc.Section):  # Its heading stays one. What stopped the calc is shown where it happened.
        return NOTHING
    if isinstance(item, doc.OwnLines) or "\n" in source.text[item.span.start : item.span.end]:
        return Sheet(messages_of(faults))
    reason = "; ".join(fault.message for fault in faults) or "it rests on a line with an error"
    return Phrase((styled("fault", styled("code", source.quote(item.span).strip("`")), f" {reason}"),))
