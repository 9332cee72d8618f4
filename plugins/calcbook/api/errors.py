"""The one exception that the API raises for a fault in a calc, or in what was given to it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from calcbook.config.settings import ProjectError
from calcbook.diagnostics import CalcError, Diagnostic, Source, Span

CALLER = "<python>"  # The file of a diagnostic that is about an argument.


class CalcbookError(Exception):
    """A fault in a calc, or in what was given to it. `diagnostics` has every error, and any warnings beside them."""

    def __init__(self, diagnostics: Iterable[Diagnostic]) -> None:
        self.diagnostics = tuple(diagnostics)
        super().__init__(self.diagnostics)  # So that it can be pickled, and come back from a worker process.

    def __str__(self) -> str:
        return "\n\n".join(map(str, self.diagnostics))


@contextmanager
def reporting(text: str = "", file: str = CALLER) -> Iterator[None]:
    """Turns a fault into a `CalcbookError` that points at `text`, which says what the caller asked for."""
    try:
        yield
    except ProjectError as problem:
        raise CalcbookError([problem.diagnostic]) from None
    except CalcError as fault:
        fault.span, fault.labels = Span(0, len(text)), ()
        raise CalcbookError([Source(file, text).diagnose(fault)]) from None
