"""Finds and reads a project's configuration without its host, and without running any of it."""

import os
import re
from collections.abc import Container, Mapping
from pathlib import Path
from typing import Any

import yaml
from msgspec.structs import replace

from calcbook.config.plugin_options import config_error, from_config
from calcbook.config.settings import ProjectError, Settings
from calcbook.diagnostics import CalcError
from calcbook.syntax.reader import read_text
from calcbook.syntax.yaml_limits import refuse_excess

# Zensical and ProperDocs each prefer their own file to that of MkDocs.
CONFIG_NAMES = ("zensical.toml", "properdocs.yml", "properdocs.yaml", "mkdocs.yml", "mkdocs.yaml")
# The command line loads only extensions that do no more than mark up text: any other would be code run on opening.
_HARMLESS = re.compile(r"abbr|nl2br|sane_lists|smarty|pymdownx\.(betterem|caret|keys|mark|smartsymbols|tasklist|tilde)")


class _TolerantLoader(yaml.SafeLoader):
    """Reads mkdocs.yml without running any of it: Python tags are dropped."""


def _environment(loader: yaml.SafeLoader, node: yaml.Node) -> Any:
    if isinstance(node, yaml.SequenceNode):
        names = loader.construct_sequence(node)
        default = names.pop() if len(names) > 1 else None
    else:
        names, default = [node.value], None
    return next((yaml.safe_load(os.environ[name]) for name in map(str, names) if name in os.environ), default)


_TolerantLoader.add_constructor("!ENV", _environment)
_TolerantLoader.add_multi_constructor("", lambda loader, suffix, node: None)


def _load(config_file: Path, depth: int = 0) -> dict[str, Any]:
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
    if "INHERIT" in config and depth < 10:
        return _merged(_load(config_file.parent / str(config.pop("INHERIT")), depth + 1), config)
    return config


def _load_toml(config_file: Path) -> dict[str, Any]:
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


def _merged(base: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    both = {key for key in base if isinstance(base[key], dict) and isinstance(over.get(key), dict)}
    return base | over | {key: _merged(base[key], over[key]) for key in both}


def _plugin_options(config: Mapping[str, Any]) -> Mapping[str, Any]:
    plugins = config.get("plugins")
    for entry in plugins if isinstance(plugins, list) else [plugins]:
        if isinstance(entry, dict) and isinstance(entry.get("calcbook"), dict):
            return dict(entry["calcbook"])
    return {}


def listed_extensions(config: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Returns the options of each Markdown extension, by its name."""
    listed = config.get("markdown_extensions")
    if isinstance(listed, dict) and isinstance(listed.get("pymdownx"), dict):  # TOML reads a dotted name as tables.
        dotted = {f"pymdownx.{name}": options for name, options in listed["pymdownx"].items()}
        listed = {name: options for name, options in listed.items() if name != "pymdownx"} | dotted
    found: dict[str, dict[str, Any]] = {}
    for entry in listed if isinstance(listed, list) else [listed]:
        for name, options in entry.items() if isinstance(entry, dict) else [(entry, None)]:
            if isinstance(name, str):
                found[name.removeprefix("markdown.extensions.")] = options if isinstance(options, dict) else {}
    return found


def harmless_extensions(config: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    return {name: {} for name in listed_extensions(config) if _HARMLESS.fullmatch(name)}


def extensions_as_written(config_file: Path) -> dict[str, dict[str, Any]]:
    """Returns them as a revision's are read, without what a host adds. A host may have no file that we can read."""
    try:
        return listed_extensions(_load(config_file))
    except ProjectError:
        return {}


def read_settings(config_file: Path, only: Container[str] | None = None, *, needs_files: bool = True) -> Settings:
    config = _load_toml(config_file) if config_file.suffix == ".toml" else _load(config_file)
    folder = config_file.parent / str(config.get("docs_dir") or "docs")
    if "\0" in str(folder):
        raise config_error(config_file, CalcError("`docs_dir` is not the name of a folder"), "docs_dir")
    options = {key: each for key, each in _plugin_options(config).items() if only is None or key in only}
    settings = from_config(config_file, folder, config, options, needs_files=needs_files)
    excluded = "\n".join(str(config.get(key) or "") for key in ("exclude_docs", "draft_docs"))
    return replace(
        settings, excluded=excluded, extensions=harmless_extensions(config), markdown=listed_extensions(config)
    )


def find_settings(path: Path, *, within: Path | None = None, only: Container[str] | None = None) -> Settings:
    """Those of the nearest configuration file; without one, the file's folder is the project.

    The search goes no higher than `within`. With `only`, the plugin's other options are passed over.
    """
    start = path.resolve() if path.is_dir() else path.parent.resolve()
    folders = [each for each in (start, *start.parents) if within is None or each.is_relative_to(within)]
    for config_file in (folder / name for folder in folders for name in CONFIG_NAMES):
        if config_file.is_file():
            return read_settings(config_file, only)
    return Settings(start, start)


def trusted(settings: Settings, allow_code: bool | None) -> Settings:
    """None leaves it to mkdocs.yml. With False, that is not trusted to say what may run, nor to widen what is read."""
    if allow_code is False and not settings.folder.is_relative_to(settings.root):
        hint = "with --no-code, only the folder of mkdocs.yml is read"
        raise config_error(settings.config_file, CalcError("`docs_dir` lies outside the project", hint), "docs_dir")
    return settings if allow_code is None else replace(settings, allow_code=allow_code)
