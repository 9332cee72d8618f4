"""Finds and reads a project's configuration without its host, and without running any of it."""

from collections.abc import Container, Mapping
from pathlib import Path
from typing import Any

from msgspec.structs import replace

from calcbook.config.errors import config_error
from calcbook.config.extensions import harmless_extensions, listed_extensions
from calcbook.config.plugin_options import settings_from_config
from calcbook.config.settings import Settings
from calcbook.diagnostics import CalcError

# Zensical and ProperDocs each prefer their own file to that of MkDocs.
CONFIG_NAMES = ("zensical.toml", "properdocs.yml", "properdocs.yaml", "mkdocs.yml", "mkdocs.yaml")


def _plugin_options(config: Mapping[str, Any]) -> Mapping[str, Any]:
    plugins = config.get("plugins")
    for entry in plugins if isinstance(plugins, list) else [plugins]:
        if isinstance(entry, dict) and isinstance(entry.get("calcbook"), dict):
            return dict(entry["calcbook"])
    return {}


def read_settings(config_file: Path, only: Container[str] | None = None, *, needs_files: bool = True) -> Settings:
    """Returns the settings in a configuration file. With `only`, the plugin's other options are passed over."""
    from calcbook.config.loading import load_toml, load_yaml  # YAML is slow to load, and a loose calc needs none.

    config = load_toml(config_file) if config_file.suffix == ".toml" else load_yaml(config_file)
    folder = config_file.parent / str(config.get("docs_dir") or "docs")
    if "\0" in str(folder):
        raise config_error(config_file, CalcError("`docs_dir` is not the name of a folder"), "docs_dir")
    options = {key: value for key, value in _plugin_options(config).items() if only is None or key in only}
    settings = settings_from_config(config_file, folder, config, options, needs_files=needs_files)
    excluded = "\n".join(str(config.get(key) or "") for key in ("exclude_docs", "draft_docs"))
    return replace(
        settings, excluded=excluded, extensions=harmless_extensions(config), markdown=listed_extensions(config)
    )


def find_settings(path: Path, *, within: Path | None = None, only: Container[str] | None = None) -> Settings:
    """Returns the settings in the configuration file nearest to a path. Without one, its folder is the project.

    The search goes no higher than `within`. With `only`, the plugin's other options are passed over.
    """
    start = path.resolve() if path.is_dir() else path.parent.resolve()
    folders = [folder for folder in (start, *start.parents) if within is None or folder.is_relative_to(within)]
    for config_file in (folder / name for folder in folders for name in CONFIG_NAMES):
        if config_file.is_file():
            return read_settings(config_file, only)
    return Settings(start, start)


def apply_code_choice(settings: Settings, allow_code: bool | None) -> Settings:
    """Returns the settings with the user's own choice of whether code may run. None leaves that to mkdocs.yml.

    With False, mkdocs.yml is not trusted to say what may run, nor to widen what is read.
    """
    if allow_code is False and not settings.folder.is_relative_to(settings.root):
        hint = "with --no-code, only the folder of mkdocs.yml is read"
        raise config_error(settings.config_file, CalcError("`docs_dir` lies outside the project", hint), "docs_dir")
    return settings if allow_code is None else replace(settings, allow_code=allow_code)
