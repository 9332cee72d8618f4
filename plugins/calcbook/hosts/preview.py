"""What `mkdocs serve` gains: PDFs made when their links are opened, so that no reload waits, and more files watched."""

from collections.abc import Callable, Iterable
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING, Any

from calcbook.diagnostics import CalcError

if TYPE_CHECKING:  # A build has no need of the web server that it loads.
    from mkdocs.livereload import LiveReloadServer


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
