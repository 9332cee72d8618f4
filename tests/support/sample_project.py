"""A small project with every kind of record and of prose."""

import io

from PIL import Image

CONFIG = """\
site_name: Mill Lane
site_url: https://calcs.example/mill/
docs_dir: calcs
markdown_extensions: [pymdownx.tilde, pymdownx.caret, pymdownx.tasklist]
plugins:
  - calcbook:
      paper: a4
      allow_code: true
      draft: true
      notice: Not for construction
      title_block: {job: J-204, client: Harbour Board, firm: Span & Co, logo: logo.png, date: 2025-03-04}
"""

BEAM = r"""---
revision: C
notation: true
---
# Beam at $\Omega$ line

Loads come from [[01#w]]; see [[#M]], [[#plan]], the [checks](#checks) and [the code](https://code.example/a?b=1&c=2).
Water is H~2~O, an area is in m^2^, and ~~struck~~ words stay struck.[^first] It costs \$5 <and> more.</and>

## Working

```calc
from 01 import w
L = 14 ft                            # Span [Drawing S-2]
b = 1 1/2 in | also=mm               # Width
M = w * L^2 / 8 -> kip*ft | also=kN*m   # Moment [AISC Table 3-23]
# Stability
k = 1 if L <= 10 ft else 1.25        # Length factor
f(x) = 3 * x + 1 ft                  # Rule
y = f(L) + f(2 ft)                   # Reach
show sigma = M_b * z / I             # Flexure formula
K = [[1200, -600], [-600, 1800]] kip/in   # Stiffness
u = solve(K, [6, 0] kip) -> in       # Sway
table K                              # Stiffness terms
level = ["Roof", "Floor"]
P = [2.5, 1250] kip                  # Storey load
table level, P | total=P             # Storeys
table level, P | across              # Storeys again
d(s, n) = s / n
table d(s, n) -> in for s = [10, 20] ft, n = [240, 360]   # Limits
plot f(x) -> ft, [3, 9] ft against [1, 3] ft as points named level for x = 0 ft .. 4 ft at 2 ft   # Rule drawn
exposure = "C" | choices=["B", "C", "D"]   # Exposure
V_c = 2 * sqrt(4 ksi) * b * L -> kip | empirical=psi,in,lb   # Shear by the code
line = polyfit([1, 2, 4] ft, [3, 5, 10] kip, 1)   # Test results
P_t = polyval(line, 3 ft)            # Fitted load
r_3 = cbrt(prod(P[i] for i = 1 .. 2) * hypot(3 kip, 4 kip)) * sign(L) * erfinv(0.5) * argmax(P)   # Signs
R_top, x_top = maximum(f(x) * (L - x) for x = 0 ft .. L) -> ft^2, ft   # Greatest product
x_s, P_s = root(f(x) == 2 * L, F * x == M for x = 0 ft .. L, F = 0 kip .. 90 kip) -> ft, kip   # Lever and force
secret = 987654 | show=none
```

The moment is `= M`, or $\frac{w L^2}{8}$, and

$$\bar{x} = \frac{\sum_{i=1}^{n} A_i x_i}{\sqrt[3]{A}} + \binom{n}{2} + \int_0^L \hat{y}\,\mathrm{d}x$$

$$\begin{aligned} a &= \left|b - c\right| \\ &= \overline{AB} + \underbrace{p + q}_{r} \end{aligned}$$

![Plan of the floor](plan.svg){#plan width=50%}

## Checks

```calc
check M <= 60 kip*ft                 # Bending
check L <= 12 ft | expect=fail       # Length
check P <= 2000 kip                  # Each storey
beams = read("beams.csv")
schedule beams                       # Joists
  R = q * span / 2 -> kip            # Reaction
  check R <= 10 kip | expect=fail("B2")   # Bearing
end
require b <= 3 in                    # Sawn timber
if L <= 10 ft                        # Short span
  check M <= 40 kip*ft               # Short bending
else                                 # Long span
  fail "The span is long" | expect=fail
end
iterate from z = 1 until abs(z - prev(z)) < 0.01   # Square root
  z = (prev(z) + 2 / prev(z)) / 2
end
choose t_p from [6, 8, 10] mm        # Plate
  check t_p >= z * 5 mm              # Thickness
end
from 03 import V as V_A with a = 3 m  # Case A
from "tools.py" import split, sketch
parts = split(10 kip)                # Shares
figure sketch(2)                     # Sketch
run job = "python", "model.py" using "model.py" with n = 3   # Model
```

!!! warning "Mind the gap"
    Inside the warning.

    ```calc
    g_1 = 2 * b                      # Gap
    ```

??? note "Folded away"
    Inside the fold.

=== "First tab"
    Inside the first.

=== "Second tab"
    Inside the second.

3. Third item, with an icon ![small mark](mark.png)
    - Nested bullet
    - [x] Done task

4. Fourth item

    ```calc fit_units pack_inputs
    g_2 = 3 * b                      # Within a list
    s_1 = 7 m                        # Bay [Grid C]
    s_2 = 5 m                        # Aisle
    g_3 = (s_1 + s_2) / 480
    ```

> Quoted words.

Camber
:   An upward curve.

| Case | Factor |
| :--- | ---: |
| Dead, $D$ | 1.2 |
| Live[^second] | 1.6 |

Table: Bolt grades [EN 1993-1-8] {#bolts}

| grade | $f_{ub}$ (MPa) |
| --- | ---: |
| M4 | 400 |
| M8 | **800** |

```calc
grades = read("#bolts")              # Bolts
f_ub = lookup(grades, "M8").f_ub     # Bolt strength
weakest = sort(grades, grades.f_ub)[1].grade                 # Weakest
strong = grades[grades.f_ub > 500 MPa and filled(grades, "f_ub")][1]   # First strong one
kinds = unique(column(grades, "grade"))                      # Kinds
k_b = 2 * interp_clamped(L / 2, [5, 10] ft, [1.0, 0.8])      # Length factor of bolts
k_c = interp2(1.5, 12, [1, 2], [10, 20], [[1, 2], [3, 5]])   # Group factor
```

<table><tr><td rowspan="2">Tall</td><td colspan="2">Wide</td></tr><tr><td>Left</td><td>Right</td></tr></table>

```text
kept   as typed <b>
```

<!-- pagebreak -->

### Last words

Goodbye.

[^first]: A footnote with $x^2$ in it.[^inner]
[^second]: A footnote from a table.
[^inner]: A footnote of a footnote.
[^unused]: A footnote that nothing cites.
"""

TOOLS = '''
from matplotlib.figure import Figure

def split(P):
    """Shares a load."""
    print("chatter")
    return {"near": 0.75 * P, "far": 0.25 * P}

def sketch(n):
    figure = Figure(figsize=(2, 1))
    figure.add_subplot().plot([0, 1], [0, n.magnitude])
    return figure
'''


def png(size, colour="navy"):
    Image.new("RGB", size, colour).save(content := io.BytesIO(), "png")
    return content.getvalue()


PROJECT = {
    "mkdocs.yml": CONFIG,
    "logo.png": png((90, 30)),
    "calcs/01-loads.md": "# Loads\n\n```calc\nw = 2 klf  # Line load\n```\n",
    "calcs/02-beam.md": BEAM,
    "calcs/03-shear.md": "# Shear\n\n## Ends\n\n```calc\na = 1 m\nV = 4 kN/m * a / 2  # End shear\n```\n",
    "calcs/beams.csv": "mark,q (klf),span (ft)\nB1,1,10\nB2,2,15\n",
    "calcs/tools.py": TOOLS,
    "calcs/model.py": "open('out.txt', 'w').write('{{ n }}')\n",
    "calcs/mark.png": png((12, 12)),
    "calcs/plan.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="200" height="50">'
    '<rect width="100" height="50" fill="red"/></svg>',
}
