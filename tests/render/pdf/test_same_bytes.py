"""The same sources give the same PDFs and results."""

import shutil

import pikepdf

from calcbook.config.config_file import find_settings
from calcbook.project.folder import markdown_files
from calcbook.site.build import Site
from support import command, page_of, write_files
from support.pdfs import Pdf, printed, text_stream, write_foreign_pdf
from support.repositories import edit
from support.sites import DRAWING, build, project

FILES = {
    "1-loads.md": page_of('t = read("loads.csv")\nw = sum(t.w)\nplot w * x for x = 0 m .. 2 m')
    + "\n![Plan](plan.svg)\n",
    "2-beam.md": page_of("from 1 import w\ncheck w <= 5 kN/m") + "\nSee [[1#w]] and $x^2$.\n",
    "loads.csv": "w (kN/m)\n1\n2\n",
    "plan.svg": DRAWING,
}


def outputs(folder, **env):
    site = build(folder, env=env).site
    return {each.name: each.read_bytes() for each in (*site.glob("pdf/*"), site / "results.json")}


def pdfs_without_a_cache(folder):
    """Prints in this process, which is quicker, but cannot have a hash seed or a time zone of its own."""
    settings = find_settings(folder)
    site = Site(settings, markdown_files(settings), {})
    site.print_all()
    return {name.removeprefix("pdf/"): content for name, content in site.files.items()}


def test_bytes_depend_on_neither_folder_nor_clock_nor_cache(tmp_path, monkeypatch):
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)
    first, second = tmp_path / "first", tmp_path / "else where" / "é"
    write_foreign_pdf(first / "soil.pdf", text_stream("Boring"))
    write_files(first, {"logo.svg": DRAWING, "firm/print.css": "p { color: red; }"})
    project(first, FILES, appendices=["soil.pdf"], title_block={"logo": "logo.svg"}, templates="firm", cache=True)
    shutil.copytree(first, second)
    edit(second / "mkdocs.yml", ("cache: true", "cache: false"))
    cold = outputs(first, PYTHONHASHSEED="1", TZ="UTC")
    assert set(cold) == {"1-loads.pdf", "2-beam.pdf", "package.pdf", "results.json"}
    assert outputs(first) == cold

    # Whatever a PDF is made from, the cache must notice that it changed.
    for folder in (first, second):
        edit(folder / "calcs" / "loads.csv", ("2", "7"))
        edit(folder / "logo.svg", ("Gridline", "Emblem"))
        edit(folder / "firm" / "print.css", ("red", "blue"))
        write_foreign_pdf(folder / "soil.pdf", text_stream("Trench"))
    warm = outputs(first, PYTHONHASHSEED="2")
    assert outputs(second, PYTHONHASHSEED="3", TZ="Asia/Tokyo") == warm
    text = Pdf(first / "site" / "pdf" / "package.pdf").text
    assert all(each in text for each in ("1.60 NG", "Emblem", "Trench"))

    # A date is no more than a label, whether or not the sheets come from the cache.
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    dated = outputs(first)
    assert dated.pop("results.json") == warm["results.json"]
    assert dated == pdfs_without_a_cache(second)
    assert all(content != warm[name] for name, content in dated.items())


def test_pdf_has_a_date_only_from_source_date_epoch(tmp_path, monkeypatch):
    def dates():
        with pikepdf.open(printed(tmp_path / "1-beam.md").path) as pdf:
            return [str(pdf.docinfo.get(each, "")) for each in ("/CreationDate", "/ModDate")]

    write_files(tmp_path, {"1-beam.md": page_of("x = 1")})
    monkeypatch.delenv("SOURCE_DATE_EPOCH", raising=False)
    assert dates() == ["", ""]
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000000000")
    assert dates() == ["D:20010909014640Z"] * 2
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "yesterday")
    code, _, complaints = command("pdf", tmp_path / "1-beam.md", "-o", tmp_path)
    assert (code, "SOURCE_DATE_EPOCH is `yesterday`" in complaints) == (2, True)
