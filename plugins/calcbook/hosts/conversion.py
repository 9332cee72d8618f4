"""One text on its way through the Markdown extension, and what stops it."""

import logging
from collections.abc import Callable, Sequence

from msgspec import Struct

from calcbook.diagnostics import Diagnostic, errors_in
from calcbook.render.html.placeholders import PreparedPage

log = logging.getLogger("calcbook")


class Conversion(Struct, frozen=True):
    """`finish` takes the HTML that Markdown made of `prepared`, and gives the page's."""

    prepared: PreparedPage
    finish: Callable[[str], str] = str
    front_matter: str = ""


class ConversionError(ValueError):
    """The extension gives no HTML for a calc with errors."""

    def __init__(self, message: str, diagnostics: Sequence[Diagnostic] = ()) -> None:
        super().__init__(message)
        self.diagnostics = tuple(diagnostics)


def report(diagnostics: Sequence[Diagnostic], *, is_strict: bool = False) -> None:
    """Raises for errors, and logs warnings."""
    if errors_in(diagnostics) or (diagnostics and is_strict):
        raise ConversionError("".join(f"\n{each}\n" for each in diagnostics), diagnostics)
    for each in diagnostics:
        log.warning("%s", each)
