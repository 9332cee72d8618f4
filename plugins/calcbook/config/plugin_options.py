"""Checks the plugin's options in mkdocs.yml, by the same rules for MkDocs and for the command line."""

import datetime
import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from msgspec.structs import replace

from calcbook.config.region import REGIONAL, OwnUnitError, display_units
from calcbook.config.settings import Appendix, ProjectError, Revision, Settings, TitleBlock, shown_path
from calcbook.diagnostics import CalcError, Source, suggest
from calcbook.outside.files import content_of, locate
from calcbook.syntax.options import INHERITED, Options, settings_from_yaml
from calcbook.syntax.reader import read_text

PAPERS = ("letter", "a4")
SWITCHES = ("pdf", "package", "allow_code", "attachments", "cache", "draft", "notation")
TEXTS = ("paper", "notice", "baseline", "templates")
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


def from_config(
    config_file: Path, folder: Path, site: Mapping[str, Any], plugin: Mapping[str, Any], *, needs_files: bool = True
) -> Settings:
    """Settings from the top level of mkdocs.yml and from the plugin's options.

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
    reader = _Reader(settings, needs_files)
    first = [key for key in (*REGIONAL, "calc") if key in plugin]  # An option beside `calc:` wins over one in it.
    for key in dict.fromkeys([*first, *plugin]):
        try:
            if key not in PLUGIN_OPTIONS:
                raise CalcError(f"`{key}` is not an option of calcbook", suggest(str(key), PLUGIN_OPTIONS))
            if key in REGIONAL and plugin[key] is not None:
                settings = replace(settings, region=settings.region.with_option(key, plugin[key]))
            elif key != "enabled" and plugin[key] is not None:
                with settings.region.applied():
                    settings = replace(settings, **reader.option(key, plugin[key], settings.options))
        except OwnUnitError as fault:
            raise config_error(config_file, fault, fault.name, after=key) from fault
        except CalcError as fault:
            raise config_error(config_file, fault, str(key)) from fault
    return settings


def _pages_in(navigation: object) -> Iterator[str]:
    if isinstance(navigation, str):
        yield navigation
    elif isinstance(navigation, list | dict):
        for each in navigation.values() if isinstance(navigation, dict) else navigation:
            yield from _pages_in(each)


class _Reader:
    def __init__(self, settings: Settings, needs_files: bool) -> None:
        self.settings, self.needs_files = settings, needs_files

    def option(self, key: str, value: Any, options: Options) -> dict[str, Any]:
        if key in SWITCHES:
            if not isinstance(value, bool):
                raise CalcError(f"`{key}` is `true` or `false`")
            return {key: value}
        if key == "paper":
            if str(value).lower() not in PAPERS:
                raise CalcError("`paper` is `letter` or `a4`")
            return {key: value.lower()}
        if key in TEXTS:
            text = self.text(key, value)
            needs_folder = key == "templates" and self.needs_files
            if needs_folder and not locate(text, self.settings.root, self.settings.bounds).is_dir():
                raise CalcError(f"there is no folder `{text}`", "its path starts from the folder of mkdocs.yml")
            return {key: text}
        if key == "title_block":
            block = self.record(TitleBlock, key, value)
            self.require_files(*filter(None, [block.logo]))
            return {key: block}
        if key == "revisions":
            return {key: tuple(self.record(Revision, key, each) for each in _listed(key, value))}
        if key == "appendices":
            entries = [each if isinstance(each, Mapping) else {"file": each} for each in _listed(key, value)]
            appendices = tuple(self.record(Appendix, key, each) for each in entries)
            self.require_files(*(each.file for each in appendices))
            return {key: appendices}
        if key == "display_units":
            return {"options": replace(options, preferred=display_units(value))}
        return {"options": options.with_settings(settings_from_yaml(value if key == "calc" else {key: value}))}

    def record(self, kind: type[_Record], key: str, value: object) -> _Record:
        names = kind.__struct_fields__
        if not isinstance(value, Mapping):
            raise CalcError(f"`{key}` takes a mapping of {', '.join(names)}")
        for name in value.keys() - set(names):
            raise CalcError(
                f"`{name}` is not a field of `{key}`", suggest(str(name), names) or f"it has {', '.join(names)}"
            )
        return kind(**{name: self.text(name, each) for name, each in value.items() if each is not None})

    def text(self, key: str, value: object) -> str:
        """YAML reads job 0405 as 261 and revision 1.10 as 1.1, so a number must stand in the file as it was read."""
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

    def require_files(self, *names: str) -> None:
        for name in names if self.needs_files else ():
            try:
                if not (path := locate(name, self.settings.root, self.settings.bounds)).is_file():
                    content_of(path, name)
            except CalcError as fault:
                raise CalcError(fault.message, "its path starts from the folder of mkdocs.yml") from fault


def _listed(key: str, value: object) -> list[object]:
    if not isinstance(value, list):
        raise CalcError(f"`{key}` is a list", "start each entry with `- `")
    return value


def config_error(
    config_file: Path, fault: CalcError, key: str = "", line: int = 1, after: str = "calcbook"
) -> ProjectError:
    try:
        source = Source(shown_path(config_file), read_text(config_file))
    except CalcError:
        source = Source(shown_path(config_file), "")
    start = max(0, source.text.find(after))
    sign = r"\s*[=\]]" if config_file.suffix == ".toml" else ":"
    named = re.compile(rf"(?<!\w){re.escape(key)}[\"']?{sign}").search(source.text, start) if key else None
    found = named.start() if named else -1
    fault.span = source.line_span(source.line_of(found) if found >= 0 else line)
    return ProjectError(source.diagnose(fault))
