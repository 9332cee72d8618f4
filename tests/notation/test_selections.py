"""Lookups, filters and interpolations, as they are printed."""

import random
import re

import numpy as np
import pytest
from scipy.interpolate import RegularGridInterpolator

from calcbook.document.blocks import Chain, Group
from calcbook.document.equations import equation_step
from calcbook.document.page_context import PageContext
from calcbook.document.view import view_of
from calcbook.records.model import Equation
from support import command, page_of, run, write_files
from support.calcs import run_calc
from support.mathml_reader import UNITS, read_forms

FILES = {
    "t.csv": "Beam,M (kN*m),L (m)\nB1,20,4\nB1,-31,4\nB2,9,6\n",
    "s.csv": "shape,metric,Z (in^3),fs (kPa)\nW12,W310,24.7,\nW14,W360,33.2,4\nW16,W410,44.2,5\n",
    "k.csv": "z (ft),B,C\n30,0.70,0.98\n20,0.62,0.90\n",
    "two.csv": "span (m),300 mm (kN),600 mm (kN)\n2,40,52\n4,22,31\n",
}
INPUTS = "".join(f'{name[:-4]} = read("{name}")\n' for name in FILES) + 'b = "B1"\nw = "W14"\ne = "C"\nL = 5 m\n'


@pytest.mark.parametrize(
    ("statement", "printed"),
    [
        ("x = lookup(s, w).Z", "x = Z (from s, row for w) = 33.2 in³ From s.csv, the row for shape “W14”."),
        ('x = lookup(s, "W14").Z^2', "(Z (from s, row for “W14”))² = (33.2 in³)²"),
        (
            'x = lookup(s, "W410", "metric").Z',
            "row where metric is “W410”) = 44.2 in³ From s.csv, the row for shape “W16",
        ),
        ("x = s[s.Z >= 30 in^3][1]", "x = s (first row where Z ≥ 30 in³) shape = “W14”"),
        ('x = s[not filled(s, "fs")].Z', "Z (from s, rows where fs is not filled)"),
        (
            "x = t[t.Beam == b].M",
            "M (from t, rows where Beam is b) = [20, −31] kN·m b = “B1” From t.csv, rows 2 and 3.",
        ),
        ("x = t.M[t.Beam != b]", "M (from t, where Beam is not b) = [9] kN·m b = “B1” From t.csv, row 4."),
        ("x = t[t.L > L]", "t (rows where t.L > L) = t (rows where L > 5 m)"),
        ("x = t[s.Z > 30 in^3].M", "M (from t, rows where s.Z > 30 in³)"),
        ("u = t[2:3]\nx = lookup(u, b).M", "= −31 kN·m From t.csv, row 3 for Beam “B1”."),
        (
            "x = sort(t, -t.M)[2].Beam",
            "Beam (from t, in rising order of −M, number 2 of these) = “B2” From t.csv, row 4",
        ),
        ("z = 20.004 ft * 1\nx = k[k.z >= z][1].B", "= 0.70 z = 20.004 ft From k.csv, the row for z 30 ft."),
        ("z = 6.0961 m\nx = k[k.z >= z][1].B", "z = 20.0003 ft From"),
        ("x = t[t.L > L / 2 + 1501 mm][1].M", "L / 2 + 1,501 mm = 5 m / 2 + 1,501 mm = 4.001 m From"),
        ("x = [t[t.L > y][1].M for y = [3, 5] m]", "y = 3 m From t.csv, row 2. y = 5 m From t.csv, row 4."),
        ("x = s[s.Z > 20 in^3].Z[2]", "From s.csv, the row for shape “W14”."),
        ("x = s.Z[s.Z > 30 in^3][1]", "From s.csv, the row for shape “W14”."),
        ("x = sort(s, -s.Z).Z[1:2]", "From s.csv, the rows for shape “W16” and “W14”."),
        (
            "x = interp(3, [2, 4], 2 MPa * [1, 2] mm^2) | fit_units=true",
            "= 3 N 3 lies between 2, which gives 2 N, and 4, which gives 4 N.",
        ),
        (
            "d = [1, 2] m / 1e5 | fit_units=true\nx = interp(1.5 m / 1e5, d, [1, 2]) | fit_units=true",
            "0.015 mm lies between 0.01 mm",
        ),
        ("x = unique(2 * t.L)", "(2 · t.L) (distinct values)"),
        ("x = column(k, e)", "k (column e) = k (column “C”) = [0.98, 0.9] From k.csv, column C."),
        (
            "x = interp(L + 2.62 m, k.z, column(k, e))",
            "= 0.90 + (0.98 − 0.90) × (25 ft − 20 ft) / (30 ft − 20 ft) = 0.94 L + 2.62 m = 5 m + 2.62 m = 25 ft "
            "From k.csv, column C: 25 ft lies between 20 ft, which gives 0.90, and 30 ft, which gives 0.98.",
        ),
        ("x = interp_clamped(9 ft, k.z, k.B)", "9 ft is below the entries, and is held at 20 ft, which gives 0.62."),
        ("x = interp_clamped(2 + 1e-6, [1, 2], [5, 6])", "2.000001 is above the entries, and is held at 2,"),
        (
            "x = interp(360 in, k.z, k.B)",
            "B (from k, interpolated against z at 360 in) = 0.7 From k.csv: 30 ft is an entry",
        ),
        ("x = interp(15 degC, [50, 68] degF, [1, 2])", "(59 °F − 50 °F) / (68 °F − 50 °F) = 1.5"),
        (
            "x = interp2(3 m, 400 mm, two)",
            "In row 2 m: 40 kN + (52 kN − 40 kN) × (400 mm − 300 mm) / (600 mm − 300 mm) = 44 kN "
            "In row 4 m: 22 kN + (31 kN − 22 kN) × (400 mm − 300 mm) / (600 mm − 300 mm) = 25 kN",
        ),
        (
            "x = interp2_clamped(9 m, 0.3 m, two)",
            "held at row 4 m; 300 mm is a column. In row 4 m, the entry is 22 kN.",
        ),
        ("f(y) = interp(y, [1, 2], [5, 7])\nx = f(1.5)", "x = f(1.5) = 5 + (7 − 5) × (1.5 − 1) / (2 − 1) = 6"),
        ("if lookup(s, w).Z > 30 in^3\nx = 1\nend", "From s.csv, the row for shape “W14”."),
        ("check lookup(s, w).Z >= 30 in^3", "OK From s.csv, the row for shape “W14”."),
        ("interp(a, c, d) = a + c + d\nx = interp(1, 2, 3)", "x = interp(1, 2, 3) = 1 + 2 + 3 = 6"),
        ("twice(v) = 2 * v\nf(sort) = sort([2, 1])\nx = f(twice)", "f(sort) = sort([2, 1]) x = f(twice)"),
    ],
)
def test_it_reads_as_words(statement, printed, tmp_path):
    write_files(tmp_path, {"0900-case.md": page_of(INPUTS + statement), **FILES})
    code, text, problems = command("text", tmp_path / "0900-case.md")
    assert (code, problems) == (0, "")
    assert printed in " ".join(re.sub(r"  \(\d\)\n", " ", text).split())


@pytest.mark.parametrize(
    ("formula", "substituted"),
    [
        ("2 * interp(22 ft, k.z, k.B)", "2 * interp(22 ft, [30, 20] ft, [0.70, 0.62])"),
        ("t[t.Beam == b]", 't[["B1", "B1", "B2"] == "B1"]'),
        ("lookup(s, w)", 'lookup(s, "W14")'),
    ],
)
def test_json_has_the_calls(formula, substituted):
    value = run(f"{INPUTS}x = {formula}", files=FILES)["x"]
    assert (value["symbolic"], value["substituted"]) == (formula, substituted)


def chains_in(blocks):
    for block in blocks:
        if isinstance(block, Group):
            yield from chains_in(block.body)
        elif isinstance(block, Chain):
            yield block


def random_case(chance):
    """Returns an interpolation in one direction or two, and its value in newtons."""

    def axis():
        start = chance.choice([-3, 0, 1000])
        return np.round(start + np.cumsum([chance.uniform(0.1, 3) for _ in range(3)]), 2)[:: chance.choice([1, -1])]

    xs, ys, cells = axis(), axis(), np.round([[chance.uniform(-40, 90) for _ in range(3)] for _ in range(3)], 1)
    x, y = (chance.choice([chance.uniform(min(each) - 1, max(each) + 1)] * 4 + [each[1]]) for each in (xs, ys))
    at = f"{x / UNITS['ft']:.17g} ft"
    if chance.random() < 0.5:
        value = np.interp(x, np.sort(xs), cells[0][np.argsort(xs)])
        return f"interp_clamped({at}, {xs.tolist()} m, {cells[0].tolist()} kN)", 1000 * value
    value = RegularGridInterpolator((xs, ys), cells)((np.clip(x, min(xs), max(xs)), np.clip(y, min(ys), max(ys))))
    return f"interp2_clamped({at}, 1 * {y:.17g}, {xs.tolist()} m, {ys.tolist()}, {cells.tolist()} kN)", 1000 * value


@pytest.mark.parametrize(("digits", "tolerance"), [(12, 1e-8), (4, 5e-3)])
def test_each_printed_line_gives_its_result(digits, tolerance, tmp_path):
    chance = random.Random(digits)
    cases = [random_case(chance) for _ in range(60)]
    cases[::3] = [(f"2 kN - {text}^2 / 1 kN", 2000 - value**2 / 1000) for text, value in cases[::3]]
    lines = [f"x_{at} = {text} | digits={digits}" for at, (text, _) in enumerate(cases)]
    calc = run_calc(tmp_path, "\n".join(lines))
    view, count = view_of(PageContext(calc.project, calc.path, str), 500), 0
    for record, (text, value) in zip(calc.all(Equation), cases, strict=True):
        own, *notes = chains_in(equation_step(record, view).body)
        for chain in (own, *notes):
            forms = [form for form in chain.on_one_line[::2] if not re.search("interpolated", form.markup)]
            markup = "".join(f"<mo>=</mo>{form.markup}" for form in forms[chain is own :])
            values = read_forms([f"<math>{markup}</math>"], {})
            wanted = value if chain is own else values[-1]
            assert values == pytest.approx([wanted] * len(values), rel=tolerance), text
            count += len(values) - 1
    assert count > 100
