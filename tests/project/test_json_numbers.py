"""Long vectors go into JSON with the very digits and layout that Python's own formatting gives."""

import json

import numpy as np
import pytest

from calcbook.project.json_numbers import all_rounded
from calcbook.project.results import report


def test_an_array_is_rounded_as_its_digits_would_be():
    chance = np.random.default_rng(1)
    powers = 10.0 ** np.arange(-30, 30)
    ties = (chance.integers(10**14, 10**15, 5000) + 0.5) / 10.0 ** chance.integers(0, 22, 5000)
    spread = chance.normal(size=20_000) * 10.0 ** chance.integers(-12, 18, 20_000)
    edges = [powers * (1 + step * 2.3e-16) for step in range(-6, 7)]
    numbers = np.hstack([*edges, ties, spread, 0.0, -0.0, 5e-324, 1e308, 36 * 0.0254 / 0.0254])
    expected = [repr(float(f"{number:.15g}") + 0.0) for number in numbers.tolist()]
    assert list(map(repr, all_rounded(numbers).tolist())) == expected
    assert all_rounded(np.array([[0.1 + 0.2, 1e-300], [-0.0, 2.0]])).tolist() == [[0.3, 1e-300], [0.0, 2.0]]


@pytest.mark.parametrize("leaf", [1e-05, 1e16, 'φ "a"\n', "𝛔", "\ud800", None, True, [], {}, [[1.0], [2.0]]])
def test_json_is_indented_as_python_indents_it(leaf):
    data = {"values": {"x": {"value": [leaf, leaf]}}, "last": leaf}
    expected = json.dumps({"format": 1, **data, "diagnostics": []}, indent=1)
    assert report(json.dumps(data, ensure_ascii=False), []) == expected
