"""Takes a PDF that someone else made, to be bound in as an appendix."""

import io

import pikepdf

from calcbook.diagnostics import CalcError
from calcbook.render.pdf.sheets import Sheet, Sheets

_MARKUPS = {
    *("/Text", "/FreeText", "/Line", "/Square", "/Circle", "/Polygon", "/PolyLine", "/Ink", "/Stamp", "/Caret"),
    *("/Highlight", "/Underline", "/Squiggly", "/StrikeOut"),
}


def appendix_sheets(content: bytes, name: str) -> Sheets:
    """Stamps, markups and filled fields are drawn into its pages; links, scripts and attached files are dropped."""
    output, pages = io.BytesIO(), []
    try:
        with pikepdf.open(io.BytesIO(content)) as pdf:
            if any("damaged" in each for each in pdf.get_warnings()):  # It was patched up, perhaps with pages lost.
                hint = "open it in a viewer, see that it is whole, and save a new copy"
                raise CalcError(f"the appendix `{name}` is damaged", hint)
            if "/AcroForm" in pdf.Root:
                pdf.generate_appearance_streams()
            pdf.flatten_annotations("all")
            for page in pdf.pages:
                _disarm(page)
                contents = page.get("/Contents", pikepdf.Array())
                for stream in contents.as_list() if isinstance(contents, pikepdf.Array) else [contents]:
                    stream.read_bytes()  # A page that cannot be unpacked would be bound in blank.
                box = pikepdf.Rectangle(page.cropbox)
                is_turned = int(page.get("/Rotate", 0)) % 180 != 0
                pages.append(
                    Sheet(*((box.height, box.width) if is_turned else (box.width, box.height)), {}, [], [], None, [])
                )
            pdf.save(output, deterministic_id=True)
    except pikepdf.PasswordError as problem:
        raise CalcError(f"the appendix `{name}` needs a password", "print it to a new PDF first") from problem
    except (pikepdf.PdfError, RuntimeError, ValueError, TypeError) as problem:
        raise CalcError(f"the appendix `{name}` is not a sound PDF") from problem
    if not pages:
        raise CalcError(f"the appendix `{name}` has no pages")
    return Sheets(output.getvalue(), pages, {}, [])


def _disarm(page: pikepdf.Page) -> None:
    """A markup that comes without a picture of itself cannot be drawn in, so it stays for the viewer to draw."""
    listed = page.get("/Annots", pikepdf.Array()).as_list()
    kept = [each for each in listed if isinstance(each, pikepdf.Dictionary) and str(each.get("/Subtype")) in _MARKUPS]
    for holder in (page.obj, *kept):
        for key in {"/Annots", "/A", "/AA", "/B", "/Popup"} & set(holder.keys()):
            del holder[key]
    if kept:
        page.Annots = pikepdf.Array(kept)


def carry_layers(source: pikepdf.Pdf, target: pikepdf.Pdf) -> None:
    """A drawing's layers are switched off in its file and not on its pages, so they would all show once bound."""
    layers = source.Root.get("/OCProperties")
    if not isinstance(layers, pikepdf.Dictionary):
        return
    if "/OCProperties" not in target.Root:
        target.Root.OCProperties = pikepdf.Dictionary(OCGs=[], D=pikepdf.Dictionary(OFF=[]))
    default = layers.get("/D", pikepdf.Dictionary())
    off, on = ({each.objgen for each in _groups(default, key)} for key in ("/OFF", "/ON"))
    for group in _groups(layers, "/OCGs"):
        target.Root.OCProperties.OCGs.append(copied := target.copy_foreign(group))
        if group.objgen in off or (default.get("/BaseState") == pikepdf.Name.OFF and group.objgen not in on):
            target.Root.OCProperties.D.OFF.append(copied)


def _groups(holder: pikepdf.Object, key: str) -> list[pikepdf.Object]:
    listed = holder.get(key)
    if not isinstance(listed, pikepdf.Array):
        return []
    return [each for each in listed.as_list() if isinstance(each, pikepdf.Dictionary) and each.is_indirect]
