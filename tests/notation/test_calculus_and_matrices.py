"""Integrals, derivatives and matrices, read back from their MathML, give what was computed."""

import math
import re
import unicodedata
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.integrate import quad

from calcbook.notation.abridging import abridged
from calcbook.notation.printer import numeric, symbolic
from calcbook.records.model import Equation
from support.calcs import run_calc
from support.mathml_reader import Reader

GIVEN = "a = -1.5\nb = 2\nc = 0.25\nx = 0.75\n"
NAMES = {"a": -1.5, "b": 2, "c": 0.25, "x": 0.75, "π": math.pi}


def as_element(node):
    made = ElementTree.Element(node.tag)
    made.text = node.text
    made.extend(map(as_element, node.children))
    return made


def seen(element):
    """What stands in a row, whatever groups it."""
    if element.tag == "mrow":
        return [each for part in element for each in seen(part)]
    return [] if element.tag == "mspace" else [element]


def text_of(element):
    return "".join(element.itertext())


def reach(row):
    """How far an operator reaches, as a reader takes it: to the end of its term."""
    depth = 0
    for at, sign in enumerate(each.text if each.tag == "mo" else "" for each in row):
        depth += (sign == "(") - (sign == ")")
        if depth < 0 or (depth == 0 and sign in ("+", "−")):
            return at
    return len(row)


class CalculusReader(Reader):
    def glyphs(self, element):
        return self.of_row(seen(element)) if element.tag == "mrow" else super().glyphs(element)

    def function(self, row, variable):
        name = self.glyphs(variable)[0][1]
        return lambda x: (reader := CalculusReader(self.names | {name: x})).read(reader.of_row(row))

    def of_row(self, row):
        if not row:
            return []
        first, *rest = row
        if first.tag == "msubsup" and text_of(first[0]) == "∫":
            open_signs = np.cumsum([text_of(each).startswith("∫") * 1 - (each.text == "d") for each in row])
            end = list(open_signs).index(0)
            total = quad(self.function(row[1:end], row[end + 1]), self.value(first[1]), self.value(first[2]))[0]
            return [("value", total), *self.of_row(row[end + 2 :])]
        if first.tag == "mfrac" and text_of(first[0]) == "d":
            end, variable = reach(rest), seen(first[1])[1]
            function, place = self.function(rest[:end], variable), self.value(variable)
            return [("value", (function(place + 1e-5) - function(place - 1e-5)) / 2e-5), *self.of_row(rest[end:])]
        return [*super().glyphs(first), *self.of_row(rest)]


FORMULAS = [
    "integral(t^2 - a for t = a .. b)",
    "integral(-t * a for t = a - 1 .. b / 3) * b - c",
    "integral(t for t = 0 .. b)^2",
    "b / integral(t + 1 for t = c .. b)",
    "-integral(a * t for t = b .. a) + 1",
    "integral(t * integral(u - a for u = 0 .. t) for t = 0 .. b)",
    "integrate((t - a)^2 / b for t = a .. c) * a",
    "b - integrate(a - t for t = 0 .. b)",
    "diff(a * x^3 - x, x)",
    "diff(x^2, x) * x",
    "diff(x^3 + x, x)^2",
    "c - diff((a - x)^2, x) / b",
    "x / diff(b / (x - a), x)",
    "expand((a - b)^3) * c",
    "-factor(a^2 - b^2)",
    "c^simplify((a^2 - b^2) / (a - b))",
]


def test_each_form_of_calculus_gives_the_result(tmp_path):
    lines = "\n".join(f"y_{at} = {formula} | digits=12" for at, formula in enumerate(FORMULAS))
    for formula, record in zip(FORMULAS, run_calc(tmp_path, GIVEN + lines).all(Equation)[4:], strict=True):
        steps = record.working
        forms = [symbolic(steps.symbolic), symbolic(steps.closed or steps.symbolic), numeric(steps.substituted)]
        forms = forms[1:] if re.search("expand|factor|simplify", formula) else forms
        values = [CalculusReader(NAMES).value(as_element(form)) for form in forms]
        assert values == pytest.approx([record.value.magnitude] * len(forms), rel=1e-7), formula


@pytest.mark.parametrize(
    ("formula", "printed"),
    [
        ("inv(P @ Q) @ v", "(PQ)−1v"),
        ("transpose(P + Q) @ P", "(P+Q)TP"),
        ("inv(transpose(P))", "(PT)−1"),
        ("P @ (Q - P) @ v", "P(Q−P)v"),
        ("inv(2 * P)", "(2·P)−1"),
    ],
)
def test_matrix_work_keeps_its_order_and_its_brackets(tmp_path, formula, printed):
    calc = f"P = [[1, 2], [3, 4]]\nQ = [[0, 1], [2, 5]]\nv = [1, 2]\ny = {formula}"
    record = run_calc(tmp_path, calc).all(Equation)[-1]
    glyphs = unicodedata.normalize("NFKC", text_of(as_element(symbolic(record.working.symbolic))))
    assert glyphs.replace("\u2062", "") == printed


@pytest.mark.parametrize(("height", "width"), [(2, 3), (12, 12), (13, 2), (2, 13), (40, 40)])
@pytest.mark.parametrize("room", [16, 45])
def test_abridged_matrix_keeps_each_number_in_its_place(tmp_path, height, width, room):
    record = run_calc(tmp_path, f"y = [[100 * i + j for j = 1 .. {width}] for i = 1 .. {height}]").one(Equation)
    (table,) = as_element(abridged(numeric(record.working.result), room)).iter("mtable")
    rows = [[text_of(cell).replace(",", "") for cell in line] for line in table]

    def places(cells, count):
        """Those before the dots count from the start, and those after them from the end."""
        gap = next((at for at, cell in enumerate(cells) if not cell.isdigit()), len(cells))
        assert gap < len(cells) or len(cells) == count
        return [at + 1 if at < gap else None if at == gap else count - len(cells) + at + 1 for at in range(len(cells))]

    for i, line in zip(places([line[0] for line in rows], height), rows, strict=True):
        for j, cell in zip(places(rows[0], width), line, strict=True):
            assert re.fullmatch(str(100 * i + j) if i and j else "[…⋮⋱]", cell)
