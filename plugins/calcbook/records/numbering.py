"""Gives statements their numbers and anchors."""

from collections import Counter

from msgspec import Struct, field
from msgspec.structs import replace


class Numbering(Struct):
    """A template's working is numbered within the number of the statement that runs it, its `prefix`."""

    has_sections: bool = False
    prefix: str = ""
    section: int = 0
    counts: Counter[tuple[int, bool]] = field(default_factory=Counter)
    anchors: Counter[str] = field(default_factory=Counter)
    labels: set[str] = field(default_factory=set)

    def start_section(self) -> str:
        self.section += not self.prefix
        return "" if self.prefix else str(self.section)

    def next(self, *, is_figure: bool) -> str:
        self.counts[self.section, is_figure] += 1
        lead = self.prefix or (str(self.section) if self.has_sections else "")
        return f"{lead}.{self.counts[self.section, is_figure]}".lstrip(".")

    def anchor(self, wanted: str) -> str:
        wanted = (f"in-{self.prefix}-" if self.prefix else "") + wanted.replace("'", "-prime")
        self.anchors[wanted] += 1
        return wanted if self.anchors[wanted] == 1 else f"{wanted}--{self.anchors[wanted]}"

    def copy(self) -> "Numbering":
        return replace(self, counts=self.counts.copy(), anchors=self.anchors.copy(), labels=self.labels.copy())
