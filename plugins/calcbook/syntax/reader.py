"""Reads a file into a document: its bytes, its front matter and its id."""

import re
import stat
import unicodedata
from pathlib import Path
from typing import Any, assert_never

from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError, Source, Span
from calcbook.syntax import document as doc
from calcbook.syntax import statements as st
from calcbook.syntax.blocks import BlockScanner
from calcbook.syntax.decoding import decode
from calcbook.syntax.document import Document, Item, Unreadable
from calcbook.syntax.nesting import TreeBuilder
from calcbook.syntax.options import Settings, settings_from_yaml
from calcbook.syntax.typed_tables import CAPTION_START, labels_named
from calcbook.syntax.variables import with_known_variables

_FRONT_MATTER = re.compile(r"---[ \t]*\n(.*?\n)(?:---|\.\.\.)[ \t]*(?:\n|\Z)", re.DOTALL)


def read_text(path: Path) -> str:
    """A file's text with plain newlines, whichever way Windows saved it."""
    try:
        if not stat.S_ISREG((facts := path.stat()).st_mode):  # A device or a pipe may never end.
            raise CalcError(f"`{path.name}` is not a file")
        if facts.st_size > limits.FILE_BYTES:
            raise CalcError(f"`{path.name}` is larger than the limit of {limits.FILE_BYTES // 1_000_000} MB")
        content = path.read_bytes()
    except (OSError, ValueError) as problem:
        reason = getattr(problem, "strerror", "") or str(problem)
        raise CalcError(f"cannot read `{path.name}`: {reason.lower()}") from problem
    return decode(content, path.name)


def read_source(path: Path, name: str) -> tuple[Source, CalcError | None]:
    try:
        return Source(name, read_text(path)), None
    except CalcError as fault:
        return Source(name, ""), fault


def identify(source: Source, stem: str) -> Document:
    """The document without its items: all that a project needs to know of a page that it may never run."""
    meta: dict[str, Any] = {}
    settings: Settings = {}
    items: tuple[Item, ...] = ()
    match = _FRONT_MATTER.match(source.text)
    body = match.end() if match else 0
    try:
        loaded = _load_yaml(source, match[1]) if match else None
        if isinstance(loaded, dict):
            meta = loaded
            settings = _settings(source, meta)
        else:
            body = 0
    except CalcError as fault:
        items = (Unreadable(Span(body, body), fault),)
    digits = re.match(r"[0-9]+", stem)
    own_id = meta["id"].strip() if isinstance(meta.get("id"), str) else ""
    if len(own_id) > limits.NAME_CHARACTERS:
        too_long = CalcError(f"the id is longer than the limit of {limits.NAME_CHARACTERS} characters")
        own_id, items = "", (Unreadable(Span(body, body), too_long),)
    title = meta["title"] if isinstance(meta.get("title"), str) else ""
    calc_id = unicodedata.normalize("NFC", own_id or (digits[0] if digits else stem))
    return Document(
        source, calc_id, title, is_calc=bool(digits or own_id), body=body, meta=meta, settings=settings, items=items
    )


def scan(document: Document) -> Document:
    """An identified document, with its items."""
    scanner = BlockScanner(document.source.text, document.body)
    if CAPTION_START in document.source.text and (labels := labels_named(_tree_of(tuple(scanner.items)))):
        scanner = BlockScanner(document.source.text, document.body, labels)  # Other captions are the author's prose.
    is_calc = document.is_calc or scanner.has_fence
    items = (*document.items, *scanner.items)
    return replace(
        document,
        title=document.title or scanner.title,
        title_at=None if document.title else scanner.title_at,
        is_calc=is_calc,
        items=items,
        statements=tuple(with_known_variables(_tree_of(items), document.source.text)),
        passages=tuple(scanner.passages),
        unmarked=tuple(scanner.unmarked),
        doubts=(*scanner.doubts, *(scanner.calc_doubts if is_calc else ())),
    )


def _tree_of(items: tuple[Item, ...]) -> tuple[st.Statement, ...]:
    """Returns the statements of the fences, and those that stand for the prose's numbers, values and faults."""
    builder = TreeBuilder()
    for place, item in enumerate(items):
        match item:
            case doc.Fence():
                builder.add_fence(item.lines, place)
            case doc.LiveValue() | doc.TableCaption():
                builder.add(item.statement, place)
            case doc.Section():
                builder.add(st.Section(item.title, span=item.span), place)
            case doc.Picture():
                settings: Settings = {"label": item.label, "show": "all"}
                picture = st.Picture(item.path, item.width, span=item.span, description=item.caption, settings=settings)
                builder.add(picture, place)
            case doc.Unreadable():
                builder.add(st.Broken(item.fault, (), span=item.span), place)
            case doc.PageBreak() | doc.Listing() | doc.Comment():
                pass
            case doc.Link() | doc.Latex() | doc.Image() | doc.ImageReference():
                pass
            case _:
                assert_never(item)
    return builder.finish()


def _load_yaml(source: Source, text: str) -> object:
    """Every value stays as typed: YAML's own rules would read the id 0405 as octal, and revision 1.10 as 1.1."""
    import yaml  # It is slow to load, and a loose calc without front matter needs none.

    from calcbook.syntax.yaml_limits import refuse_excess

    try:
        refuse_excess(text)
        return yaml.load(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
    except yaml.YAMLError as problem:
        mark = getattr(problem, "problem_mark", None)
        raise CalcError(
            f"the front matter is not valid YAML: {getattr(problem, 'problem', None) or 'a control character'}",
            "put quotes around a value that holds `:` or starts with a bracket",
            span=source.line_span(mark.line + 2 if mark else 1),
        ) from problem


def _settings(source: Source, meta: dict[str, Any]) -> Settings:
    try:
        return settings_from_yaml(meta.get("calc") or {})
    except CalcError as fault:
        fault.span = source.line_span(source.line_of(source.text.find("\ncalc") + 1))
        raise
