"""`calcbook eval`."""

import re
from pathlib import Path

from calcbook.cli.commands.common import ERROR, Commands, add_cached_command, complain, open_calc
from calcbook.cli.terminal import result_lines
from calcbook.config.settings import ProjectError
from calcbook.diagnostics import CalcError, Source, Span, errors_in
from calcbook.project.overrides import evaluate_alone, find_input, parse_definition
from calcbook.project.project import Project
from calcbook.project.results import report, results_text
from calcbook.project.review import review
from calcbook.syntax.decoding import readable

_CALC_PREFIX = re.compile(r"\s*([^\s=:]+)\s*:(?!=)")


def register(commands: Commands) -> None:
    parser = add_cached_command(commands, "eval", _evaluate, "print a calc's results", "Exits 2 after an error.")
    parser.add_argument("file", metavar="FILE", type=Path, help="the calc's Markdown file")
    parser.add_argument(
        "--json", dest="as_json", action="store_true", help="print values, checks and diagnostics as JSON"
    )
    parser.add_argument(
        "--set",
        dest="inputs",
        action="append",
        type=readable,
        default=[],
        metavar="INPUT",
        help='give an input another value: "L = 16 ft" here, or "0401:dl_01 = 8 psf" upstream; may be repeated',
    )


def _evaluate(*, file: Path, as_json: bool, inputs: list[str], allow_code: bool | None, fresh: bool) -> int:
    try:
        with open_calc(file, allow_code, fresh=fresh) as (project, page):
            project.unstored.add(page)  # It must run for its records, which the cache does not keep.
            project.wants_results = False
            for text in inputs:
                _set_input(project, page, text)
            return _print_results(project, page, as_json=as_json)
    except ProjectError as problem:
        if not as_json:
            raise
        print(report(None, [problem.diagnostic]))
        return ERROR


def _set_input(project: Project, page: Path, text: str) -> None:
    """Acts on one `--set`, such as `L = 16 ft` or `0401:dl_01 = 8 psf`."""
    calc_id, line = "", text
    if prefix := _CALC_PREFIX.match(text):
        calc_id, line = prefix[1], " " * prefix.end() + text[prefix.end() :]  # Errors then point into `text`.
    hint = 'write `--set "L = 14 ft"` or `--set "0401:L = 14 ft"`'
    try:
        definition = parse_definition(line, otherwise=CalcError("this is not a name and a value", hint))
        find_input(project, page, calc_id, definition.name).set(evaluate_alone(definition))
    except CalcError as fault:
        fault.span = fault.span or Span(0, len(text))
        raise ProjectError(Source("--set", text).diagnose(fault)) from fault


def _print_results(project: Project, page: Path, *, as_json: bool) -> int:
    calc = project.calc(page)
    diagnostics = review(project, project.with_upstream(page))
    if as_json:
        print(report(results_text(calc), diagnostics))
        return ERROR if errors_in(diagnostics) else 0
    for line in result_lines(calc):
        print(line)
    return complain(diagnostics)
