"""What is in a Word file."""

import io
import posixpath

import pytest
from PIL import Image

from calcbook.diagnostics import CalcError
from calcbook.notation.latex import from_latex
from calcbook.render.word import formulas, pandoc
from calcbook.render.word.pictures import picture_of
from support.sample_project import png
from support.word_reader import M, W, linear_of, text_in

RELATION = "{http://schemas.openxmlformats.org/officeDocument/2006/relationships}"


def test_equation_is_native_and_has_the_numbers_computed(beam_docx):
    lines = [linear_of(each) for each in beam_docx.body.iter(f"{M}oMathPara")]
    assert "M=((w⋅L^(2)) / (8))=((2 klf×(14 ft)^(2)) / (8))=49 kip·ft=66.44 kN·m" in lines
    matrices = [
        [[text_in(cell) for cell in row] for row in each.findall(f"{M}mr")] for each in beam_docx.body.iter(f"{M}m")
    ]
    assert [["1,200", "−600"], ["−600", "1,800"]] in matrices
    assert [["n"], ["2"]] in matrices, "a binomial is no fraction"


def test_headings_tables_and_captions(beam_docx):
    def texts(style):
        return [" ".join(text_in(each).split()) for each in beam_docx.styled(style)]

    assert texts("Heading1") == ["Beam at Ω line"]
    assert texts("Heading2") == ["1 Working", "2 Checks", "Notation"]
    assert [each[:17] for each in texts("Caption")] == [
        "Figure 1.1 Rule d",
        "Figure 1.2 Plan o",
        "Figure 2.1 Sketch",
    ]
    tables = beam_docx.tables()
    assert [["Case", "Factor"], ["Dead, D", "1.2"], ["Live", "1.6"]] in tables
    assert [["Tall", "Wide"], ["", "Left", "Right"]] in tables
    assert [["Roof", "2.5"], ["Floor", "1,250"], ["Total", "1,252.5"]] in [each[1:] for each in tables]


def test_sheet_has_the_title_block_and_the_paper(beam_docx):
    header = beam_docx.text("header1")
    for words in ("Mill Lane", "Harbour Board", "Span & Co", "J-204", "2025-03-04", "02 Beam", "Not checked", "DRAFT"):
        assert words in header
    assert "Not for construction" in beam_docx.text("footer1")
    fields = [each.get(f"{W}instr").strip() for each in beam_docx.trees["word/footer1.xml"].iter(f"{W}fldSimple")]
    assert fields == ["PAGE", "NUMPAGES"]
    size = beam_docx.body.find(f".//{W}sectPr/{W}pgSz")
    assert [round(int(size.get(W + side)) / 1440 * 25.4) for side in "wh"] == [210, 297]
    assert b"<dc:title>02 Beam at" in beam_docx.parts["docProps/core.xml"]
    assert b"compatibilityMode" in beam_docx.parts["word/settings.xml"]


def test_links_lead_to_what_they_name(beam_docx):
    paragraphs = list(beam_docx.body.iter(f"{W}p"))
    places = {mark.get(f"{W}name"): at for at, each in enumerate(paragraphs) for mark in each.iter(f"{W}bookmarkStart")}
    links = list(beam_docx.body.iter(f"{W}hyperlink"))
    inside = {text_in(each): places[each.get(f"{W}anchor")] for each in links if each.get(f"{W}anchor")}
    assert text_in(paragraphs[inside["Eq. 1.1"]]).startswith("Moment")
    assert text_in(paragraphs[inside["Figure 1.2"] + 1]).endswith("Plan of the floor")
    assert text_in(paragraphs[inside["checks"]]).endswith("Checks")
    assert text_in(paragraphs[inside["Table 2.6"]]).endswith("Joists")
    targets = {each.get("Id"): each.get("Target") for each in beam_docx.trees["word/_rels/document.xml.rels"]}
    outside = {text_in(each): targets.get(each.get(f"{RELATION}id")) for each in links}
    assert outside["01 Loads"] == "https://calcs.example/mill/01-loads/"
    assert outside["the code"] == "https://code.example/a?b=1&c=2"


def test_footnotes(beam_docx):
    assert len(list(beam_docx.body.iter(f"{W}footnoteReference"))) == 2
    assert "A footnote from a table." in beam_docx.text("footnotes")
    assert beam_docx.text().endswith("Note 3\nA footnote of a footnote.\nNote 4\nA footnote that nothing cites.")


def test_package_is_whole(beam_docx):
    """Word refuses a file with any of these faults, where LibreOffice lets them pass."""
    trees, parts = beam_docx.trees, beam_docx.parts
    typed = {each.get("PartName") or each.get("Extension") for each in trees["[Content_Types].xml"]}
    assert [name for name in parts if not {f"/{name}", name.rpartition(".")[2]} & typed] == []
    for name in (name for name in trees if name.endswith(".rels")):
        start = posixpath.dirname(posixpath.dirname(name))
        inner = [each.get("Target") for each in trees[name] if each.get("TargetMode") != "External"]
        assert [each for each in inner if posixpath.join(start, each) not in parts] == []
    styles = [each.get(f"{W}styleId") for each in trees["word/styles.xml"].iter(f"{W}style")]
    assert len(styles) == len(set(styles))
    for tree in (trees[f"word/{name}.xml"] for name in ("document", "footnotes", "header1")):
        used = {each.get(f"{W}val") for kind in ("p", "r", "tbl") for each in tree.iter(f"{W}{kind}Style")}
        assert used <= set(styles)
        assert {cell[-1].tag for cell in tree.iter(f"{W}tc")} <= {f"{W}p"}
        assert not [each for each in tree.iter(f"{W}p") if f"{W}pPr" in [part.tag for part in each[1:]]]
    assert b"<!--" not in parts["word/document.xml"]


def test_drawing_becomes_a_picture_of_the_width_asked(beam_docx):
    images = [Image.open(io.BytesIO(part)) for name, part in beam_docx.parts.items() if "/media/" in name]
    assert [each.format for each in images] == ["PNG"] * 5
    (plan,) = [each.convert("RGB") for each in images if round(each.width / each.height, 1) == 4]
    assert (plan.getpixel((5, 5)), plan.getpixel((plan.width - 5, 5))) == ((255, 0, 0), (255, 255, 255))
    sizes = [(int(each.get("cx")), int(each.get("cy"))) for each in beam_docx.body.findall(".//{*}extent")]
    (across,) = [x for x, y in sizes if round(x / y, 1) == 4]
    assert across / 36000 == pytest.approx(170 / 2, abs=1)


def test_drawing_brings_in_no_other_file(tmp_path):
    (other := tmp_path / "other.png").write_bytes(png((8, 8), "red"))
    image = f'<image width="8" height="8" href="{other}"/>'
    svg = f'<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8">{image}</svg>'
    with pytest.raises(CalcError, match="cannot be read"):
        picture_of(svg.encode(), "plan.svg")


def test_pandoc_reads_no_file(tmp_path):
    (image := tmp_path / "other.png").write_bytes(png((8, 8)))
    with pytest.raises(CalcError, match="pandoc fails"):
        pandoc.run(["--from=html", "--to=docx", "--output=-"], f'<img src="{image.as_posix()}">')


def test_formula_that_loses_a_number_is_an_error(monkeypatch):
    run = pandoc.run
    monkeypatch.setattr(pandoc, "run", lambda flags, html: run(flags, html.replace("<mtext>Q2Q</mtext>", "")))
    with pytest.raises(CalcError, match="cannot be written for Word"):
        formulas.equations([from_latex("a + 2", False)])
