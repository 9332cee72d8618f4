"""Gives each kind of figure an address from which its image can be read."""

import base64
from typing import assert_never

from calcbook.document.blocks import Drawing, ImageFile, Plot
from calcbook.render.plots import plot_svg


def picture_address(picture: ImageFile | Drawing | Plot) -> str:
    match picture:
        case ImageFile(address):
            return address
        case Drawing(svg):
            return svg_address(svg)
        case Plot(x, y, curves, precision):
            return svg_address(plot_svg(x, y, curves, precision))
        case _:
            assert_never(picture)


def svg_address(svg: str) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(svg.encode()).decode()
