"""Every library that the package imports is declared, with a lowest version."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions

from support import ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]


def name_of(requirement):
    return re.sub(r"[-_.]+", "-", re.match(r"[\w.-]+", requirement)[0]).lower()


def imported():
    for file in (ROOT / "plugins" / "calcbook").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (each.name.partition(".")[0] for each in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def test_every_imported_library_is_declared():
    extras = [each for extra, listed in PROJECT["optional-dependencies"].items() if extra != "dev" for each in listed]
    declared = set(map(name_of, [*PROJECT["dependencies"], *extras]))
    homes = packages_distributions()
    libraries = set(imported()) - sys.stdlib_module_names - {"calcbook"}
    assert "numpy" in libraries
    assert [each for each in libraries if not declared & set(map(name_of, homes.get(each, [each])))] == []


def test_every_dependency_has_a_lowest_version():
    assert [each for each in PROJECT["dependencies"] if ">=" not in each] == []


def test_a_library_whose_internals_are_used_has_a_highest_version():
    listed = {name_of(each): each for each in [*PROJECT["dependencies"], *PROJECT["optional-dependencies"]["dev"]]}
    adapted = ["mkdocs", "mkdocs-material", "properdocs", "zensical", "markdown", "pymdown-extensions"]
    adapted += ["openpyxl", "weasyprint", "ziamath", "fontpkg-fira-sans"]
    assert [name for name in adapted if "<" not in listed[name]] == []
