"""Patterns for the stretches of prose that Markdown does not read."""

import re

EMBEDDED_FILE = re.compile(r"(?<=;base64,)[A-Za-z0-9+/=]+")  # The content of a `data:` address.
# As in Pandoc: no space just inside the dollars and no digit after them, so "$5 and $10" stays text.
INLINE_LATEX = r"\$(?![\s$])(?P<inline>(?:\\.|[^\\$\n`]|\n(?![ \t>]*\n))+?)(?<!\s)\$(?!\d)"


def code_span(character: str = ".") -> str:
    """Returns the pattern of `code` between two equal runs of `ticks`, which are the names of its groups.

    `character` is the pattern for one character of the code.
    """
    return rf"(?<!`)(?P<ticks>`++)(?P<code>{character}+?)(?<!`)(?P=ticks)(?!`)"
