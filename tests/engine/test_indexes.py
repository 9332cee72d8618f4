"""Filters and lookups in long columns give what a scan of every row gives, and work each column over once."""

import gc
import math
import operator
import random
import weakref

import numpy as np
import pytest

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.engine import comparison, indexes
from calcbook.engine.domain import quietly
from calcbook.engine.functions.sensitivity import digits_to_tell_apart
from calcbook.engine.lookup import lookup
from calcbook.engine.remembering import remembered
from calcbook.engine.values import Binding, Fields, Member, Quantity, Text
from calcbook.project.cache.exports import Export, pack_export, unpack_export
from support import run

SIZE = indexes.LONG + 7
SIGNS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
NUDGES = (0, 0, 0, 2e-16, 9e-13, 1.1e-12, 3e-12, 9e-9, 2e-8, 1e-5, 9e-4, 1.1e-3)


@pytest.fixture(autouse=True)
def _as_in_a_calc():
    with quietly():
        yield


def some_number(chance, centres):
    return chance.choice(centres) * (1 + chance.choice((-1, 1)) * chance.choice(NUDGES))


def some_column(chance):
    """A column whose numbers crowd around a few, and those few."""
    centres = [0.0, *(chance.choice((-1, 1)) * 10 ** chance.uniform(-9, 9) for _ in range(12))]
    numbers = [math.nan if chance.random() < 0.01 else some_number(chance, centres) for _ in range(SIZE)]
    noise = chance.choice([None, 1e-8, np.array([chance.choice((0, 1e-8, 1e-5)) for _ in numbers])])
    return Quantity(np.array(numbers), noise=noise), centres


def cells_of(column):
    noises = np.broadcast_to(0.0 if column.noise is None else column.noise, column.shape)
    return list(zip(column.magnitude.tolist(), noises.tolist(), strict=True))


def scanned(left, sign, right):
    """The verdict, utilisation and excess for two numbers, each with its noise."""
    (one, its_noise), (other, other_noise) = left, right
    slack = 1e-12 * max(abs(one), abs(other)) + abs(one) * its_noise + abs(other) * other_noise
    is_tie = abs(one - other) <= slack
    holds = SIGNS[sign](0, 0) if is_tie else SIGNS[sign](one, other)
    if sign in ("==", "!="):
        return holds, math.nan, math.nan
    low, high = (one, other) if sign[0] == "<" else (other, one)
    ratio = low / high if low >= 0 < high else high / low if low < 0 >= high else math.nan
    return holds, 1.0 if is_tie and not math.isnan(ratio) else ratio, low - high


def scanned_joint(parts, word):
    holds = (all if word == "and" else any)(part[0] for part in parts)
    extreme = max if word == "and" else min
    ratio, excess = (extreme((p[at] for p in parts if not math.isnan(p[at])), default=math.nan) for at in (1, 2))
    return holds, math.nan if (ratio > 1 if holds else ratio < 1) else ratio, excess


def assert_same(truth, expected):
    found = np.column_stack([truth.holds, truth.utilisation, truth.excess])
    np.testing.assert_array_equal(found, np.array(expected, dtype=float))


@pytest.mark.parametrize("seed", range(6))
def test_comparisons_with_a_column_are_those_of_a_scan(seed):
    chance = random.Random(seed)
    column, centres = some_column(chance)
    cells, before = cells_of(column), None
    for _ in range(40):  # Enough for the column to be sorted on the way.
        number, noise = some_number(chance, centres), chance.choice((None, None, 1e-8, 0.5))
        key, sign, step = Quantity(number, noise=noise), chance.choice(list(SIGNS)), chance.choice((1, -1))
        left, right = (column, key)[::step]
        truth = comparison.compare(left, sign, right)
        pairs = ((cell, (number, noise or 0.0))[::step] for cell in cells)
        expected = [scanned(one, sign, other) for one, other in pairs]
        if before:
            word = chance.choice(("and", "or"))
            joint = [scanned_joint(parts, word) for parts in zip(before[1], expected, strict=True)]
            assert_same(comparison.join([before[0], truth], word), joint)
        assert_same(comparison.negated(truth), [(not holds, math.nan, -excess) for holds, _, excess in expected])
        assert_same(truth, expected)
        before = truth, expected


def test_comparisons_of_single_numbers_follow_the_same_rules():
    chance, before = random.Random(1), None
    for _ in range(1500):
        left, right = ((some_number(chance, (0.0, 2.0, -2.0, 7.0)), chance.choice((0.0, 1e-8))) for _ in range(2))
        sign, word = chance.choice(list(SIGNS)), chance.choice(("and", "or"))
        truth = comparison.compare(Quantity(left[0], noise=left[1]), sign, Quantity(right[0], noise=right[1]))
        expected = scanned(left, sign, right)
        assert_same(truth, [expected])
        assert ~truth.holds == (not expected[0])
        if before:
            assert_same(comparison.join([before[0], truth], word), [scanned_joint([before[1], expected], word)])
        before = truth, expected


@pytest.mark.parametrize("seed", range(4))
def test_a_close_call_in_a_long_column_gets_the_digits_of_its_closest_element(seed):
    chance = random.Random(seed)
    column, centres = some_column(chance)
    for _ in range(30):
        key = some_number(chance, centres) * chance.choice((1, 1.0001, 1.002, 1.01))
        shares = [max(abs(cell), abs(key)) / abs(cell - key) for cell in column.magnitude.tolist() if cell != key]
        shared = int(math.log10(max([1, *(share for share in shares if share < 1e12)])))
        assert digits_to_tell_apart(column.magnitude, np.asarray(key)) == max(0, shared - 2)


def test_labels_are_found_as_a_scan_finds_them():
    chance = random.Random(2)
    numerals = {"3": 3.0, "03": 3.0, "3.0": 3.0, "-4": -4.0, "0": 0.0}
    labels = [*numerals, "B1", "b1", "", "3e0", 3.0, 3.0 + 1e-13, 3.1, -4.0, 0.0]

    def is_same(one, other):
        if isinstance(one, str) == isinstance(other, str):
            return one == other
        text, number = (one, other) if isinstance(one, str) else (other, one)
        return text in numerals and abs(numerals[text] - number) < 1e-12

    for size in (1, 5, 40, 40, 40):
        cells = chance.choices(labels, k=size)
        column = Text(np.array(cells, dtype=object), mixed=True)
        for label in [*labels, "absent", 9.0] * 2:
            key = Text(label) if isinstance(label, str) else Quantity(label)
            expected = [is_same(cell, label) for cell in cells]
            assert comparison.compare(column, "==", key).holds.tolist() == expected
            assert comparison.compare(key, "!=", column).holds.tolist() == [not each for each in expected]
            assert comparison.compare(Text(cells[0], mixed=True), "==", key).holds == expected[0]
    numbers = Quantity(np.array([3.0, 3.1, math.nan, 3.0]))
    assert comparison.compare(numbers, "==", Text("03", mixed=True)).holds.tolist() == [True, False, False, True]


def looked_up(table, keys):
    try:
        found = lookup(table, keys)
    except CalcError as fault:
        return "twice" if "duplicate" in fault.message else "never"
    return list(found.rows or [found.row])


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("is_text", [False, True])
def test_a_lookup_finds_the_row_that_a_scan_finds(seed, is_text):
    chance = random.Random(seed)

    def some_key():
        return f"B{chance.randrange(150)}" if is_text else some_number(chance, [chance.randrange(-20, 20) / 10])

    def value_of(cells):
        return Text(np.array(cells, dtype=object)[()]) if is_text else Quantity(np.array(cells)[()])

    cells = [some_key() for _ in range(60)]
    table = Fields({"key": Member(value_of(cells))}, "t.csv", tuple(range(len(cells))))

    def scan(keys):
        rows = []
        for key in keys:
            ties = [cell == key if is_text else scanned((cell, 0), "==", (key, 0))[0] for cell in cells]
            if sum(ties) != 1:
                return "twice" if any(ties) else "never"
            rows.append(ties.index(True))
        return rows

    for _ in range(60):
        keys = [chance.choice(cells) if chance.random() < 0.85 else some_key() for _ in range(3)]
        assert looked_up(table, value_of(keys)) == scan(keys)
        assert looked_up(table, value_of(keys[0])) == scan(keys[:1])


def test_what_is_remembered_goes_with_its_array():
    doubled = remembered(lambda numbers: 2 * numbers)
    for number in range(50):  # Each array is likely to have the identity of the last.
        numbers = np.array([number])
        assert doubled(numbers) is doubled(numbers)
        assert doubled(numbers) == [2 * number]
        with pytest.raises(ValueError, match="read-only"):
            numbers[0] = -1
        result = weakref.ref(doubled(numbers))
        del numbers
        assert result() is None


def test_no_index_keeps_its_table_alive():
    numbers, labels = np.arange(float(SIZE)), np.array([f"B{at}" for at in range(SIZE)], dtype=object)
    table = Fields({"n": Member(Quantity(numbers)), "mark": Member(Text(labels))}, "t.csv", tuple(range(SIZE)))
    lookup(table, Quantity(numbers[:3].copy()))
    lookup(table, Text("B2"), Text("mark"))
    comparison.compare(Text(labels), "==", Text("2"))
    parts = [weakref.ref(part) for part in (numbers, labels, table)]
    del numbers, labels, table
    gc.collect()
    assert [part() for part in parts] == [None] * 3


def test_a_long_condition_is_stored_with_its_utilisation():
    numbers = np.arange(float(SIZE))
    truth = comparison.compare(Quantity(numbers), "<=", Quantity(4.0))
    stored = unpack_export(pack_export(Export(Binding(truth)))).binding.value
    assert_same(stored, [(number <= 4, number / 4, number - 4) for number in numbers])


def test_a_condition_may_be_joined_again_and_again():
    column = Quantity(np.arange(float(SIZE)))
    truth = comparison.compare(column, "<", Quantity(4000.0))
    for limit in range(3999, 1999, -1):
        truth = comparison.join([truth, comparison.compare(column, "<", Quantity(float(limit)))], "and")
    assert truth.utilisation[500] == 0.25


def export_of(count):
    lines = (f"B{at % 20},{at % 20},{'ULS' if at % 3 else 'SLS'},{(at * 37) % 1001 - 300}" for at in range(count))
    return "\n".join(["member,number,case,M (kN*m)", *lines])


FILTERS = """
    forces = read("forces.csv")
    mark = unique(forces.member)
    id = unique(forces.number)
    schedule mark, id
      M_1 = max(forces.M[forces.member == mark and forces.case == "ULS"])
      own = forces[forces.number == id and forces.M < 0 kN*m]
      M_2 = sum(own.M)
    end
"""


def test_a_schedule_filters_an_export_without_ordering_a_whole_column(monkeypatch):
    sizes = []
    order = comparison.order

    def counted_order(one, other):
        sizes.append(max(np.size(one.magnitude), np.size(other.magnitude)))
        return order(one, other)

    monkeypatch.setattr(comparison, "order", counted_order)
    monkeypatch.setattr(indexes, "order", counted_order)
    report = run(FILTERS, files={"forces.csv": export_of(3000)})
    moments = [[(at % 3, (at * 37) % 1001 - 300) for at in range(member, 3000, 20)] for member in range(20)]
    assert report.value("M_1") == [max(moment for is_uls, moment in own if is_uls) for own in moments]
    assert report.value("M_2") == [sum(moment for _, moment in own if moment < 0) for own in moments]
    assert max(sizes) < 200


def test_the_rows_of_a_schedule_hold_their_results_and_not_their_working(monkeypatch):
    monkeypatch.setattr(limits, "HELD_ELEMENTS", 5000)
    start = "v = 1 .. 1000\nr = 1 .. 20\nschedule r\n"
    assert run(start + "y = sum(v[v <= r])\nend").value("y") == [row * (row + 1) / 2 for row in range(1, 21)]
    assert "at once than the limit" in run(start + "y = v * r\nend").error["text"]
    in_full = "check v <= 1000 * r\nchoose c from [1]\ncheck c > 0\nend\nend"  # A quick row keeps one verdict alone.
    assert "at once than the limit" in run(start + in_full).error["text"]
