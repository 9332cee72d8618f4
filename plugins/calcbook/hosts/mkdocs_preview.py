"""What `mkdocs serve` gains: PDFs made when their links are opened, a theme compiled once, and more files watched."""

from collections.abc import Callable, Iterable
from pathlib import Path
from threading import Lock
from types import CodeType
from typing import TYPE_CHECKING

from jinja2.bccache import Bucket, BytecodeCache

from calcbook.diagnostics import CalcError
from calcbook.hosts.adapters import mkdocs

if TYPE_CHECKING:  # A build has no need of the web server that it loads.
    from mkdocs.livereload import LiveReloadServer


class CompiledTemplates(BytecodeCache):
    """Keeps the theme's compiled templates from one reload to the next. One that is edited is compiled again."""

    def __init__(self) -> None:
        self._compiled: dict[str, tuple[object, CodeType | None]] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        made_from, code = self._compiled.get(bucket.key, (None, None))
        if made_from == _made_from(bucket):
            bucket.code = code

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._compiled[bucket.key] = _made_from(bucket), bucket.code


def _made_from(bucket: Bucket) -> object:
    """Returns what a template's code depends on: its text, and the language, to which other plugins can add."""
    env = bucket.environment
    return bucket.checksum, list(env.extensions), list(env.filters), list(env.tests)


def serve_pdfs(server: "LiveReloadServer", make_pdf: Callable[[str], bytes | None]) -> None:
    """Makes each PDF when it is asked for. `make_pdf` takes a path in the site, and gives None if it is not ours."""
    printing = Lock()

    def respond(path: str) -> mkdocs.Response | None:
        if not path.endswith(".pdf"):
            return None
        try:
            with printing:
                content = make_pdf(path)
        except CalcError as fault:
            reason = "\n".join([f"No PDF: {fault.message}", *fault.hints])
            return "409 Conflict", [("Content-Type", "text/plain; charset=utf-8")], reason.encode()
        if content is None:
            return None
        return "200 OK", [("Content-Type", "application/pdf"), ("Cache-Control", "no-store")], content

    mkdocs.intercept_requests(server, respond)


def watch(server: "LiveReloadServer", paths: Iterable[Path]) -> set[Path]:
    """Has the preview reload when these change, or are made. Returns those that it can watch."""
    watched = set()
    for path in paths:
        if path.exists() or path.parent.is_dir():
            server.watch(str(path if path.exists() else path.parent), recursive=path.is_dir())
            watched.add(path)
    return watched
