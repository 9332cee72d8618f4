"""The Markdown extensions that a configuration lists."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from calcbook.config.settings import ProjectError

# The command line loads only extensions that do no more than mark up text: any other would be code run on opening.
_HARMLESS = re.compile(r"abbr|nl2br|sane_lists|smarty|pymdownx\.(betterem|caret|keys|mark|smartsymbols|tasklist|tilde)")


def listed_extensions(config: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Returns the options of each Markdown extension, by its name."""
    listed = config.get("markdown_extensions")
    if isinstance(listed, dict) and isinstance(listed.get("pymdownx"), dict):  # TOML reads a dotted name as tables.
        dotted = {f"pymdownx.{name}": options for name, options in listed["pymdownx"].items()}
        listed = {name: options for name, options in listed.items() if name != "pymdownx"} | dotted
    extensions: dict[str, dict[str, Any]] = {}
    for entry in listed if isinstance(listed, list) else [listed]:
        for name, options in entry.items() if isinstance(entry, dict) else [(entry, None)]:
            if isinstance(name, str):
                extensions[name.removeprefix("markdown.extensions.")] = options if isinstance(options, dict) else {}
    return extensions


def harmless_extensions(config: Mapping[str, Any]) -> dict[str, dict[str, Any]]:
    """Returns the listed extensions that are safe to load, without their options."""
    return {name: {} for name in listed_extensions(config) if _HARMLESS.fullmatch(name)}


def extensions_as_written(config_file: Path) -> dict[str, dict[str, Any]]:
    """Returns the extensions that a file lists, without those that a host adds, as a revision's are read.

    A host may have no file that we can read, and then there are none.
    """
    from calcbook.config.loading import load_yaml

    try:
        return listed_extensions(load_yaml(config_file))
    except ProjectError:
        return {}
