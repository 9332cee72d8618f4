"""`calcbook audit`."""

import json
from pathlib import Path

from calcbook.audit.auditor import Audit, audit
from calcbook.audit.remembered import Reported
from calcbook.cli.commands.common import ERROR, FINDINGS, Commands, add_cached_command, complain, open_calcs
from calcbook.config.settings import ProjectError
from calcbook.diagnostics import amended, errors_in, plural
from calcbook.project.results import FORMAT, Json, diagnostic_json


def register(commands: Commands) -> None:
    summary = "find unused, conflicting, retyped and undescribed values"
    details = "Exits 0 if every finding is waived, 1 if one is not, and 2 after an error."
    parser = add_cached_command(commands, "audit", _audit, summary, details)
    parser.add_argument(
        "path", metavar="PATH", type=Path, nargs="?", default=Path(), help="a calc or a folder (default: this project)"
    )
    parser.add_argument("--waived", action="store_true", help="also list the waived findings, with their reasons")
    parser.add_argument(
        "--json", dest="as_json", action="store_true", help="print findings, waived findings and diagnostics as JSON"
    )


def _audit(*, path: Path, waived: bool, as_json: bool, allow_code: bool | None, fresh: bool) -> int:
    try:
        with open_calcs(path, allow_code, fresh=fresh) as (project, pages):
            result = audit(project, pages)
    except ProjectError as problem:
        result = Audit([problem.diagnostic])
    if as_json:
        lists = {
            "findings": list(map(_json, result.findings)),
            "waived": list(map(_json, result.waived)),
            "diagnostics": list(map(diagnostic_json, result.diagnostics)),
        }
        print(json.dumps({"format": FORMAT, **lists}, indent=1))
    elif complain(result.diagnostics):
        print("Nothing was audited: mend the errors first.")
    else:
        _print(result, lists_waived=waived)
    if errors_in(result.diagnostics):
        return ERROR
    return FINDINGS if result.findings else 0


def _print(result: Audit, *, lists_waived: bool) -> None:
    for finding in result.findings:
        print(amended(finding.diagnostic, message=f"{finding.diagnostic.message} [{finding.kind}]"), end="\n\n")
    if lists_waived:
        for finding in result.waived:
            at = finding.diagnostic
            print(f"{at.file}:{at.line}:{at.column}: waived: {at.message} [{finding.kind}]")
            print(f"   reason: {finding.reason}\n")
    tally = plural(len(result.findings), "finding") if result.findings else "No findings"
    if result.waived:
        tally += f"; {len(result.waived):,} waived" + ("" if lists_waived else " (--waived lists them)")
    print(f"{tally}.")
    if kind := next((finding.kind for finding in result.findings if finding.kind != "stale-waiver"), None):
        print(f'To waive one, give its line a reason, as in `| waive={kind}("why it is right as it is")`.')


def _json(finding: Reported) -> Json:
    place = {key: value for key, value in diagnostic_json(finding.diagnostic).items() if key != "severity"}
    reason = {"reason": finding.reason} if finding.reason else {}
    return {"kind": finding.kind, "name": finding.name, **place, **reason}
