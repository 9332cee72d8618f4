"""Turns reStructuredText into Markdown."""

import re
import textwrap
from collections.abc import Iterable
from urllib.parse import quote

from docutils import nodes
from docutils.core import publish_doctree
from msgspec import Struct

from calcbook.diagnostics import CalcError
from calcbook.once import markup
from calcbook.once.folder import Folder
from calcbook.once.model import Entry
from calcbook.once.page import Note, Page, heading_of

_SETTINGS = {
    "_disable_config": True,
    "file_insertion_enabled": False,
    "raw_enabled": False,
    "doctitle_xform": False,
    "docinfo_xform": False,
    "syntax_highlight": "none",
    # Only messages at this level stay in the tree, and with them the source of what could not be parsed.
    "report_level": 2,
    "halt_level": 5,
    "warning_stream": False,
}
_HOLDS_INDENTED = re.compile(r"\.\. |[-*+] |\(?(?:\d+|#|\w)[.)] |:\w|=+ +=")
_RAW_LATEX = re.compile(r"\.\. +raw:: *latex\s(.*)", re.DOTALL)
_ENVIRONMENT = re.compile(r"\\begin\{((?:align|equation|gather|multline)\*?)\}.*?\\end\{\1\}", re.DOTALL)
_SPACING = re.compile(r"\\[vh]space\*?\{[^{}]*\}|\\openup *-?[\d.]+\w\w|\\(?:noindent|(?:small|med|big)skip)\b|%.*")
_WRAPPERS = {nodes.emphasis: ("*", "*"), nodes.title_reference: ("*", "*"), nodes.strong: ("**", "**")}
_WRAPPERS |= {nodes.subscript: ("<sub>", "</sub>"), nodes.superscript: ("<sup>", "</sup>")}


def convert_prose(page: Page, folder: Folder, entry: Entry) -> None:
    try:
        document = publish_doctree(_dedented(entry.lines), settings_overrides=_SETTINGS)
    except Exception as problem:  # Docutils has no one class for its failures on odd input.
        raise CalcError("this text cannot be read as reStructuredText") from problem
    page.write(_Writer(page, folder, entry).blocks(document.children))


def _dedented(lines: Iterable[str]) -> str:
    """A model's indentation means nothing, except inside a list, a table, a directive or a literal block."""
    groups: list[list[str]] = []
    margin, holds, is_apart = 0, False, True
    for line in ("" if each.strip() == "`" else each for each in lines):  # A lone backtick stands for a blank line.
        indent = len(line) - len(line.lstrip())
        if not groups or (line and (indent < margin or (is_apart and indent > margin and not holds))):
            groups.append([])
            margin = indent
        if line and is_apart and indent == margin:
            holds = False
        holds |= bool(_HOLDS_INDENTED.match(line.lstrip())) or line.endswith("::")
        is_apart = not line
        groups[-1].append(line)
    return "\n".join(textwrap.dedent("\n".join(group)) for group in groups)


class _Writer(Struct, frozen=True):
    page: Page
    folder: Folder
    entry: Entry

    def blocks(self, children: Iterable[nodes.Node]) -> str:
        return "\n\n".join(filter(None, map(self.noted_block, children)))

    def noted_block(self, node: nodes.Node) -> str:
        try:
            return self.block(node) if isinstance(node, nodes.Element) else markup.paragraph(self.inline(node))
        except CalcError as fault:
            quoted = next(node.findall(nodes.literal_block), node)
            source = tuple((getattr(quoted, "rawsource", "") or quoted.astext()).splitlines())
            return self.page.noted(Note(heading_of(fault), self.line_of(node, source), fault.message, source))

    def line_of(self, node: nodes.Node, source: tuple[str, ...]) -> int:
        """Docutils' own number is only near the start of a block, so the block's first line is looked for."""
        near = (node.line or (node.get("line") if isinstance(node, nodes.Element) else None) or 1) - 1
        places = [at for at, line in enumerate(self.entry.lines) if source and line.strip() == source[0].strip()]
        return self.entry.line + min(places, key=lambda at: abs(at - near), default=near)

    def block(self, node: nodes.Element) -> str:
        match node:
            case nodes.system_message():
                return self.unparsed(node)
            case nodes.comment():
                return markup.comment(f"Comment: {' '.join(node.astext().split())}") if node.astext() else ""
            case nodes.target() | nodes.substitution_definition() | nodes.pending():
                return ""
            case nodes.title() if isinstance(node.parent, nodes.section):
                return f"### {self.inlines(node)}"
            case nodes.title() | nodes.rubric() | nodes.field_name() | nodes.label():
                return f"**{words}**" if (words := markup.escaped(node.astext()).strip()) else ""
            case nodes.literal_block() | nodes.doctest_block():
                return markup.fenced(node.astext())
            case nodes.math_block():
                return markup.maths(node.astext(), display=True)
            case nodes.line_block():
                lines = [markup.paragraph(self.inlines(line)) for line in node.findall(nodes.line)]
                return "<br>\n".join(filter(None, lines))
            case nodes.bullet_list() | nodes.enumerated_list():
                return self.items(node)
            case nodes.tgroup():
                return self.table(node)
            case nodes.figure() | nodes.image():
                return self.figure(node)
            case nodes.transition():
                return "---"
            case nodes.Admonition():
                kind = "note" if isinstance(node, nodes.admonition) else node.tagname
                return f"!!! {kind}\n\n{markup.indented(self.blocks(node.children))}"
            case nodes.TextElement():
                return markup.paragraph(self.inlines(node))
        return self.blocks(node.children)

    def unparsed(self, message: nodes.system_message) -> str:
        """A message that quotes no source leaves its text in the tree, and needs no note."""
        quoted = next(message.findall(nodes.literal_block), None)
        if quoted is None or "too short" in message[0].astext():
            return ""
        if raw := _RAW_LATEX.match(quoted.astext()):
            if _SPACING.sub("", _ENVIRONMENT.sub("", raw[1])).strip():
                raise CalcError("of raw LaTeX, only blocks of nothing but maths are converted")
            return "\n\n".join(markup.maths(each[0], display=True) for each in _ENVIRONMENT.finditer(raw[1]))
        raise CalcError(f"this reStructuredText is not converted: {message[0].astext().splitlines()[0].rstrip('.:')}")

    def items(self, node: nodes.Element) -> str:
        """Markdown counts every list from 1, so any other keeps its marks as text."""
        texts = [self.blocks(item.children) for item in node.children]
        marks = _marks(node) if isinstance(node, nodes.enumerated_list) else ["-"] * len(texts)
        if marks[0] not in ("-", "1."):
            gaps = [" " if re.match(r"[\w*]", text) else "\n\n" for text in texts]
            return "\n\n".join(map("".join, zip(map(markup.paragraph, marks), gaps, texts, strict=True)))
        items = [markup.indented(text).lstrip() for text in texts]
        gap = "\n\n" if any("\n\n" in item for item in items) else "\n"
        # Only a paragraph can start on the line of its bullet.
        starts = ["&nbsp;\n\n    " * (not item or item.startswith(("```", "!", "|", "<!", "- "))) for item in items]
        return gap.join(
            f"{mark} {start}{item}".rstrip() for mark, start, item in zip(marks, starts, items, strict=True)
        )

    def table(self, group: nodes.tgroup) -> str:
        """Markdown has no merged cells, and always a row of headings."""
        if any(cell.get("morecols") or cell.get("morerows") for cell in group.findall(nodes.entry)):
            raise CalcError("a Markdown table has no merged cells")
        rows = [[self.cell(cell) for cell in row.children] for row in group.findall(nodes.row)]
        width = max(map(len, rows), default=0)
        head = rows.pop(0) if next(group.findall(nodes.thead), None) else [""] * width
        return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * width, *rows))

    def cell(self, cell: nodes.Node) -> str:
        parts = [each for each in cell.children if not isinstance(each, nodes.system_message)]
        texts = [self.inlines(each) if isinstance(each, nodes.paragraph) else _as_typed(each) for each in parts]
        return " ".join(" ".join(texts).split())

    def figure(self, node: nodes.Element) -> str:
        image = next(node.findall(nodes.image))
        caption = " ".join(each.astext() for each in node.children if isinstance(each, nodes.caption | nodes.legend))
        width = image.get("width", "")
        return self.folder.figure(image["uri"], caption or image.get("alt", ""), width if "%" in width else "")

    def inlines(self, node: nodes.Node) -> str:
        return "".join(map(self.inline, node.children))

    def inline(self, node: nodes.Node) -> str:
        match node:
            case nodes.Text():
                return markup.escaped(node.astext())
            case nodes.literal():
                return markup.code(node.astext())
            case nodes.math():
                return markup.maths(node.astext(), display=False)
            case nodes.footnote_reference() | nodes.citation_reference():
                return f"<sup>{self.inlines(node)}</sup>"
            case nodes.reference() if re.match("https?://|mailto:", node.get("refuri", "")):
                return f"[{self.inlines(node)}]({quote(node['refuri'], safe=':/?&=#%@+,;')})"
            case nodes.image():
                raise CalcError("an image within a line of text is not converted")
        before, after = next((marks for kind, marks in _WRAPPERS.items() if isinstance(node, kind)), ("", ""))
        return f"{before}{self.inlines(node)}{after}"


def _as_typed(node: nodes.Node) -> str:
    """A cell such as `-` or `1.` parses as a list, whose mark is the cell's text."""
    if isinstance(node, nodes.bullet_list):
        return markup.escaped(" ".join(f"{node['bullet']} {item.astext()}" for item in node.children))
    if isinstance(node, nodes.enumerated_list):
        marks = _marks(node)
        return markup.escaped(
            " ".join(f"{mark} {item.astext()}" for mark, item in zip(marks, node.children, strict=True))
        )
    return markup.escaped(node.astext())


def _marks(node: nodes.enumerated_list) -> list[str]:
    """The numbers, letters or numerals of a list, as they were typed."""
    kind, first = node["enumtype"], node.get("start", 1)
    counts = range(first, first + len(node.children))
    if kind.endswith("alpha"):
        marks = [chr(ord("a") + (count - 1) % 26) for count in counts]
    else:
        marks = [_roman(count) if kind.endswith("roman") else str(count) for count in counts]
    return [f"{node['prefix']}{mark.upper() if kind.startswith('upper') else mark}{node['suffix']}" for mark in marks]


def _roman(count: int) -> str:
    numeral = "i" * count
    for run, sign in (("iiiii", "v"), ("vv", "x"), ("xxxxx", "l"), ("ll", "c"), ("viiii", "ix"), ("iiii", "iv")):
        numeral = numeral.replace(run, sign)
    return numeral.replace("lxxxx", "xc").replace("xxxx", "xl")
