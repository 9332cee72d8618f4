"""Other people's PDFs, bound in at the end of the package."""

import pikepdf
import pytest
from pikepdf import Array, Dictionary, Name

from support import command, page_of
from support.pdfs import printed, text_stream, write_foreign_pdf
from support.sites import project

FIRST = 4  # After the cover, the contents, the register and the calc.
SQUARE = "100 642 50 50 re f"  # It fills the box below.
BOX = (110, 110, 140, 140)
ANGLES = (0, 90, 180, 270)


def altering(path):
    return pikepdf.open(path, allow_overwriting_input=True)


def with_appendices(folder, *names):
    return project(folder, {"1-beam.md": page_of("x = 1")}, appendices=list(names))


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("appendices")
    # Each page leaves its drawing scaled, as careless writers do.
    with altering(
        write_foreign_pdf(folder / "turned.pdf", *(f"{text_stream(f'Turned{n}')} 3 0 0 3 0 0 cm" for n in ANGLES))
    ) as pdf:
        for page, angle in zip(pdf.pages, ANGLES, strict=True):
            page.Rotate = angle
        pdf.save()
    with altering(write_foreign_pdf(folder / "locked.pdf", text_stream("Locked"))) as pdf:
        pdf.save(encryption=pikepdf.Encryption(owner="secret", user=""))
    with altering(write_foreign_pdf(folder / "layers.pdf", *[f"/OC /L BDC {SQUARE} EMC"] * 2)) as pdf:
        layers = [pdf.make_indirect(Dictionary(Type=Name.OCG, Name=each)) for each in ("Shown", "Superseded")]
        for page, layer in zip(pdf.pages, layers, strict=True):
            page.Resources.Properties = Dictionary(L=layer)
        pdf.Root.OCProperties = Dictionary(OCGs=layers, D=Dictionary(OFF=layers[1:]))
        pdf.save()
    with altering(write_foreign_pdf(folder / "marked.pdf", "", "")) as pdf:
        script = Dictionary(S=Name.JavaScript, JS="app.alert(1)")
        place = Array([100, 642, 150, 692])
        picture = pdf.make_stream(b"0 0 50 50 re f", Subtype=Name.Form, BBox=[0, 0, 50, 50])
        stamp = Dictionary(Subtype=Name.Stamp, Rect=place, F=4, AP=Dictionary(N=picture))
        cloud = Dictionary(Subtype=Name.Square, Rect=place, F=4, C=[0], IC=[0], A=script)
        link = Dictionary(Subtype=Name.Link, Rect=[0, 0, 50, 50], A=script)
        for page, markup in zip(pdf.pages, (stamp, cloud), strict=True):
            page.Annots, page.AA = [pdf.make_indirect(each) for each in (markup, link)], Dictionary(O=script)
        pdf.save()
    return printed(with_appendices(folder, "turned.pdf", "locked.pdf", "layers.pdf", "marked.pdf"))


def test_appendices_are_lettered_in_order(package):
    titles = {"A: turned": FIRST, "B: locked": FIRST + 4, "C: layers": FIRST + 5, "D: marked": FIRST + 7}
    assert list(package.bookmark_pages.items())[-4:] == [(f"Appendix {each}", page) for each, page in titles.items()]


@pytest.mark.parametrize("angle", ANGLES)
def test_turned_page_is_numbered_upright_at_its_foot(package, angle):
    page = package.word(f"Turned{angle}").page
    (word,) = [each for each in package.words if each.page == page and each.text == "Appendix"]
    width, height = (792, 612) if angle % 180 else (612, 792)
    assert package.line_of(word) == f"Appendix A · page {page + 1} of 13"
    assert height - 40 < word.top < word.bottom < height - 10
    assert width - 150 < word.left < word.right - 20


def test_pdf_that_opens_without_a_password_is_taken(package):
    assert (package.word("Locked").page, package.info["Encrypted"]) == (FIRST + 4, "no")


def test_hidden_layer_stays_hidden(package):
    assert [package.is_inked(FIRST + at, *BOX) for at in (5, 6)] == [True, False]


def test_markups_stay_and_scripts_go(package):
    assert [package.is_inked(FIRST + at, *BOX) for at in (7, 8)] == [True, True]
    with pikepdf.open(package.path) as pdf:
        assert not [
            each for each in pdf.objects if isinstance(each, Dictionary) and b"/JS" in each.unparse(resolved=True)
        ]


def needing_a_password(path):
    with altering(path) as pdf:
        pdf.save(encryption=pikepdf.Encryption(owner="secret", user="secret"))


def with_a_garbled_page(path):
    with altering(path) as pdf:
        pdf.pages[0].Contents.write(b"not deflated", filter=Name.FlateDecode)
        pdf.save(stream_decode_level=pikepdf.StreamDecodeLevel.none)


REFUSED = {
    "password": (needing_a_password, "needs a password"),
    "text": (lambda path: path.write_text("Boring log"), "not a sound PDF"),
    "empty": (lambda path: path.write_bytes(b""), "not a sound PDF"),
    "cut short": (lambda path: path.write_bytes(path.read_bytes()[:-300]), "damaged|not a sound PDF"),
    "garbled": (with_a_garbled_page, "not a sound PDF"),
    "no pages": (write_foreign_pdf, "has no pages"),
    "missing": (lambda path: path.unlink(), "there is no file"),
}


@pytest.mark.parametrize(("spoil", "words"), REFUSED.values(), ids=REFUSED)
def test_appendix_that_cannot_be_bound_whole_is_an_error(tmp_path, spoil, words):
    spoil(write_foreign_pdf(tmp_path / "soil.pdf", text_stream("One"), text_stream("Two")))
    code, _, complaints = command("pdf", with_appendices(tmp_path, "soil.pdf"), "-o", tmp_path / "out.pdf")
    assert (code, (tmp_path / "out.pdf").exists()) == (2, False)
    assert "`soil.pdf`" in complaints
    assert any(each in complaints for each in words.split("|")), complaints


def test_appendix_is_never_overwritten(tmp_path):
    before = write_foreign_pdf(tmp_path / "soil.pdf", text_stream("One")).read_bytes()
    code, _, complaints = command("pdf", with_appendices(tmp_path, "soil.pdf"), "-o", tmp_path / "soil.pdf")
    assert (code, "would replace" in complaints, (tmp_path / "soil.pdf").read_bytes()) == (2, True, before)
