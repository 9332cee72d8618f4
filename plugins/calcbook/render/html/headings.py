"""Spells a heading of the prose for a menu or a bookmark, where its tags are dropped. One half must not read 12 there.

It works on the heading's HTML, since the author may have written MathML and superscripts in it by hand.
"""

import re
from html import escape
from xml.etree.ElementTree import ParseError

from calcbook.document.spelling import spell
from calcbook.notation.mathml import MATH, parse
from calcbook.syntax.titles import raised, without_struck


def spell_html(html: str) -> str:
    """Returns HTML whose tags can be dropped: its maths and superscripts are spelled out, and struck text is gone."""

    def formula(markup: re.Match[str]) -> str:
        try:
            return escape(spell(parse(markup[0])))
        except ParseError:  # The author's own MathML may be anything.
            return markup[0]

    return re.sub(r"<sup>([^<>]*)</sup>", lambda match: raised(match[1]), MATH.sub(formula, without_struck(html)))
