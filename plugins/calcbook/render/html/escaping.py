"""Escapes whatever a user typed, so that text stays text."""

import re
from html import escape

CONTROLS = re.compile("[\x00-\x08\x0b-\x1f\ufdd0-\ufdef]")  # Markdown's placeholders, and ours, are made of these.
_SPECIAL = re.compile(f"[&<>\"'{CONTROLS.pattern[1:]}")


def plain(text: str) -> str:
    return escape(CONTROLS.sub("", text)) if _SPECIAL.search(text) else text
