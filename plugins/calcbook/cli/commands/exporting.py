"""What `calcbook text` and `calcbook docx` share."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from calcbook.cli.commands.common import complain, failure, open_calc, output_file
from calcbook.config.settings import shown_path
from calcbook.diagnostics import CalcError
from calcbook.project.project import Project
from calcbook.project.review import review
from calcbook.project.writing import write_whole

Made = TypeVar("Made")


def exported(
    options: argparse.Namespace, make: Callable[[Project, Path], tuple[Made, tuple[str, ...]]]
) -> tuple[Project, Path, Made] | None:
    """None, once the errors have been told, if the calc or one that it rests on has any."""
    project, page = open_calc(options.file, options)
    if complain(review(project, project.with_upstream(page))):
        return None
    try:
        made, omitted = make(project, page)
    except CalcError as fault:
        raise failure(Path(shown_path(page)), fault) from fault
    source = project.catalogue.identified(page).source
    complain(source.diagnose(CalcError(f"only the site can show <{tag}>"), "warning") for tag in omitted)
    return project, page, made


def write(project: Project, page: Path, typed: str, suffix: str, content: bytes) -> None:
    output = output_file(typed, page.stem, suffix)
    pages = {*project.catalogue.paths, page}
    read = (
        project.settings.root / name for each in project.with_upstream(page) for name in project.summary(each).files
    )
    try:
        if output.exists() and any(each.exists() and output.samefile(each) for each in (*pages, *read)):
            raise CalcError("this would replace a file that the calc reads", "give another name")
        write_whole(output, content)
    except CalcError as fault:
        raise failure(output, fault) from fault
    print(output)
