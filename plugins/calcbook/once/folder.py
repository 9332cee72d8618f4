"""The files that a model names. A model may come from anyone, so only those in its own folder are read."""

import re
from pathlib import Path
from urllib.parse import quote

from msgspec import Struct, field

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.once import markup

_IMAGES = (".png", ".jpg", ".jpeg", ".gif", ".svg", ".webp")


class MissingError(CalcError):
    """A file that the model names is not there."""


class Folder(Struct, frozen=True):
    """`copies` gathers the images to write beside the calc, by their new names."""

    path: Path
    calc: str
    copies: dict[str, bytes] = field(default_factory=dict)

    def find(self, written: str) -> Path | None:
        try:
            path = (self.path / written.replace("\\", "/")).resolve()
            return path if path.is_relative_to(self.path.resolve()) and path.is_file() else None
        except (OSError, ValueError, RuntimeError):
            return None

    def require(self, written: str, noun: str) -> Path:
        if (path := self.find(written)) is None:
            raise MissingError(f"the {noun} `{written}` is not in the model's folder")
        return path

    def figure(self, written: str, caption: str, width: str) -> str:
        path = self.require(written, "image")
        if path.suffix.lower() not in _IMAGES:
            raise CalcError(f"a page cannot show `{written}`: save it as PNG, JPEG or SVG")
        try:
            if path.stat().st_size > limits.FILE_BYTES:
                raise CalcError(f"`{written}` is larger than the limit of {limits.FILE_BYTES // 1_000_000} MB")
            content = path.read_bytes()
        except OSError as problem:
            raise CalcError(f"the image `{written}` cannot be read") from problem
        name = re.sub(r"[^\w.-]+", "-", f"{self.calc}-{path.name}")
        while self.copies.setdefault(name, content) != content:
            name = f"{self.calc}-{name}"
        share = re.fullmatch(r"([0-9]{1,3}(?:\.[0-9]+)?) *%?", width)
        size = f"{{width={share[1]}%}}" if share and 0 < float(share[1]) <= 100 else ""
        return f"![{markup.caption(caption)}]({quote(name)}){size}"
