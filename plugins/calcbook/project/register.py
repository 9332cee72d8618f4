"""The register of a project's checks."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from calcbook.project.entries import Judged, Unjudged
from calcbook.project.project import Project
from calcbook.units.style import counted, current_style


class RegisterLine(NamedTuple):
    """A check, with the page and the id of its calc."""

    page: Path
    calc: str
    check: Judged

    @property
    def name(self) -> str:
        return f"{self.calc} ({self.check.number})" if self.check.number else self.calc

    @property
    def remark(self) -> str:
        """How the verdict stands to a failure that was expected, or "" if none was."""
        check = self.check
        if not check.expects_failure:
            return ""
        if check.as_expected:
            return "expected"
        return f"{current_style().ng} was expected" if check.passed else "not as expected"


def register_lines(project: Project, pages: Iterable[Path]) -> list[RegisterLine]:
    return [
        RegisterLine(page, project.summary(page).id, check) for page in pages for check in project.summary(page).checks
    ]


def not_applicable_lines(project: Project, pages: Iterable[Path]) -> list[tuple[Path, Unjudged]]:
    return [(page, check) for page in pages for check in project.summary(page).not_applicable]


def worst_first(lines: Sequence[RegisterLine]) -> list[RegisterLine]:
    """Sorts what is not as expected first, then the expected NG, then the rest; each by falling utilisation."""
    return sorted(lines, key=lambda line: (line.check.as_expected, line.check.passed, -(line.check.utilisation or 0)))


def tally(lines: Sequence[RegisterLine], not_applicable: int = 0) -> str:
    """Returns a sentence that counts the verdicts, such as `3 checks: 2 OK, 1 NG.`"""
    if not_applicable:
        others = f"{counted(not_applicable)} {'is' if not_applicable == 1 else 'are'} not applicable."
        return f"{tally(lines)} A further {others}" if lines else f"No check applies: {others}"
    if not lines:
        return "There are no checks."
    checks = [line.check for line in lines]
    ok, ng = current_style().ok, current_style().ng
    counts = {
        ok: sum(check.passed and check.as_expected for check in checks),
        ng: sum(not check.passed and not check.as_expected for check in checks),
        f"{ng} as expected": sum(not check.passed and check.as_expected for check in checks),
        f"{ok} where {ng} was expected": sum(check.passed and not check.as_expected for check in checks),
    }
    parts = ", ".join(f"{counted(count)} {words}" for words, count in counts.items() if count)
    noun = "check" if len(checks) == 1 else "checks"
    return f"{counted(len(checks))} {noun}: {parts.removesuffix('.')}."
