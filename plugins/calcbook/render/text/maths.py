"""Spells MathML out in Unicode. What a fraction bar, a root or a raised position held together gets brackets."""

import re
import unicodedata
from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from calcbook.notation import rows
from calcbook.notation.mathml import RELATIONS, Node, element, ems
from calcbook.notation.printer import ELEMENT_GAP
from calcbook.notation.rows import flat, is_fenced, is_large, is_loose, is_operator
from calcbook.render.text.lines import LEVEL, Piece, hung, joined, padded, set_out, stacked, widest
from calcbook.units.style import current_style

_RAISED = dict(zip("0123456789−T", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ᵀ", strict=True))
_TALL = {"[": "⎡⎢⎣", "]": "⎤⎥⎦", "(": "⎛⎜⎝", ")": "⎞⎟⎠", "{": "⎧⎪⎩", "}": "⎫⎪⎭", "|": "│││"}
_LIST, _WORD, _RELATION, _TERM, _FACTOR, _DIVISOR = range(6)
_TOKENS = ("mi", "mn", "mtext", "ms", "b", "i", "code", "span")
_MATRIX_MARGIN = 12  # For its brackets and its unit.


def in_line(node: Node) -> str:
    """Returns maths on one line, with ordinary spaces only where it may be wrapped."""
    return "".join(
        (" " if piece.rank is not None and piece.lines[0].startswith(" ") else "") + _firm(piece)
        for piece in _Speller().row([node])
    )


def _firm(piece: Piece) -> str:
    text = piece.lines[0]
    return (text if piece.rank is None else text.lstrip(" ")).replace(" ", "\xa0")


def displayed(node: Node, room: int) -> Piece:
    """Returns maths in as many lines as it takes."""
    return set_out(_Speller(room).row([node]), room)


def _text(text: str, rank: int | None = None) -> Piece:
    return Piece((text,), rank)


def _is_atom(node: Node) -> bool:
    """Returns whether a node reads as one thing beside a slash or under a power."""
    parts = flat([node])
    if len(parts) == 1:
        (only,) = parts
        if only.get("class") == "cb-result":
            return _is_atom(element("mrow", *only.children))
        is_phrase = only.tag == "mtext" and re.search(r"[\s/−-]", only.text)
        return only.tag != "mfrac" and not is_large(only) and not is_phrase
    if [part.text for part in parts[1::2]] == ["."]:  # A column of a table.
        return len(parts) == 3
    if len(parts) != 2:
        return False
    head, tail = parts
    is_function = head.get("data-name") or (head.tag == "mi" and len(rows.unslanted(head.text)) > 1)
    is_differential = head.text == "∂" or (head.text == "d" and head.get("mathvariant") == "normal")
    return bool(is_function and is_fenced(tail)) or (is_differential and _is_atom(tail))


def _holds_comma(node: Node) -> bool:
    return "," in node.text or any(map(_holds_comma, node.children))


def _needs_brackets(fraction: Node, before: Node | None, after: Node | None) -> bool:
    is_negative = [node.text for node in flat(fraction.children[:1])[:1]] == ["−"]
    is_factor = any(_is_joined(node) and node.tag != "mspace" for node in (before, after) if node)
    return is_factor or (is_negative and before is not None and before.text in ("+", "−"))


def _is_joined(node: Node | None) -> bool:
    """Returns whether a neighbour multiplies or divides what stands beside it."""
    return node is not None and not is_loose(node) and node.text not in (".", ":", "\u2063")


def _kind_of_break(operator: str) -> int:
    if operator.isalpha():
        return _WORD
    if operator in RELATIONS:
        return _RELATION
    return _FACTOR if operator in rows.PRODUCTS else _TERM


class _Speller(Struct, frozen=True):
    """Spells nodes as pieces: all on one line if it has no `room`. In a script, operators have no spaces."""

    room: int | None = None
    depth: int = 0
    in_script: bool = False

    def rank(self, kind: int) -> int | None:
        return None if self.in_script else self.depth * LEVEL + kind

    def row(self, nodes: Sequence[Node]) -> list[Piece]:
        items, pieces = flat(nodes), list[Piece]()
        comma = ";" if ELEMENT_GAP in items and any(map(_holds_comma, items)) else current_style().comma
        seen = [at for at, node in enumerate(items) if node.tag != "mspace" or ems(node.get("width")) > 0.8]
        beside: list[Node | None] = [None, *(items[at] for at in seen), None]
        neighbours = {at: (beside[place], beside[place + 2]) for place, at in enumerate(seen)}
        for at, item in enumerate(items):
            before, after = neighbours.get(at, (None, None))
            if item == ELEMENT_GAP:
                new = [_text(comma), _text(" ", self.rank(_LIST))]
            elif item.tag == "mspace":
                new = self.space(item, pieces, items[at + 1 :])
            elif item.tag == "mo":
                new = self.operator(item, before, after)
            elif item.tag == "mfrac" and all(node.text.isdigit() for node in (before or item, *item.children)):
                new = [_text(f" {self.script(item)}")]  # A mixed number, which brackets would make a product.
            elif item.tag == "mfrac" and _needs_brackets(item, before, after):
                new = self.bracketed(item)
            else:
                new = self.item(item)
            if is_large(item) and after:
                new.append(_text(" "))
            elif at and _runs_into(items[at - 1], item):
                pieces.append(_text(" "))
            pieces += new
        return pieces

    def space(self, node: Node, earlier: Sequence[Piece], later: Sequence[Node]) -> list[Piece]:
        gap = ems(node.get("width"))
        if gap > 0.8:
            return [_text("   ", self.rank(_LIST))]
        is_spaced = (earlier and earlier[-1].lines[0].endswith(" ")) or (later and is_operator(later[0]))
        return [_text(" ")] if gap > 0.1 and not is_spaced else []

    def operator(self, node: Node, before: Node | None, after: Node | None) -> list[Piece]:
        text = node.text.replace("⋅", "·")
        if text in rows.INVISIBLE:
            is_call = text == "\u2061" and after is not None and is_fenced(after)
            if is_call or text in "\u2063\u200b":
                return []
            return [_text(" ", self.rank(_FACTOR) if text == "\u2062" else None)]
        if text in rows.SEPARATORS and node.get("rspace") != "0" and not self.in_script and after:
            return [_text(text), _text(" ", self.rank(_LIST))]
        is_sign = (
            text in "+−±∓"
            and node.get("form") != "infix"
            and (before is None or is_operator(before) or is_loose(before))
        )
        if not is_operator(node) or rows.is_tight(node) or is_sign or (self.in_script and not text.isalpha()):
            return [_text(text)]
        return [_text(f" {text} ", self.rank(_kind_of_break(text)))]

    def bracketed(self, node: Node, opener: str = "(", closer: str = ")") -> list[Piece]:
        return [_text(opener), *replace(self, depth=self.depth + 1).row([node]), _text(closer)]

    def closed(self, node: Node) -> list[Piece]:
        return self.row([node]) if _is_atom(node) else self.bracketed(node)

    def script(self, node: Node) -> str:
        return "".join(piece.lines[0] for piece in _Speller(in_script=True).row([node]))

    def item(self, node: Node) -> list[Piece]:
        parts = node.children
        if not parts:
            return [_text(rows.unslanted(node.text))]
        if is_fenced(node):
            return self.fenced(parts[0].text, parts[1], parts[2].text)
        if is_large(node):
            return [_text(f"{parts[0].text}[{' to '.join(map(self.script, parts[1:]))}]")]
        match node.tag:
            case "mphantom":
                return []
            case "mfrac":
                return self.fraction(node)
            case "msqrt" | "mroot":
                body = element("mrow", *parts) if node.tag == "msqrt" else parts[0]
                degree = "2" if node.tag == "msqrt" else self.script(parts[1])
                sign = {"2": "√", "3": "∛"}.get(degree, f"root[{degree}]")
                is_bare = node.tag == "msqrt" and [part.tag for part in flat([body])] in (["mi"], ["mn"], ["msub"])
                return [_text(sign), *(self.row([body]) if is_bare else self.bracketed(body))]
            case "msub" | "msup" | "msubsup":
                below, above = (None, parts[1]) if node.tag == "msup" else (*parts[1:], None)[:2]
                return self.scripted(parts[0], below, above)
            case "munder" | "mover" | "munderover":
                return self.stack(node)
            case "mmultiscripts":
                return self.multiscripts(parts)
            case "mtable":
                return self.fenced("", node, "")
            case "menclose" if "strike" in node.get("notation"):
                return self.bracketed(element("mrow", *parts), "cancel(")
            case "menclose":
                return self.bracketed(element("mrow", *parts), "[ ", " ]")
        return self.row(parts)

    def fraction(self, node: Node) -> list[Piece]:
        above, below = node.children
        if node.get("linethickness") and not ems(node.get("linethickness")):
            return [*self.closed(above), _text(" choose "), *self.closed(below)]
        items = flat([above])
        is_open = any(is_loose(item) or is_large(item) or item.text in ("/", "\u2061") for item in items[1:]) or any(
            is_large(item) or (len(items) == 1 and not _is_atom(item)) for item in items[:1]
        )
        is_tight = self.in_script or above.text in ("d", "∂")
        slash = _text("/") if is_tight else _text(" / ", self.rank(_DIVISOR if len(items) == 1 else _TERM + 1))
        inner = replace(self, depth=self.depth + 1)
        return [*(self.bracketed(above) if is_open else inner.row([above])), slash, *self.closed(below)]

    def scripted(self, base: Node, below: Node | None, above: Node | None) -> list[Piece]:
        parts = flat([base])
        is_name = all(part.tag in ("mi", "mn") or part.text == "′" for part in parts)
        is_raised = len(parts) == 1 and parts[0].tag in ("msup", "msubsup", "msqrt", "mroot")
        is_whole = not parts or (is_name and (below or (above and above.text.startswith("′")))) or _is_atom(base)
        pieces = self.row([base]) if is_whole and not is_raised else self.bracketed(base)
        low, high = self.lowered(below), self.raised(above)
        return [*pieces, _text(high + low if high.startswith("′") else low + high)]

    def lowered(self, node: Node | None) -> str:
        text = self.script(node) if node else ""
        return text and (f"_{text}" if re.fullmatch(r"[\w,′]+", text) else f"_({text})")

    def raised(self, node: Node | None) -> str:
        text = self.script(node) if node else ""
        if re.fullmatch(r"−?[0-9]+|T", text):
            return "".join(_RAISED[digit] for digit in text)
        if not text.strip("′″‴*∗∘"):
            return text.replace("∘", "°")
        is_one = node is not None and [part.tag for part in flat([node])] in (["mi"], ["mn"], ["fenced"])
        return f"^{text}" if is_one else f"^({text})"

    def stack(self, node: Node) -> list[Piece]:
        base, mark = node.children[:2]
        if node.tag != "munderover" and mark.text in ("⏞", "⏟", "⏜", "⏝", "⎴", "⎵"):
            return self.bracketed(base)
        is_accent = (
            mark.text in rows.ACCENTS or mark.text in rows.RULES or (mark.text and unicodedata.combining(mark.text[0]))
        )
        if node.tag != "munderover" and is_accent:
            sign = rows.ACCENTS.get(mark.text, mark.text)
            if mark.text in rows.RULES:
                sign = "\u0305" if node.tag == "mover" else "\u0332"
            return [_text("".join(letter + sign for letter in self.script(base)))]
        if node.tag == "mover":
            return self.scripted(base, None, mark)
        return self.scripted(base, mark, node.children[2] if node.tag == "munderover" else None)

    def multiscripts(self, parts: Sequence[Node]) -> list[Piece]:
        split = next((at for at, part in enumerate(parts) if part.tag == "mprescripts"), len(parts))
        before, after = (
            "".join((self.raised if at % 2 else self.lowered)(part) for at, part in enumerate(scripts))
            for scripts in (parts[split + 1 :], parts[1:split])
        )
        return [_text(f"{before} " if before else ""), *self.closed(parts[0]), _text(after)]

    def fenced(self, opener: str, inner: Node, closer: str) -> list[Piece]:
        parts = flat([inner])
        if [part.tag for part in parts] != ["mtable"]:
            return self.bracketed(inner, opener, closer)
        table = parts[0]
        if self.room is None:
            # Between the commas of a list, one within a number would read as another element.
            comma = "; " if _holds_comma(table) else f"{current_style().comma} "
            gap = comma if opener else " "
            lines = [
                gap.join(filter(None, (in_line(cell).strip() for cell in line.children))) for line in table.children
            ]
            if closer:
                return [_text(opener + comma.join(f"[{line}]" for line in lines) + closer)]
            return [_text(opener + "; ".join(lines) + ("}" if opener == "{" else ""))]
        panels = _matrix(table, self.room) if closer else [_cases(table, self.room - 2 if opener else self.room)]
        boxes = [_enclosed(opener, panel, closer) for panel in panels]
        return [box if not at else replace(box, rank=self.rank(_LIST)) for at, box in enumerate(boxes)]


def _runs_into(before: Node, after: Node) -> bool:
    """Returns whether two factors side by side would read as one word or one number."""
    if after.tag in ("mo", "mspace") and not is_large(after):
        return False
    is_scripted = before.tag in ("msub", "msup", "msubsup", "munder", "msqrt") and not is_large(before)
    is_number = before.tag == "mn" and after.tag in ("mn", "msup") and after.text.isdigit()
    return (is_scripted and not is_fenced(after)) or is_number or (is_large(after) and before.tag in _TOKENS)


def _grid(table: Node) -> list[list[str]]:
    count = max((len(line.children) for line in table.children), default=0)
    cells = [[in_line(cell).strip() for cell in line.children] for line in table.children]
    return [line + [""] * (count - len(line)) for line in cells]


def _matrix(table: Node, room: int) -> list[list[str]]:
    """Returns the lines of each part of a matrix. One that is too wide is in several, with dots where it goes on."""
    grid = _grid(table)
    widths = [widest(column) for column in zip(*grid, strict=True)]
    while grid and "…" in grid[0][2:] and sum(widths) + 2 * len(widths) > room - _MATRIX_MARGIN:
        gone = grid[0].index("…", 2) - 1  # The page has abridged it, and says so.
        del widths[gone]
        for line in grid:
            del line[gone]
    panels: list[list[int]] = [[]]
    for place, width in enumerate(widths):
        if panels[-1] and sum(widths[at] + 2 for at in panels[-1]) + width > room - _MATRIX_MARGIN:
            panels.append([])
        panels[-1].append(place)
    return [
        [
            ("" if panel is panels[0] else "… ")
            + "  ".join(padded(line[at], widths[at], "right") for at in panel)
            + ("" if panel is panels[-1] else " …")
            for line in grid
        ]
        for panel in panels
    ]


def _cases(table: Node, room: int) -> list[str]:
    """Returns branches, or the aligned lines of LaTeX. If they are too wide, each cell goes below the last."""
    grid = _grid(table)
    widths = [widest(column) for column in zip(*grid, strict=True)]
    is_aligned = any("text-align: right" in line.children[0].get("style") for line in table.children if line.children)
    gap = " " if is_aligned else "   "
    if sum(widths) + len(gap) * (len(widths) - 1) <= room:
        return [
            gap.join(
                padded(cell, widths[at], "right" if is_aligned and not at % 2 else "left")
                for at, cell in enumerate(line)
            )
            for line in grid
        ]
    parts = []
    for line in table.children:
        for at, cell in enumerate(line.children):
            if cell.children:
                indent = "    " if at else ""
                parts.append(Piece(tuple(hung(indent, displayed(cell, room - len(indent)).lines))))
    return list(stacked(parts).lines)


def _enclosed(opener: str, lines: Sequence[str], closer: str) -> Piece:
    middle = (len(lines) - 1) // 2 if opener else 0

    def tall(bracket: str) -> Piece:
        top, between, bottom = list(_TALL.get(bracket, "")) or [bracket] * 3
        column = [top, *[between] * (len(lines) - 2), bottom] if len(lines) > 1 else [bracket]
        if bracket == "{" and len(lines) > 2:
            column[middle] = "⎨"
        return Piece(tuple(column), None, middle)

    body = Piece(tuple(lines) or ("",), None, middle)
    return joined([tall(opener), _text(" " if opener else ""), body, _text(" " if closer else ""), tall(closer)])
