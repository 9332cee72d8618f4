"""Writes a calc as lines of plain text.

Columns stand at fixed places and each form has its own line, so a changed number changes only the lines that show it.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path
from typing import assert_never
from urllib.parse import unquote

from msgspec import Struct

from calcbook.document import blocks
from calcbook.document.forms import EQUALS
from calcbook.document.inlines import Gauge, Inline, Inlines, Maths
from calcbook.notation.mathml import Node, element
from calcbook.project.project import Project
from calcbook.render.breaking import formula_lines, signed_forms
from calcbook.render.edition import Edition, edition_of
from calcbook.render.packing import stretches_of, words_of
from calcbook.render.paper import blocks as paper
from calcbook.render.paper import runs
from calcbook.render.paper.blocks import PageBlock, PageBlocks
from calcbook.render.paper.grids import listing_grid, table_captions, table_grids
from calcbook.render.paper.images import diagram_image
from calcbook.render.paper.runs import Run, Runs, reference_runs, runs_of
from calcbook.render.text import lines as ln
from calcbook.render.text.maths import displayed, in_line
from calcbook.render.text.packing import PackedInput, packed_lines
from calcbook.render.text.plots import plot_grid
from calcbook.render.text.tables import grid_lines

COLUMNS = 80
_UNBROKEN = 1e6  # Ems. The page leaves its maths whole, to be broken here by columns.
_INDENT = "    "
_AFTER_SYMBOL = 33  # The columns of a list of inputs that are kept for the value and its reference.
_LABEL = 10
_BAR = 10
_NARROWEST = 24


def text_of(project: Project, path: Path) -> tuple[str, tuple[str, ...]]:
    """Returns the text, and the kinds of HTML element that it could not show."""
    edition = edition_of(project, path, _UNBROKEN)
    return "\n".join(ln.tidied(_Writer(edition).document())).strip("\n") + "\n", edition.page.omitted


def _aligned_forms(lead: str, forms: Sequence[tuple[Node | None, Node]], room: int) -> list[str]:
    """Returns one form to a line, aligned on their signs."""
    sign_width = 2 if any(sign for sign, _ in forms) else 0
    lines: list[str] = []
    for sign, form in forms:
        start = ln.padded("" if lines else lead, ln.size(lead)) + ln.padded(sign.text if sign else "", sign_width)
        piece = displayed(form, max(room - ln.size(start), _NARROWEST))
        lines += ln.hung(start, piece.lines, piece.middle)
    return lines


def _chain(chain: blocks.Chain, room: int) -> list[str]:
    """The first form of an equation stands to the left of the others, if it is short."""
    forms = [(None, chain.left), *signed_forms(chain)] if chain.left else signed_forms(chain)
    if len(forms) > 1 and chain.sign == EQUALS and ln.size(left := in_line(forms[0][1])) <= room // 3:
        return _aligned_forms(f"{left} ", forms[1:], room)
    return _aligned_forms("", forms, room)


def _gauge(gauge: Gauge) -> str:
    if gauge.percent is None:
        return gauge.badge.word
    filled = round(gauge.percent / 100 * _BAR)
    return f"{gauge.utilisation} {'█' * filled}{'░' * (_BAR - filled)} {gauge.badge.word}"


def _role_of(block: PageBlock) -> str:
    """Returns the role of the paragraph with which a block ends, or "" if it ends otherwise."""
    if isinstance(block, blocks.Givens) and not block.rows:
        return "source"
    return block.role if isinstance(block, paper.Prose | blocks.Paragraph) else ""


class _Writer(Struct, frozen=True):
    edition: Edition

    def document(self) -> list[str]:
        edition = self.edition
        before, title, after = _split_at_title(edition.page.body)
        masthead: Sequence[Inlines] = ()
        if after and isinstance(after[0], blocks.Masthead):
            masthead, after = after[0].lines, after[1:]
        lines = [*self.spaced(before, COLUMNS), "", *self.spaced(title, COLUMNS), *self.facts(masthead), "═" * COLUMNS]
        lines += ["", *self.spaced(after, COLUMNS), "", *self.footnotes()]
        notice = ln.wrapped(edition.project.settings.notice, COLUMNS)
        return [*lines, "", "═" * COLUMNS, *notice, f"End of calc {edition.id}" if edition.id else "End"]

    def facts(self, masthead: Iterable[Inlines]) -> list[str]:
        edition, block = self.edition, self.edition.block
        title_block = {
            "Calc": edition.id,
            "Project": block.project,
            "Job no.": block.job,
            "Client": block.client,
            "Firm": block.firm,
            "Revision": block.revision,
            "Date": block.date,
            "By": block.by,
            "Checked": edition.checked,
            "Status": "DRAFT" if edition.project.settings.draft else "",
        }
        facts = [(label, text) for label, text in title_block.items() if text]
        for line in masthead:
            label_run, *rest = runs_of(line, edition.href)
            facts.append((self.run(label_run), self.words(rest)))
        lines = []
        for label, text in facts:
            lines += ln.hung(f"{label:<{_LABEL - 1}} ", ln.wrapped(text, COLUMNS - _LABEL))
        return lines

    def footnotes(self) -> list[str]:
        notes = self.edition.page.notes
        lines = ["─" * 20] if notes else []
        for key, note in notes.items():
            lead = self.run(runs.NoteMark(key)) + " "
            lines += ln.hung(lead, self.spaced(note, COLUMNS - len(lead)))
        return lines

    def text(self, content: Iterable[Inline]) -> str:
        return self.words(runs_of(content, self.edition.href))

    def words(self, content: Iterable[Run]) -> str:
        texts = []
        for is_maths, stretch in groupby(content, lambda run: isinstance(run, Maths)):
            if is_maths:  # The page may give one formula in several pieces.
                texts.append(in_line(element("mrow", *(run.node for run in stretch if isinstance(run, Maths)))))
            else:
                texts += map(self.run, stretch)
        return "".join(texts)

    def run(self, run: Run) -> str:
        match run:
            case runs.Words():
                return _marked_words(run)
            case Maths(node):
                return in_line(node)
            case runs.LineBreak():
                return "\n"
            case runs.Anchor():
                return ""
            case runs.NoteMark(key):
                keys = list(self.edition.page.notes)
                return f"[^{keys.index(key) + 1 if key in keys else key}]"
            case runs.Image(address, description):
                return _picture(address, description)
            case runs.Hyperlink(address, label):
                text = self.words(label)
                is_outside = self.edition.web_address(address) == address != ""
                return f"{text} <{address}>" if is_outside and address.removeprefix("mailto:") != text else text
            case _:
                assert_never(run)

    def spaced(self, body: PageBlocks, room: int) -> list[str]:
        """Returns blocks with blank lines between them, but for those that belong to the paragraph above."""
        lines: list[str] = []
        last = ""
        for block in body:
            if written := self.block(block, max(room, _NARROWEST)):
                role = _role_of(block)
                if lines and last not in ("source", "caption", "term") and not last == role == "entry":
                    lines.append("")
                lines += written
                last = role
        return lines

    def close(self, body: PageBlocks, room: int) -> list[str]:
        """Returns blocks with no lines between them."""
        return [line for block in body for line in self.block(block, room)]

    def block(self, block: PageBlock, room: int) -> list[str]:
        href = self.edition.href
        match block:
            case blocks.Paragraph(content, role):
                lines = ln.wrapped(self.text(content), room)
                return [*lines, "┄" * ln.widest(lines)] if role == "subheading" and lines else lines
            case blocks.Chain():
                return _chain(block, room)
            case blocks.Step():
                return self.step(block, room)
            case blocks.Members(items):
                return ln.indented("  ", self.members(items, room - 2))
            case blocks.Givens():
                return ln.wrapped(self.text(block.caption), room) + self.givens(block, room)
            case blocks.Table():
                return self.close((*table_captions(block, href), *table_grids(block, href)), room)
            case blocks.Listing():
                return self.block(listing_grid(block, href), room)
            case blocks.Figure():
                return self.figure(block, room)
            case blocks.Diagram():
                return ln.wrapped(self.run(diagram_image(block)), room)
            case blocks.Group(kind, body):
                if kind == "indented":
                    return ln.indented("  ", self.close(body, room - 2))
                return ln.indented("│ ", self.spaced(body, room - 2))
            case blocks.Fold(_, body):
                return self.spaced(body, room)
            case blocks.Message(_, text, remark):
                return self.block(paper.Code(f"{text}\n{remark}".rstrip("\n")), room)
            case blocks.Masthead(_, facts):
                return self.spaced(tuple(map(blocks.Paragraph, facts)), room)
            case blocks.Display(node, ems):
                formula = element("mrow", *(piece for line in formula_lines(node, ems) for piece in line))
                return ln.indented(_INDENT, displayed(formula, room - len(_INDENT)).lines)
            case blocks.PageBreak():
                return []
            case paper.Prose(words):
                return ln.wrapped(self.words(words), room)
            case paper.Heading(level, words):
                return self.heading(level, words, room)
            case paper.Grid():
                return grid_lines(block, room, self.close)
            case paper.Items():
                return self.items(block, room)
            case paper.Aside(inner):
                return ln.indented("│ ", self.spaced(inner, room - 2))
            case paper.Definition(inner):
                write = self.spaced if inner and _role_of(inner[0]) else self.close
                return ln.indented("  ", write(inner, room - 2))
            case paper.Code(text):
                return ln.indented(_INDENT, text.split("\n"))
            case paper.Rule():
                return [ln.padded("· · ·", room, "center")]
            case _:
                assert_never(block)

    def heading(self, level: int, content: Runs, room: int) -> list[str]:
        lines = ln.wrapped(self.words(content), room)
        if level == 1:
            return ["═" * room, *lines, "═" * room]
        return [*lines, "─" * (room if level == 2 else ln.widest(lines))]

    def figure(self, figure: blocks.Figure, room: int) -> list[str]:
        match picture := figure.picture:
            case blocks.ImageFile(address):
                shown = [_picture(address, "")]
            case blocks.Drawing():
                shown = ["[picture]"]
            case blocks.Plot():
                shown = ["[plot]", *grid_lines(plot_grid(picture), room - len(_INDENT), self.close)]
            case _:
                assert_never(picture)
        return ln.wrapped(self.text(figure.caption), room) + ln.indented(_INDENT, shown)

    def members(self, members: Sequence[blocks.Member], room: int) -> list[str]:
        lines: list[str] = []
        is_open = False  # Whether the last line may take another.
        for member in members:
            text = self.text(member.content)
            if is_open and ln.size(lines[-1] + _INDENT + text) <= room:
                lines[-1] += _INDENT + text
                continue
            first, *rest = ln.wrapped(text, room - 2) or [""]
            lines += [first, *ln.indented("  ", rest)]
            is_open = not rest
        return lines

    def step(self, step: blocks.Step, room: int) -> list[str]:
        def inside(body: PageBlocks) -> list[str]:
            return ln.indented(_INDENT, self.close(body, room - len(_INDENT)))

        if step.judgement is None:
            return self.headed(step, inside(step.body), room)
        judged = self.headed(step, inside(step.judgement.claim), room)
        return ln.with_tag(judged, _gauge(step.judgement.gauge), room) + inside(step.body)

    def headed(self, step: blocks.Step, body: list[str], room: int) -> list[str]:
        """Puts a step's heading over its body. Without a description, the number may stand beside the first line."""
        number = f"({step.number})" if step.number else ""
        reference = self.words(reference_runs(step.reference, self.edition.href))
        tag = "  ".join(filter(None, [reference, number]))
        head = ln.wrapped(self.text(step.description), room - 2 - ln.size(number))
        if head and ln.size(head[0] + tag) + 2 > room:
            return ln.with_tag(ln.with_tag(head, number, room, 0), reference, room) + body
        if head or not body or ln.size(body[0] + tag) + 2 > room:
            return ln.with_tag(head, tag, room, 0) + body
        return ln.with_tag(body, tag, room, 0)

    def givens(self, givens: blocks.Givens, room: int) -> list[str]:
        """Returns a list of inputs, which is packed only if that takes fewer lines of text."""
        plain = [line for given in givens.rows for line in self.given(given, room)]
        if not any(given.may_pack for given in givens.rows):
            return plain
        packed: list[str] = []
        for stretch in stretches_of(givens):
            lines = packed_lines([self.packed(given) for given in stretch.rows], stretch, room)
            packed += lines or [line for given in stretch.rows for line in self.given(given, room)]
        return packed if len(packed) < len(plain) else plain

    def packed(self, given: blocks.Given) -> PackedInput:
        value = "".join(f" = {in_line(form)}" for form in given.forms)
        return PackedInput(self.text(words_of(given)).strip(), in_line(given.symbol), value)

    def given(self, given: blocks.Given, room: int) -> list[str]:
        symbol, description = in_line(given.symbol), self.text(given.description)
        reference = self.words(reference_runs(given.reference, self.edition.href))
        place = max(room - _AFTER_SYMBOL, room // 2)  # The column at which the symbol ends.
        value = "".join(f" = {in_line(form)}" for form in given.forms)
        is_tall = any(len(displayed(form, room).lines) > 1 for form in given.forms)
        if is_tall or max(place, ln.size(symbol)) + ln.size(value) > room:
            forms = _aligned_forms(f"{symbol} ", [(EQUALS, form) for form in given.forms], room - len(_INDENT))
            return ln.with_tag(ln.wrapped(description, room) + ln.indented(_INDENT, forms), reference, room, 0)
        wrapped = ln.wrapped(description, max(place - max(ln.size(symbol), 8) - 2, _NARROWEST))
        *above, last = wrapped or [""]
        if ln.size(last + symbol) + 2 > place:
            above, last = wrapped, ""
        lines = [*above, last + ln.padded(symbol, place - ln.size(last), "right") + value]
        return ln.with_tag(lines, reference, room)

    def items(self, listing: paper.Items, room: int) -> list[str]:
        start = listing.start
        marks = ["•" if start is None else f"{start + at}." for at in range(len(listing.items))]
        lead = ln.widest(marks) + 1
        is_tight = all(isinstance(block, paper.Items) for item in listing.items for block in item[1:])
        write = self.close if is_tight else self.spaced
        lines: list[str] = []
        for mark, item in zip(marks, listing.items, strict=True):
            if lines and not is_tight:
                lines.append("")
            lines += ln.hung(ln.padded(f"{mark} ", lead, "right"), write(item, room - lead))
        return lines


def _split_at_title(body: PageBlocks) -> tuple[PageBlocks, PageBlocks, PageBlocks]:
    """Returns what comes before the title, the title, and the rest."""
    for at, block in enumerate(body):
        if isinstance(block, paper.Heading) and block.level == 1:
            return body[:at], (block,), body[at + 1 :]
    return (), (), body


def _marked_words(words: runs.Words) -> str:
    """Returns words with those of their looks that change what they mean."""
    text, looks = words.text, words.looks
    if not text.strip():
        return text
    if "sub" in looks or "sup" in looks:
        return in_line(element("msub" if "sub" in looks else "msup", element("mrow"), Node("mi", (), text)))
    return f"~~{text}~~" if "struck" in looks else text


def _picture(address: str, description: str) -> str:
    file = "" if address.startswith("data:") else unquote(address)
    about = ", ".join(filter(None, [description, file]))
    return f"[picture: {about}]" if about else "[picture]"
