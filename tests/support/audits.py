"""Audits small projects through the command line."""

import json
import tempfile
from pathlib import Path

from support import HEAD_LINES, command, page_of, write_files


def audited(*calcs, prose="", files=None, flags=(), path=""):
    """The JSON for calcs 01, 02 and so on, each given as its statements. `prose` ends the last."""
    pages = {f"{at:02}-calc.md": page_of(each) for at, each in enumerate(calcs, 1)}
    pages[f"{len(calcs):02}-calc.md"] += f"\n{prose}\n"
    with tempfile.TemporaryDirectory() as folder:
        write_files(folder, pages | (files or {}))
        code, out, _ = command("audit", Path(folder, path), "--json", *flags)
    report = json.loads(out)
    has_errors = any(each["severity"] == "error" for each in report["diagnostics"])
    assert code == (2 if has_errors else 1 if report["findings"] else 0)
    return report


def found(kind, *calcs, **keywords):
    """Each finding whose kind starts so, as `calc:line name`; lines count from the first statement."""
    report = audited(*calcs, **keywords)
    assert [each for each in report["diagnostics"] if each["severity"] == "error"] == []
    return [
        f"{int(Path(each['file']).name[:2])}:{each['line'] - HEAD_LINES} {each['name']}"
        for each in report["findings"]
        if each["kind"].startswith(kind)
    ]
