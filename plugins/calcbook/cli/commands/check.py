"""`calcbook check`."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from pathlib import Path
from xml.etree import ElementTree

from calcbook.cli.commands.common import (
    FINDINGS,
    Commands,
    add_cached_command,
    complain,
    failure,
    open_calcs,
    output_file,
)
from calcbook.diagnostics import CalcError, Diagnostic, errors_in
from calcbook.document.spelling import spell_title
from calcbook.project.project import Project
from calcbook.project.register import RegisterLine, not_applicable_lines, register_lines, tally, worst_first
from calcbook.project.review import review
from calcbook.project.writing import write_whole

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def register(commands: Commands) -> None:
    details = "Exits 0 if every check is as expected, 1 if one is not, and 2 after an error."
    parser = add_cached_command(commands, "check", _check, "print the register of checks", details)
    parser.add_argument(
        "path", metavar="PATH", type=Path, nargs="?", default=Path(), help="a calc or a folder (default: this project)"
    )
    parser.add_argument("--junit", metavar="FILE.xml", help="also write the register as JUnit XML, for CI")
    parser.add_argument("--worst-first", action="store_true", help="sort by verdict and utilisation, and not by calc")


def _check(*, path: Path, junit: str | None, worst_first: bool, allow_code: bool | None, fresh: bool) -> int:
    with open_calcs(path, allow_code, fresh=fresh) as (project, pages):
        diagnostics = review(project, project.with_upstream(*pages))
        lines = register_lines(project, pages)
        if junit:
            output = output_file(junit, "checks", ".xml")
            try:
                write_whole(output, _junit(project, lines, errors_in(diagnostics)))
            except CalcError as fault:
                raise failure(output, fault) from fault
        _print_register(project, pages, lines, by_severity=worst_first)
    if errors_in(diagnostics):
        print("The register is incomplete: errors kept checks from running.")
    return complain(diagnostics) or (0 if all(line.check.as_expected for line in lines) else FINDINGS)


def _print_register(project: Project, pages: list[Path], lines: list[RegisterLine], *, by_severity: bool) -> None:
    for text in _table(project, worst_first(lines) if by_severity else lines):
        print(text)
    unmade = not_applicable_lines(project, pages)
    for page, check in unmade:
        about = ": ".join(filter(None, [check.context, check.description]))
        place = f"{project.catalogue.identified(page).source.name}:{check.line}"
        print(f"not applicable  {project.summary(page).id}  {about} (as {check.reason})  {place}")
    print(tally(lines, len(unmade)))
    if len(lines) > 1:
        worst = worst_first(lines)[0]
        print(f"Worst: {worst.name} {worst.check.description}: {_verdict(worst)}, at {_place(project, worst)}")


def _place(project: Project, line: RegisterLine) -> str:
    return f"{project.catalogue.identified(line.page).source.name}:{line.check.line}"


def _verdict(line: RegisterLine) -> str:
    verdict = line.check.verdict
    return " ".join(filter(None, [verdict.utilisation_text, verdict.word, line.remark and f"({line.remark})"]))


def _about(line: RegisterLine) -> str:
    check = line.check
    text = ": ".join(filter(None, [check.context, check.description]))
    return f"{text} [{check.reference}]" if check.reference else text


def _rows(line: RegisterLine) -> str:
    return f" ({line.check.rows})" if line.check.rows else ""


def _table(project: Project, lines: Sequence[RegisterLine]) -> Iterator[str]:
    rows = [
        (f"{line.check.verdict.word} {line.remark}", line.check.verdict.utilisation_text, line.name) for line in lines
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for (word, used, name), line in zip(rows, lines, strict=True):
        about = f"{_about(line)}{_rows(line)}  {_place(project, line)}"
        yield f"{word:<{widths[0]}} {used:>{widths[1]}}  {name:<{widths[2]}}  {about}"


def _junit(project: Project, lines: Sequence[RegisterLine], errors: Sequence[Diagnostic]) -> bytes:
    """Returns the register as JUnit XML.

    An expected NG passes, as it does for the exit code. No name holds a result, since CI follows tests by name.
    """
    root = ElementTree.Element("testsuites", name=project.settings.name or "calcbook")
    for page, group in groupby(lines, lambda line: line.page):
        suite = ElementTree.SubElement(root, "testsuite", name=spell_title(project.summary(page).full_title))
        for line in group:
            file, _, number = _place(project, line).rpartition(":")
            name = f"{line.check.number} {_about(line)}".strip()
            case = ElementTree.SubElement(suite, "testcase", classname=line.calc, name=name, file=file, line=number)
            report = ElementTree.SubElement(case, "system-out" if line.check.as_expected else "failure")
            report.text = f"{line.check.comparison}: {_verdict(line)}{_rows(line)}"
            if not line.check.as_expected:
                report.set("message", report.text)
    for file, faults in groupby(errors, lambda error: error.file):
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
    xml = _NOT_XML.sub("", ElementTree.tostring(root, "unicode"))
    return f'<?xml version="1.0" encoding="utf-8"?>\n{xml}\n'.encode()
