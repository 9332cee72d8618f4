"""Turns MathML into Word's equations.

Pandoc builds the fractions, scripts, roots and brackets. It goes by way of TeX, where `1,200` becomes a list and an
upright letter slants, so it is given a numbered blank for each number, name and sign. They are filled in afterwards,
and a formula that comes back without one of them is an error.
"""

import re
import unicodedata
from collections.abc import Sequence
from html import unescape
from itertools import groupby, takewhile

from msgspec import Struct, field

from calcbook.diagnostics import CalcError
from calcbook.notation import rows
from calcbook.notation.mathml import Node, element, ems, mo, token
from calcbook.notation.rows import flat, is_fenced, is_large, is_loose, is_operator
from calcbook.render.text.maths import in_line
from calcbook.render.word import pandoc
from calcbook.render.word.markup import escaped

_BLANK = re.compile(r"<m:r>(?:(?!<m:r>).)*?<m:t>Q(\d+)Q</m:t></m:r>")
_FONT = '<w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/>'
_WORDS = re.compile(  # Runs of upright words that touch, and look alike.
    rf"(<m:r><m:rPr><m:nor/></m:rPr><w:rPr>{_FONT}(<w:b/>)?</w:rPr>)<m:t[^>]*>[^<]*</m:t></m:r>"
    r"(?:\1<m:t[^>]*>[^<]*</m:t></m:r>)+"
)
_FIRST_WORDS = re.compile("(?<=<m:num>|<m:den>)<m:r><m:rPr><m:nor/>.*?</m:r>")
_UNSEEN_BRACKETS = '<m:d><m:dPr><m:begChr m:val=""/><m:endChr m:val=""/></m:dPr><m:e>{}</m:e></m:d>'
_NOTHING = "\u200b"
_SPACES = ((0.8, "\u2003"), (0.4, "\u2002"), (0.1, "\u2009"))
_STRUCTURES = ("mfrac", "mroot", "msub", "msup", "msubsup", "munder", "mover", "munderover")
_KNOWN_SIGNS = frozenset("=<>≤≥≠≈≡+−±∓×⋅⇒→∈")  # LibreOffice misreads others unless they are text.


def equations(nodes: Sequence[Node]) -> list[str]:
    """Returns an `m:oMath` element for each formula."""
    if not nodes:
        return []
    blanks = [_Blanks() for _ in nodes]
    html = "".join(
        f'<p><math display="block">{own.row([node], bold=False)}</math></p>'
        for own, node in zip(blanks, nodes, strict=True)
    )
    document = pandoc.unpacked(pandoc.run(["--from=html", "--to=docx", "--output=-"], html))["word/document.xml"]
    paragraphs = re.findall(r"<w:p>.*?</w:p>", document.decode(), re.DOTALL)
    if len(paragraphs) != len(nodes):
        raise CalcError(f"pandoc gives {len(paragraphs)} equations for {len(nodes)} formulas")
    return [own.filled(paragraph, node) for own, paragraph, node in zip(blanks, paragraphs, nodes, strict=True)]


def _run(text: str, style: str) -> str:
    """Returns a run in one of Word's styles: `p` for plain, `i` or `b`, with `text` before one for words."""
    if style.startswith("text"):
        looks = f"{_FONT}<w:b/>" if "b" in style else _FONT
        looks = looks.replace(" Math", "") + "<w:i/>" if "i" in style else looks  # The maths font has no italic face.
        words = f'<m:t xml:space="preserve">{escaped(text)}</m:t>'
        return f"<m:r><m:rPr><m:nor/></m:rPr><w:rPr>{looks}</w:rPr>{words}</m:r>"
    return f'<m:r><m:rPr><m:sty m:val="{style}"/></m:rPr><w:rPr>{_FONT}</w:rPr><m:t>{escaped(text)}</m:t></m:r>'


class _Blanks(Struct):
    """Writes one formula with blanks, and keeps the `runs` that fill them."""

    runs: list[str] = field(default_factory=list)

    def filled(self, paragraph: str, node: Node) -> str:
        found = re.search(r"<m:oMath>.*</m:oMath>", paragraph, re.DOTALL)
        if not found or sorted(map(int, _BLANK.findall(found[0]))) != list(range(len(self.runs))):
            raise CalcError(f"the formula `{in_line(node)[:60]}` cannot be written for Word")
        xml = _BLANK.sub(lambda blank: self.runs[int(blank[1])], found[0])
        xml = _WORDS.sub(
            lambda runs: _run(unescape(re.sub("<[^>]*>", "", runs[0])), "text b" if runs[2] else "text"), xml
        )
        # LibreOffice sets what starts with words to the left of a fraction bar, unless they have brackets.
        return _FIRST_WORDS.sub(lambda run: _UNSEEN_BRACKETS.format(run[0]), xml)

    def blank(self, run: str) -> Node:
        self.runs.append(run)
        return token("mtext", f"Q{len(self.runs) - 1}Q")

    def words(self, text: str, bold: bool = False) -> Node:
        return self.blank(_run(text or _NOTHING, "text b" if bold else "text"))

    def row(self, nodes: Sequence[Node], bold: bool) -> Node:
        items, parts = _whole_words([node for node in flat(nodes) if node.tag != "mphantom"]), list[Node]()
        at = 0
        while at < len(items):
            item, before, at = items[at], items[at - 1] if at else None, at + 1
            if is_large(item):
                # Word's sum holds what it sums.
                body = list(takewhile(lambda node: not is_loose(node), items[at:]))
                parts.append(element("mrow", self.large(item, bold), self.row(body, bold)))
                at += len(body)
            elif item.tag == "mn" and any(node.tag == "mspace" for node in items[max(at - 2, 0) : at + 1]):
                parts.append(self.words(item.text, bold))  # It makes one run with its unit.
            elif item.tag == "mo":
                parts += self.operator(item, before, items[at] if at < len(items) else None, bold)
            else:
                parts.append(self.item(item, bold))
        return element("mrow", *(parts or [self.words("")]))

    def operator(self, node: Node, before: Node | None, after: Node | None, bold: bool) -> list[Node]:
        text = node.text.replace("·", "⋅")
        if text in rows.INVISIBLE:
            is_call = text == "\u2061" and after is not None and is_fenced(after)
            return [] if is_call or text in "\u2063\u200b" else [self.words("\u2009")]
        is_sign = text in "+−±∓" and node.get("form") != "infix" and (before is None or is_loose(before))
        if text not in _KNOWN_SIGNS or rows.is_tight(node) or is_sign:
            gap = "\u2005" if is_operator(node) and not rows.is_tight(node) and not is_sign else ""
            tail = "\u2009" if text in rows.SEPARATORS and node.get("rspace") != "0" else ""
            return [self.words(gap + text + gap + tail, bold)]
        # An operator needs something on each side, in Word to be spaced and in LibreOffice to be read at all.
        sign = _run(text, "b" if bold else "p")
        if before is None or before.text in _KNOWN_SIGNS:
            sign = _run(_NOTHING, "text") + sign
        if after is None:
            sign += _run(_NOTHING, "text")
        gap = _run("\u2002", "text") if ems(node.get("lspace")) > 0.5 else ""
        return [self.blank(gap + sign + gap)]

    def large(self, node: Node, bold: bool) -> Node:
        if not node.children:
            return self.words(node.text, bold)
        below, above = (
            (element("mrow"), node.children[1])
            if node.tag in ("msup", "mover")
            else (*node.children[1:], element("mrow"))[:2]
        )
        limits = [self.row([limit], bold) if limit.children or limit.text else limit for limit in (below, above)]
        return element("msubsup" if node.tag.startswith("ms") else "munderover", mo(node.children[0].text), *limits)

    def item(self, node: Node, bold: bool) -> Node:
        parts = node.children
        bold |= node.get("class") == "cb-result" or node.tag == "b"
        if node.tag == "mspace":
            return self.words(next((space for least, space in _SPACES if ems(node.get("width")) > least), ""), bold)
        if not parts:
            return self.token(node, bold)
        if is_fenced(node):
            opener, closer = (
                mo(part.text, stretchy="true", form=form)
                for part, form in ((parts[0], "prefix"), (parts[2], "postfix"))
            )
            inner = self.row([parts[1]], bold)
            return element("mrow", opener, inner, closer) if closer.text else element("mrow", opener, inner)
        if node.tag == "mtable":
            return self.table(node, bold)
        if node.tag == "mfrac" and node.get("linethickness") and not ems(node.get("linethickness")):
            return element("mtable", *(element("mtr", element("mtd", self.row([part], bold))) for part in parts))
        if node.tag in ("munder", "mover") and (mark := _mark(node)):
            return element(node.tag, self.row([parts[0]], bold), mo(mark, accent="true"), accent="true")
        if node.tag in _STRUCTURES:
            return element(node.tag, *(self.row([part], bold) for part in parts))
        if node.tag == "mmultiscripts":
            return self.multiscripts(parts, bold)
        if node.tag in ("msqrt", "menclose"):
            return Node(node.tag, (self.row(parts, bold),), "", node.attributes)
        return self.row(parts, bold)

    def token(self, node: Node, bold: bool) -> Node:
        text = rows.unslanted(node.text)
        is_slanted = text != node.text or (node.tag == "mi" and len(text) == 1 and node.get("mathvariant") != "normal")
        if is_slanted and len(text) > 2:  # As maths, its letters would be spaced like factors.
            return self.blank(_run(text, "text bi" if bold else "text i"))
        if is_slanted and text.isalpha():
            return self.blank("".join(_run(letter, "bi" if bold else "i") for letter in text))
        if node.tag == "mn" and re.fullmatch(r"[0-9]+", text):
            return self.blank(_run(text, "b" if bold else "p"))
        return self.words(text, bold)

    def table(self, node: Node, bold: bool) -> Node:
        usual = {"cb-cases": "left", "cb-matrix": "right"}.get(node.get("class"), "center")
        count = max((len(line.children) for line in node.children), default=0)
        # Of pairs of columns that meet in the middle, pandoc would make an array that LibreOffice misreads.
        if count % 2 == 0 and "text-align: right" in node.markup:
            count += 1

        def cell(content: Node) -> Node:
            side = re.search(r"text-align:\s*(?:-webkit-)?(left|right)", content.get("style"))
            return element("mtd", self.row([content], bold), columnalign=side[1] if side else usual)

        lines = [[*line.children, *[element("mtd")] * (count - len(line.children))] for line in node.children]
        return element("mtable", *(element("mtr", *map(cell, line)) for line in lines))

    def multiscripts(self, parts: Sequence[Node], bold: bool) -> Node:
        split = next((at for at, part in enumerate(parts) if part.tag == "mprescripts"), len(parts))
        pairs = [(element("mrow"), *parts[at : at + 2]) for at in range(split + 1, len(parts), 2)]
        pairs += [(parts[0] if at == 1 else element("mrow"), *parts[at : at + 2]) for at in range(1, split, 2)]
        scripted = [element("msubsup", *pair) for pair in pairs]
        return self.row([*scripted, parts[0]] if split == 1 else scripted, bold)


def _whole_words(items: Sequence[Node]) -> list[Node]:
    """Joins the letters of a name, which the page cuts at each f to draw it in."""
    found: list[Node] = []
    for are_letters, run in groupby(items, lambda node: node.tag == "mi" and rows.unslanted(node.text) != node.text):
        parts = list(run)
        found += [token("mi", "".join(node.text for node in parts))] if are_letters else parts
    return found


def _mark(node: Node) -> str:
    """Returns the accent or rule that is set over or under something, as pandoc knows it."""
    text = node.children[1].text
    if text in rows.RULES:
        return "¯" if node.tag == "mover" else "_"
    if node.tag == "mover" and text in rows.ACCENTS:
        return rows.ACCENTS[text]
    return text if text in ("⏞", "⏟") or (len(text) == 1 and unicodedata.combining(text)) else ""
