"""Finds where two sequences differ."""

from collections.abc import Hashable, Sequence
from difflib import SequenceMatcher

_MOST_MATCHED_EXACTLY = 1000  # In a longer stretch, a part that recurs often may be listed although it stayed.


def unmatched_stretches(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[tuple[range, range]]:
    """Returns the stretches in which two sequences differ, as places in each."""
    start, shortest = 0, min(len(old), len(new))
    while start < shortest and old[start] == new[start]:
        start += 1
    tail = 0
    while start + tail < shortest and old[-1 - tail] == new[-1 - tail]:
        tail += 1
    old, new = old[start : len(old) - tail], new[start : len(new) - tail]
    matcher = SequenceMatcher(None, old, new, autojunk=len(new) > _MOST_MATCHED_EXACTLY)
    return [
        (range(start + old_start, start + old_end), range(start + new_start, start + new_end))
        for tag, old_start, old_end, new_start, new_end in matcher.get_opcodes()
        if tag != "equal"
    ]
