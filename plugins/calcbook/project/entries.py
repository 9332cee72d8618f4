"""A calc's records as flat, plain entries, and its checks as lines of the register."""

from typing import NamedTuple

from calcbook.records import model


class Entry(NamedTuple):
    """One definition, check, table, figure or picture, a value `shown` again, or a `cell` of a schedule's worked row.

    `identity` finds it in another revision, where its number may differ. `numbers` are its value in SI units, and
    `content` a digest of whatever they and `value` leave out. `uses` has each name with its calc and key.
    A name that `is_word` prints as it is spelled. The `formula` of a picture is its file.
    """

    kind: str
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
