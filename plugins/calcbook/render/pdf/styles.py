"""The stylesheets of a PDF, and whether a document has any styles besides them."""

import re
from functools import cache
from xml.etree.ElementTree import Element

from calcbook.render.html.assets import STYLES, stylesheet
from calcbook.render.pdf.fetching import fetch_built_in
from calcbook.render.pdf.weasyprint_adapter import Stylesheet

_VARIABLE_DEFINITION = re.compile(r"(--cb-[\w-]+): ([^;]*);")
_VARIABLE_USE = re.compile(r"var\((--cb-[\w-]+)\)")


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
def print_stylesheet(paper: str, *, has_built_in_look: bool) -> Stylesheet:
    css = stylesheet("print", local_fonts=True) + f"@page {{ size: {paper}; }}"
    return Stylesheet(_inline_variables(css) if has_built_in_look else css, fetch_built_in)


@cache
def stationery_stylesheet() -> Stylesheet:
    return Stylesheet((STYLES / "stationery.css").read_text("utf-8"), fetch_built_in)


def _inline_variables(css: str) -> str:
    """Puts each variable's value where it is used. WeasyPrint would work each out anew for every element."""
    values = dict(_VARIABLE_DEFINITION.findall(css))
    return _VARIABLE_USE.sub(lambda use: values[use[1]], _VARIABLE_DEFINITION.sub("", css))
