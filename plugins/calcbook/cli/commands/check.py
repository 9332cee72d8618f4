"""`calcbook check`."""

import argparse
import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from xml.etree import ElementTree

from calcbook.cli.commands.common import FINDINGS, Commands, add_command, complain, failure, open_calcs, output_file
from calcbook.diagnostics import CalcError, Diagnostic, errors_in
from calcbook.project.project import Project
from calcbook.project.register import Line, lines_of, tally, worst_first
from calcbook.project.review import review
from calcbook.project.writing import write_whole
from calcbook.render.html.text import bare

_NOT_XML = re.compile("[^\t\n\r\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def register(commands: Commands) -> None:
    details = "Exits 0 if every check is as expected, 1 if one is not, and 2 after an error."
    parser = add_command(commands, "check", _check, "print the register of checks", details)
    parser.add_argument(
        "path", metavar="PATH", type=Path, nargs="?", default=Path(), help="a calc or a folder (default: this project)"
    )
    parser.add_argument("--junit", metavar="FILE.xml", help="also write the register as JUnit XML, for CI")
    parser.add_argument("--worst-first", action="store_true", help="sort by verdict and utilisation, and not by calc")


def _check(options: argparse.Namespace) -> int:
    project, pages = open_calcs(options.path, options)
    diagnostics = review(project, project.with_upstream(*pages))
    lines = lines_of(project, pages)
    if options.junit:
        output = output_file(options.junit, "checks", ".xml")
        try:
            write_whole(output, _junit(project, lines, errors_in(diagnostics)))
        except CalcError as fault:
            raise failure(output, fault) from fault
    for text in _table(project, worst_first(lines) if options.worst_first else lines):
        print(text)
    print(tally(lines))
    if len(lines) > 1:
        worst = worst_first(lines)[0]
        print(f"Worst: {worst.name} {worst.check.description}: {_verdict(worst)}, at {_place(project, worst)}")
    if errors_in(diagnostics):
        print("The register is incomplete: errors kept checks from running.")
    return complain(diagnostics) or (0 if all(each.check.as_expected for each in lines) else FINDINGS)


def _place(project: Project, line: Line) -> str:
    return f"{project.catalogue.identified(line.page).source.name}:{line.check.line}"


def _verdict(line: Line) -> str:
    verdict = line.check.verdict
    return " ".join(filter(None, [verdict.utilisation_text, verdict.word, line.remark and f"({line.remark})"]))


def _about(line: Line) -> str:
    check = line.check
    text = ": ".join(filter(None, [check.context, check.description]))
    return text + f" [{check.reference}]" * bool(check.reference)


def _rows(line: Line) -> str:
    return f" ({line.check.rows})" * bool(line.check.rows)


def _table(project: Project, lines: Sequence[Line]) -> Iterator[str]:
    rows = [
        (f"{each.check.verdict.word} {each.remark}", each.check.verdict.utilisation_text, each.name) for each in lines
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for (word, used, name), line in zip(rows, lines, strict=True):
        about = f"{_about(line)}{_rows(line)}  {_place(project, line)}"
        yield f"{word:<{widths[0]}} {used:>{widths[1]}}  {name:<{widths[2]}}  {about}"


def _junit(project: Project, lines: Sequence[Line], errors: Sequence[Diagnostic]) -> bytes:
    """An expected NG passes, as it does for the exit code. No name holds a result, since CI follows tests by name."""
    root = ElementTree.Element("testsuites", name=project.settings.name or "calcbook")
    for page, group in groupby(lines, lambda each: each.page):
        suite = ElementTree.SubElement(root, "testsuite", name=bare(project.summary(page).full_title))
        for line in group:
            file, _, number = _place(project, line).rpartition(":")
            name = f"{line.check.number} {_about(line)}".strip()
            case = ElementTree.SubElement(suite, "testcase", classname=line.calc, name=name, file=file, line=number)
            report = ElementTree.SubElement(case, "system-out" if line.check.as_expected else "failure")
            report.text = f"{line.check.comparison}: {_verdict(line)}{_rows(line)}"
            report.attrib |= {} if line.check.as_expected else {"message": report.text}
    for file, faults in groupby(errors, lambda each: each.file):
        suite = ElementTree.SubElement(root, "testsuite", name=file)
        for error in faults:
            case = ElementTree.SubElement(
                suite, "testcase", classname=file, name=f"line {error.line}", file=file, line=str(error.line)
            )
            ElementTree.SubElement(case, "error", message=error.message).text = str(error)
    for element in (root, *root):
        for count, tag in (("tests", "testcase"), ("failures", "failure"), ("errors", "error")):
            element.set(count, str(len(element.findall(f".//{tag}"))))
    ElementTree.indent(root)
    return _NOT_XML.sub(
        "", f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, "unicode")}\n'
    ).encode()
