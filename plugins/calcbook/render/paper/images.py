"""Gives figures and the diagram of calcs as images that need no stylesheet."""

from calcbook.document.blocks import Diagram, Figure, ImageFile
from calcbook.render.diagram import draw_diagram
from calcbook.render.figures import picture_address, svg_address
from calcbook.render.paper.runs import Image

_DIAGRAM_STYLE = (
    "rect{fill:#f5f6f7;stroke:#888}text,.cb-tip{fill:#1f5f8b;font-size:14px}.cb-edge{fill:none;stroke:#1f5f8b}"
)


def figure_image(figure: Figure) -> Image:
    width = figure.picture.width if isinstance(figure.picture, ImageFile) else ""
    return Image(picture_address(figure.picture), figure.description, width)


def diagram_image(diagram: Diagram) -> Image:
    drawn = draw_diagram(diagram)
    shapes = drawn.arrows + "".join(box.shapes for box in drawn.boxes)
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" {drawn.size}><style>{_DIAGRAM_STYLE}</style>{shapes}</svg>'
    return Image(svg_address(svg), ", ".join(box.label for box in drawn.boxes), str(drawn.width))
