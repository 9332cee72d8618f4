"""The stylesheets of the site and the PDFs."""

import base64
from functools import cache
from pathlib import Path

from calcbook.fonts import TEXT_FACES, maths_font, text_font

STYLES = Path(__file__).with_name("styles")


def stylesheet(medium: str, *, local_fonts: bool = False) -> str:
    """Returns the whole CSS for `screen` or `print`. On a site, the fonts lie beside it."""
    faces = [("Calcbook Math", maths_font(), 400, "normal")]
    faces += [("Calcbook Text", text_font(face), *look) for face, look in TEXT_FACES.items()]
    rules = [
        f'@font-face {{ font-family: "{family}"; src: url("{font.as_uri() if local_fonts else font.name}"); '
        f"font-weight: {weight}; font-style: {style}; }}"
        for family, font, weight, style in faces
    ]
    return "\n".join([*rules, _rules(medium)])


@cache
def embedded_stylesheet() -> str:
    """Returns the CSS for HTML that has no files beside it. It carries the maths font, but none for text."""
    font = base64.b64encode(maths_font().read_bytes()).decode()
    return (
        f'@font-face {{ font-family: "Calcbook Math"; src: url("data:font/ttf;base64,{font}"); }}\n{_rules("screen")}'
    )


def _rules(medium: str) -> str:
    return "\n".join((STYLES / f"{name}.css").read_text("utf-8") for name in ("sheet", medium))
