"""Finds where two sequences differ."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise

_MOST_MATCHED_EXACTLY = 1000  # In a longer stretch, a part that recurs often may be listed although it stayed.


def unmatched_stretches(old: Sequence[Hashable], new: Sequence[Hashable]) -> list[tuple[range, range]]:
    """Returns the stretches in which two sequences differ, as places in each.

    difflib takes a pass over all that is left for each difference. So a long stretch is first cut at its anchors.
    """
    gone, come = _without_equal_ends(old, new, range(len(old)), range(len(new)))
    if len(come) <= _MOST_MATCHED_EXACTLY:
        return list(_differences(old, new, gone, come))
    cuts = [(gone.start - 1, come.start - 1), *_anchors(old, new, gone, come), (gone.stop, come.stop)]
    stretches: list[tuple[range, range]] = []
    for (old_cut, new_cut), (old_end, new_end) in pairwise(cuts):
        between = _without_equal_ends(old, new, range(old_cut + 1, old_end), range(new_cut + 1, new_end))
        stretches += _differences(old, new, *between)
    return stretches


def _without_equal_ends(
    old: Sequence[Hashable], new: Sequence[Hashable], gone: range, come: range
) -> tuple[range, range]:
    while gone and come and old[gone[0]] == new[come[0]]:
        gone, come = gone[1:], come[1:]
    while gone and come and old[gone[-1]] == new[come[-1]]:
        gone, come = gone[:-1], come[:-1]
    return gone, come


def _differences(
    old: Sequence[Hashable], new: Sequence[Hashable], gone: range, come: range
) -> Iterator[tuple[range, range]]:
    matcher = SequenceMatcher(
        None, old[gone.start : gone.stop], new[come.start : come.stop], autojunk=len(come) > _MOST_MATCHED_EXACTLY
    )
    for tag, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        if tag != "equal":
            yield gone[old_start:old_end], come[new_start:new_end]


def _anchors(old: Sequence[Hashable], new: Sequence[Hashable], gone: range, come: range) -> list[tuple[int, int]]:
    """Returns both places of the parts that stand once in each stretch: as many of them as keep their order."""
    were, are = _single_parts(old, gone), _single_parts(new, come)
    old_places = [was for part, was in were.items() if part in are]
    new_places = [are[old[was]] for was in old_places]
    return [(old_places[at], new_places[at]) for at in _longest_rise(new_places)]


def _single_parts(parts: Sequence[Hashable], stretch: range) -> dict[Hashable, int]:
    """Returns the place of each part that stands once in a stretch."""
    counts = Counter(parts[place] for place in stretch)
    return {parts[place]: place for place in stretch if counts[parts[place]] == 1}


def _longest_rise(numbers: Sequence[int]) -> list[int]:
    """Returns the places of the most numbers that stand in rising order, whatever lies between them."""
    ends: list[int] = []  # For each length, the place of the least number on which a rise of that length ends.
    before: list[int | None] = []
    for place, number in enumerate(numbers):
        length = bisect_left(ends, number, key=numbers.__getitem__)
        before.append(ends[length - 1] if length else None)
        ends[length : length + 1] = [place]
    rise = ends[-1:]
    while rise and (earlier := before[rise[-1]]) is not None:
        rise.append(earlier)
    return rise[::-1]
