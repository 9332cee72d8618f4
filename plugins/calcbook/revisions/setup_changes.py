"""Compares what frames the calcs' text: title blocks, options, the firm's files, and the order of the calcs."""

from collections.abc import Iterator
from pathlib import Path

from calcbook.revisions.differences import Change, Step, change_of, steps
from calcbook.revisions.snapshot import Setup, Snapshot
from calcbook.revisions.text_changes import unmatched


def project_steps(before: Snapshot, after: Snapshot) -> list[Step]:
    """Returns the changes to the settings that each page takes over, unless its front matter sets its own."""
    if before.setup is None or after.setup is None:
        return []
    return steps(before.setup.title_block, after.setup.title_block) + steps(before.setup.options, after.setup.options)


def page_setup_changes(key: str, before: Snapshot, after: Snapshot) -> Iterator[Change]:
    """What a page only takes over from the project's settings is left out, since it is listed there, once."""
    old, new, inherited = before.pages[key].setup, after.pages[key].setup, project_steps(before, after)
    for step in steps(old.title_block, new.title_block):
        if step not in inherited and (before.setup is not None or step[0] == "title"):
            yield change_of("title", step)
    for step in steps(old.options, new.options):
        if step not in inherited and (before.setup is not None or step[0] != "notation"):
            yield change_of("option", step)
    for step in steps(old.references, new.references):
        if step[0] in old.references and step[0] in new.references:
            yield change_of("wording", step)
    for name, was, now in steps(old.snippets, new.snippets):
        if name in old.snippets and name in new.snippets:
            yield Change("file", None, new=name + " (new)" * (not was) + " (gone)" * (not now))


def project_setup_changes(before: Snapshot, after: Snapshot) -> tuple[list[Change], list[str]]:
    """Returns the changes, and what could not be compared."""
    changes = list(_reordered(before, after))
    unread = {name for page in after.pages.values() for name, digest in page.setup.snippets.items() if not digest}
    uncompared = [f"the snippet {name}, which is no file of the project" for name in sorted(unread)]
    old, new = before.setup, after.setup
    if old is None or new is None:
        return changes, [
            *uncompared,
            "the title block and the options for print, which cannot be read at that revision",
        ]
    title_block = steps(old.title_block, new.title_block)
    changes += [change_of("title", step) for step in title_block]
    for name, was, now in steps(old.options, new.options):
        if name != "site_name" or ("project", was, now) not in title_block:
            changes.append(change_of("option", (name, was, now)))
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
    for _, moved in unmatched(old, new):
        for place in moved:
            yield Change("moved", None, new=after.pages[new[place]].summary.full_title, subject="calc")
