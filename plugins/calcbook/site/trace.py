"""The data behind the trace on the site: a script for each calc, since a page opened from a folder cannot fetch."""

import json
import re
from functools import cache
from pathlib import Path

from calcbook.notation.symbols import name_as
from calcbook.project.project import Project
from calcbook.render.html.maths import math
from calcbook.render.html.text import words

SCRIPT = Path(__file__).with_name("scripts") / "trace.js"
_LONGEST_VALUE = 120


def trace_name(calc: str) -> str:
    """Any id makes a safe file name this way, also where names differ only in case or must be short."""
    return f"trace/{'/'.join(re.findall('.{1,200}', calc.encode().hex()))}.js"


@cache
def _symbol(name: str, is_word: bool) -> str:
    return math(name_as(name, is_word)) if name else ""


def _shortened(value: str) -> str:
    """It is cut between numbers, since part of a number reads as another."""
    return value if len(value) <= _LONGEST_VALUE else value[:_LONGEST_VALUE].rpartition(" ")[0] + " …"


def trace_data(project: Project, page: Path, url: str) -> str:
    """`url` is the page's, from the root of the site. Symbols and descriptions are HTML, and the rest is text."""
    summary = project.summary(page)
    with project.settings.region.applied():
        verdicts = {each.key: f"{each.verdict.utilisation_text} {each.verdict.word}".strip() for each in summary.checks}
    nodes = {
        each.mark: [
            each.kind,
            _symbol(each.name, each.is_word),
            words(each.description),
            verdicts.get(each.key) or _shortened(each.value),
            each.title,
            each.anchor,
            each.uses,
        ]
        for each in summary.entries
        if each.key or each.uses
    }
    users = [project.summary(each).id for each in project.users.get(page, ())]
    data = {"id": summary.id, "url": url, "users": users, "nodes": nodes}
    return f"calcbookTrace({json.dumps(data, separators=(',', ':'))});\n"
