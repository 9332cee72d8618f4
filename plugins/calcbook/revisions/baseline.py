"""Computes a project as it stood at a git revision, in a scratch folder. The working tree is never touched."""

import os
import subprocess
import sys
import tempfile
from contextlib import suppress
from functools import partial
from pathlib import Path, PurePosixPath

from msgspec.structs import replace

from calcbook import limits
from calcbook.config.config_file import find_settings, read_settings
from calcbook.config.plugin_options import COMPUTING, PRINTING
from calcbook.config.settings import ProjectError, Settings
from calcbook.diagnostics import CalcError
from calcbook.project.cache.packing import pack, unpack
from calcbook.project.cache.store import key_of
from calcbook.project.project import Project
from calcbook.revisions.snapshot import Snapshot, project_setup, snapshot

_SYMLINK = "120000"


def _git(root: Path, *arguments: str, feed: bytes = b"") -> bytes:
    # A repository that someone sent can name a command for git to run when it fetches an object that is missing.
    offline = {**os.environ, "GIT_ALLOW_PROTOCOL": "", "GIT_NO_LAZY_FETCH": "1"}
    command = ["git", "--no-optional-locks", "-c", "core.fsmonitor=false", *arguments]
    try:
        done = subprocess.run(command, cwd=root, env=offline, input=feed, capture_output=True, check=False)
    except OSError as problem:
        raise CalcError("comparing revisions needs git, which is not installed") from problem
    if done.returncode:
        reason = done.stderr.decode(errors="replace").strip().removeprefix("fatal: ").partition("\n")[0]
        raise CalcError(f"git cannot give this revision: {reason}")
    return done.stdout


def commit_of(root: Path, revision: str) -> str:
    _git(root, "rev-parse", "--git-dir")
    try:
        return _git(root, "rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}").decode().strip()
    except (CalcError, ValueError) as fault:
        hint = "name a tag, a branch or a commit; a shallow clone may lack it"
        raise CalcError(f"there is no git revision `{revision}`", hint) from fault


def at_revision(project: Project, revision: str) -> Snapshot:
    """Its code runs only if that of the working tree may. It is printed in today's style, in which it is compared."""
    settings, store = project.settings, project.store
    commit = commit_of(settings.root, revision)
    key = key_of(commit, settings.allow_code, settings.region.style, settings.config_file.name)
    if store is not None and (kept := store.get("baseline", key, partial(unpack, kind=Snapshot))) is not None:
        return kept
    with tempfile.TemporaryDirectory(prefix="calcbook-", ignore_cleanup_errors=True) as scratch:
        root = Path(scratch).resolve()
        _export(settings.root, commit, root)
        try:
            then, is_whole = _settings_in(root, settings)
        except ProjectError as problem:
            raise CalcError(f"the settings at `{revision}` cannot be read: {problem.diagnostic.message}") from problem
        if not then.folder.is_relative_to(root):
            raise CalcError(
                f"at `{revision}` the calcs lie outside the folder of mkdocs.yml, so they cannot be compared"
            )
        region = replace(then.region, style=settings.region.style)
        found = snapshot(Project(replace(then, region=region, allow_code=settings.allow_code, configured=True)))
        found = replace(found, setup=project_setup(then) if is_whole else None)
    if store is not None and not any(page.summary.broken for page in found.pages.values()):
        store.put("baseline", key, found, pack)
    return found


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


def _export(root: Path, commit: str, folder: Path) -> None:
    """Writes the project's files as they were committed. `git archive` would leave some out and rewrite others."""
    listed = []
    for line in filter(None, _git(root, "ls-tree", "-r", "-l", "-z", commit).split(b"\0")):
        facts, _, name = line.decode(sys.getfilesystemencoding(), "surrogateescape").partition("\t")
        mode, kind, blob, length = facts.split()
        if kind == "blob" and not length.isdigit():
            raise CalcError(f"git cannot give this revision: the repository lacks `{name}`", "is it a partial clone?")
        is_plain = not {"..", ".git"} & set(PurePosixPath(name.replace("\\", "/")).parts)
        if kind == "blob" and int(length) <= limits.FILE_BYTES and is_plain:
            listed.append((mode, blob, int(length), folder / name))
    listed.sort(key=lambda each: each[0] == _SYMLINK)  # Last, so that no file is written through one.
    contents, position = _git(root, "cat-file", "--batch", feed="".join(f"{each[1]}\n" for each in listed).encode()), 0
    for mode, _, size, path in listed:
        position = contents.index(b"\n", position) + 1
        content, position = contents[position : position + size], position + size + 1
        with suppress(OSError, ValueError):  # A calc that needs the file will say that it is missing.
            if not path.parent.resolve().is_relative_to(folder):
                continue
            path.parent.mkdir(parents=True, exist_ok=True)
            if mode == _SYMLINK:
                path.symlink_to(os.fsdecode(content))
            else:
                path.write_bytes(content)
                path.chmod(0o700 if mode.endswith("755") else 0o600)
