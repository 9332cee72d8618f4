"""A small project with every kind of record and of prose, and a reader of Word files that shares no code with ours."""

import io
import math
import re
import unicodedata
import zipfile
from xml.etree import ElementTree

from PIL import Image

from support.mathml_reader import FUNCTIONS, UNITS, drawn_length, unit_size

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
M = "{http://schemas.openxmlformats.org/officeDocument/2006/math}"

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
plot f(x) -> ft for x = 0 ft .. 4 ft at 2 ft   # Rule drawn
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

    ```calc
    g_2 = 3 * b                      # Within a list
    ```

> Quoted words.

Camber
:   An upward curve.

| Case | Factor |
| :--- | ---: |
| Dead, $D$ | 1.2 |
| Live[^second] | 1.6 |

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


def text_in(element):
    """The characters of words and of equations, in order."""
    text = "".join(each.text or "" for each in element.iter() if each.tag in (f"{W}t", f"{M}t"))
    return re.sub(r"\s", " ", text.replace("\u200b", ""))


class Docx:
    def __init__(self, file):
        with zipfile.ZipFile(file) as archive:
            self.parts = {name: archive.read(name) for name in archive.namelist()}
        self.trees = {
            name: ElementTree.fromstring(part) for name, part in self.parts.items() if name.endswith((".xml", ".rels"))
        }
        self.body = self.trees["word/document.xml"]

    def text(self, part="document"):
        return "\n".join(text_in(each) for each in self.trees[f"word/{part}.xml"].iter(f"{W}p"))

    def styled(self, style):
        paragraphs = self.body.iter(f"{W}p")
        return [each for each in paragraphs if each.find(f"{W}pPr/{W}pStyle[@{W}val='{style}']") is not None]

    def tables(self):
        return [
            [[text_in(cell).strip() for cell in row.findall(f"{W}tc")] for row in table.findall(f"{W}tr")]
            for table in self.body.iter(f"{W}tbl")
        ]


_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_UNIT = rf"(?:{'|'.join(sorted(UNITS, key=len, reverse=True))})(?![A-Za-z_(])[{_RAISED}]*"
_LITERAL = re.compile(
    rf"(?<![\w.])(?:(?P<drawn>\d+′-\d+″|\d+ ft \d+ in|(?:\d+ )?\d+/\d+ in)"
    rf"|(?P<digits>\d+(?:,\d{{3}})*(?:\.\d+)?)(?:×10(?P<power>[{_RAISED}]+))?"
    rf"(?: ?(?P<unit>/?{_UNIT}(?:[·/]{_UNIT})*))?)"
)


def worked_out(text, names):
    """The value in SI units of a form in linear text, as a checker with a calculator would read it."""

    def lowered(digits):
        return unicodedata.normalize("NFKC", digits).replace("−", "-")

    def literal(match):
        if match["drawn"]:
            return f"({drawn_length(match['drawn'])!r})"
        number = float(f"{match['digits'].replace(',', '')}e{lowered(match['power'] or '0')}")
        return f"({number * unit_size(match['unit'] or '')!r})"

    text = _LITERAL.sub(literal, " ".join(text.split()))
    text = re.sub(f"[{_RAISED}]+", lambda match: f"**({lowered(match[0])})", text)
    text = re.sub(r"√(\w+)", r"√(\1)", text)
    text = re.sub(r"(?:^|(?<=[ (|⌊−/·×]))\|(?=[^ ),|⌋/·×*^]|\|)", "abs(", text)
    signs = {"|": ")", "⌊": "floor(", "⌋": ")", "√": "sqrt", "−": "-", "·": "*", "⋅": "*", "×": "*", "^": "**"}
    known = {**FUNCTIONS, **names, "abs": abs, "floor": math.floor, "sqrt": math.sqrt, "__builtins__": {}}
    return eval(text.translate(str.maketrans(signs)), known)


def linear_of(element):
    """One of Word's equations as linear text, with brackets around whatever it holds together."""
    tag = element.tag.removeprefix(M)
    parts = [linear_of(each) for each in element if not each.tag.endswith("Pr")]
    if tag == "t":
        return re.sub(r"\s", " ", element.text.replace("\u200b", ""))
    if tag == "d":
        opener, closer = (element.find(f"{M}dPr/{M}{end}Chr").get(f"{M}val") for end in ("beg", "end"))
        return f" abs({parts[0]})" if opener == "|" else opener + parts[0] + closer
    forms = {"f": "(({}) / ({}))", "sSub": "{}_{}", "sSup": "{}^({})", "sSubSup": "{}_{}^({})", "rad": "{}√({})"}
    return forms[tag].format(*parts) if tag in forms else "".join(parts)
