"""`calcbook eval`."""

import argparse
import json
from pathlib import Path

from calcbook.cli.commands.common import ERROR, Commands, add_command, complain, open_calc
from calcbook.cli.terminal import result_lines
from calcbook.config.settings import ProjectError
from calcbook.diagnostics import errors_in
from calcbook.project.overrides import apply_override
from calcbook.project.results import report
from calcbook.project.review import review
from calcbook.syntax.decoding import readable


def register(commands: Commands) -> None:
    parser = add_command(commands, "eval", _evaluate, "print a calc's results", "Exits 2 after an error.")
    parser.add_argument("file", metavar="FILE", type=Path, help="the calc's Markdown file")
    parser.add_argument("--json", action="store_true", help="print values, checks and diagnostics as JSON")
    parser.add_argument(
        "--set",
        action="append",
        type=readable,
        default=[],
        metavar="INPUT",
        help='give an input another value: "L = 16 ft" here, or "0401:dl_01 = 8 psf" upstream; may be repeated',
    )


def _evaluate(options: argparse.Namespace) -> int:
    try:
        project, path = open_calc(options.file, options)
        for text in options.set:
            apply_override(project, path, text)
    except ProjectError as problem:
        if not options.json:
            raise
        print(json.dumps(report(None, [problem.diagnostic]), indent=1))
        return ERROR
    calc = project.calc(path)
    diagnostics = review(project, project.with_upstream(path))
    if options.json:
        print(json.dumps(report(calc, diagnostics), indent=1))
        return ERROR if errors_in(diagnostics) else 0
    for line in result_lines(calc):
        print(line)
    return complain(diagnostics)
