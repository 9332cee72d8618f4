"""The same seeded equations, written for Calcbook and for its peers."""

import random
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

# Each kind of value: its unit for us and for pint, and the range of its inputs.
KINDS = {
    "w": ("kip/ft", "kip/ft", 0.5, 3),
    "L": ("ft", "ft", 10, 40),
    "P": ("kip", "kip", 5, 90),
    "E": ("ksi", "ksi", 3000, 29000),
    "F": ("ksi", "ksi", 36, 65),
    "I": ("in^4", "inch**4", 100, 2000),
    "S": ("in^3", "inch**3", 20, 200),
    "A": ("in^2", "inch**2", 4, 30),
    "k": ("", "", 0.6, 1.4),
}
# The kind of each result, its unit, and its formula. A letter in braces is any value of that kind so far.
FORMULAS = (
    ("M", "kip*ft", "{w} * {L}^2 / 8"),
    ("V", "kip", "{w} * {L} / 2 + {P} / 2"),
    ("r", "in", "sqrt({I} / {A})"),
    ("M", "kip*ft", "1.2 * {M} + 1.6 * {P} * {L} / 4"),
    ("delta", "in", "5 * {w} * {L}^4 / (384 * {E} * {I})"),
    ("sigma", "ksi", "{P} / {A} + {M} / {S}"),
    ("R", "kip", "pi^2 * {E} * {I} / ({k} * {L})^2"),
    ("c", "", "{k} * {L} / ({r} * pi) * sqrt({F} / {E})"),
    ("R", "kip", "0.9 * {F} * {A}"),
    ("u", "", "{V} / {R} + 8 * {M} / (9 * {F} * {S})"),
    ("delta", "in", "{P} * {L}^3 / (48 * {E} * {I}) + {delta}"),
    ("sigma", "ksi", "sqrt({sigma}^2 + 3 * ({V} / {A})^2)"),
)


@dataclass(frozen=True)
class Line:
    """A line of a calc: an input, which has a `number`, or an equation, which has a `formula`."""

    name: str
    unit: str
    number: str = ""
    formula: str = ""


def lines(equations: int, seed: int = 0) -> Iterator[Line]:
    chance = random.Random(seed)
    names: dict[str, list[str]] = {}
    for kind, (unit, _, least, most) in KINDS.items():
        for count in (1, 2):
            names.setdefault(kind, []).append(f"{kind}_{count}")
            yield Line(f"{kind}_{count}", unit, number=f"{chance.uniform(least, most):.4g}".replace("e+0", "e"))
    for count in range(equations):
        kind, unit, shape = FORMULAS[count % len(FORMULAS)]
        formula = re.sub(r"\{(\w+)\}", lambda match: chance.choice(names[match[1]]), shape)
        names.setdefault(kind, []).append(name := f"{kind}_{count + 1}")
        yield Line(name, unit, formula=formula)


def calc(equations: int, seed: int = 0, upstream: str = "") -> str:
    """Returns a calc with a section for each 25 equations. It takes two of its inputs from any `upstream` calc."""
    text = [f"# Member {seed}\n\nThe inputs come first.\n\n```calc"]
    if upstream:
        text.append(f"from {upstream} import P_1, F_1")
    for place, line in enumerate(lines(equations, seed), -2 * len(KINDS)):
        if place >= 0 and place % 25 == 0:
            text.append(f"```\n\n## Part {place // 25 + 1}\n\nThe working goes on.\n\n```calc")
        if line.formula:
            conversion = f" -> {line.unit}" if line.unit else ""
            text.append(f"{line.name} = {line.formula}{conversion}  # Step {place + 1}")
        elif not (upstream and line.name in ("P_1", "F_1")):
            text.append(f"{line.name} = {line.number} {line.unit}  # Given")
    return "\n".join([*text, "```\n"])


def write_project(folder: Path, calcs: int, equations: int, *, pdf: bool = False) -> Path:
    """Writes calcs that are linked in chains of ten, and their configurations."""
    (folder / "calcs").mkdir(parents=True)
    (folder / "calcs" / "index.md").write_text("# Benchmark\n")
    for count in range(calcs):
        text = calc(equations, count, f"{count - 1:04}" if count % 10 else "")
        (folder / "calcs" / f"{count:04}-member.md").write_text(text)
    write_configs(folder, pdf=pdf)
    return folder


def write_configs(folder: Path, *, pdf: bool = False) -> None:
    """Writes a mkdocs.yml, and an off.yml that leaves the plugin out."""
    config = "site_name: Benchmark\ndocs_dir: calcs\ntheme: material\nplugins:\n  - search\n"
    (folder / "off.yml").write_text(f"site_dir: site-off\n{config}")  # It must not pay for clearing our larger site.
    (folder / "mkdocs.yml").write_text(f"{config}  - calcbook:\n      pdf: {str(pdf).lower()}\n")


def _in_python(formula: str) -> str:
    return formula.replace("^", "**")


def handcalcs_script(equations: int) -> str:
    """Returns a script that computes with pint and renders to LaTeX, as `%%render` does. It converts no result."""
    every = list(lines(equations))
    units = {unit: pint for unit, pint, _, _ in KINDS.values()}
    inputs = [
        f"{line.name} = {line.number}" + (f" * unit({units[line.unit]!r})" if line.unit else "")
        for line in every
        if line.number
    ]
    source = "\n".join(f"{line.name} = {_in_python(line.formula)}  # Step" for line in every if line.formula)
    return "\n".join(
        [
            "from math import pi",
            "import pint",
            "from handcalcs.handcalcs import LatexRenderer",
            "unit = pint.UnitRegistry()",
            "sqrt = lambda x: x**0.5",
            *inputs,
            f"exec(source := {source!r})",
            "latex = LatexRenderer(source, globals(), {'override': '', 'precision': 3, 'sci_not': None}).render()",
            f"assert latex.count('Step') == {equations}",
        ]
    )


def efficalc_script(equations: int) -> str:
    """Returns a script that computes without units, and renders to HTML that a browser must still typeset."""
    body = []
    for line in lines(equations):
        symbol = "{}_{{{}}}".format(*line.name.split("_"))
        formula = _in_python(re.sub(r"(?<!sqrt)\(", "brackets(", line.formula))
        kind, value = ("Calculation", formula) if line.formula else ("Input", line.number)
        body.append(f"    {line.name} = {kind}({symbol!r}, {value}, {line.unit!r}, 'Step')")
    return "\n".join(
        [
            "from efficalc import PI as pi, Calculation, Input, brackets, sqrt",
            "from efficalc.report_builder import ReportBuilder",
            "def calc():",
            *body,
            f"assert ReportBuilder(calc).get_html_as_str().count('Step') >= {equations}",
        ]
    )
