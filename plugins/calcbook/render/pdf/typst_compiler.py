"""Runs Typst, with our fonts."""

import io
from functools import cache

import pikepdf
import typst

from calcbook.fonts import maths_font, text_font


@cache
def typst_fonts(*, with_system_fonts: bool) -> typst.Fonts:
    return typst.Fonts(with_system_fonts, False, [maths_font().parent, text_font().parent])


def compile_pdf(source: str, *, with_system_fonts: bool = False) -> pikepdf.Pdf:
    """Raises `typst.TypstError` for a source that Typst refuses."""
    compiler = typst.Compiler(source.encode(), font_paths=typst_fonts(with_system_fonts=with_system_fonts))
    content = compiler.compile(format="pdf", pdf_tags=False)
    assert isinstance(content, bytes)
    return pikepdf.open(io.BytesIO(content))
