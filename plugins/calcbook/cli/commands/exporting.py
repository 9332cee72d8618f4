"""What `calcbook text` and `calcbook docx` share."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from calcbook.cli.commands.common import complain, failure, output_file
from calcbook.config.settings import shown_path
from calcbook.diagnostics import CalcError
from calcbook.project.project import Project
from calcbook.project.review import review
from calcbook.project.writing import write_whole

Content = TypeVar("Content")


def export(
    project: Project, page: Path, render: Callable[[Project, Path], tuple[Content, tuple[str, ...]]]
) -> Content | None:
    """Renders a calc and prints its warnings. Returns None, having printed them, if there are errors."""
    project.unstored.add(page)  # It must run for its records, which the cache does not keep.
    if complain(review(project, project.with_upstream(page))):
        return None
    try:
        content, omitted = render(project, page)
    except CalcError as fault:
        raise failure(Path(shown_path(page)), fault) from fault
    source = project.catalogue.identified(page).source
    complain(source.diagnose(CalcError(f"only the site can show <{tag}>"), "warning") for tag in omitted)
    return content


def write_export(project: Project, page: Path, typed: str, suffix: str, content: bytes) -> None:
    """Writes to the file or folder that was `typed`, but never over a calc or its data."""
    output = output_file(typed, page.stem, suffix)
    pages = {*project.catalogue.paths, page}
    read = (
        project.settings.root / name for calc in project.with_upstream(page) for name in project.summary(calc).files
    )
    try:
        if output.exists() and any(source.exists() and output.samefile(source) for source in (*pages, *read)):
            raise CalcError("this would replace a file that the calc reads", "give another name")
        write_whole(output, content)
    except CalcError as fault:
        raise failure(output, fault) from fault
    print(output)
