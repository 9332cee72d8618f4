"""The stylesheets of a PDF, and whether a document has any styles besides them."""

from functools import cache
from xml.etree.ElementTree import Element

from calcbook.render.html.assets import STYLES, stylesheet
from calcbook.render.pdf.fetching import fetch_built_in
from calcbook.render.pdf.weasyprint_adapter import Stylesheet


def has_own_styles(root: Element) -> bool:
    """Whether a document in the built-in templates has styles in its prose that could reach beyond that prose."""
    # The parser moves the attributes of a stray `<html>` or `<body>` onto the real one. Ours have only a language.
    if any(element.attrib.keys() - {"lang"} for element in (root, *root.findall("body"))):
        return True
    return any(
        str(element.tag).rpartition("}")[2] in ("style", "link")  # An SVG's styles have its namespace.
        or any("--cb-" in value.lower() for value in element.attrib.values())
        for element in root.iter()
    )


@cache
def print_stylesheet(paper: str) -> Stylesheet:
    css = stylesheet("print", local_fonts=True) + f"@page {{ size: {paper}; }}"
    return Stylesheet(css, fetch_built_in)


@cache
def stationery_stylesheet() -> Stylesheet:
    return Stylesheet((STYLES / "stationery.css").read_text("utf-8"), fetch_built_in)
