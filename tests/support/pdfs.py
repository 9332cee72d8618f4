"""Reads PDFs with poppler and pikepdf."""

import re
import subprocess
import unicodedata
from functools import cached_property
from html import unescape
from typing import NamedTuple

import pikepdf

from calcbook.render.pdf.sheets import Job
from support import command

_WORD = re.compile(r'<word xMin="(.*?)" yMin="(.*?)" xMax="(.*?)" yMax="(.*?)">(.*?)</word>')


class Word(NamedTuple):
    """In points from the top left of its page, which is counted from 0."""

    text: str
    page: int
    left: float
    top: float
    right: float
    bottom: float


def _searchable(text):
    """As a viewer's search sees it: a mathematical italic letter is the plain one, and any space is a space."""
    return " ".join(unicodedata.normalize("NFKC", text).split())


class Pdf:
    def __init__(self, path):
        self.path = path

    def _poppler(self, *arguments):
        done = subprocess.run(arguments, capture_output=True, encoding="utf-8", check=True)
        assert not done.stderr
        return done.stdout

    @cached_property
    def pages(self):
        """The text of each page, line by line as it lies on the paper."""
        return list(map(_searchable, self._poppler("pdftotext", "-layout", self.path, "-").split("\f")[:-1]))

    @property
    def text(self):
        return " ".join(self.pages)

    @cached_property
    def words(self):
        pages = self._poppler("pdftotext", "-bbox", self.path, "-").split("<page ")[1:]
        return [
            Word(_searchable(unescape(text)), number, *map(float, box))
            for number, page in enumerate(pages)
            for *box, text in _WORD.findall(page)
        ]

    def word(self, text):
        """The only word that holds this text."""
        (found,) = [each for each in self.words if text in each.text]
        return found

    @cached_property
    def info(self):
        lines = (line.partition(":") for line in self._poppler("pdfinfo", self.path).splitlines())
        return {key: value.strip() for key, _, value in lines}

    @property
    def bookmarks(self):
        """Each title with its depth."""

        def walk(items, depth):
            for item in items:
                yield depth, _searchable(item.title)
                yield from walk(item.children, depth + 1)

        with pikepdf.open(self.path) as pdf:
            return list(walk(pdf.open_outline().root, 0))

    @property
    def bookmark_pages(self):
        """The page of each outermost bookmark."""
        with pikepdf.open(self.path) as pdf:
            return {
                _searchable(each.title): pikepdf.Page(each.destination[0]).index for each in pdf.open_outline().root
            }

    def page_reached_from(self, word):
        """The page to which a click on this word leads."""
        with pikepdf.open(self.path) as pdf:
            page = pdf.pages[word.page]
            x, y = (word.left + word.right) / 2, float(page.mediabox[3]) - (word.top + word.bottom) / 2
            (link,) = [
                each for each in page.Annots if each.Rect[0] < x < each.Rect[2] and each.Rect[1] < y < each.Rect[3]
            ]
            return pikepdf.Page(pikepdf.NameTree(pdf.Root.Names.Dests)[str(link.Dest)][0]).index

    def line_of(self, word):
        """The text that stands level with a word, from margin to margin."""
        middle = (word.top + word.bottom) / 2
        level = [each for each in self.words if each.page == word.page and each.top < middle < each.bottom]
        level = [each for each in level if each.bottom - each.top < 60]  # Not the letters of a watermark.
        return " ".join(each.text for each in sorted(level, key=lambda each: each.left))

    def is_inked(self, page, left, top, right, bottom):
        """Whether anything dark is drawn in a box, given in points from the top left."""
        box = ["-x", left, "-y", top, "-W", right - left, "-H", bottom - top, "-f", page + 1, "-l", page + 1]
        arguments = [each if isinstance(each, str) else str(round(each)) for each in box]
        image = subprocess.run(
            ["pdftoppm", "-r", "72", "-gray", *arguments, self.path], capture_output=True, check=True
        )
        return min(image.stdout.split(b"\n", 3)[3]) < 128

    @property
    def attachments(self):
        with pikepdf.open(self.path) as pdf:
            return {name: each.get_file().read_bytes() for name, each in pdf.attachments.items()}

    @property
    def links(self):
        """Each link's address. One within the file reads `#name`, and is asserted to have a destination."""
        named = self._poppler("pdfinfo", "-dests", self.path)
        with pikepdf.open(self.path) as pdf:
            annotations = [each for page in pdf.pages for each in page.get("/Annots", [])]
            assert all(f'"{each.Dest}"' in named for each in annotations if "/Dest" in each)
            return [f"#{each.Dest}" if "/Dest" in each else str(each.A.URI) for each in annotations]


def write_foreign_pdf(path, *contents):
    """Writes a PDF as another program might, with a letter page for each content stream. Its font is `/F`."""
    font = pikepdf.Dictionary(Type=pikepdf.Name.Font, Subtype=pikepdf.Name.Type1, BaseFont=pikepdf.Name.Helvetica)
    with pikepdf.new() as pdf:
        for content in contents:
            page = pdf.add_blank_page(page_size=(612, 792))
            page.Resources = pikepdf.Dictionary(Font=pikepdf.Dictionary(F=font))
            page.Contents = pdf.make_stream(content.encode())
        path.parent.mkdir(parents=True, exist_ok=True)
        pdf.save(path, deterministic_id=True)
    return path


def text_stream(text):
    """Returns a content stream that prints the text."""
    return f"BT /F 20 Tf 200 400 Td ({text}) Tj ET"


def job_for(html, folder):
    """Returns the job that lays out this HTML as it is, as that of a firm's template would be."""
    return Job(
        html=html, page="calc.md", top=folder, bounds=(folder,), paper="a4", line_width=40, has_own_templates=True
    )


def printed(file):
    """What `calcbook pdf` makes of a calc or a project's folder, which must print without a warning."""
    output = file / "package.pdf" if file.is_dir() else file.with_suffix(".pdf")
    code, _, complaints = command("pdf", file, "-o", output)
    assert (code, complaints) == (0, "")
    return Pdf(output)
