"""The seeded CSV files that the calcs and scripts of repeated/ read."""

import random
from collections.abc import Iterator
from itertools import product

MEMBERS = 600
STEEL_DENSITY = 7850e-6  # kg/m for each mm² of a section.


def _section_sizes() -> list[tuple[int, int, int]]:
    """Returns the depth, the width and the flange's thickness of 300 sections, in mm."""
    return list(product(range(250, 701, 50), range(150, 401, 50), (10, 14, 18, 22, 28)))


def _section_name(depth: int, width: int, flange: int) -> str:
    return f"I{depth}x{width}x{flange}"


def sections() -> Iterator[str]:
    yield "name,mass (kg/m),h (mm),b (mm),t_f (mm),t_w (mm),A (mm^2),W_pl (mm^3)"
    for depth, width, flange in _section_sizes():
        web, web_depth = flange // 2 + 3, depth - 2 * flange
        area = 2 * width * flange + web_depth * web
        modulus = width * flange * (depth - flange) + web * web_depth**2 // 4
        name = _section_name(depth, width, flange)
        yield f"{name},{area * STEEL_DENSITY:.2f},{depth},{width},{flange},{web},{area},{modulus}"


def members() -> Iterator[str]:
    chance, sizes = random.Random(1), _section_sizes()
    yield "mark,section"
    for member in range(1, MEMBERS + 1):
        yield f"B{member},{_section_name(*chance.choice(sizes))}"


def forces() -> Iterator[str]:
    """Yields an export of 40 load cases at 5 stations of each member, case by case as a solver writes it."""
    chance = random.Random(2)
    yield "member,case,station (m),N (kN),V (kN),M (kN*m)"
    for case, member, station in product(range(1, 41), range(1, MEMBERS + 1), range(5)):
        axial, shear, moment = (chance.uniform(-size, size) for size in (500, 150, 100))
        yield f"B{member},ULS{case},{1.5 * station},{axial:.2f},{shear:.2f},{moment:.2f}"
