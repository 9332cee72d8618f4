"""Checks the plugin's options in mkdocs.yml, by the same rules for MkDocs and for the command line."""

import datetime
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from msgspec.structs import replace

from calcbook.config.errors import config_error
from calcbook.config.region import REGIONAL
from calcbook.config.settings import Appendix, Revision, Settings, TitleBlock
from calcbook.config.unit_options import OwnUnitError, read_display_units
from calcbook.diagnostics import CalcError, suggest
from calcbook.outside.files import content_of, locate
from calcbook.syntax.options import INHERITED, Options, settings_from_yaml
from calcbook.syntax.reader import read_text

PAPERS = ("letter", "a4")
SWITCHES = ("pdf", "package", "allow_code", "attachments", "cache", "draft", "notation")
TEXTS = ("paper", "notice", "baseline", "templates")
# The options that bear on results, and those that bear on print alone.
COMPUTING = ("calc", *INHERITED, *REGIONAL, "display_units")
PRINTING = (
    "title_block",
    "revisions",
    "appendices",
    "paper",
    "notice",
    "templates",
    "draft",
    "notation",
    "attachments",
)
PLUGIN_OPTIONS = ("enabled", *SWITCHES, *TEXTS, "title_block", "revisions", "appendices", *COMPUTING)
_Record = TypeVar("_Record", TitleBlock, Revision, Appendix)


def settings_from_config(
    config_file: Path, folder: Path, site: Mapping[str, Any], plugin: Mapping[str, Any], *, needs_files: bool = True
) -> Settings:
    """Returns the settings in the top level of mkdocs.yml, which is `site`, and in the `plugin`'s options.

    Without `needs_files`, the logo, the appendices and the templates may be missing.
    """
    settings = Settings(
        root=config_file.parent.resolve(),
        folder=folder.resolve(),
        config_file=config_file,
        name=str(site.get("site_name") or ""),
        site_url=str(site.get("site_url") or ""),
        navigation=tuple(_pages_in(site.get("nav"))),
        directory_urls=site.get("use_directory_urls") is not False,
        computing_options={key: plugin[key] for key in COMPUTING if plugin.get(key) not in (None, {})},
        configured=True,
    )
    reader = _OptionReader(settings, needs_files)
    first = [key for key in (*REGIONAL, "calc") if key in plugin]  # An option beside `calc:` wins over one in it.
    for key in dict.fromkeys([*first, *plugin]):
        try:
            if key not in PLUGIN_OPTIONS:
                raise CalcError(f"`{key}` is not an option of calcbook", suggest(str(key), PLUGIN_OPTIONS))
            if key in REGIONAL and plugin[key] is not None:
                settings = replace(settings, region=settings.region.with_option(key, plugin[key]))
            elif key != "enabled" and plugin[key] is not None:
                with settings.region.applied():
                    settings = replace(settings, **reader.read_option(key, plugin[key], settings.options))
        except OwnUnitError as fault:
            raise config_error(config_file, fault, fault.name, after=key) from fault
        except CalcError as fault:
            raise config_error(config_file, fault, str(key)) from fault
    return settings


def _pages_in(navigation: object) -> Iterator[str]:
    if isinstance(navigation, str):
        yield navigation
    elif isinstance(navigation, list | dict):
        for entry in navigation.values() if isinstance(navigation, dict) else navigation:
            yield from _pages_in(entry)


class _OptionReader:
    """Reads the options that are not regional. Raises `CalcError` for a value that is wrong."""

    def __init__(self, settings: Settings, needs_files: bool) -> None:
        self.settings, self.needs_files = settings, needs_files

    def read_option(self, key: str, value: Any, options: Options) -> dict[str, Any]:
        """Returns the fields of the settings that an option sets. `options` are the calcs' options so far."""
        if key in SWITCHES:
            if not isinstance(value, bool):
                raise CalcError(f"`{key}` is `true` or `false`")
            return {key: value}
        if key == "paper":
            if str(value).lower() not in PAPERS:
                raise CalcError("`paper` is `letter` or `a4`")
            return {key: value.lower()}
        if key in TEXTS:
            text = self.read_as_typed(key, value)
            needs_folder = key == "templates" and self.needs_files
            if needs_folder and not locate(text, self.settings.root, self.settings.bounds).is_dir():
                raise CalcError(f"there is no folder `{text}`", "its path starts from the folder of mkdocs.yml")
            return {key: text}
        if key == "title_block":
            block = self.read_record(TitleBlock, key, value)
            if block.logo:
                self.require_file(block.logo)
            return {key: block}
        if key == "revisions":
            return {key: tuple(self.read_record(Revision, key, entry) for entry in _read_list(key, value))}
        if key == "appendices":
            entries = [entry if isinstance(entry, Mapping) else {"file": entry} for entry in _read_list(key, value)]
            appendices = tuple(self.read_record(Appendix, key, entry) for entry in entries)
            for appendix in appendices:
                self.require_file(appendix.file)
            return {key: appendices}
        if key == "display_units":
            return {"options": replace(options, preferred=read_display_units(value))}
        return {"options": options.with_settings(settings_from_yaml(value if key == "calc" else {key: value}))}

    def read_record(self, kind: type[_Record], key: str, value: object) -> _Record:
        names = kind.__struct_fields__
        if not isinstance(value, Mapping):
            raise CalcError(f"`{key}` takes a mapping of {', '.join(names)}")
        for name in value.keys() - set(names):
            raise CalcError(
                f"`{name}` is not a field of `{key}`", suggest(str(name), names) or f"it has {', '.join(names)}"
            )
        return kind(**{name: self.read_as_typed(name, text) for name, text in value.items() if text is not None})

    def read_as_typed(self, key: str, value: object) -> str:
        """Returns a value as the text that was typed.

        YAML reads job 0405 as 261 and revision 1.10 as 1.1, so a number must stand in the file as it was read.
        """
        if isinstance(value, str | datetime.date):
            return str(value).strip()
        with suppress(CalcError):
            if isinstance(value, int | float) and re.search(
                rf"\b{key}\s*[:=]\s*{re.escape(str(value))}\s*(?:$|[,}}#])",
                read_text(self.settings.config_file),
                re.MULTILINE,
            ):
                return str(value)
        language = "TOML" if self.settings.config_file.suffix == ".toml" else "YAML"
        raise CalcError(f"`{key}` is text, and {language} has read it as `{value}`", "put it in quotes")

    def require_file(self, name: str) -> None:
        if not self.needs_files:
            return
        try:
            if not (path := locate(name, self.settings.root, self.settings.bounds)).is_file():
                content_of(path, name)  # It raises the error that says what is there instead.
        except CalcError as fault:
            raise CalcError(fault.message, "its path starts from the folder of mkdocs.yml") from fault


def _read_list(key: str, value: object) -> list[object]:
    if not isinstance(value, list):
        raise CalcError(f"`{key}` is a list", "start each entry with `- `")
    return value
