"""A calc's records as flat, plain entries, and its checks as lines of the register."""

from typing import Literal, NamedTuple, TypeAlias

from calcbook.records import model
from calcbook.syntax.document import Passage

EntryKind: TypeAlias = Literal[
    "input",
    "equation",
    "shown",  # A value that is shown again.
    "cell",  # Of a schedule's worked row.
    "start",  # Of a value that an iteration or a schedule carries.
    "choice",
    "condition",  # Or a check that is printed again.
    "function",
    "formula",
    "check",
    "import",
    "template",
    "run",
    "table",
    "figure",
    "picture",
]
# Those of the page's own text, a subheading, and the caption over imports, which is a `source` if it only names a calc.
PassageKind: TypeAlias = Literal[
    "heading", "paragraph", "row", "fence", "code", "marker", "subheading", "caption", "source"
]


class Appearance(NamedTuple):
    """How an entry is printed: its `options` that are set, its `labels` by their places, and its substituted form.

    `digest` stands for all of its print, so that a difference which has no name of its own is still seen.
    """

    options: tuple[tuple[str, str], ...]
    labels: tuple[tuple[str, str], ...]
    working: str
    digest: str


class Entry(NamedTuple):
    """One definition, check, table or figure of a calc, as plain data.

    `identity` finds it in another revision, where its number may differ; others may share it. `scope` names the runs of
    templates that it lies within. `numbers` are its value in SI units, and `content` a digest of whatever they and
    `value` leave out. `uses` has each name with its calc and key.
    A name that `is_word` prints as it is spelled. The `formula` of a picture is its file.
    """

    kind: EntryKind
    key: str
    anchor: str
    name: str
    title: str
    description: str
    reference: str
    line: int
    identity: str
    formula: str
    value: str
    is_word: bool
    is_hidden: bool
    waivers: str
    numbers: tuple[float, ...]
    content: str
    uses: tuple[tuple[str, str, str], ...]
    scope: str
    in_prose: bool
    appearance: Appearance

    @property
    def mark(self) -> str:
        """What its HTML is known by, for a change bar or the trace: its key, or `@line` if it has none."""
        return self.key or line_mark(self.line)


class PlacedPassage(NamedTuple):
    """Printed text that is no entry: a passage of the page, a subheading, or the caption over a list of imports.

    `place` is the count of entries before it, and `mark` is what its HTML is known by.
    """

    kind: PassageKind
    text: str
    nesting: str
    place: int
    mark: str


def line_mark(line: int) -> str:
    return f"@{line}"


def passage_mark(passage: Passage) -> str:
    return f"¶{passage.span.start}"


def subheading_mark(heading: model.Heading) -> str:
    return f"§{heading.line} {heading.description}"


class Judged(NamedTuple):
    """A line of the check register. `context` names the template or schedule that the check is part of.

    `failed` lists the rows that are NG, and `failing` those that are expected to be.
    """

    key: str
    anchor: str
    number: str
    description: str
    reference: str
    line: int
    context: str
    comparison: str
    passed: bool
    utilisation: float | None
    expects_failure: bool
    as_expected: bool
    rows: str
    failed: str
    failing: str

    @property
    def verdict(self) -> model.Verdict:
        return model.Verdict(self.passed, self.utilisation)


class Unjudged(NamedTuple):
    """A line of the register for a check that is not applicable, since its branch is not taken for this `reason`."""

    description: str
    reference: str
    line: int
    context: str
    reason: str
