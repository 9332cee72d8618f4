"""A calc's page as one piece of HTML, which needs no other file and leaves the notebook around it alone."""

import base64
import io
import re
from collections.abc import Mapping
from functools import lru_cache
from html import unescape
from pathlib import Path

from fontTools import subset
from fontTools.ttLib import TTFont

from calcbook.document.page_context import PageContext
from calcbook.fonts import maths_font
from calcbook.media import media_type
from calcbook.notation.mathml import MATH
from calcbook.outside.files import content_of, digest
from calcbook.project.importers import Importers
from calcbook.project.project import Project
from calcbook.render.html.assets import STYLES
from calcbook.render.html.escaping import plain
from calcbook.render.html.markdown import convert
from calcbook.render.html.masthead import with_masthead
from calcbook.render.html.pages import prepared_page

# Thrice, to outweigh the notebook's own rules for tables and headings.
_SCOPE = ".cb-notebook" * 3
# The browser asks by itself for the root sign, and for the italic forms of letters. With Latin and Greek
# beside them, most calcs share one subset.
_ALWAYS = frozenset(
    [
        *range(0x20, 0x7F),
        *range(0x391, 0x3D7),
        *range(0x1D434, 0x1D468),
        *range(0x1D6E2, 0x1D71C),
        *map(ord, "\xa0ℎ√‾·×−≤≥≠′°"),
    ]
)


def render_fragment(project: Project, page: Path, changes: Mapping[str, str], *, has_masthead: bool) -> str:
    """Returns a calc's page with its styles and its font. `changes` are the inputs that were set from Python."""
    project.importers = Importers(project.catalogue, [], project.imported_by)  # A notebook names none.
    context = PageContext(project, page, lambda path: "" if path in project.catalogue.paths else _data_url(path))
    prepared = prepared_page(context)
    html = convert(prepared, project.settings.extensions)
    html = with_masthead(html, context, prepared) if has_masthead else html
    if changes:
        listed = "; ".join(f"<code>{plain(name)} = {plain(text)}</code>" for name, text in changes.items())
        html = f'<p class="cb-overridden">Not as filed. Set from Python: {listed}</p>{html}'
    # A notebook may show one calc many times, and each link must stay within its own.
    own = f"cb{digest(html.encode(errors='replace'))[:8]}-"
    html = re.sub(r"<\w[^<>]*>", lambda tag: re.sub(r' (id="|href="#)', rf" \1{own}", tag[0]), html)
    letters = _ALWAYS | set(map(ord, unescape("".join(MATH.findall(html)))))
    family, font = _subset_font(letters)
    face = f'@font-face {{ font-family: "{family}"; src: url("data:font/woff;base64,{font}"); }}'
    # Jupyter's MathJax would take "$5 and $10" for a formula.
    classes = "cb-notebook tex2jax_ignore mathjax_ignore"
    return (
        f'<style>{face}\n{_scoped_styles()}</style>\n<div class="{classes}" style="--cb-maths: {family}">{html}</div>'
    )


def _data_url(image: Path) -> str:
    return f"data:{media_type(image.name)};base64,{base64.b64encode(content_of(image, image.name)).decode()}"


def _scoped_styles() -> str:
    """Returns the site's styles, nested in our own element, which stands for the body and the theme's article."""
    css = "\n".join((STYLES / f"{name}.css").read_text("utf-8") for name in ("sheet", "screen", "notebook"))
    css = re.sub(r"(?<![\w-])body\b|\.md-typeset", "&", re.sub(r"/\*.*?\*/\n?", "", css, flags=re.DOTALL))
    reset = ":where(table, thead, tbody, tr, th, td, caption, h1, h2, h3, p, img, figure, pre, code) { all: revert; }"
    return f"{_SCOPE} {{\n{reset}\n{css}}}"


@lru_cache(maxsize=16)
def _subset_font(letters: frozenset[int]) -> tuple[str, str]:
    """Returns the part of the maths font that these letters need, after a name for it. The whole is over 1 MB."""
    options = subset.Options(hinting=False, layout_features=["ssty", "flac", "dtls", "kern"], drop_tables=["FFTM"])
    subsetter, content = subset.Subsetter(options), io.BytesIO()
    subsetter.populate(unicodes=letters)
    with TTFont(maths_font(), recalcTimestamp=False, recalcBBoxes=False) as font:
        subsetter.subset(font)
        font.flavor = "woff"
        font.save(content)
    return f"cb-maths-{digest(content.getvalue())[:8]}", base64.b64encode(content.getvalue()).decode()
