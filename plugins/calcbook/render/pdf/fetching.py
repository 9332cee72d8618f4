"""What a layout may read: the project's files, our fonts and data within an address, and nothing else."""

from urllib.parse import unquote, urlsplit

from calcbook.fonts import font_files
from calcbook.media import media_type
from calcbook.outside.files import digest, locate
from calcbook.render.pdf.sheets import PROJECT_URL, Job


def fetch_built_in(url: str) -> None:
    """Leaves it to WeasyPrint to open one of our fonts or a `data:` address, and refuses any other."""
    if not url.startswith("data:") and url not in {path.as_uri() for path in font_files().values()}:
        raise ValueError("a PDF reads nothing from outside the project")


class ProjectFiles:
    """Reads files for a job's layout. `digests` has those that were read, by their paths within the project."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self.digests: dict[str, str] = {}

    def fetch(self, url: str) -> tuple[bytes, str] | None:
        if not url.startswith(PROJECT_URL):
            fetch_built_in(url)
            return None
        name = unquote(urlsplit(url.removeprefix(PROJECT_URL)).path)
        content = locate(name, self._job.top, self._job.bounds).read_bytes()
        self.digests[name] = digest(content)
        return content, media_type(name)
