"""Reads a configuration file, in YAML or TOML, into plain data without running any of it."""

import os
import re
from pathlib import Path
from typing import Any

import yaml

from calcbook.config.errors import config_error
from calcbook.diagnostics import CalcError
from calcbook.syntax.reader import read_text
from calcbook.syntax.yaml_limits import refuse_excess

_MOST_INHERITED = 10  # Files, each of which inherits from the next.


class _TolerantLoader(yaml.SafeLoader):
    """Reads mkdocs.yml without running any of it: Python tags are dropped."""


def _read_environment(loader: yaml.SafeLoader, node: yaml.Node) -> Any:
    """Returns the value of an `!ENV` tag: the first of its variables that is set, or else its default."""
    if isinstance(node, yaml.SequenceNode):
        names = loader.construct_sequence(node)
        default = names.pop() if len(names) > 1 else None
    else:
        names, default = [node.value], None
    return next((yaml.safe_load(os.environ[name]) for name in map(str, names) if name in os.environ), default)


_TolerantLoader.add_constructor("!ENV", _read_environment)
_TolerantLoader.add_multi_constructor("", lambda loader, suffix, node: None)


def load_yaml(config_file: Path, depth: int = 0) -> dict[str, Any]:
    """Returns a file's settings, over those of the file that it names in `INHERIT`."""
    try:
        refuse_excess(text := read_text(config_file))
        config = yaml.load(text, _TolerantLoader) or {}
        if not isinstance(config, dict):
            raise CalcError("this file should hold a mapping of settings")
    except CalcError as fault:
        raise config_error(config_file, fault) from fault
    except (yaml.YAMLError, ValueError, LookupError, AttributeError) as problem:  # The rest are from tags: `!!int a`.
        mark = getattr(problem, "problem_mark", None)
        invalid = CalcError(f"this is not valid YAML: {getattr(problem, 'problem', problem)}")
        raise config_error(config_file, invalid, line=mark.line + 1 if mark else 1) from problem
    if "INHERIT" in config and depth < _MOST_INHERITED:
        return _merge(load_yaml(config_file.parent / str(config.pop("INHERIT")), depth + 1), config)
    return config


def load_toml(config_file: Path) -> dict[str, Any]:
    """Returns a file's settings, which Zensical takes from its table `project` if it has one."""
    import tomllib

    try:
        config = tomllib.loads(read_text(config_file))
    except CalcError as fault:
        raise config_error(config_file, fault) from fault
    except tomllib.TOMLDecodeError as problem:
        reason, _, place = str(problem).partition(" (at ")
        line = int(found[0]) if (found := re.search(r"\d+", place)) else 1
        raise config_error(config_file, CalcError(f"this is not valid TOML: {reason}"), line=line) from problem
    return config["project"] if isinstance(config.get("project"), dict) else config


def _merge(base: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    both = {key for key in base if isinstance(base[key], dict) and isinstance(over.get(key), dict)}
    return base | over | {key: _merge(base[key], over[key]) for key in both}
