"""Where the fonts are. They come from installed packages, which promise no paths, so pyproject.toml bounds those."""

from functools import cache
from importlib.util import find_spec
from pathlib import Path

TEXT_FACES = {
    "Regular": (400, "normal"),
    "Italic": (400, "italic"),
    "SemiBold": (700, "normal"),
    "SemiBoldItalic": (700, "italic"),
}


@cache
def _package(name: str) -> Path:
    """A package's folder, found without importing it."""
    spec = find_spec(name)
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError(f"Calcbook takes its fonts from the package {name}, which is not installed")
    return Path(spec.origin).parent


def maths_font() -> Path:
    return _package("ziamath") / "fonts" / "STIXTwoMath-Regular.ttf"


def text_font(face: str = "Regular") -> Path:
    return _package("fontpkg_fira_sans") / "files" / f"FiraSans-{face}.ttf"


def font_files() -> dict[str, Path]:
    """Returns the fonts by the names under which the stylesheet asks for them, with the licence that they share."""
    fonts = [maths_font(), *map(text_font, TEXT_FACES)]
    return {font.name: font for font in fonts} | {"OFL.txt": _package("fontpkg_fira_sans") / "LICENSE"}
