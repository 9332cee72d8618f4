"""A formula that breaks across lines, in Chromium."""

from support import page_of
from support.browser import hosted, visit, window
from support.sites import build, project

TOPS = """() => [...document.querySelectorAll(".cb-chain math")].filter(each => each.checkVisibility())
  .map(each => each.getBoundingClientRect().top)"""


def test_the_left_side_stands_on_the_first_line(chromium, tmp_path):
    formula = "f(x) = " + " + ".join(f"{n} * x" for n in range(1, 9))  # One line on a desk, and two on a phone.
    built = build(project(tmp_path, {"0001-a.md": page_of(formula)}))
    with hosted(built.site) as (url, _), window(chromium, url, width=320) as page:
        visit(page, "0001-a/")
        left, first, *_, last = page.evaluate(TOPS)
    assert abs(left - first) < abs(left - last)
