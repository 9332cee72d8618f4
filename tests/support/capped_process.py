"""Runs and typesets calcs, each in a process of its own under a cap on memory and CPU time. It prints the errors."""

import json
import os
import resource
import sys
import traceback
from pathlib import Path

from calcbook.config.config_file import find_settings
from calcbook.config.settings import ProjectError
from calcbook.document.page_context import PageContext
from calcbook.project.project import Project
from calcbook.project.review import review
from calcbook.render.html.markdown import convert
from calcbook.render.html.pages import prepared_page

BYTES = 2_000_000_000
SECONDS = 20


def errors_of(path):
    try:
        project = Project(find_settings(path))
    except ProjectError as problem:
        return [problem.diagnostic.message]
    messages = [each.message for each in review(project, project.with_upstream(path))]
    convert(prepared_page(PageContext(project, path, str)), {})  # The preview shows a page that has errors.
    return messages


def answer(path):
    resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (SECONDS, SECONDS))
    try:
        print(json.dumps(errors_of(path)), flush=True)
    except BaseException:
        print(json.dumps(traceback.format_exc(-3)), flush=True)
    os._exit(0)


if __name__ == "__main__":
    for line in sys.stdin:
        if not (child := os.fork()):
            answer(Path(line.strip()))
        if status := os.waitpid(child, 0)[1]:
            print(json.dumps(f"the process was ended, with status {status}"), flush=True)
