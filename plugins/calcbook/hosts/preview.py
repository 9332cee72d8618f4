"""What `mkdocs serve` gains: PDFs made when their links are opened, a theme compiled once, and more files watched."""

from collections.abc import Callable, Iterable
from pathlib import Path
from threading import Lock
from types import CodeType
from typing import TYPE_CHECKING, Any

from jinja2.bccache import Bucket, BytecodeCache

from calcbook.diagnostics import CalcError

if TYPE_CHECKING:  # A build has no need of the web server that it loads.
    from mkdocs.livereload import LiveReloadServer


class CompiledTemplates(BytecodeCache):
    """MkDocs would compile the theme anew for each reload. A template that has been edited is compiled again."""

    def __init__(self) -> None:
        self._held: dict[str, tuple[object, CodeType | None]] = {}

    def load_bytecode(self, bucket: Bucket) -> None:
        made_from, code = self._held.get(bucket.key, (None, None))
        if made_from == _made_from(bucket):
            bucket.code = code

    def dump_bytecode(self, bucket: Bucket) -> None:
        self._held[bucket.key] = _made_from(bucket), bucket.code


def _made_from(bucket: Bucket) -> object:
    """Other plugins can add to the language of the templates."""
    env = bucket.environment
    return bucket.checksum, list(env.extensions), list(env.filters), list(env.tests)


def serve_pdfs(server: "LiveReloadServer", make: Callable[[str], bytes | None]) -> None:
    """`make` takes a path within the site, and gives None for one that is not a calc's PDF."""
    serve_file, printing = server.serve_request, Lock()

    def application(environ: dict[str, Any], start_response: Callable[..., Any]) -> Iterable[bytes]:
        path = environ["PATH_INFO"].encode("latin-1").decode("utf-8", "ignore").removeprefix(server.mount_path)
        if not path.endswith(".pdf"):
            return serve_file(environ, start_response)
        try:
            with printing:
                content = make(path)
        except CalcError as fault:
            start_response("409 Conflict", [("Content-Type", "text/plain; charset=utf-8")])
            return ["\n".join([f"No PDF: {fault.message}", *fault.hints]).encode()]
        if content is None:
            return serve_file(environ, start_response)
        start_response("200 OK", [("Content-Type", "application/pdf"), ("Cache-Control", "no-store")])
        return [content]

    server.set_app(application)


def watch(server: "LiveReloadServer", paths: Iterable[Path]) -> set[Path]:
    """Reloads when these change, and gives those that it can watch. A file yet to be made is watched for."""
    watched = set()
    for path in paths:
        if path.exists() or path.parent.is_dir():
            server.watch(str(path if path.exists() else path.parent), recursive=path.is_dir())
            watched.add(path)
    return watched
