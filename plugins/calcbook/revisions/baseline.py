"""Computes a project as it stood at a git revision, in a scratch folder. The working tree is never touched."""

import os
import tempfile
from functools import partial
from pathlib import Path

from msgspec.structs import replace

from calcbook.config.config_file import find_settings, read_settings
from calcbook.config.plugin_options import COMPUTING, PRINTING
from calcbook.config.settings import ProjectError, Settings
from calcbook.diagnostics import CalcError, errors_in
from calcbook.project.cache.packing import pack, unpack
from calcbook.project.cache.store import key_of
from calcbook.project.project import Project
from calcbook.revisions.git import export_commit, resolve_commit
from calcbook.revisions.setups import project_setup
from calcbook.revisions.snapshot import Snapshot, snapshot
from calcbook.syntax.reader import read_text


def at_revision(project: Project, revision: str) -> Snapshot:
    """Returns the state of a project at a git revision.

    Its code runs only if that of the working tree may. It is printed in today's style, in which it is compared.
    """
    settings, store = project.settings, project.store
    commit = resolve_commit(settings.root, revision)
    # A command may not take what a site stored, which can rest on code.
    slot = f"revision {revision}" if project.reruns_code else "baseline"
    key = key_of(commit, settings.allow_code, settings.region.style, settings.config_file.name, settings.configured)
    if store is not None and (cached := store.get(slot, key, partial(unpack, kind=Snapshot))) is not None:
        return cached
    with tempfile.TemporaryDirectory(prefix="calcbook-", ignore_cleanup_errors=True) as scratch:
        root = Path(scratch).resolve()
        export_commit(settings.root, commit, root)
        try:
            old_settings, has_print_options = _settings_in(root, settings)
        except ProjectError as problem:
            raise CalcError(f"the settings at `{revision}` cannot be read: {problem.diagnostic.message}") from problem
        if not old_settings.folder.is_relative_to(root):
            raise CalcError(
                f"at `{revision}` the calcs lie outside the folder of mkdocs.yml, so they cannot be compared"
            )
        region = replace(old_settings.region, style=settings.region.style)
        old_project = Project(replace(old_settings, region=region, allow_code=settings.allow_code, configured=True))
        state = snapshot(old_project)
        state = replace(state, setup=project_setup(old_settings) if has_print_options else None)
        may_store = not project.reruns_code or _rests_on_commit_alone(old_project, root)
    if store is not None and may_store and not any(page.summary.broken for page in state.pages.values()):
        store.put(slot, key, state, pack)
    return state


def _rests_on_commit_alone(old_project: Project, root: Path) -> bool:
    """Returns whether a revision's state is free of code, of errors, and of all that lies outside its `root`."""
    settings, pages = old_project.settings, list(old_project.catalogue.paths)
    config_file = root / settings.config_file
    config = read_text(config_file) if config_file.is_file() else ""
    is_within = all(Path(os.path.realpath(path)).is_relative_to(root) for path in (config_file, *pages))
    if "!ENV" in config or "INHERIT" in config or not is_within:
        return False
    return not any(summary.has_code or errors_in(summary.diagnostics) for summary in map(old_project.summary, pages))


def _settings_in(root: Path, today: Settings) -> tuple[Settings, bool]:
    """Returns the settings of a revision, and whether they have the options that bear on print alone.

    Its logo and appendices may never have been committed, and no result rests on them.
    """
    namesake = root / today.config_file.name
    if today.configured and namesake.is_file():
        computing = read_settings(namesake, COMPUTING)
    else:
        computing = find_settings(root, within=root, only=COMPUTING)
    if not computing.configured:
        return computing, True
    try:
        return read_settings(computing.config_file, (*COMPUTING, *PRINTING), needs_files=False), True
    except ProjectError:
        return computing, False
