"""Writes a calc as lines of plain text.

Columns stand at fixed places and each form has its own line, so a changed number changes only the lines that show it.
"""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import assert_never
from urllib.parse import unquote

from msgspec import Struct

from calcbook.document import blocks
from calcbook.document.blocks import Block, Blocks, Inline, Inlines
from calcbook.notation.mathml import Node, element
from calcbook.project.project import Project
from calcbook.render.edition import Edition, edition_of
from calcbook.render.html.maths import EQUALS, IMPLIES
from calcbook.render.text import lines as ln
from calcbook.render.text.maths import displayed, in_line
from calcbook.render.text.plots import plot_table
from calcbook.render.text.tables import table_lines

COLUMNS = 80
_UNBROKEN = 1e6  # Ems. The page leaves its maths whole, to be broken here by columns.
_INDENT = "    "
_AFTER_SYMBOL = 33  # The columns of a list of inputs that are kept for the value and its reference.
_LABEL = 10
_BAR = 10
_NARROWEST = 24


def text_of(project: Project, path: Path) -> tuple[str, tuple[str, ...]]:
    """The text, and the kinds of HTML element that it could not show."""
    edition = edition_of(project, path, _UNBROKEN)
    return "\n".join(ln.tidied(_Writer(edition).document())).strip("\n") + "\n", edition.page.omitted


def _forms(parts: Sequence[Node]) -> list[tuple[str, Node]]:
    """The forms of a chain, each with the sign before it."""
    forms: list[tuple[str, list[Node]]] = []
    for part in parts:
        if part in (EQUALS, IMPLIES):
            forms.append((part.text, []))
        elif forms:
            forms[-1][1].append(part)
        else:
            forms.append(("", [part]))
    return [(sign, element("mrow", *nodes)) for sign, nodes in forms]


def _chain(lead: str, forms: Sequence[tuple[str, Node]], room: int) -> list[str]:
    """One form to a line, aligned on their signs."""
    lines: list[str] = []
    for sign, form in forms:
        start = ln.padded("" if lines else lead, ln.size(lead)) + ln.padded(sign, 2 * any(each for each, _ in forms))
        piece = displayed(form, max(room - ln.size(start), _NARROWEST))
        lines += ln.hung(start, piece.lines, piece.middle)
    return lines


def _working(node: Node, room: int) -> list[str]:
    forms = _forms(node.children)
    if len(forms) > 1 and forms[1][0] == EQUALS.text and ln.size(left := in_line(forms[0][1])) <= room // 3:
        return _chain(f"{left} ", forms[1:], room)
    return _chain("", forms, room)


class _Writer(Struct, frozen=True):
    edition: Edition

    def document(self) -> list[str]:
        edition, body = self.edition, self.edition.page.body
        start = next((at for at, each in enumerate(body) if isinstance(each, blocks.Heading) and each.level == 1), None)
        before, title, after = (
            ((), (), body) if start is None else (body[:start], body[start : start + 1], body[start + 1 :])
        )
        count = next((at for at, each in enumerate(after) if getattr(each, "role", "") != "fact"), len(after))
        lines = [
            *self.written(before, COLUMNS),
            "",
            *self.written(title, COLUMNS),
            *self.facts(after[:count]),
            "═" * COLUMNS,
        ]
        lines += ["", *self.written(after[count:], COLUMNS), ""]
        lines += ["─" * 20] * bool(edition.page.notes)
        for key, note in edition.page.notes.items():
            lead = self.words((blocks.NoteMark(key),)) + " "
            lines += ln.hung(lead, self.written(note, COLUMNS - len(lead)))
        notice = ln.wrapped(edition.project.settings.notice, COLUMNS)
        return [*lines, "", "═" * COLUMNS, *notice, f"End of calc {edition.id}" if edition.id else "End"]

    def facts(self, masthead: Blocks) -> list[str]:
        edition, block = self.edition, self.edition.block
        facts = {"Calc": edition.id, "Project": block.project, "Job no.": block.job, "Client": block.client}
        facts |= {"Firm": block.firm, "Revision": block.revision, "Date": block.date, "By": block.by}
        facts |= {"Checked": edition.checked, "Status": "DRAFT" * edition.project.settings.draft}
        lines = [(label, text) for label, text in facts.items() if text]
        for line in (each.content for each in masthead if isinstance(each, blocks.Paragraph)):
            lines.append((self.words(line[:1]), self.words(line[1:])))
        return [
            each
            for label, text in lines
            for each in ln.hung(f"{label:<{_LABEL - 1}} ", ln.wrapped(text, COLUMNS - _LABEL))
        ]

    def words(self, content: Inlines) -> str:
        texts = []
        for is_maths, run in groupby(content, lambda each: isinstance(each, blocks.Maths)):
            if is_maths:  # The page may give one formula in several pieces.
                texts.append(in_line(element("mrow", *(each.node for each in run if isinstance(each, blocks.Maths)))))
            else:
                texts += map(self.inline, run)
        return "".join(texts)

    def inline(self, part: Inline) -> str:
        match part:
            case blocks.Words(text, looks):
                if not text.strip():
                    return text
                if "sub" in looks or "sup" in looks:
                    script = element("msub" if "sub" in looks else "msup", element("mrow"), Node("mi", (), text))
                    return in_line(script)
                return f"~~{text}~~" if "struck" in looks else text
            case blocks.Maths(node):
                return in_line(node)
            case blocks.LineBreak():
                return "\n"
            case blocks.Anchor():
                return ""
            case blocks.NoteMark(key):
                keys = list(self.edition.page.notes)
                return f"[^{keys.index(key) + 1 if key in keys else key}]"
            case blocks.Image(address, description):
                file = "" if address.startswith("data:") else unquote(address)
                return f"[picture{': ' * bool(description or file)}{', '.join(filter(None, [description, file]))}]"
            case blocks.Link(address, label):
                text = self.words(label)
                is_outside = self.edition.web_address(address) == address != ""
                return f"{text} <{address}>" if is_outside and address.removeprefix("mailto:") != text else text
        assert_never(part)

    def written(self, body: Blocks, room: int, *, spaced: bool = True) -> list[str]:
        lines: list[str] = []
        last = ""
        for block in body:
            if written := self.block(block, max(room, _NARROWEST) if spaced else room):
                role = block.role if isinstance(block, blocks.Paragraph) else ""
                follows = not lines or last in ("source", "caption", "term") or last == role == "entry"
                lines += [""] * (spaced and not follows) + written
                last = role
        return lines

    def close(self, body: Blocks, room: int) -> list[str]:
        return self.written(body, room, spaced=False)

    def block(self, block: Block, room: int) -> list[str]:
        match block:
            case blocks.Paragraph(content, role):
                lines = ln.wrapped(self.words(content), room)
                return lines + ["┄" * ln.widest(lines)] * (role == "subheading")
            case blocks.Heading(level, content):
                lines = ln.wrapped(self.words(content), room)
                return (
                    ["═" * room, *lines, "═" * room]
                    if level == 1
                    else [*lines, "─" * (room if level == 2 else ln.widest(lines))]
                )
            case blocks.Display(node, centred):
                return (
                    ln.indented(_INDENT, displayed(node, room - len(_INDENT)).lines)
                    if centred
                    else _working(node, room)
                )
            case blocks.Members(items):
                return ln.indented("  ", self.members(items, room - 2))
            case blocks.Step():
                return self.step(block, room)
            case blocks.Givens(rows):
                return [line for row in rows for line in self.given(row, room)]
            case blocks.Table():
                return table_lines(block, room, self.close)
            case blocks.Figure(anchor, image, caption):
                lines, plot = ln.wrapped(self.words(caption), room), self.edition.plots.get(anchor)
                shown = self.words((blocks.Image(image.address, ""),))
                table = table_lines(plot_table(plot), room - len(_INDENT), self.close) if plot else []
                return lines + ln.indented(_INDENT, ["[plot]" if plot else shown, *table])
            case blocks.Items():
                return self.items(block, room)
            case blocks.Group(kind, body):
                lines = (
                    self.written(body, room - 2, spaced=kind != "indented" or isinstance(body[0], blocks.Paragraph))
                    if body
                    else []
                )
                return ln.indented("  " if kind == "indented" else "│ ", lines)
            case blocks.Code(text):
                return ln.indented(_INDENT, text.split("\n"))
            case blocks.Divider(is_page_break):
                return [] if is_page_break else [ln.padded("· · ·", room, "center")]
        assert_never(block)

    def members(self, items: Sequence[Inlines], room: int) -> list[str]:
        lines: list[str] = []
        is_open = False
        for item in items:
            text = self.words(item)
            if is_open and ln.size(lines[-1] + _INDENT + text) <= room:
                lines[-1] += _INDENT + text
                continue
            first, *rest = ln.wrapped(text, room - 2) or [""]
            lines += [first, *ln.indented("  ", rest)]
            is_open = not rest
        return lines

    def step(self, step: blocks.Step, room: int) -> list[str]:
        number, reference = self.words(step.number), self.words(step.reference)
        tag = "  ".join(filter(None, [reference, number]))
        head = ln.wrapped(self.words(step.description), room - 2 - ln.size(number))
        inner, count = room - len(_INDENT), step.judgement.claims if step.judgement else len(step.body)
        body = ln.indented(_INDENT, self.close(step.body[:count], inner))
        if head and ln.size(head[0] + tag) + 2 > room:
            lines = ln.with_tag(ln.with_tag(head, number, room, 0), reference, room) + body
        elif head or not body or ln.size(body[0] + tag) + 2 > room:
            lines = ln.with_tag(head, tag, room, 0) + body
        else:
            lines = ln.with_tag(body, tag, room, 0)
        if judgement := step.judgement:
            used, word = self.words(judgement.content[:-1]).split(), self.words(judgement.content[-1:])
            filled = round((judgement.share or 0) * _BAR)
            bar = "█" * filled + "░" * (_BAR - filled)
            lines = ln.with_tag(lines, " ".join([*used, *[bar] * bool(used), word]), room)
        return lines + ln.indented(_INDENT, self.close(step.body[count:], inner))

    def given(self, row: blocks.Given, room: int) -> list[str]:
        symbol, forms = in_line(row.symbol), _forms([part for each in row.values for part in each.children])
        place = max(room - _AFTER_SYMBOL, room // 2)
        description = ln.wrapped(self.words(row.description), max(place - max(ln.size(symbol), 8) - 2, _NARROWEST))
        value = "".join(f" {sign} {in_line(form)}" for sign, form in forms)
        is_tall = any(len(displayed(form, room).lines) > 1 for _, form in forms)
        if is_tall or max(place, ln.size(symbol)) + ln.size(value) > room:
            description = ln.wrapped(self.words(row.description), room)
            working = ln.indented(_INDENT, _chain(f"{symbol} ", forms, room - len(_INDENT)))
            return ln.with_tag(description + working, self.words(row.reference), room, 0)
        *above, last = description or [""]
        if ln.size(last + symbol) + 2 > place:
            above, last = description, ""
        lines = [*above, last + ln.padded(symbol, place - ln.size(last), "right") + value]
        return ln.with_tag(lines, self.words(row.reference), room)

    def items(self, block: blocks.Items, room: int) -> list[str]:
        count = len(block.items)
        marks = ["•"] * count if block.start is None else [f"{block.start + at}." for at in range(count)]
        lead = ln.widest(marks) + 1
        is_tight = all(isinstance(each, blocks.Items) for item in block.items for each in item[1:])
        lines: list[str] = []
        for mark, item in zip(marks, block.items, strict=True):
            lines += [""] * (bool(lines) and not is_tight)
            lines += ln.hung(ln.padded(f"{mark} ", lead, "right"), self.written(item, room - lead, spaced=not is_tight))
        return lines
