"""Lays one drawing over a page of a PDF."""

import pikepdf


def lay_over(page: pikepdf.Page, form: pikepdf.Object, name: str) -> None:
    """Draws a form over one of our own pages.

    Unlike pikepdf's `add_overlay`, it does not unpack the page's content, nor change resources that pages share.
    """
    resources = pikepdf.Dictionary(dict(page.Resources.items()))
    resources.XObject = pikepdf.Dictionary({**dict(resources.get("/XObject", {}).items()), name: form})
    page.Resources = resources
    page.contents_add(b"q\n", prepend=True)
    page.contents_add(f"\nQ {name} Do\n".encode())


def lay_over_foreign_page(page: pikepdf.Page, form: pikepdf.Object) -> None:
    """Draws a form upright over a page that may be turned or cropped.

    pikepdf's `add_overlay` would name the form at random, and so change the bytes of each build.
    """
    name = page.add_resource(form, pikepdf.Name.XObject, pikepdf.Name.CalcbookFooter)
    placing = page.calc_form_xobject_placement(
        form, name, pikepdf.Rectangle(page.cropbox), invert_transformations=True, allow_shrink=True, allow_expand=True
    )
    page.contents_add(b"q\n", prepend=True)
    page.contents_add(b"\nQ\n" + placing)


def detached_form(page: pikepdf.Page) -> pikepdf.Object:
    """Returns a page as a form that outlasts it. Until its content is read, a form only refers to its page."""
    form = page.as_form_xobject()
    form.write(form.read_bytes())
    return form
