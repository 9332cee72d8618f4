"""What the HTML of a calc depends on besides its records: where it will be read, and what it asks of the project."""

from collections.abc import Callable
from html import escape
from typing import Any

from msgspec import Struct

# Widths in ems of maths. The stylesheets change to the phone's layout just above the first.
SCREEN_WIDTH = 37.0
PHONE_WIDTH = 16.0


class Medium(Struct, frozen=True):
    """`calc` is the page's id. `ask` puts a question to the `Lookups`.

    It is the only way to anything outside the calc, so a cached page is good for as long as the answers are the same.
    """

    calc: str
    ask: Callable[..., Any]
    width: float = SCREEN_WIDTH
    is_print: bool = False

    def link(self, html: str, calc: str, anchor: str = "", kind: str = "cb-link") -> str:
        if calc == self.calc and anchor:
            return linked(html, f"#{anchor}", kind)
        address = self.ask("address", calc)
        return linked(html, f"{address}#{anchor}" if address and anchor else address, kind)


def linked(html: str, href: str, kind: str = "cb-link") -> str:
    return f'<a class="{kind}" href="{escape(href)}">{html}</a>' if href else f'<span class="{kind}">{html}</span>'
