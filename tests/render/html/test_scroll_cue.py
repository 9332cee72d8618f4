"""A table that is wider than the window shows a shadow on the side where there is more."""

import io

from PIL import Image

from support import page_of
from support.browser import hosted, visit, window
from support.sites import build, project


def shaded_edges(box):
    picture = Image.open(io.BytesIO(box.screenshot())).convert("L")
    columns = [[picture.getpixel((x, y)) for y in range(2, picture.height - 2)] for x in (2, picture.width - 3)]
    return [max(column) < 235 for column in columns]


def test_the_shadow_follows_the_scrolling(tmp_path, chromium):
    calc = page_of("v = 1000 .. 1030\ntable v | across\ntable v[1:3]")
    built = build(project(tmp_path, {"01-wide.md": calc}, pdf=False))
    with hosted(built.site) as (url, _), window(chromium, url, width=375) as page:
        visit(page, "01-wide/")
        wide, narrow = page.locator(".cb-table .cb-scroll").all()
        assert (shaded_edges(wide), shaded_edges(narrow)) == ([False, True], [False, False])
        wide.evaluate("box => box.scrollLeft = box.scrollWidth")
        assert shaded_edges(wide) == [True, False]
