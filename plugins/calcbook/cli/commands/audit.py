"""`calcbook audit`."""

import argparse
import json
from pathlib import Path

from calcbook.audit.auditor import Audit, audit
from calcbook.audit.model import Finding
from calcbook.cli.commands.common import ERROR, FINDINGS, Commands, add_command, complain, open_calcs
from calcbook.config.settings import ProjectError
from calcbook.diagnostics import amended, errors_in, plural
from calcbook.project.results import FORMAT, Json, diagnostic_json


def register(commands: Commands) -> None:
    summary = "find unused, conflicting, retyped and undescribed values"
    details = "Exits 0 if every finding is waived, 1 if one is not, and 2 after an error."
    parser = add_command(commands, "audit", _audit, summary, details)
    parser.add_argument(
        "path", metavar="PATH", type=Path, nargs="?", default=Path(), help="a calc or a folder (default: this project)"
    )
    parser.add_argument("--waived", action="store_true", help="also list the waived findings, with their reasons")
    parser.add_argument("--json", action="store_true", help="print findings, waived findings and diagnostics as JSON")


def _audit(options: argparse.Namespace) -> int:
    try:
        result = audit(*open_calcs(options.path, options))
    except ProjectError as problem:
        result = Audit([problem.diagnostic])
    if options.json:
        lists = {
            "findings": list(map(_json, result.findings)),
            "waived": list(map(_json, result.waived)),
            "diagnostics": list(map(diagnostic_json, result.diagnostics)),
        }
        print(json.dumps({"format": FORMAT, **lists}, indent=1))
    elif complain(result.diagnostics):
        print("Nothing was audited: mend the errors first.")
    else:
        _print(result, lists_waived=options.waived)
    return ERROR if errors_in(result.diagnostics) else FINDINGS if result.findings else 0


def _print(result: Audit, *, lists_waived: bool) -> None:
    for each in result.findings:
        print(amended(each.diagnostic, message=f"{each.diagnostic.message} [{each.kind}]"), end="\n\n")
    for each in result.waived if lists_waived else ():
        at = each.diagnostic
        print(f"{at.file}:{at.line}:{at.column}: waived: {at.message} [{each.kind}]\n   reason: {each.reason}\n")
    count = plural(len(result.findings), "finding") if result.findings else "No findings"
    waived = f"; {len(result.waived):,} waived{' (--waived lists them)' * (not lists_waived)}"
    print(f"{count}{waived * bool(result.waived)}.")
    if kind := next((each.kind for each in result.findings if each.kind != "stale-waiver"), None):
        print(f'To waive one, give its line a reason, as in `| waive={kind}("why it is right as it is")`.')


def _json(finding: Finding) -> Json:
    place = {key: value for key, value in diagnostic_json(finding.diagnostic).items() if key != "severity"}
    return {"kind": finding.kind, "name": finding.name, **place} | (
        {"reason": finding.reason} if finding.reason else {}
    )
