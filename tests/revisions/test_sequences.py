"""Where two long sequences differ."""

import random

import pytest

from calcbook.revisions.sequences import unmatched_stretches


def test_each_edit_of_a_long_sequence_is_found_alone():
    old = [part for number in range(1000) for part in (number, "Recurs", f"Text {number}")]
    new = [part.upper() if str(part).startswith("Text") else part for part in old]
    assert unmatched_stretches(old, new) == [(range(at, at + 1), range(at, at + 1)) for at in range(2, 3000, 3)]


def test_a_part_that_moves_far_takes_no_others_with_it():
    old = list(range(3000))
    assert unmatched_stretches(old, [*old[1:], 0]) == [(range(1), range(0)), (range(0), range(2999, 3000))]


@pytest.mark.parametrize("seed", range(6))
def test_all_outside_the_stretches_is_equal(seed):
    chance = random.Random(seed)
    old = [chance.randrange(chance.choice([5, 10**6])) for _ in range(1500)]
    new = list(old)
    for _ in range(60):
        start, place = chance.randrange(len(new)), chance.randrange(len(new))
        taken = new[start : start + chance.randrange(5)]
        del new[start : start + chance.choice([0, len(taken)])]
        new[place:place] = chance.choice([taken, [], [-1]])
    mended = list(old)
    for gone, come in reversed(unmatched_stretches(old, new)):
        mended[gone.start : gone.stop] = new[come.start : come.stop]
    assert mended == new


def test_comparisons_grow_with_the_length_alone():
    class Part(int):
        hashes = 0

        def __hash__(self):
            Part.hashes += 1
            return int(self)

    def hashes(length):
        Part.hashes = 0
        unmatched_stretches([Part(at) for at in range(length)], [Part(at if at % 2 else -at) for at in range(length)])
        return Part.hashes

    assert hashes(4400) <= 4.1 * hashes(1100)
