"""Compares what frames the calcs' text: title blocks, options, the firm's files, and the order of the calcs."""

from collections.abc import Iterator
from pathlib import Path

from calcbook.revisions.model import Change, Difference, differences, differences_in_both
from calcbook.revisions.sequences import unmatched_stretches
from calcbook.revisions.setups import Setup
from calcbook.revisions.snapshot import Snapshot

_UNREADABLE_SETUP = "the title block and the options for print, which cannot be read at that revision"


def inherited_differences(before: Snapshot, after: Snapshot) -> list[Difference]:
    """Returns the differences in the settings that each page takes over, unless its front matter sets its own."""
    old, new = before.setup, after.setup
    if old is None or new is None:
        return []
    return differences(old.title_block, new.title_block) + differences(old.options, new.options)


def page_setup_changes(key: str, before: Snapshot, after: Snapshot) -> Iterator[Change]:
    """Yields the changes to a page's setup. What it only takes over from the settings is listed there, once."""
    old, new = before.pages[key].setup, after.pages[key].setup
    inherited, knows_old_settings = inherited_differences(before, after), before.setup is not None
    for field in differences(old.title_block, new.title_block):
        if field not in inherited and (knows_old_settings or field.name == "title"):
            yield field.as_change("title")
    for option in differences(old.options, new.options):
        if option not in inherited and (knows_old_settings or option.name != "notation"):
            yield option.as_change("option")
    for reference in differences_in_both(old.references, new.references):
        yield reference.as_change("wording")
    for name, was, now in differences_in_both(old.snippets, new.snippets):
        if not was:
            yield Change("file", None, new=f"{name} (new)")
        else:
            yield Change("file", None, new=name if now else f"{name} (gone)")


def project_setup_changes(before: Snapshot, after: Snapshot) -> tuple[list[Change], list[str]]:
    """Returns the changes to the project's setup, and what could not be compared."""
    changes = list(_reordered(before, after))
    unread = {name for page in after.pages.values() for name, digest in page.setup.snippets.items() if not digest}
    uncompared = [f"the snippet {name}, which is no file of the project" for name in sorted(unread)]
    old, new = before.setup, after.setup
    if old is None or new is None:
        return changes, [*uncompared, _UNREADABLE_SETUP]
    title_block = differences(old.title_block, new.title_block)
    changes += [field.as_change("title") for field in title_block]
    for option in differences(old.options, new.options):
        is_in_title_block = option.name == "site_name" and Difference("project", option.old, option.new) in title_block
        if not is_in_title_block:
            changes.append(option.as_change("option"))
    lacking = _lacking(old, new)
    changes += _file_changes(old, new, lacking)
    return changes, uncompared + [f"{name}, which cannot be read at that revision" for name in lacking]


def _lacking(old: Setup, new: Setup) -> list[str]:
    """Returns the files that a revision uses and does not hold. Its templates may all lie in a submodule."""
    folder = old.options["templates"]
    templates = [name for name in {**old.files, **new.files} if folder and Path(name).is_relative_to(folder)]
    lacks_templates = not any(name in old.files for name in templates)
    return [name for name in new.files if old.files.get(name) == "" or (lacks_templates and name in templates)]


def _file_changes(old: Setup, new: Setup, lacking: list[str]) -> Iterator[Change]:
    for name, digest in new.files.items():
        if old.files.get(name) != digest and name not in lacking:
            yield Change("file", None, new=name if name in old.files else f"{name} (new)")
    yield from (Change("file", None, new=f"{name} (gone)") for name in old.files if name not in new.files)


def _reordered(before: Snapshot, after: Snapshot) -> Iterator[Change]:
    """Yields the calcs that have another place in the package."""
    old = [key for key, page in before.pages.items() if page.summary.is_calc and key in after.pages]
    new = [key for key, page in after.pages.items() if page.summary.is_calc and key in before.pages]
    for _, moved in unmatched_stretches(old, new):
        for place in moved:
            yield Change("moved", None, new=after.pages[new[place]].summary.full_title, subject="calc")
