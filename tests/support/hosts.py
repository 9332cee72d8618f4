"""A small linked project for every host to build, and Zensical's command."""

import subprocess
import sys

from support.sites import DRAWING, Build

PROPERDOCS = [sys.executable, "-m", "properdocs"]
ZENSICAL = [sys.executable, "-m", "zensical"]

LOADS = """\
# Loads

```calc
D = 40 kN  # Dead load
L = 25 kN  # Live load
P_u = 1.2*D + 1.6*L  # Factored axial load
```
"""
# 1.2 × 40 + 1.6 × 25 = 88 kN, and 0.9 × 250 MPa × 800 mm² = 180 kN.
BRACE = """\
---
checked: QA
---
# Brace

The demand is [[0101#P_u]], and the strength is [[#phiP_n]]. See [the loads](../0101-loads.md).

## Strength for $P_u$

![Elevation of the bay](../bay.svg)

With $\\frac{x}{y} + \\sqrt{z}$ set aside.[^aside]

```calc
from 0101 import P_u
F_y = 250 MPa  # Yield stress
A_g = 800 mm^2  # Gross area
phiP_n = 0.9*F_y*A_g -> kN  # Design tensile resistance
check P_u <= phiP_n  # Yielding
g_secret = 3 | show=none
```

It carries `= P_u`.

[^aside]: A footnote with $\\frac{p}{q}$.
"""
PLOT = """
```calc
R(A) = 0.9*F_y*A -> kN
plot R(A) for A = 0 mm^2 .. 900 mm^2  # Resistance against area
```
"""
FILES = {
    "index.md": "# Depot\n\n<!-- checks -->\n",
    "0101-loads.md": LOADS,
    "steel/0202-brace.md": BRACE + PLOT,
    "bay.svg": DRAWING,
}
TOML = """\
[project]
site_name = "Depot"
docs_dir = "calcs"
{top}
[project.theme]
font = false
features = ["navigation.instant"]

[project.markdown_extensions.calcbook]

[project.plugins.calcbook]
{options}
"""


def zensical(folder, *flags, site="site"):
    done = subprocess.run(
        [*ZENSICAL, "build", *flags], cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8"
    )
    return Build(done.returncode, done.stdout, folder / site)
