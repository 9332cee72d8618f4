"""Engineering calculations in Markdown, with units, published as a site and PDFs."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"
__all__ = ["Calc", "CalcbookError", "Check", "Diagnostic", "__version__", "load", "loads"]

# Each name's module is loaded on first use, so that the command and the plugin need not load the API.
_HOMES = {
    "Calc": "calcbook.api.calc",
    "CalcbookError": "calcbook.api.errors",
    "Check": "calcbook.api.checks",
    "Diagnostic": "calcbook.diagnostics",
    "load": "calcbook.api.calc",
    "loads": "calcbook.api.calc",
}

if TYPE_CHECKING:
    from calcbook.api.calc import Calc, load, loads
    from calcbook.api.checks import Check
    from calcbook.api.errors import CalcbookError
    from calcbook.diagnostics import Diagnostic
else:  # Hidden from type checkers, which would let any misspelt name pass.

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'calcbook' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return list(__all__)


def makeExtension(**options: Any) -> Any:
    """Python-Markdown calls this for `extensions=["calcbook"]` where the entry point is not installed."""
    return import_module("calcbook.hosts.extension").CalcbookExtension(**options)
