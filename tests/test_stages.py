"""Data flows one way: each stage imports only from those before it."""

import ast
from importlib.util import resolve_name

import pytest

from support import ROOT

PACKAGE = ROOT / "plugins" / "calcbook"
STAGES = [
    *("__init__", "limits", "diagnostics", "fonts", "media", "units", "syntax", "data", "engine", "outside"),
    *("records", "notation", "config", "project", "revisions", "document", "render", "once", "audit", "site", "api"),
    *("cli", "hosts"),
]


def stage_of(file):
    return file.relative_to(PACKAGE).parts[0].removesuffix(".py")


def imports_of(stage):
    """Each name that the stage imports, at any depth of its code, with the file that does."""
    for file in (each for each in PACKAGE.rglob("*.py") if stage_of(each) == stage):
        package = ".".join(file.relative_to(PACKAGE.parent).parts[:-1])
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((each.name.split("."), file.name) for each in node.names)
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                yield from (([*module.split("."), each.name], file.name) for each in node.names)


PRESENT = sorted({stage_of(file) for file in PACKAGE.rglob("*.py")})


# `__init__` names the API for type checkers alone; test_api.py sees that it loads none of it.
@pytest.mark.parametrize("stage", [each for each in PRESENT if each != "__init__"])
def test_stage_imports_only_from_those_before_it(stage):
    assert stage in STAGES
    later = [["calcbook", each] for each in STAGES[STAGES.index(stage) + 1 :]]
    assert [(file, ".".join(name)) for name, file in imports_of(stage) if name[:2] in later] == []


def test_only_the_hosts_import_mkdocs():
    users = {stage for stage in PRESENT for name, _ in imports_of(stage) if name[0] in ("mkdocs", "material")}
    assert users == {"hosts"}
