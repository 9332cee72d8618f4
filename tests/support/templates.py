"""A template that runs another, and leaves inputs of both at their own values."""

from support import page_of

_LINTEL = """
b = 200 mm                 # Width
h = 750 mm | show=none     # Depth
k = 1.25                   # First factor
Z = k * b * h^2 / 6        # Modulus
k = 1.75                   # Second factor
from 0700 import f with gamma = 1.5 | show=result
check 20 kN*m / Z <= k * f # Bending
"""
LINTEL_FILES = {
    "0700-strength.md": page_of("f_k = 33 MPa  # Strength\ngamma = 1\nf = f_k / gamma"),
    "0800-lintel.md": page_of(_LINTEL),
}
DEFAULTS_MARK = "left at the procedure’s own values"


def assert_defaults_listed(text):
    own, nested = (" ".join(part.split()) for part in text.split(DEFAULTS_MARK)[1:])
    assert all(words in own for words in ("Depth", "750", "First factor", "1.25", "Second factor", "1.75"))
    assert "Width" not in own
    assert "Strength" in nested
