"""The HTML of numbered figures: images, plots, and those that Python draws."""

import base64
from html import escape

from calcbook.notation.linear import linear
from calcbook.records import model
from calcbook.render.html.equations import anchor_of
from calcbook.render.html.medium import Medium
from calcbook.render.html.plots import plot_svg
from calcbook.render.html.tables import caption
from calcbook.render.html.text import plain


def figure(heading: model.Heading, address: str, *, is_drawing: bool = True, width: str = "", source: str = "") -> str:
    """A drawing is inverted in the dark theme, and a photograph is not."""
    size = f' style="width:{width}"' if width else ""
    kind = "cb-drawing" if is_drawing else "cb-photo"
    image = f'<img class="{kind}" src="{escape(address)}" alt="{plain(heading.description)}"{size}>'
    label = f'<figcaption class="cb-caption">{caption("Figure", heading)}{source}</figcaption>'
    return f'<figure class="cb-figure"{anchor_of(heading)}>{image}{label}</figure>'


def _embedded(svg: str) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()


def plot(record: model.Plot, medium: Medium) -> str:
    return figure(
        record.heading, _embedded(plot_svg(record.x, record.y, record.curves, record.heading.options.precision))
    )


def drawing(record: model.Drawing, medium: Medium) -> str:
    source = f' <span class="cb-reference cb-drawn">Drawn by <code>{plain(linear(record.call))}</code></span>'
    return figure(record.heading, _embedded(record.svg), source=source)
