"""Every form of a random equation, read back from its MathML, gives the result: whole, broken, and on a phone."""

import math
import random
import re

import pytest
from msgspec.structs import replace

from calcbook.config.plugin_options import settings_from_config
from calcbook.document.equations import equation_step
from calcbook.document.page_context import PageContext
from calcbook.document.view import SCREEN_WIDTH, view_of
from calcbook.project.project import Project
from calcbook.records.model import Equation
from calcbook.render.html.blocks import write_blocks
from calcbook.render.html.medium import Medium
from support import page_of
from support.mathml_reader import UNITS, read_forms, unpacked

KIP, INCH = UNITS["kip"], UNITS["in"]
# By (length, force) exponents: names with their typed and SI values, and literals with theirs.
INPUTS = {
    (0, 0): {"a": ("-3.5", -3.5), "b": ("0.85", 0.85), "c_1": ("2.5e-2", 0.025), "r": ("12 %", 0.12)},
    (1, 0): {"L": ("14 ft", 4.2672), "d_w": ("-350 mm", -0.35), "t": ("3/8 in", 0.375 * INCH), "h": ("12'-6\"", 3.81)},
    (0, 1): {"P": ("1200 lb", 1.2 * KIP), "F_u": ("-45 kN", -45e3)},
    (-1, 1): {"w": ("1.5 kip/ft", 1.5 * KIP / 0.3048)},
    (2, 0): {"A_g": ("13.4 in^2", 13.4 * INCH**2)},
}
LITERALS = {
    (0, 0): {"2": 2, "0.6": 0.6, "1.5e3": 1500, "7": 7, "pi": math.pi},
    (1, 0): {"3 m": 3, "1 1/2 in": 1.5 * INCH, "5 ft 6 in": 66 * INCH},
    (0, 1): {"5 kip": 5 * KIP},
    (-1, 1): {"2 kN/m": 2000},
    (2, 0): {"0.5 [m^2]": 0.5},
}
NAMES = {name: value for group in INPUTS.values() for name, (_, value) in group.items()} | {"π": math.pi}
SUM, PRODUCT, SIGNED, POWER, ATOM = range(5)


class UnsoundError(Exception):
    pass


class Author:
    """Writes a random formula with no more brackets than the grammar needs, and works out its value."""

    def __init__(self, seed):
        self.random = random.Random(seed)

    def operand(self, kind, depth, least):
        text, value, level = self.formula(kind, depth - 1)
        if not 1e-9 < abs(value) < 1e12:
            raise UnsoundError
        return (f"({text})" if level < least or self.random.random() < 0.08 else text), value

    def formula(self, kind, depth):
        if depth <= 0:
            if self.random.random() < 0.7:
                name = self.random.choice(list(INPUTS[kind]))
                return name, NAMES[name], ATOM
            text, value = self.random.choice(list(LITERALS[kind].items()))
            return text, value, ATOM if kind == (0, 0) else PRODUCT if "/" in text else POWER
        rules = [self.add, self.multiply, self.multiply, self.divide, self.divide, self.negate, self.call, self.power]
        return self.random.choice(rules)(kind, depth - self.random.choice([0, 0, 1]))

    def add(self, kind, depth):
        (left, x), (right, y) = self.operand(kind, depth, SUM), self.operand(kind, depth, PRODUCT)
        sign = self.random.choice("+-")
        value = x + y if sign == "+" else x - y
        if abs(value) < 1e-3 * abs(x):
            raise UnsoundError
        return f"{left} {sign} {right}", value, SUM

    def kinds(self, kind, sign):
        pairs = [(a, b) for a in INPUTS for b in INPUTS if (a[0] + sign * b[0], a[1] + sign * b[1]) == kind]
        return self.random.choice(pairs)

    def multiply(self, kind, depth):
        one, other = self.kinds(kind, 1)
        (left, x), (right, y) = self.operand(one, depth, PRODUCT), self.operand(other, depth, SIGNED)
        return f"{left} * {right}", x * y, PRODUCT

    def divide(self, kind, depth):
        one, other = self.kinds(kind, -1)
        (left, x), (right, y) = self.operand(one, depth, PRODUCT), self.operand(other, depth, SIGNED)
        return f"{left} / {right}", x / y, PRODUCT

    def negate(self, kind, depth):
        text, value = self.operand(kind, depth, SIGNED)
        return f"-{text}", -value, SIGNED

    def power(self, kind, depth):
        if kind == (2, 0):
            text, value = self.operand((1, 0), depth, ATOM)
            return f"{text}^2", value**2, POWER
        if kind == (1, 0):
            text, value = self.operand((2, 0), depth, SUM)
            if value < 0:
                raise UnsoundError
            return f"sqrt({text})", math.sqrt(value), ATOM
        if kind != (0, 0):
            return self.add(kind, depth)
        (base, x), (exponent, y) = self.operand(kind, depth, ATOM), self.operand(kind, min(depth, 3), SIGNED)
        if abs(y) > 8 or (x < 0 and y != int(y)):
            raise UnsoundError
        return f"{base}^{exponent}", x**y, POWER

    def call(self, kind, depth):
        (one, x), (other, y) = self.operand(kind, depth, SUM), self.operand(kind, depth, SUM)
        choices = [(f"abs({one})", abs(x)), (f"min({one}, {other})", min(x, y)), (f"max({one}, {other})", max(x, y))]
        if kind == (0, 0) and abs(x) < 20 and abs(x - round(x)) > 1e-6:
            choices += [(f"exp({one})", math.exp(x)), (f"floor({one})", math.floor(x))]
            choices.append((f"cos(({one}) * 1 deg)", math.cos(math.radians(x))))
            choices += [(f"cot(({one}) * 1 deg)", 1 / math.tan(math.radians(x))), (f"sign({one})", math.copysign(1, x))]
        choices.append((f"hypot({one}, {other})", math.hypot(x, y)))
        choices.append((f"clamp({one}, -abs({other}), abs({other}))", sorted([x, -abs(y), abs(y)])[1]))
        choices.append((f"cbrt(({one})^2 * ({other}))", math.cbrt(x * x * y)))
        if 1e-3 < abs(x / y) < 100 and 1e-2 < x / y % 1 < 0.99:
            choices.append((f"mod({one}, {other})", x % y))
        return (*self.random.choice(choices), ATOM)

    def equations(self, count):
        while count:
            try:
                text, value, _ = self.formula(self.random.choice(list(INPUTS)), self.random.randint(1, 5))
            except UnsoundError:
                continue
            count -= 1
            yield text, value


def layouts(record, project, page):
    def maths(html, without=""):
        return re.findall(r"<math.*?</math>", re.sub(f'<span class="{without}">.*?</span>', "", html))

    def written(width, *, is_print):
        view = view_of(PageContext(project, page, str, is_print=is_print), width)
        return write_blocks([equation_step(record, view)], Medium(is_print=is_print, width=width))

    screen = written(SCREEN_WIDTH, is_print=False)
    yield maths(screen, without="cb-narrow")
    yield maths(screen, without="cb-wide")
    for width in (45, 14):
        yield maths(unpacked(written(width, is_print=True)))


GERMAN = {"decimal_mark": "comma", "thousands_separator": "point", "product_sign": "dot"}
REGIONS = [
    *[(seed, {}, ".,") for seed in range(6)],
    (6, GERMAN, ",."),
    (7, GERMAN | {"engineering_notation": True, "display_units": ["kN", "mm", "kN/m"]}, ",."),
    (8, {"decimal_mark": "comma", "product_sign": "cross"}, ",\xa0"),
    (9, {"thousands_separator": "apostrophe", "engineering_notation": True}, ".’"),
    (10, {"fit_units": True}, ".,"),
]


@pytest.mark.parametrize(("seed", "options", "marks"), REGIONS)
def test_each_printed_form_gives_the_result(seed, options, marks, tmp_path):
    equations = list(Author(seed).equations(80))
    inputs = [f"{name} = {typed}" for group in INPUTS.values() for name, (typed, _) in group.items()]
    lines = [
        f"x_{at} = 1 * ({text}) | digits=13" if at % 9 == 0 else f"x_{at} = {text} | digits=13"
        for at, (text, _) in enumerate(equations)
    ]
    page = tmp_path / "0900-case.md"
    page.write_text(page_of("\n".join(inputs + lines)), "utf-8")
    project = Project(settings_from_config(tmp_path / "mkdocs.yml", tmp_path, {}, options))
    calc = project.calc(page)
    assert [str(each) for each in calc.diagnostics if each.severity == "error"] == []
    records = [each for each in calc.records if isinstance(each, Equation)][len(inputs) :]
    for record, (text, value) in zip(records, equations, strict=True):
        assert record.value.magnitude == pytest.approx(value, rel=1e-8, abs=0), text
        with project.settings.region.applied():
            printed = list(layouts(record, project, page))
        for maths in printed:
            forms = read_forms(maths, NAMES, marks)
            assert forms, text
            assert forms == pytest.approx([value] * len(forms), rel=1e-8, abs=0), text


def test_the_numbers_at_an_extreme_give_the_result(tmp_path):
    """For positive p, the greatest of x·(2p − x) is p², and the least of x + p²/x is 2p."""
    rng, cases = random.Random(0), []
    for _ in range(3):
        p, k = (round(rng.uniform(1, 9), 2) for _ in range(2))
        high, low = f"maximum(x * (2 * {p} - x) for x = 0 .. 10)", f"minimum(x + {p}^2 / x for x = 0.5 .. 10)"
        cases += [(f"{k} - {low}", k - 2 * p), (f"{k} / {high} * {low}", 2 * k / p), (f"-{low}^2", -4 * p * p)]
        cases.append((f"2 * maximum(x^2 for x = -{p} .. 0.5)", 2 * p * p))
    page = tmp_path / "0900-case.md"
    page.write_text(page_of("\n".join(f"y = {text} | digits=13" for text, _ in cases)), "utf-8")
    project = Project(settings_from_config(tmp_path / "mkdocs.yml", tmp_path, {}, {}))
    for record, (text, value) in zip(project.calc(page).records, cases, strict=True):
        in_numbers = record.working.substituted
        working = replace(record.working, symbolic=in_numbers, taken=in_numbers, decisions=())
        for maths in layouts(replace(record, working=working), project, page):
            assert read_forms(maths, {}) == pytest.approx([value, value], rel=1e-8, abs=0), text
