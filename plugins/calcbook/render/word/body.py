"""Writes the blocks of a page as pandoc's elements.

Pandoc has no way to say a paragraph's indent or a cell's rules. So tables are opened and closed in Word's own XML,
and a paragraph starts with its properties, which `with_properties` moves into place.
"""

import re
from collections.abc import Sequence
from itertools import accumulate
from typing import assert_never

from msgspec import Struct
from msgspec.structs import replace

from calcbook.document import blocks
from calcbook.document.forms import EQUALS
from calcbook.document.inlines import Inlines, Maths
from calcbook.document.words import maths
from calcbook.notation.mathml import element as maths_element
from calcbook.render.breaking import Line, chain_lines, formula_lines
from calcbook.render.packing import has_room_for_number, lines_of, number_width, opening_chain, stretches_of
from calcbook.render.paper import blocks as paper
from calcbook.render.paper.blocks import PageBlock, PageBlocks, Side
from calcbook.render.paper.grids import listing_grid, table_captions, table_grids
from calcbook.render.paper.images import diagram_image, figure_image
from calcbook.render.paper.runs import Anchor, Href, LineBreak, Run, Runs, Words, reference_runs, runs_of
from calcbook.render.word import markup
from calcbook.render.word.markup import cell_start, row_start, table_start, twips
from calcbook.render.word.measures import (
    MATHS_EM,
    GivenRow,
    column_widths,
    given_widths,
    maths_width,
    packed_widths,
    pad_width,
    text_width,
)
from calcbook.render.word.phrases import Element, Phrases, bar, element, raw
from calcbook.render.word.styles import CELL_MARGIN

_STYLES = {
    "subheading": "CalcSubheading",
    "note": "CalcNote",
    "scope": "CalcNote",
    "legend": "CalcNote",
    "source": "CalcSource",
    "caption": "TableCaption",
    "term": "CalcTerm",
    "entry": "Compact",
}
_INDENT, _LIST_INDENT = 18.0, 36.0
_BESIDE_VERDICT = 92.0  # For the utilisation, its bar and the margins.
_KEPT_WHOLE = 15  # A table of up to this many rows is not split between pages.


def with_properties(xml: str) -> str:
    """Puts each paragraph's own properties in the place of pandoc's."""

    def changed(paragraph: re.Match[str]) -> str:
        head, found, rest = paragraph[0].partition("<!--own ")
        if not found:
            return paragraph[0]
        own, _, rest = rest.partition("-->")
        before = re.sub(r"<w:pPr>.*?</w:pPr>", "", head.removeprefix("<w:p>"), flags=re.DOTALL)
        return f"<w:p><w:pPr>{own}</w:pPr>{before}{rest}"

    return re.sub(r"<w:p>.*?</w:p>", changed, xml, flags=re.DOTALL)


def _xml(text: str) -> Element:
    return element("RawBlock", ["openxml", text])


_GAP = _xml('<w:p><w:pPr><w:pStyle w:val="CalcGap"/></w:pPr></w:p>')  # Without one, tables that touch become one.
_END_CELL, _END_ROW, _END_TABLE = _xml("</w:tc>"), _xml("</w:tr>"), _xml("</w:tbl>")


class Body(Struct, frozen=True):
    """Writes between an `indent` and a right `edge`, in the page or in a cell. `style` is that of ordinary text there.

    What is `kept` stays on the page of what follows it.
    """

    phrases: Phrases
    edge: float
    indent: float = 0.0
    style: str = "BodyText"
    side: Side = "left"
    pad: float = 0.0
    kept: bool = False

    @property
    def room(self) -> float:
        return max(self.edge - self.indent, 2 * _INDENT)

    @property
    def href(self) -> Href:
        return self.phrases.edition.href

    def within(self, indent: float) -> "Body":
        return replace(self, indent=self.indent + indent)

    def inside(self, width: float, margin: float, style: str) -> "Body":
        """Returns the writer for a cell."""
        return Body(self.phrases, width - 2 * margin, style=style, kept=self.kept)

    def keeping(self, is_kept: bool) -> "Body":
        return replace(self, kept=True) if is_kept else self

    def paragraph(self, content: list[Element], style: str = "", tabs: str = "") -> Element:
        own = f'<w:pStyle w:val="{style or self.style}"/>'
        if self.kept:
            own += "<w:keepNext/>"
        own += tabs
        if self.indent or self.pad:
            own += f'<w:ind w:left="{twips(self.indent)}" w:right="{twips(self.pad)}"/>'
        if self.side != "left":
            own += f'<w:jc w:val="{self.side}"/>'
        return element("Para", [raw(f"<!--own {own}-->"), *content])

    def words(self, content: Runs, style: str = "") -> Element:
        # Word centres maths that is alone in its paragraph, whatever the paragraph says.
        if any(isinstance(run, Maths) for run in content) and not any(isinstance(run, Words) for run in content):
            content = (Words("\u200b"), *content)
        return self.paragraph(self.phrases(content, self.room), style)

    def text(self, content: Inlines, style: str, anchor: str = "") -> list[Element]:
        runs = runs_of(content, self.href, anchor)
        return [self.words(runs, style)] if runs else []

    def written(self, body: PageBlocks, *, together: bool = False) -> list[Element]:
        """Blocks that are written `together` stay on one page."""
        found = []
        for count, block in enumerate(body, 1):
            found += self.keeping(together and count < len(body)).block(block, together=together)
        return found

    def block(self, block: PageBlock, *, together: bool) -> list[Element]:
        match block:
            case blocks.Paragraph(content, role, anchor):
                return self.text(content, _STYLES.get(role, ""), anchor)
            case blocks.Chain():
                *above, last = chain_lines(block)
                return [*(self.keeping(together).formula(line, "left") for line in above), self.formula(last, "left")]
            case blocks.Step(judgement=judgement):
                return self.check(block, judgement) if judgement else self.step(block)
            case blocks.Members(members):
                return self.members(members)
            case blocks.Givens():
                return self.text(block.caption, "CalcSource") + self.givens(block)
            case blocks.Table():
                return self.written((*table_captions(block, self.href), *table_grids(block, self.href)))
            case blocks.Listing():
                return self.grid(listing_grid(block, self.href))
            case blocks.Figure(anchor, caption=caption):
                return [self.words((Anchor(anchor), figure_image(block)), "Figure"), *self.text(caption, "Caption")]
            case blocks.Diagram():
                return [self.words((diagram_image(block),))]
            case blocks.Group(kind, body):
                return self.working(body) if kind == "working" else self.indented(body)
            case blocks.Fold(_, body):
                return self.written(body)
            case blocks.Message(_, text, remark):
                return self.code(f"{text}\n{remark}".rstrip("\n"))
            case blocks.Masthead(_, lines):
                return [paragraph for line in lines for paragraph in self.text(line, "CalcFact")]
            case blocks.Display(node, ems):
                return [self.formula(line, "center") for line in formula_lines(node, ems)]
            case blocks.PageBreak():
                return [self.paragraph([raw('<w:r><w:br w:type="page"/></w:r>')], "CalcGap")]
            case paper.Prose(runs, prose_role):
                is_bare = all(isinstance(run, Anchor) for run in runs)
                return [self.words(runs, "CalcGap" if is_bare else _STYLES.get(prose_role, ""))]
            case paper.Heading(level, runs):
                return [self.words(runs, f"Heading{level}")]
            case paper.Grid():
                return self.grid(block)
            case paper.Items():
                return self.items(block)
            case paper.Aside(inner):
                return self.aside(inner)
            case paper.Definition(inner):
                return self.indented(inner)
            case paper.Code(text):
                return self.code(text)
            case paper.Rule():
                return [self.words((), "CalcRule")]
            case _:
                assert_never(block)

    def formula(self, line: Line, side: Side) -> Element:
        """The unseen start of a line that continues another becomes its indent, which is easier to edit."""
        start = next((at for at, node in enumerate(line) if node.tag not in ("mphantom", "mspace")), 0)
        lead = sum(map(maths_width, line[:start]))
        formula = self.phrases.formula(maths_element("mrow", *line[start:]))
        xml = f'<m:oMathPara><m:oMathParaPr><m:jc m:val="{side}"/></m:oMathParaPr>{formula}</m:oMathPara>'
        return replace(self.within(lead), side=side).paragraph([raw(xml)], "CalcEquation")

    def members(self, members: Sequence[blocks.Member]) -> list[Element]:
        runs: list[Run] = []
        for member in members:
            runs += (*runs_of(member.content, self.href, member.anchor), Words("\u2003 "))
        return [self.within(_INDENT).words(tuple(runs), "CalcEquation")]

    def code(self, text: str) -> list[Element]:
        runs = [run for line in text.expandtabs(4).split("\n") for run in (LineBreak(), Words(line))]
        return [self.words(tuple(runs[1:]), "CalcCode")]

    def working(self, body: PageBlocks) -> list[Element]:
        opening, steps = self.written(body[:1]), self.within(_INDENT / 2).written(body[1:])
        return [*opening, *steps, self.words((), "CalcRule")]

    def indented(self, body: PageBlocks) -> list[Element]:
        return self.within(_INDENT).written(body, together=self.style == "CalcEquation")

    def aside(self, body: PageBlocks) -> list[Element]:
        content = self.inside(self.room, 8, "BodyText").written(body or (paper.Prose(()),))
        start = table_start("CalcAside", [self.room], self.indent) + row_start(may_split=True)
        cell = [_xml(cell_start(self.room, place="top")), *content, _END_CELL]
        return [_GAP, _xml(start), *cell, _END_ROW, _END_TABLE, _GAP]

    def head(self, step: blocks.Step, style: str) -> Element:
        description = runs_of(step.description, self.href, step.anchor)
        reference = tags = reference_runs(step.reference, self.href)
        if step.number:
            tags += (Words(f"\u2002({step.number})" if reference else f"({step.number})"),)
        content = self.phrases(description, self.room)
        # Tags that would not fit after the description start a line of their own.
        if reference and text_width(description) % self.room + text_width(tags) > self.room:
            content.append({"t": "LineBreak"})
        if tags:
            content += [raw("<w:r><w:tab/></w:r>"), *self.phrases(tags, self.room)]
        return self.keeping(True).paragraph(content, style, markup.right_tab(self.edge))

    def step(self, step: blocks.Step) -> list[Element]:
        if (chain := opening_chain(step)) and has_room_for_number(step):
            return self.beside_number(step, chain)
        inner = replace(self.within(_INDENT).keeping(step.opens), style="CalcEquation")
        return [self.head(step, "CalcOpening" if step.opens else "CalcStep"), *inner.written(step.body, together=True)]

    def beside_number(self, step: blocks.Step, chain: blocks.Chain) -> list[Element]:
        """Returns a step whose first line is in a table, since Word sets an equation small beside words."""
        first, *below = chain_lines(chain)
        notes, beside = step.body[1:], number_width(step) * MATHS_EM
        cell = self.inside(self.room - beside, 0, "CalcEquation").keeping(bool(below or notes))
        number = replace(cell, edge=beside, side="right").text((f"({step.number})",), "CalcEquation", step.anchor)
        found = [_xml(table_start("CalcInputs", [cell.edge, beside], self.indent) + row_start())]
        found += [_xml(cell_start(cell.edge)), cell.within(_INDENT).formula(first, "left"), _END_CELL]
        found += [_xml(cell_start(beside)), *number, _END_CELL, _END_ROW, _END_TABLE]
        inner = replace(self.within(_INDENT), style="CalcEquation")
        for count, line in enumerate(below, 1):
            found.append(inner.keeping(count < len(below) or bool(notes)).formula(line, "left"))
        return [*found, *inner.written(notes, together=True), _GAP]

    def check(self, step: blocks.Step, judgement: blocks.Judgement) -> list[Element]:
        """Returns a tinted table with rows for the heading, for the claim and its gauge, and for the notes."""
        colour = markup.GREEN if judgement.passed else markup.RED
        tint = markup.shading(markup.TINT)
        looks = f"<w:tcBorders>{markup.border('left', 2.25, colour)}</w:tcBorders>{tint}"
        gauge_runs = runs_of([judgement.gauge], self.href)
        is_beside = has_room_for_number(step)
        gauge_width = _BESIDE_VERDICT + 1.1 * text_width(gauge_runs[-1:])
        if is_beside:
            gauge_width += number_width(step) * MATHS_EM
        width = max(self.room - gauge_width, _INDENT)
        gauge = self.phrases(gauge_runs, gauge_width)
        if judgement.gauge.percent is not None:
            gauge.insert(-1, bar(judgement.gauge.percent / 100, colour, markup.HAIRLINE))
        whole = self.inside(width + gauge_width, 6, "CalcEquation")
        claim = self.inside(width, 6, "CalcEquation").within(_INDENT - 6).keeping(bool(step.body))
        across = _xml(row_start() + cell_start(width + gauge_width, 2, looks))
        found = [_GAP, _xml(table_start("CalcCheck", [width, gauge_width], self.indent))]
        if is_beside:
            gauge += self.phrases(
                (Words("\u2002"), *runs_of([f"({step.number})"], self.href, step.anchor)), gauge_width
            )
        else:
            found += [across, whole.head(step, "Normal"), _END_CELL, _END_ROW]
        found += [_xml(row_start() + cell_start(width, 1, looks)), *claim.written(judgement.claim), _END_CELL]
        beside = replace(claim, indent=0, side="right").paragraph(gauge, "Normal")
        found += [_xml(cell_start(gauge_width, 1, tint)), beside, _END_CELL, _END_ROW]
        if step.body:
            found += [across, *whole.within(_INDENT - 6).written(step.body), _END_CELL, _END_ROW]
        return [*found, _END_TABLE, _GAP]

    def givens(self, givens: blocks.Givens) -> list[Element]:
        found = []
        for stretch in stretches_of(givens) if givens.rows else ():
            rows = [self.given_row(given, givens.room) for given in stretch.rows]
            widths = [] if stretch.layout == "plain" else packed_widths(rows, stretch, self.room)
            found += self.packed_givens(rows, widths) if widths else self.listed_givens(rows)
        return found

    def packed_givens(self, rows: Sequence[GivenRow], widths: Sequence[float]) -> list[Element]:
        """Returns inputs in three columns each, with the reference after the description."""
        found = [_xml(table_start("CalcInputs", widths, self.indent))]
        for line in lines_of(rows, len(widths) // 3):
            cells: list[Runs] = []
            for row in line:
                words = (*row.description, Words(" "), *row.reference) if row.reference else row.description
                cells += [words, (row.symbol,), row.values]
            found.append(_xml(row_start()))
            for at, width in enumerate(widths):
                inner = replace(self.inside(width, 0, "Normal"), side="right" if at % 3 == 1 else "left")
                found += [_xml(cell_start(width)), inner.words(cells[at] if at < len(cells) else ()), _END_CELL]
            found.append(_END_ROW)
        return [*found, _END_TABLE, _GAP]

    def listed_givens(self, rows: Sequence[GivenRow]) -> list[Element]:
        widths = given_widths(rows, self.room)
        found = [_xml(table_start("CalcInputs", widths, self.indent))]
        for row in rows:
            cells: list[Runs] = [row.description, (row.symbol,), row.values]
            if row.reference:
                cells.append(row.reference)
            found.append(_xml(row_start()))
            for at, content in enumerate(cells):
                span = 2 if at == 2 and not row.reference else 1
                width = sum(widths[at : at + span])
                inner = replace(self.inside(width, 0, "Normal"), side="right" if at % 2 else "left")
                found += [_xml(cell_start(width, span)), inner.words(content), _END_CELL]
            found.append(_END_ROW)
        return [*found, _END_TABLE, _GAP]

    def given_row(self, given: blocks.Given, ems: float) -> GivenRow:
        pieces = [piece for form in given.forms for piece in formula_lines(form, ems, EQUALS)]
        return GivenRow(
            description=runs_of(given.description, self.href, given.anchor),
            symbol=maths(given.symbol),
            values=tuple(maths(*piece, display=True) for piece in pieces),
            reference=reference_runs(given.reference, self.href),
        )

    def grid(self, grid: paper.Grid) -> list[Element]:
        widths, rows = column_widths(grid, self.room), grid.rows
        heads = [row for row in rows if row.kind == "head"]
        found = [_xml(table_start("CalcTable", widths, self.indent))]
        for count, row in enumerate(rows, 1):
            is_kept = count < len(rows) and (len(rows) <= _KEPT_WHOLE or count <= len(heads) + 1)
            found += self.keeping(is_kept).grid_row(row, widths, ends_head=bool(heads) and row is heads[-1])
        return [*found, _END_TABLE, _GAP]

    def grid_row(self, row: paper.GridRow, widths: Sequence[float], *, ends_head: bool) -> list[Element]:
        looks = ""
        if row.kind == "total" or ends_head:
            looks = f"<w:tcBorders>{markup.border('bottom' if ends_head else 'top', 0.75, markup.INK)}</w:tcBorders>"
        if row.kind == "marked":
            looks += markup.shading(markup.TINT)
        found = [_xml(row_start(is_header=row.kind == "head"))]
        for end, cell in zip(accumulate(cell.span for cell in row.cells), row.cells, strict=True):
            width = sum(widths[end - cell.span : end])
            is_bold = row.kind == "total" or (row.kind == "marked" and end == 1)
            inner = self.inside(width, CELL_MARGIN, "CalcCellStrong" if is_bold else "CalcCell")
            inner = replace(inner, side=cell.side, pad=pad_width(cell.pad))
            found.append(_xml(cell_start(width, cell.span, looks, "bottom" if row.kind == "head" else "top")))
            found += [*(inner.written(cell.body) or [inner.words(())]), _END_CELL]
        return [*found, _END_ROW]

    def items(self, listing: paper.Items) -> list[Element]:
        """Writes a list. An item's first paragraph is left to pandoc, which numbers it."""
        inner, items = self.within(_LIST_INDENT), []
        for item in listing.items:
            opening, rest = [], item
            if isinstance(first := item[0], paper.Prose) and first.role == "body":
                opening, rest = self.phrases(first.content, inner.room), item[1:]
            items.append([element("Plain", opening or [element("Str", "\xa0")]), *inner.written(rest)])
        if listing.start is None:
            return [element("BulletList", items)]
        return [element("OrderedList", [[listing.start, {"t": "Decimal"}, {"t": "Period"}], items])]
