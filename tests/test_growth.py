"""No command grows faster than its work.

Each is run on projects of three evenly spaced sizes, and its calls are counted. Where the cost is linear, the second
step adds as many as the first, whatever the start costs.
"""

import cProfile
from itertools import count

import pytest

from support import command, page_of, write_files

SIZES = (2, 18, 34)


def one_calc(part, first="x_0 = 1.5 m  # Start"):
    """A calc that repeats some statements, in which `{i}` counts from 1 and `{before}` is one less."""

    def files(size):
        parts = (part.format(i=i, before=i - 1) for i in range(1, size + 1))
        return {"99.md": page_of("\n".join([first, *parts]))}

    return files


def member(number, load):
    return page_of(f"{load}\nF_y = 355 MPa  # Yield stress\nL = {100 + number}.5 m  # Span\ncheck P <= F_y * L^2")


def chain(size):
    members = {f"{i}.md": member(i, f"from {i - 1} import P") for i in range(2, size + 1)}
    return {"1.md": member(1, "P = 10 kN"), **members}


def fan_out(size):
    return {"1.md": page_of("P = 10 kN"), **{f"{i}.md": member(i, "from 1 import P") for i in range(2, size + 1)}}


def fan_in(size):
    members = {f"{i}.md": page_of(f"P_{i} = {i} kN") for i in range(1, size + 1)}
    imports = (f"from {i} import *\nQ_{i} = 2 * P_{i}" for i in range(1, size + 1))
    return {**members, "99.md": page_of("\n".join(imports))}


def in_prose(text):
    return f"```\n\n{text}\n\n```calc"


EQUAL_INPUTS = one_calc("a_{i} = 2.75 m  # Span")
DEAD_ENDS = one_calc("x_{i} = x_{before}\ny_{i} = x_{i}")
LINKS = one_calc("x_{i} = 1 m\n" + in_prose("See [[#x_{i}]], [[#x_{i}]] and [[#x_0]]."))
FUNCTIONS = one_calc("f_{i}(z) = z * x_{before}\nx_{i} = f_{i}(1)")
NAMESAKES = one_calc("f_{i}(z) = z * x_{before}\nx_{i} = f_{i}(z)", first="z = 1\nx_0 = z * 1 m")
SUMS = one_calc("x_{i} = sum(x_{before} / 3 * k for k = 1 .. 2)", first="k = 7\nx_0 = 1 m")
AFTER_AN_ERROR = one_calc("x_{i} = 1 m\ny_{i} = q", first="q = misspelt")
CUT_PROSE = one_calc(f"if x_0 > 2 m\n{in_prose('It is `= x_0`, `= x_0`.')}\nend")
WARNED_ROWS = one_calc("schedule v\ny_{i} = v * 90 km/h\nend", first="h = 1 m\nv = [1, 2]")


@pytest.mark.parametrize(
    ("name", "project"),
    [
        pytest.param("audit", chain, id="audit of a chain"),
        pytest.param("audit", fan_out, id="audit of a fan"),
        pytest.param("audit", EQUAL_INPUTS, id="audit of equal inputs"),
        pytest.param("audit", DEAD_ENDS, id="audit of dead ends"),
        pytest.param("audit", LINKS, id="audit of links"),
        pytest.param("eval", fan_in, id="imports"),
        pytest.param("eval", FUNCTIONS, id="functions"),
        pytest.param("eval", SUMS, id="counters that have a namesake"),
        pytest.param("eval", NAMESAKES, id="parameters that have a namesake"),
        pytest.param("eval", AFTER_AN_ERROR, id="names lost to an error"),
        pytest.param("eval", CUT_PROSE, id="prose of branches"),
        pytest.param("eval", WARNED_ROWS, id="warnings of schedules"),
    ],
)
def test_each_further_part_costs_as_much_as_the_one_before(tmp_path, name, project):
    folders = (tmp_path / str(number) for number in count())

    def calls(size):
        write_files(folder := next(folders), project(size))
        with cProfile.Profile() as profile:
            code, _, log = command(name, folder / "99.md" if name == "eval" else folder)
        assert (code == 2) == (project is AFTER_AN_ERROR), log
        return sum(entry.callcount for entry in profile.getstats())

    calls(SIZES[-1])  # So that no run pays for an import, or for filling a memo.
    small, middling, large = map(calls, SIZES)
    assert large - middling <= 1.01 * (middling - small)
