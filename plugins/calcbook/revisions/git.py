"""Reads a project's files out of its git repository, without changing the repository or using the network."""

import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from calcbook import limits
from calcbook.diagnostics import CalcError

_SYMLINK = "120000"


class _CommittedFile(NamedTuple):
    name: str
    mode: str
    blob: str
    size: int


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


def resolve_commit(root: Path, revision: str) -> str:
    """Returns the hash of the commit that a tag, a branch or any other revision names."""
    _git(root, "rev-parse", "--git-dir")
    try:
        return _git(root, "rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}").decode().strip()
    except (CalcError, ValueError) as fault:
        hint = "name a tag, a branch or a commit; a shallow clone may lack it"
        raise CalcError(f"there is no git revision `{revision}`", hint) from fault


def export_commit(root: Path, commit: str, folder: Path) -> None:
    """Writes the project's files as they were committed. `git archive` would leave some out and rewrite others."""
    # Links come last, so that no file is written through one.
    files = sorted(_list_files(root, commit), key=lambda file: file.mode == _SYMLINK)
    contents = _git(root, "cat-file", "--batch", feed="".join(f"{file.blob}\n" for file in files).encode())
    position = 0
    for file in files:
        start = contents.index(b"\n", position) + 1  # Each has a line before it, and a newline after it.
        position = start + file.size + 1
        with suppress(OSError, ValueError):  # A calc that needs the file will say that it is missing.
            _write_file(folder, file, contents[start : start + file.size])


def _list_files(root: Path, commit: str) -> Iterator[_CommittedFile]:
    """Yields the files of a commit that are small enough to read, and whose names stay within a folder."""
    for line in filter(None, _git(root, "ls-tree", "-r", "-l", "-z", commit).split(b"\0")):
        facts, _, name = line.decode(sys.getfilesystemencoding(), "surrogateescape").partition("\t")
        mode, kind, blob, size = facts.split()
        if kind != "blob":
            continue
        if not size.isdigit():
            raise CalcError(f"git cannot give this revision: the repository lacks `{name}`", "is it a partial clone?")
        is_plain = not {"..", ".git"} & set(PurePosixPath(name.replace("\\", "/")).parts)
        if is_plain and int(size) <= limits.FILE_BYTES:
            yield _CommittedFile(name, mode, blob, int(size))


def _write_file(folder: Path, file: _CommittedFile, content: bytes) -> None:
    path = folder / file.name
    if not path.parent.resolve().is_relative_to(folder):
        return
    path.parent.mkdir(parents=True, exist_ok=True)
    if file.mode == _SYMLINK:
        path.symlink_to(os.fsdecode(content))
    else:
        path.write_bytes(content)
        path.chmod(0o700 if file.mode.endswith("755") else 0o600)
