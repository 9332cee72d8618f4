"""The data behind the trace on the site: a script for each calc, since a page opened from a folder cannot fetch."""

import json
import re
from functools import cache
from pathlib import Path

from calcbook.document.words import shortened
from calcbook.notation.symbols import name_as
from calcbook.project.project import Project
from calcbook.render.html.inlines import words
from calcbook.render.html.maths import math

SCRIPT = Path(__file__).with_name("scripts") / "trace.js"
_LONGEST_VALUE = 120


def trace_name(calc: str) -> str:
    """Returns the path of a calc's script.

    Any id makes a safe file name this way, also where names differ only in case or must be short.
    """
    return f"trace/{'/'.join(re.findall('.{1,200}', calc.encode().hex()))}.js"


@cache
def _symbol(name: str, is_word: bool) -> str:
    return math(name_as(name, is_word)) if name else ""


def trace_data(project: Project, page: Path, url: str) -> str:
    """Returns a calc's script, in which symbols and descriptions are HTML and the rest is text.

    `url` is the page's, from the root of the site.
    """
    summary = project.summary(page)
    with project.settings.region.applied():
        verdicts = {
            check.key: f"{check.verdict.utilisation_text} {check.verdict.word}".strip() for check in summary.checks
        }
    nodes = {
        entry.mark: [
            entry.kind,
            _symbol(entry.name, entry.is_word),
            words(entry.description),
            verdicts.get(entry.key) or shortened(entry.value, _LONGEST_VALUE),
            entry.title,
            entry.anchor,
            entry.uses,
        ]
        for entry in summary.entries
        if entry.key or entry.uses
    }
    users = [project.summary(user).id for user in project.users_of(page)]
    data = {"id": summary.id, "url": url, "users": users, "nodes": nodes}
    return f"calcbookTrace({json.dumps(data, separators=(',', ':'))});\n"
