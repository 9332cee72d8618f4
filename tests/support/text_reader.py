"""Reads a formula in linear text as a checker with a calculator would. It shares no code with Calcbook."""

import math
import re
import unicodedata

from support.mathml_reader import FUNCTIONS, UNITS, drawn_length, unit_size

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
_UNIT = rf"(?:{'|'.join(sorted(UNITS, key=len, reverse=True))})(?![A-Za-z_(])[{_RAISED}]*"
_LITERAL = re.compile(
    rf"(?<![\w.])(?:(?P<drawn>\d+′-\d+″|\d+ ft \d+ in|(?:\d+ )?\d+/\d+ in)"
    rf"|(?P<digits>\d+(?:,\d{{3}})*(?:\.\d+)?)(?:×10(?P<power>[{_RAISED}]+))?"
    rf"(?: ?(?P<unit>/?{_UNIT}(?:[·/]{_UNIT})*))?)"
)


def worked_out(text, names):
    """Returns the value of a form, in SI units."""

    def lowered(digits):
        return unicodedata.normalize("NFKC", digits).replace("−", "-")

    def literal(match):
        if match["drawn"]:
            return f"({drawn_length(match['drawn'])!r})"
        number = float(f"{match['digits'].replace(',', '')}e{lowered(match['power'] or '0')}")
        return f"({number * unit_size(match['unit'] or '')!r})"

    raised = str.maketrans("0123456789−", _RAISED)  # Word's equations have a power of ten as any other power.
    text = re.sub(r"(?<=\d)×10\^\((−?\d+)\)", lambda match: f"×10{match[1].translate(raised)}", text)
    text = _LITERAL.sub(literal, " ".join(text.split()))
    text = re.sub(f"[{_RAISED}]+", lambda match: f"**({lowered(match[0])})", text)
    text = re.sub(r"([√∛])(\w+)", r"\1(\2)", text).replace("∛", "cbrt")
    text = re.sub(r"(?:^|(?<=[ (|⌊−/·×]))\|(?=[^ ),|⌋/·×*^]|\|)", "abs(", text)
    signs = {"|": ")", "⌊": "floor(", "⌋": ")", "√": "sqrt", "−": "-", "·": "*", "⋅": "*", "×": "*", "^": "**"}
    known = {**FUNCTIONS, **names, "abs": abs, "floor": math.floor, "sqrt": math.sqrt, "cbrt": math.cbrt}
    return eval(text.translate(str.maketrans(signs)), known | {"__builtins__": {}})
