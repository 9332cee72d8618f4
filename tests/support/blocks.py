"""The blocks of a page, for tests of what is shown that need no build."""

from msgspec import Struct
from msgspec.structs import astuple

from calcbook.config.config_file import find_settings
from calcbook.document.blocks import Phrase
from calcbook.document.items import part_of
from calcbook.document.page_context import PageContext
from calcbook.document.spelling import spell_blocks
from calcbook.document.view import SCREEN_WIDTH, view_of
from calcbook.project.project import Project
from calcbook.revisions.changes import since_baseline
from support import page_of
from support.sites import project


def context_of(page, **more):
    """A page of a project that is on the disk. Each file's address is its name."""
    opened = Project(find_settings(page))
    return PageContext(opened, page, lambda path: path.name, changes=since_baseline(opened), **more)


def parts_of(context, width=SCREEN_WIDTH):
    """What takes the place of each item of the page."""
    calc, view = context.project.calc(context.page), view_of(context, width)
    with context.project.settings.region.applied():
        return [part_of(placed, view, calc.document) for placed in calc.placed]


def shown(folder, statements, files=None, *, is_print=False, width=SCREEN_WIDTH, **options):
    """The blocks of one fence."""
    project(folder, {"0900-case.md": page_of(statements), **(files or {})}, **options)
    (sheet,) = parts_of(context_of(folder / "calcs" / "0900-case.md", is_print=is_print), width)
    return sheet.body


def found(kind, within):
    """Every block or inline of a kind, at any depth."""
    own = [within] if isinstance(within, kind) else []
    inner = astuple(within) if isinstance(within, Struct) else within if isinstance(within, list | tuple) else ()
    return own + [thing for part in inner for thing in found(kind, part)]


def said(*blocks):
    return spell_blocks(blocks)


def worded(content):
    """The text of inlines."""
    return said(Phrase(content))
