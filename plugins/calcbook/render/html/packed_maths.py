"""MathML for print, carried in an attribute so that the PDF's HTML parser passes over it in one step.

That parser is written in Python, and a long calc has far more MathML than all the rest of its HTML.
"""

PACKED_MATHML = "data-mathml"


def pack_mathml(markup: str) -> str:
    """Returns an empty `<math>` element that stands for this one. No browser shows it."""
    escaped = markup.replace("&", "&amp;").replace("'", "&#39;")
    return f"<math {PACKED_MATHML}='{escaped}'></math>"
