"""The blocks of a page as pandoc's elements.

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
from calcbook.document.blocks import Block, Blocks, Inlines, Side
from calcbook.notation.mathml import Node
from calcbook.notation.mathml import element as maths_element
from calcbook.render.word import markup
from calcbook.render.word.markup import cell_start, row_start, table_start, twips
from calcbook.render.word.measures import column_widths, given_widths, maths_width, pad_width, text_width
from calcbook.render.word.phrases import Element, Phrases, bar, element, raw
from calcbook.render.word.styles import CELL_MARGIN

_STYLES = {
    "subheading": "CalcSubheading",
    "note": "CalcNote",
    "source": "CalcSource",
    "caption": "TableCaption",
    "fact": "CalcFact",
    "term": "CalcTerm",
    "entry": "Compact",
}
_INDENT, _LIST_INDENT = 18.0, 36.0
_BESIDE_VERDICT = 92.0  # For the utilisation, its bar and the margins.
_KEPT_WHOLE = 15  # A table of up to this many rows is not split between pages.


def with_properties(xml: str) -> str:
    """Each paragraph's own properties take the place of pandoc's."""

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

    def within(self, indent: float) -> "Body":
        return replace(self, indent=self.indent + indent)

    def paragraph(self, content: list[Element], style: str = "", tabs: str = "") -> Element:
        own = f'<w:pStyle w:val="{style or self.style}"/>' + "<w:keepNext/>" * self.kept + tabs
        own += f'<w:ind w:left="{twips(self.indent)}" w:right="{twips(self.pad)}"/>' * bool(self.indent or self.pad)
        own += f'<w:jc w:val="{self.side}"/>' * (self.side != "left")
        return element("Para", [raw(f"<!--own {own}-->"), *content])

    def words(self, content: Inlines, style: str = "") -> Element:
        # Word centres maths that is alone in its paragraph, whatever the paragraph says.
        is_maths = any(isinstance(each, blocks.Maths) for each in content)
        is_alone = is_maths and not any(isinstance(each, blocks.Words) for each in content)
        return self.paragraph(self.phrases((blocks.Words("\u200b"),) * is_alone + content, self.room), style)

    def written(self, body: Blocks, *, together: bool = False) -> list[Element]:
        found = []
        for at, block in enumerate(body, 1):
            found += replace(self, kept=self.kept or (together and at < len(body))).block(block)
        return found

    def block(self, block: Block) -> list[Element]:
        match block:
            case blocks.Paragraph(content, role):
                is_bare = all(isinstance(each, blocks.Anchor) for each in content)
                return [self.words(content, "CalcGap" if is_bare else _STYLES.get(role, ""))]
            case blocks.Heading(level, content):
                return [self.words(content, f"Heading{level}")]
            case blocks.Display(node, centred):
                return [self.display(node, "center" if centred else "left")]
            case blocks.Members(items):
                spaced = tuple(part for item in items for part in (*item, blocks.Words("\u2003 ")))
                return [self.within(_INDENT).words(spaced, "CalcEquation")]
            case blocks.Step(judgement=judgement):
                return self.check(block, judgement) if judgement else self.step(block)
            case blocks.Givens(rows):
                return self.givens(rows)
            case blocks.Table():
                return self.table(block)
            case blocks.Figure(anchor, image, caption):
                return [self.words((blocks.Anchor(anchor), image), "Figure"), self.words(caption, "Caption")]
            case blocks.Items():
                return self.items(block)
            case blocks.Group("aside", body):
                cell = self.cell(body, self.room, margin=8, style="BodyText")
                start = table_start("CalcAside", [self.room], self.indent) + row_start(may_split=True)
                return [_GAP, _xml(start), *cell, _END_ROW, _END_TABLE, _GAP]
            case blocks.Group("working", body):
                return [
                    *self.written(body[:1]),
                    *self.within(_INDENT / 2).written(body[1:]),
                    self.words((), "CalcRule"),
                ]
            case blocks.Group(_, body):
                return self.within(_INDENT).written(body, together=self.style == "CalcEquation")
            case blocks.Code(text):
                lines = [
                    part for line in text.expandtabs(4).split("\n") for part in (blocks.LineBreak(), blocks.Words(line))
                ]
                return [self.words(tuple(lines[1:]), "CalcCode")]
            case blocks.Divider(is_page_break):
                return [
                    self.paragraph([raw('<w:r><w:br w:type="page"/></w:r>')], "CalcGap")
                    if is_page_break
                    else self.words((), "CalcRule")
                ]
        assert_never(block)

    def display(self, node: Node, side: Side) -> Element:
        """The unseen start of a line that continues another becomes its indent, which is easier to edit."""
        count = next((at for at, each in enumerate(node.children) if each.tag not in ("mphantom", "mspace")), 0)
        lead = sum(map(maths_width, node.children[:count]))
        formula = self.phrases.formula(maths_element("mrow", *node.children[count:]))
        xml = f'<m:oMathPara><m:oMathParaPr><m:jc m:val="{side}"/></m:oMathParaPr>{formula}</m:oMathPara>'
        return replace(self.within(lead), side=side).paragraph([raw(xml)], "CalcEquation")

    def head(self, step: blocks.Step, style: str) -> Element:
        tags = (*step.reference, *[blocks.Words("\u2002")] * bool(step.reference and step.number), *step.number)
        tab = [raw("<w:r><w:tab/></w:r>")] * bool(tags)
        # Tags that would not fit after the description start a line of their own.
        is_long = text_width(step.description) % self.room + text_width(tags) > self.room
        tab = [{"t": "LineBreak"}] * (is_long and bool(step.reference)) + tab
        content = [*self.phrases(step.description, self.room), *tab, *self.phrases(tags, self.room)]
        return replace(self, kept=True).paragraph(content, style, markup.right_tab(self.edge))

    def step(self, step: blocks.Step) -> list[Element]:
        inner = replace(self.within(_INDENT), style="CalcEquation", kept=self.kept or step.opens)
        return [self.head(step, "CalcOpening" if step.opens else "CalcStep"), *inner.written(step.body, together=True)]

    def inside(self, width: float, margin: float, style: str = "CalcCell") -> "Body":
        return Body(self.phrases, width - 2 * margin, style=style, kept=self.kept)

    def cell(self, body: Blocks, width: float, *, margin: float, style: str) -> list[Element]:
        content = self.inside(width, margin, style).written(body or (blocks.Paragraph(()),))
        return [_xml(cell_start(width, place="top")), *content, _END_CELL]

    def check(self, step: blocks.Step, judgement: blocks.Judgement) -> list[Element]:
        colour = markup.GREEN if judgement.passed else markup.RED
        tint = markup.shading(markup.TINT)
        looks = f"<w:tcBorders>{markup.border('left', 2.25, colour)}</w:tcBorders>{tint}"
        gauge = _BESIDE_VERDICT + 1.1 * text_width(judgement.content[-1:])
        width, notes = max(self.room - gauge, _INDENT), step.body[judgement.claims :]
        whole = self.inside(width + gauge, 6, "CalcEquation")
        claim = replace(self.inside(width, 6, "CalcEquation").within(_INDENT - 6), kept=self.kept or bool(notes))
        verdict = self.phrases(judgement.content, gauge)
        if judgement.share is not None:
            verdict.insert(-1, bar(judgement.share, colour, markup.HAIRLINE))
        across = _xml(row_start() + cell_start(width + gauge, 2, looks))
        found = [_GAP, _xml(table_start("CalcCheck", [width, gauge], self.indent))]
        found += [across, whole.head(step, "Normal"), _END_CELL, _END_ROW]
        found += [
            _xml(row_start() + cell_start(width, 1, looks)),
            *claim.written(step.body[: judgement.claims]),
            _END_CELL,
        ]
        beside = replace(claim, indent=0, side="right").paragraph(verdict, "Normal")
        found += [_xml(cell_start(gauge, 1, tint)), beside, _END_CELL, _END_ROW]
        found += [across, *whole.within(_INDENT - 6).written(notes), _END_CELL, _END_ROW] if notes else []
        return [*found, _END_TABLE, _GAP]

    def givens(self, rows: Sequence[blocks.Given]) -> list[Element]:
        widths = given_widths(rows, self.room)
        found = [_xml(table_start("CalcInputs", widths, self.indent))]
        for row in rows:
            contents = [row.description, (blocks.Maths(row.symbol),), tuple(map(blocks.Maths, row.values))]
            found.append(_xml(row_start()))
            for at, content in enumerate([*contents, row.reference] if row.reference else contents):
                span = 2 if at == 2 and not row.reference else 1
                width = sum(widths[at : at + span])
                inner = replace(self.inside(width, 0, "Normal"), side="right" if at % 2 else "left")
                found += [_xml(cell_start(width, span)), inner.words(content), _END_CELL]
            found.append(_END_ROW)
        return [*found, _END_TABLE, _GAP]

    def table(self, table: blocks.Table) -> list[Element]:
        widths = column_widths(table, self.room)
        heads = [row for row in table.rows if row.kind == "head"]
        found = [_xml(table_start("CalcTable", widths, self.indent))]
        for at, row in enumerate(table.rows, 1):
            side = "top" if row.kind == "total" else "bottom" if heads and row is heads[-1] else ""
            looks = f"<w:tcBorders>{markup.border(side, 0.75, markup.INK)}</w:tcBorders>" * bool(side)
            looks += markup.shading(markup.TINT) * (row.kind == "marked")
            is_kept = at < len(table.rows) and (len(table.rows) <= _KEPT_WHOLE or at <= len(heads) + 1)
            found.append(_xml(row_start(is_header=row.kind == "head")))
            for end, cell in zip(accumulate(each.span for each in row.cells), row.cells, strict=True):
                width = sum(widths[end - cell.span : end])
                is_bold = row.kind == "total" or (row.kind == "marked" and end == 1)
                inner = self.inside(width, CELL_MARGIN, "CalcCellStrong" if is_bold else "CalcCell")
                inner = replace(inner, side=cell.side, pad=pad_width(cell.pad), kept=self.kept or is_kept)
                found.append(_xml(cell_start(width, cell.span, looks, "bottom" if row.kind == "head" else "top")))
                found += [*(inner.written(cell.body) or [inner.words(())]), _END_CELL]
            found.append(_END_ROW)
        return [*found, _END_TABLE, _GAP]

    def items(self, block: blocks.Items) -> list[Element]:
        """An item's first paragraph is left to pandoc, which numbers it."""
        inner, items = self.within(_LIST_INDENT), []
        for first, *rest in block.items:
            is_text = isinstance(first, blocks.Paragraph) and first.role == "body"
            opening = self.phrases(first.content, inner.room) if is_text and isinstance(first, blocks.Paragraph) else []
            items.append(
                [
                    element("Plain", opening or [element("Str", "\xa0")]),
                    *inner.written((*[first] * (not is_text), *rest)),
                ]
            )
        numbering = [block.start, {"t": "Decimal"}, {"t": "Period"}]
        listing = element("BulletList", items) if block.start is None else element("OrderedList", [numbering, items])
        return [listing]
