"""The Python-Markdown extension, for Zensical and for Python-Markdown alone. It works without MkDocs."""

from pathlib import Path
from typing import Any
from xml.etree import ElementTree

from markdown import Markdown
from markdown.extensions import Extension
from markdown.postprocessors import Postprocessor
from markdown.preprocessors import Preprocessor
from markdown.treeprocessors import Treeprocessor

from calcbook.config.settings import ProjectError
from calcbook.diagnostics import suggest
from calcbook.hosts import standalone, zensical
from calcbook.hosts.adapters import mkdocs
from calcbook.hosts.adapters.zensical import rendering_of
from calcbook.hosts.conversion import Conversion, ConversionError
from calcbook.render.html.markdown import PlaceholderExtension, add_standard_extensions
from calcbook.render.html.placeholders import PreparedPage

_FIRST = 1000  # Errors give the line in the file, so the calc is read before anything rewrites the text.
_LAST = -1000
_DEFAULTS: dict[str, list[Any]] = {
    "folder": ["", "A folder of the project, or of the files that the text may import from and read"],
    "page": ["", "The file that the text stands for, from `folder`"],
    "allow_code": [False, "Whether calcs may run Python and external programs"],
    "styles": [True, "Whether the HTML carries its stylesheet and the maths font"],
}
_PLUGIN_HINT = "a project's options go under `plugins`, as those of calcbook"


class CalcbookExtension(Extension):
    """Runs the calcs in a text before Markdown reads it, and finishes the HTML afterwards."""

    def __init__(self, **options: Any) -> None:
        self.config = {name: list(default) for name, default in _DEFAULTS.items()}
        for name in options.keys() - self.config.keys():
            raise ConversionError(
                f"`{name}` is not an option of the calcbook extension: {suggest(name, self.config) or _PLUGIN_HINT}"
            )
        super().__init__(**options)
        self._has_options = bool(options)

    def extendMarkdown(self, md: Markdown) -> None:
        add_standard_extensions(md)
        placeholders = PlaceholderExtension()
        placeholders.extendMarkdown(md)
        preparer = _Preparer(md, self, placeholders)
        md.preprocessors.register(preparer, "calcbook_preparer", _FIRST)
        md.treeprocessors.register(_Cue(preparer), "calcbook_cue", _LAST)
        md.postprocessors.register(_Finisher(preparer), "calcbook_finisher", _LAST)

    def start_conversion(self, md: Markdown, text: str) -> Conversion:
        """Prepares a text in the way that suits the program which is converting it."""
        if mkdocs.is_converting_with(md):
            raise ConversionError("under MkDocs and ProperDocs, calcbook must be listed under `plugins` too")
        if (rendering := rendering_of(md)) is not None:
            if self._has_options:
                raise ConversionError(f"under Zensical the calcbook extension takes no options: {_PLUGIN_HINT}")
            return zensical.start_conversion(rendering, text)
        folder, page = self._path_option("folder"), self._path_option("page")
        return standalone.start_conversion(
            text, folder, page, allow_code=self.getConfig("allow_code"), has_styles=self.getConfig("styles")
        )

    def _path_option(self, name: str) -> Path | None:
        return Path(path) if (path := self.getConfig(name)) else None


class _Preparer(Preprocessor):
    """Replaces the text with its prepared form. `is_due` says that the next HTML is that of the whole page."""

    def __init__(self, md: Markdown, extension: CalcbookExtension, placeholders: PlaceholderExtension) -> None:
        super().__init__(md)
        self.extension, self.placeholders = extension, placeholders
        self.conversion = Conversion(PreparedPage())
        self.is_due = False

    def run(self, lines: list[str]) -> list[str]:
        text = "\n".join(lines).removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
        try:
            self.conversion = self.extension.start_conversion(self.md, text)
        except ProjectError as problem:
            raise ConversionError(str(problem), [problem.diagnostic]) from None
        self.is_due = False
        self.placeholders.prepared = prepared = self.conversion.prepared
        # Only the meta extension would take front matter out of the text again.
        front = f"{self.conversion.front_matter}\n" if "meta" in self.md.preprocessors else ""
        return (front + prepared.markdown).split("\n")


class _Cue(Treeprocessor):
    """Marks the page as due. Before this, the table of contents runs the postprocessors on each heading."""

    def __init__(self, preparer: _Preparer) -> None:
        super().__init__(preparer.md)
        self.preparer = preparer

    def run(self, root: ElementTree.Element) -> None:
        self.preparer.is_due = True


class _Finisher(Postprocessor):
    """Finishes the HTML of the whole page."""

    def __init__(self, preparer: _Preparer) -> None:
        super().__init__(preparer.md)
        self.preparer = preparer

    def run(self, text: str) -> str:
        is_due, self.preparer.is_due = self.preparer.is_due, False
        return self.preparer.conversion.finish(text) if is_due else text
