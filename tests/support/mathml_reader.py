"""Reads printed MathML as a checker with a calculator would. It shares no code with Calcbook.

It goes by what the eye sees: a row is only the glyphs in it, whatever elements group them.
"""

import math
import re
import unicodedata
from html import unescape
from xml.etree import ElementTree

UNITS = {"m": 1.0, "mm": 0.001, "ft": 0.3048, "in": 0.0254, "s": 1.0, "kg": 1.0, "N": 1.0, "kN": 1000.0}
UNITS |= {"lb": 4.4482216152605, "kip": 4448.2216152605, "Pa": 1.0, "kPa": 1e3, "MPa": 1e6, "%": 0.01}
UNITS |= {"°": math.pi / 180, "rad": 1.0, "plf": UNITS["lb"] / 0.3048, "klf": UNITS["kip"] / 0.3048}
for _force, _prefix in (("lb", "p"), ("kip", "k")):
    UNITS |= {f"{_prefix}si": UNITS[_force] / 0.0254**2, f"{_prefix}sf": UNITS[_force] / 0.3048**2}
    UNITS[f"{_prefix}cf"] = UNITS[_force] / 0.3048**3
UNITS["pci"] = UNITS["lb"] / 0.0254**3
FUNCTIONS = {
    "min": min,
    "max": max,
    "sin": math.sin,
    "cos": math.cos,
    "atan": math.atan,
    "exp": math.exp,
    "ln": math.log,
    "sgn": lambda x: (x > 0) - (x < 0),
    "cot": lambda x: 1 / math.tan(x),
    "mod": lambda x, y: x % y,
    "∛": math.cbrt,
}
FENCES = {"(": (")", lambda x: x), "|": ("|", abs), "⌊": ("⌋", math.floor), "⌈": ("⌉", math.ceil)}


def unit_size(text):
    def product(words):
        size = 1.0
        for word in filter(None, words.strip("()").split("·")):
            name, power = re.fullmatch(r"(.*?)([⁰¹²³⁴⁵⁶⁷⁸⁹]*)", word).groups()
            size *= UNITS[name] ** int(unicodedata.normalize("NFKC", power) or 1)
        return size

    above, _, below = text.partition("/")
    return product(above) / product(below)


def drawn_length(text):
    """`12′-6 1/2″`, `3/8 in`; None for any other text."""
    parts = re.findall(r"(?:(\d+) ?)??(?:(\d+)/(\d+))? ?(′|″|ft|in)(?![a-z])", text) if text[0].isdigit() else []
    sizes = [
        (float(w or 0) + float(n or 0) / float(d or 1)) * (0.3048 if u in ("′", "ft") else 0.0254)
        for w, n, d, u in parts
    ]
    return sum(sizes) if parts else None


class Reader:
    """`marks` are the decimal mark and the thousands separator that the checker is used to."""

    def __init__(self, names, marks=".,"):
        self.names, self.decimal, self.thousands = names, marks[0], marks[1:]
        self.comma = ";" if self.decimal == "," else ","

    def number(self, text):
        whole = rf"\d{{1,3}}(?:{re.escape(self.thousands)}\d{{3}})*"
        assert re.fullmatch(rf"{whole}(?:{re.escape(self.decimal)}\d+)?", text), text
        return float(text.replace(self.thousands, "").replace(self.decimal, "."))

    def glyphs(self, element):
        """A flat list of ("sign", text), ("value", number), ("name", text), ("unit", size) and ("power", number)."""
        tag, text, parts = element.tag, unicodedata.normalize("NFKC", element.text or ""), list(element)
        if tag == "mn":
            return [("number", self.number(element.text))]
        if tag == "mo" and text in FUNCTIONS:
            return [("name", text)]
        if tag == "mo":
            is_scientific = text in "×·" and element.get("lspace") == "0"
            return [("sign", "e" if is_scientific else text)]
        if tag == "mi":
            return [("name", text)]
        if tag == "mtext":
            length = drawn_length(element.text)
            return [("unit", unit_size(element.text)) if length is None else ("value", length)]
        if tag == "mfrac":
            return [("value", self.value(parts[0]) / self.value(parts[1]))]
        if tag == "msqrt":
            return [("value", math.sqrt(self.read([each for part in parts for each in self.glyphs(part)])))]
        if tag == "mroot":
            assert self.value(parts[1]) == 3
            return [("value", math.cbrt(self.value(parts[0])))]
        if tag == "msup":
            return [*self.glyphs(parts[0]), ("power", self.value(parts[1]))]
        if tag in ("msub", "msubsup"):
            name = "_".join(unicodedata.normalize("NFKC", "".join(part.itertext())) for part in parts[:2])
            return [("name", name), *[("power", self.value(part)) for part in parts[2:]]]
        assert tag in ("math", "mrow", "mspace"), tag
        return [each for part in parts for each in self.glyphs(part)]

    def value(self, element):
        return self.read(self.glyphs(element))

    def read(self, glyphs):
        rest = glyphs[::-1]
        value = self.sum(rest)
        assert not rest, rest
        return value

    def sign(self, rest, *signs):
        return rest.pop()[1] if rest and rest[-1][0] == "sign" and rest[-1][1] in signs else None

    def sum(self, rest):
        value = -self.product(rest) if self.sign(rest, "−") else self.product(rest)
        while sign := self.sign(rest, "+", "−"):
            value += self.product(rest) * (1 if sign == "+" else -1)
        return value

    def product(self, rest):
        value = self.factor(rest)
        while sign := self.sign(rest, "·", "×", "/"):
            value = value / self.factor(rest) if sign == "/" else value * self.factor(rest)
        return value

    def factor(self, rest):
        kind, held = rest.pop()
        if kind == "sign":
            closer, function = FENCES[held]
            value = function(self.sum(rest))
            assert self.sign(rest, closer)
        elif kind == "name" and held in FUNCTIONS:
            assert self.sign(rest, "(")
            arguments = [self.sum(rest)]
            while self.sign(rest, self.comma):
                arguments.append(self.sum(rest))
            assert self.sign(rest, ")")
            value = FUNCTIONS[held](*arguments)
        else:
            value = self.names[held] if kind == "name" else held
        is_bare = True
        if kind == "number" and self.sign(rest, "e"):
            value, is_bare = value * rest.pop()[1] ** rest.pop()[1], False
        if kind == "number" and rest and rest[-1][0] == "unit":
            value, is_bare = value * rest.pop()[1], False
        if rest and rest[-1][0] == "power":
            assert is_bare, "a power straight after a unit would raise the unit alone"
            value **= rest.pop()[1]
        elif self.sign(rest, "^"):
            assert is_bare, "a power straight after a unit would raise the unit alone"
            value **= self.factor(rest)
        return value


def read_forms(maths, names, marks=".,"):
    """The value, in SI units, of each form of `name = form = form`, which may be cut into several formulas."""
    reader, forms = Reader(names, marks), [[]]
    for markup in maths:
        root = ElementTree.fromstring(markup)
        for parent in list(root.iter()):
            for unseen in parent.findall("mphantom"):
                parent.remove(unseen)
        for glyph in reader.glyphs(root):
            if glyph == ("sign", "="):
                forms.append([])
            else:
                forms[-1].append(glyph)
    return [reader.read(form) for form in forms[1:]]


def unpacked(html):
    """Print HTML with each formula taken out of the attribute that carries it past the PDF's parser."""
    return re.sub(r"<math data-mathml='(.*?)'></math>", lambda packed: unescape(packed[1]), html)
