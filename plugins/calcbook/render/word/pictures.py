"""Makes an image into a picture that every version of Word can show."""

import base64
import binascii
import io
import re
import tempfile
from pathlib import Path
from urllib.parse import unquote_to_bytes

import typst
from msgspec import Struct
from PIL import Image

from calcbook.diagnostics import CalcError
from calcbook.outside.files import content_of
from calcbook.project.images import image_file
from calcbook.project.project import Project
from calcbook.render.pdf.typst_compiler import typst_fonts

_DOTS_PER_INCH = 220
_POINTS = {"px": 0.75, "": 0.75, "pt": 1.0, "pc": 12.0, "in": 72.0, "cm": 72 / 2.54, "mm": 7.2 / 2.54, "em": 10.0}
_LENGTH = re.compile(r"\s*(\d*\.?\d+)\s*(px|pt|pc|in|cm|mm|em|%|)\s*")
_DRAWN_WIDTH = 468  # Points. A drawing is made at about the width of the text, whatever size it is shown at.
_TALLEST_DRAWN = 1200
_SOURCE = f"""
#set page(width: auto, height: auto, margin: 0pt, fill: white)
#set text(font: "Fira Sans")
#let drawn(..size) = image("drawing.svg", ..size)
#context {{
  let own = measure(drawn())
  if own.height / own.width > {_TALLEST_DRAWN / _DRAWN_WIDTH} {{ drawn(height: {_TALLEST_DRAWN}pt) }}
  else {{ drawn(width: {_DRAWN_WIDTH}pt) }}
}}
"""


class Picture(Struct, frozen=True):
    """An image whose `kind` is png or jpeg, with its own size in points."""

    content: bytes
    kind: str
    width: float
    height: float

    def fitted(self, width: str, room: float, tallest: float) -> tuple[float, float]:
        """Returns its size at a width in CSS, within the room."""
        wanted = min(_points(width, room) or self.width, room, tallest * self.width / self.height)
        return wanted, wanted * self.height / self.width


def _points(length: str, whole: float) -> float:
    match = _LENGTH.fullmatch(length)
    return float(match[1]) * (whole / 100 if match[2] == "%" else _POINTS[match[2]]) if match else 0.0


def image_content(project: Project, page: Path, address: str) -> bytes:
    if file := image_file(project, page, address):
        return content_of(file, address)
    head, _, body = address.partition(",")
    try:
        return base64.b64decode(unquote_to_bytes(body)) if head.endswith(";base64") else unquote_to_bytes(body)
    except binascii.Error as problem:
        raise CalcError("an image that is embedded in its address cannot be read") from problem


def picture_of(content: bytes, name: str) -> Picture:
    try:
        root = (
            re.search(rb"<(?:\w+:)?svg\b[^>]*>", content)
            if content.lstrip(b"\xef\xbb\xbf \t\r\n")[:1] == b"<"
            else None
        )
        return _drawing(content, root[0].decode(errors="replace")) if root else _photograph(content)
    except (typst.TypstError, OSError, ValueError, Image.DecompressionBombError) as problem:
        reason = (
            str(problem) if isinstance(problem, typst.TypstError) else "it is not a PNG, JPEG, GIF, WebP or SVG file"
        )
        raise CalcError(f"the image `{name}` cannot be read: {reason}") from problem


def _drawing(svg: bytes, root: str) -> Picture:
    # Typst reads nothing beyond its root, so a drawing cannot bring in another file.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "drawing.svg").write_bytes(svg)
        (source := Path(folder, "page.typ")).write_text(_SOURCE, "utf-8")
        fonts = typst_fonts(with_system_fonts=True)
        png = typst.Compiler(source, root=folder, font_paths=fonts).compile(format="png", ppi=_DOTS_PER_INCH)
    assert isinstance(png, bytes)
    across, down = Image.open(io.BytesIO(png)).size
    stated = re.search(r"""\swidth\s*=\s*["']([^"']*)""", root)
    width = (_points(stated[1], _DRAWN_WIDTH) if stated else 0) or _DRAWN_WIDTH
    return Picture(png, "png", width, width * down / across)


def _photograph(content: bytes) -> Picture:
    from PIL import ImageOps

    with Image.open(io.BytesIO(content), formats=["PNG", "JPEG", "GIF", "WEBP", "BMP"]) as image:
        kind = "jpeg" if image.format in ("JPEG", "MPO") else "png"
        upright = ImageOps.exif_transpose(image)  # Word takes no notice of which way up a camera was held.
        is_turned = image.getexif().get(0x0112, 1) != 1
        if is_turned or image.format not in ("PNG", "JPEG"):
            upright.save(changed := io.BytesIO(), kind, quality=92)
            content = changed.getvalue()
        return Picture(content, kind, upright.width * _POINTS["px"], upright.height * _POINTS["px"])
