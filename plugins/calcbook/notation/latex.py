"""Turns the LaTeX of prose and descriptions into MathML."""

import re
from collections.abc import Iterator
from functools import cache
from xml.etree.ElementTree import ParseError

from math_core import LatexError, LatexToMathML

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.notation.mathml import Node, element, mo, parse, row, token
from calcbook.syntax.inline_patterns import INLINE_LATEX
from calcbook.syntax.prose_limits import too_deep

_ELEMENTS_PER_LEVEL = 3
_STRUCTURE = re.compile(r"\\(?:begin|end)\s*\{[^{}]*\}|\\substack\s*\{|\\newline\b|\\.|[{}%]", re.DOTALL)
_NUMBERED = re.compile(r"(\\(?:begin|end)\s*\{(?:equation|align|gather|multline))\}")


@cache
def _converter() -> LatexToMathML:
    return LatexToMathML(fancy_error=False, allow_unreliable_rendering=True)


def _prepared(latex: str) -> str:
    """The converter drops what follows a `%`, and a `\\\\` outside an environment, joining what it parted."""
    if len(latex) > limits.LATEX_CHARACTERS:
        raise CalcError(f"this LaTeX is longer than the limit of {limits.LATEX_CHARACTERS:,} characters")
    opened: list[str] = []
    has_lines = False
    for mark in _STRUCTURE.findall(latex):
        if mark == "%":
            raise CalcError("in LaTeX, `%` hides the rest of its line", "for a percent sign, write `\\%`")
        if mark == "{" or mark.startswith(("\\begin", "\\substack")):
            opened.append(mark)
            if len(opened) > limits.NESTING:  # The converter would overflow its stack, which ends the process.
                raise too_deep()
        elif mark == "}" or mark.startswith("\\end"):
            del opened[-1:]
        elif mark in ("\\\\", "\\newline"):
            if opened[-1:] == ["{"]:
                raise CalcError("a line cannot break inside braces", "put the lines in `\\begin{gathered}`")
            has_lines |= not opened
    if "\\tag" not in latex:
        latex = _NUMBERED.sub(r"\1*}", latex)  # Each formula would be numbered (1), beside the calc's own numbers.
    return f"\\begin{{gathered}}{latex}\\end{{gathered}}" if has_lines else latex


def _styled(node: Node, style: str) -> Node:
    others = tuple(each for each in node.attributes if each[0] != "style")
    return Node(node.tag, node.children, node.text, (*others, ("style", node.get("style") + style)))


def _mended(node: Node) -> Node:
    """Changes what the converter writes and Chromium would draw badly."""
    children = tuple(map(_mended, node.children))
    if node.tag in ("msup", "msubsup") and children[-1].text and not children[-1].text.strip("′″‴"):
        # The font's prime is raised already, so as a superscript it would be a speck above the line.
        primed = row(children[0], token("mi", children[-1].text, mathvariant="normal"))
        return primed if node.tag == "msup" else element("msub", primed, children[1])
    if node.tag == "mover" and children[1].text == "\u20d7":
        # A combining arrow has no width, so it would land beside its letter.
        children = (children[0], mo("→", stretchy="false", style="font-size:60%;"))
    elif node.tag == "mtable" and len(children) > 1 and _is_closing_rule(children[-1]):
        ruled = tuple(_styled(cell, "border-bottom: 0.05em solid;") for cell in children[-2].children)
        children = (*children[:-2], children[-2].holding(*ruled))
    return node.holding(*children)


def _is_closing_rule(line: Node) -> bool:
    """A last `\\hline` comes out as an empty row."""
    return all(not cell.children and "border-top" in cell.get("style") for cell in line.children)


def _depth(node: Node) -> int:
    return 1 + max(map(_depth, node.children), default=0)


def from_latex(latex: str, display: bool) -> Node:
    latex = _prepared(latex)
    try:
        markup = _converter().convert_with_local_state(latex, displaystyle=display)
        node = Node("mrow", parse(markup).children)
        if _depth(node) > _ELEMENTS_PER_LEVEL * limits.NESTING:  # `\sqrt\sqrt` nests without a brace.
            raise too_deep()
        return _mended(node)
    except RecursionError as problem:
        raise too_deep() from problem
    except (LatexError, ParseError) as problem:
        reason = re.sub(r"^\d+: ", "", str(problem)).rstrip(".")
        hint = "for a dollar sign, write `\\$`"
        raise CalcError(f"this LaTeX cannot be typeset: {reason[:1].lower()}{reason[1:]}", hint) from problem


def split_latex(text: str) -> Iterator[tuple[str, bool]]:
    """The stretches of a description or caption, each with whether it is LaTeX."""
    position = 0
    for match in re.finditer(rf"(?<!\\){INLINE_LATEX}", text):
        yield text[position : match.start()].replace("\\$", "$"), False
        yield match["inline"], True
        position = match.end()
    yield text[position:].replace("\\$", "$"), False
