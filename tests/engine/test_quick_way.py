"""The quick way and the checking evaluator agree: in values, in what they carry, in faults, and in what is printed."""

import itertools
import math
from typing import NamedTuple
from unittest import mock

import numpy as np
import pytest
from hypothesis import settings

from calcbook.engine import evaluator
from calcbook.engine.functions import BUILTINS
from calcbook.engine.quick import repertoire
from calcbook.engine.quick.repertoire import Repertoire
from calcbook.engine.quick.tracked import signature_of
from calcbook.engine.sampling import Probe
from calcbook.engine.values import Quantity
from calcbook.project import project
from support import command, page_of, write_files
from support.random_bodies import FILES, PART, Writer

TIMES = 10 if settings.get_current_profile_name() == "fuzz" else 1


class Outcome(NamedTuple):
    calc: object
    text: str
    samples: list  # The places at which its first solver sampled, which every gauge has a say in.
    quick_runs: int


def outcome(folder, statements, *, is_quick):
    write_files(folder, {"0900-case.md": page_of(statements), "part.md": PART, **FILES})
    calcs, real_run = [], project.run
    with (
        pytest.MonkeyPatch.context() as patch,
        mock.patch.object(Repertoire, "served", autospec=True, side_effect=Repertoire.served) as served,
        mock.patch.object(Probe, "value", autospec=True, side_effect=Probe.value) as sampled,
    ):
        patch.setattr(project, "run", lambda *arguments: calcs.append(real_run(*arguments)) or calcs[-1])
        if not is_quick:
            patch.setattr(repertoire, "_PATIENCE", 0)
            patch.setattr(evaluator, "LEAST_WORK", math.inf)
        _, text, messages = command("text", folder / "0900-case.md", "--fresh")
    calls = [call.args for call in sampled.call_args_list]
    return Outcome(calcs[-1], text + messages, [at for probe, at in calls if probe is calls[0][0]], served.call_count)


def assert_agree(folder, statements):
    """Returns how many runs went by a plan, and whether the calc has an error."""
    checked, checked_text, checked_samples, none = outcome(folder, statements, is_quick=False)
    quick, quick_text, quick_samples, runs = outcome(folder, statements, is_quick=True)
    assert none == 0
    assert quick_samples == checked_samples, statements
    assert quick.diagnostics == checked.diagnostics, statements
    assert quick.names.keys() == checked.names.keys(), statements
    for name, binding in checked.names.items():
        one, other = binding.value, quick.names[name].value
        assert type(one) is type(other), statements
        if isinstance(one, Quantity):
            assert signature_of(one) == signature_of(other), (name, statements)
            # A power of an array may differ from that of a float in its last bit.
            np.testing.assert_allclose(other.magnitude, one.magnitude, rtol=1e-9, err_msg=f"{name}\n{statements}")
            for part, tolerance in (("noise", 1e-14), ("unsigned", 0)):
                this, that = (0.0 if (each := getattr(value, part)) is None else each for value in (one, other))
                np.testing.assert_allclose(that, this, rtol=1e-6, atol=tolerance, err_msg=f"{name}\n{statements}")
    assert quick_text == checked_text, statements
    return runs, any(each.severity == "error" for each in checked.diagnostics)


@pytest.mark.parametrize(("kind", "count"), [("formulas", 40), ("solvers", 20), ("block", 30)])
def test_random_bodies_agree(tmp_path, kind, count):
    results = [assert_agree(tmp_path, getattr(Writer(seed), kind)()) for seed in range(count * TIMES)]
    assert sum(runs > 0 for runs, _ in results) > len(results) / 2
    assert {has_error for _, has_error in results} == {True, False}


ELEMENTWISE = [
    (name, count)
    for name, builtin in BUILTINS.items()
    for count in (1, 2, 3)
    if builtin.takes(count)
    and builtin.is_elementwise(count)
    and builtin.doubts.rows == "paired"
    and builtin.numbers_only
]


@pytest.mark.parametrize(("name", "count"), ELEMENTWISE)
def test_each_function_that_goes_by_element_agrees(tmp_path, name, count):
    lines = []
    for place, (unit, first) in enumerate(itertools.product(("", " * 1 mm", " * 1 deg"), (1, -12))):
        arguments = [f"(i / 16 + 7 - 7){unit}", f"(0.2 + i^2 / 900){unit}", f"(0.3 + i^2 / 900){unit}"][:count]
        lines.append(f"y_{place} = [{name}({', '.join(arguments)}) for i = {first} .. 15]")
    runs, _ = assert_agree(tmp_path, "\n".join(lines))
    assert runs
