"""Gives statements their numbers and anchors."""

from collections import Counter
from typing import Literal, TypeAlias, assert_never

from msgspec import Struct, field
from msgspec.structs import replace

# What a numbered statement is called. Its anchor starts with this word; all but figures share one run of numbers.
Series: TypeAlias = Literal["eq", "check", "table", "figure", "run", "template"]


def noun_of(series: Series) -> str:
    """Returns the word before the number, in captions, links, the trace and diffs."""
    match series:
        case "eq":
            return "Eq."
        case "template":
            return "Step"
        case "check" | "table" | "figure" | "run":
            return series.capitalize()
        case _:
            assert_never(series)


def title_of(series: Series, number: str) -> str:
    return f"{noun_of(series)} {number}"


class Numbering(Struct):
    """The numbers and anchors that a calc has given out so far.

    A template's working is numbered within the number of the statement that runs it, its `prefix`.
    """

    has_sections: bool = False
    prefix: str = ""
    section: int = 0
    counts: Counter[tuple[int, bool]] = field(default_factory=Counter)
    anchors: Counter[str] = field(default_factory=Counter)
    labels: set[str] = field(default_factory=set)

    def start_section(self) -> str:
        self.section += 1
        return str(self.section)

    def next(self, series: Series) -> str:
        is_figure = series == "figure"
        self.counts[self.section, is_figure] += 1
        lead = self.prefix or (str(self.section) if self.has_sections else "")
        return f"{lead}.{self.counts[self.section, is_figure]}".lstrip(".")

    def anchor(self, wanted: str) -> str:
        wanted = (f"in-{self.prefix}-" if self.prefix else "") + wanted.replace("'", "-prime")
        self.anchors[wanted] += 1
        return wanted if self.anchors[wanted] == 1 else f"{wanted}--{self.anchors[wanted]}"

    def copy(self) -> "Numbering":
        return replace(self, counts=self.counts.copy(), anchors=self.anchors.copy(), labels=self.labels.copy())
