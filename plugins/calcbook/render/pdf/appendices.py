"""Takes a PDF that someone else made, to be bound in as an appendix."""

import io

import pikepdf

from calcbook.diagnostics import CalcError
from calcbook.render.pdf.sheets import Sheet, Sheets

_MARKUPS = {
    *("/Text", "/FreeText", "/Line", "/Square", "/Circle", "/Polygon", "/PolyLine", "/Ink", "/Stamp", "/Caret"),
    *("/Highlight", "/Underline", "/Squiggly", "/StrikeOut"),
}


def read_appendix(content: bytes, name: str) -> Sheets:
    """Returns a PDF's sheets, made safe to bind in.

    Stamps, markups and filled fields are drawn into its pages; links, scripts and attached files are dropped.
    """
    output, pages = io.BytesIO(), []
    try:
        with pikepdf.open(io.BytesIO(content)) as pdf:
            if any("damaged" in warning for warning in pdf.get_warnings()):  # It was patched up, and may lack pages.
                hint = "open it in a viewer, see that it is whole, and save a new copy"
                raise CalcError(f"the appendix `{name}` is damaged", hint)
            if "/AcroForm" in pdf.Root:
                pdf.generate_appearance_streams()
            pdf.flatten_annotations("all")
            for page in pdf.pages:
                _disarm(page)
                _require_readable(page)
                pages.append(_upright_sheet(page))
            pdf.save(output, deterministic_id=True)
    except pikepdf.PasswordError as problem:
        raise CalcError(f"the appendix `{name}` needs a password", "print it to a new PDF first") from problem
    except (pikepdf.PdfError, RuntimeError, ValueError, TypeError) as problem:
        raise CalcError(f"the appendix `{name}` is not a sound PDF") from problem
    if not pages:
        raise CalcError(f"the appendix `{name}` has no pages")
    return Sheets(output.getvalue(), pages, {}, [])


def _require_readable(page: pikepdf.Page) -> None:
    """Raises `pikepdf.PdfError` for a page that cannot be unpacked, which would be bound in blank."""
    contents = page.get("/Contents", pikepdf.Array())
    for stream in contents.as_list() if isinstance(contents, pikepdf.Array) else [contents]:
        stream.read_bytes()


def _upright_sheet(page: pikepdf.Page) -> Sheet:
    box = pikepdf.Rectangle(page.cropbox)
    is_turned = int(page.get("/Rotate", 0)) % 180 != 0
    return Sheet(width=box.height, height=box.width) if is_turned else Sheet(width=box.width, height=box.height)


def _disarm(page: pikepdf.Page) -> None:
    """Takes every link and action off a page.

    A markup that comes without a picture of itself cannot be drawn in, so it stays for the viewer to draw.
    """
    markups = [
        annotation
        for annotation in page.get("/Annots", pikepdf.Array()).as_list()
        if isinstance(annotation, pikepdf.Dictionary) and str(annotation.get("/Subtype")) in _MARKUPS
    ]
    for holder in (page.obj, *markups):
        for key in {"/Annots", "/A", "/AA", "/B", "/Popup"} & set(holder.keys()):
            del holder[key]
    if markups:
        page.Annots = pikepdf.Array(markups)


def carry_layers(source: pikepdf.Pdf, target: pikepdf.Pdf) -> None:
    """Copies a drawing's list of layers into the PDF that has taken its pages.

    Layers are switched off in that list and not on the pages, so without it they would all show.
    """
    layers = source.Root.get("/OCProperties")
    if not isinstance(layers, pikepdf.Dictionary):
        return
    if "/OCProperties" not in target.Root:
        target.Root.OCProperties = pikepdf.Dictionary(OCGs=[], D=pikepdf.Dictionary(OFF=[]))
    default = layers.get("/D", pikepdf.Dictionary())
    off = {layer.objgen for layer in _layers_in(default, "/OFF")}
    on = {layer.objgen for layer in _layers_in(default, "/ON")}
    for layer in _layers_in(layers, "/OCGs"):
        copied = target.copy_foreign(layer)
        target.Root.OCProperties.OCGs.append(copied)
        if layer.objgen in off or (default.get("/BaseState") == pikepdf.Name.OFF and layer.objgen not in on):
            target.Root.OCProperties.D.OFF.append(copied)


def _layers_in(holder: pikepdf.Object, key: str) -> list[pikepdf.Object]:
    listed = holder.get(key)
    if not isinstance(listed, pikepdf.Array):
        return []
    return [layer for layer in listed.as_list() if isinstance(layer, pikepdf.Dictionary) and layer.is_indirect]
