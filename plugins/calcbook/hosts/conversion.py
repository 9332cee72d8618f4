"""One text on its way through the Markdown extension, and what stops it."""

import logging
from collections.abc import Callable, Sequence

from msgspec import Struct

from calcbook.diagnostics import Diagnostic, errors_in
from calcbook.render.html.placeholders import PreparedPage

log = logging.getLogger("calcbook")


class Conversion(Struct, frozen=True):
    """A text that is ready for Markdown. `finish` turns the HTML that Markdown makes of it into the page's."""

    prepared: PreparedPage
    finish: Callable[[str], str] = str
    front_matter: str = ""


class ConversionError(ValueError):
    """What the extension raises in place of giving HTML, as for a calc with errors."""

    def __init__(self, message: str, diagnostics: Sequence[Diagnostic] = ()) -> None:
        super().__init__(message)
        self.diagnostics = tuple(diagnostics)


def report(diagnostics: Sequence[Diagnostic], *, is_strict: bool = False) -> None:
    """Raises `ConversionError` for errors, and logs warnings unless it is strict."""
    if errors_in(diagnostics) or (diagnostics and is_strict):
        raise ConversionError("".join(f"\n{diagnostic}\n" for diagnostic in diagnostics), diagnostics)
    for diagnostic in diagnostics:
        log.warning("%s", diagnostic)
