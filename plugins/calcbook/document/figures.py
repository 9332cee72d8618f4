"""The blocks of numbered figures: images, plots, and those that Python draws."""

import re

from calcbook.document.blocks import Drawing, Figure, ImageFile, Plot
from calcbook.document.inlines import Inline
from calcbook.document.view import View
from calcbook.document.words import caption_of, styled
from calcbook.notation.linear import linear
from calcbook.records import model


def picture_figure(record: model.Picture, view: View) -> Figure:
    is_drawing = re.split("[#?]", record.path)[0].lower().endswith(".svg")
    return _figure(record.heading, ImageFile(view.lookups.image_address(record.path), is_drawing, record.width))


def plot_figure(record: model.Plot) -> Figure:
    return _figure(record.heading, Plot(record.x, record.y, record.curves, record.heading.options.precision))


def drawing_figure(record: model.Drawing) -> Figure:
    credit = styled("credit", "Drawn by ", styled("code", linear(record.call)))
    return _figure(record.heading, Drawing(record.svg), " ", credit)


def _figure(heading: model.Heading, picture: ImageFile | Drawing | Plot, *after_caption: Inline) -> Figure:
    return Figure(heading.anchor, picture, heading.description, (*caption_of(heading), *after_caption))
