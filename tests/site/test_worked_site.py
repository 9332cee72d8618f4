"""The project's own calcs, in Chromium."""

from html.parser import HTMLParser
from urllib.parse import unquote, urldefrag, urljoin

import pytest

from support import ROOT, command
from support.browser import hosted, overflowing, visit, window
from support.pdfs import Pdf

# The text that has less than WCAG's contrast of 4.5 against what lies behind it.
FAINT = """() => {
  const channels = colour => [...colour.match(/[\\d.]+/g).map(Number), 1].slice(0, 4);
  const over = (top, below) => below.map((value, at) => top[at] * top[3] + value * (1 - top[3]));
  const papers = new Map([[null, [255, 255, 255]]]);
  const behind = each => papers.get(each) ?? papers
    .set(each, over(channels(getComputedStyle(each).backgroundColor), behind(each.parentElement))).get(each);
  const linear = value => value <= 10 ? value / 3294 : ((value / 255 + 0.055) / 1.055) ** 2.4;
  const light = ([r, g, b]) => 0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b) + 0.05;
  const hasText = each => [...each.childNodes].some(node => node.nodeType == 3 && node.data.trim());
  return [...document.querySelectorAll("article *")].filter(hasText).filter(each => {
    const style = getComputedStyle(each), paper = behind(each);
    const ratio = light(over(channels(each instanceof SVGElement ? style.fill : style.color), paper)) / light(paper);
    return Math.max(ratio, 1 / ratio) < 4.5;
  }).map(each => each.outerHTML.slice(0, 200));
}"""
MISDRAWN = """() => [...document.querySelectorAll("article math")].flatMap(math => {
  if (!math.checkVisibility()) return [];
  const box = each => each.getBoundingClientRect();
  const flat = [...math.querySelectorAll("mfrac")].filter(({children: [a, b]}) => box(a).bottom > box(b).top);
  return box(math).width && box(math).height && !flat.length ? [] : [math.outerHTML];
})"""


@pytest.fixture(scope="module")
def url(worked_site):
    with hosted(worked_site.site) as (url, _):
        yield url


@pytest.fixture(scope="module")
def paths(worked_site):
    site = worked_site.site
    found = sorted(each.relative_to(site).as_posix().removesuffix("index.html") for each in site.rglob("index.html"))
    assert {"", "0403-base-shear/"} <= set(found)
    return found


def fonts_drawing(page, selector):
    """The fonts that Chromium took glyphs from, which need not be those that the CSS asks for."""
    tools = page.context.new_cdp_session(page)
    tools.send("DOM.enable")
    tools.send("CSS.enable")
    root = tools.send("DOM.getDocument")["root"]["nodeId"]
    nodes = tools.send("DOM.querySelectorAll", {"nodeId": root, "selector": selector})["nodeIds"]
    fonts = [font for node in nodes for font in tools.send("CSS.getPlatformFontsForNode", {"nodeId": node})["fonts"]]
    return {(font["familyName"], font["isCustomFont"]) for font in fonts}


def test_maths_is_drawn_with_the_font_that_the_site_serves(chromium, url):
    with window(chromium, url) as page:
        visit(page, "0001-first-calc/")
        assert fonts_drawing(page, "mi, mn, mo, mtext") == {("STIX Two Math", True)}


def test_every_page_is_drawn_legibly_and_fits_with_no_other_host(chromium, url, paths):
    """Loading is what takes the time, so each page is loaded once and then given each theme and width."""
    with window(chromium, url) as page:
        for path in paths:
            page.set_viewport_size({"width": 1280, "height": 700})
            visit(page, path)
            page.add_style_tag(content="* { transition: none !important; }")
            assert page.evaluate("[...document.images].filter(each => !each.naturalWidth).length") == 0, path
            for scheme, widths in (("default", (1280,)), ("slate", (375, 320))):
                page.locator(f"input[data-md-color-scheme={scheme}]").evaluate("each => each.click()")
                page.wait_for_selector(f"body[data-md-color-scheme={scheme}]")
                assert page.evaluate(FAINT) == [], (path, scheme)
                for width in widths:
                    page.set_viewport_size({"width": width, "height": 700})
                    assert page.evaluate(MISDRAWN) == [], (path, width)
                    assert overflowing(page) == [], (path, width)


def test_the_probes_see_faint_text_and_overflow(chromium, url):
    with window(chromium, url, width=320) as page:
        visit(page, "")
        page.locator("article h1").evaluate("title => title.style = 'color: #ccc; width: 400px'")
        assert page.evaluate(FAINT)[0].startswith("<h1")
        assert any(each.startswith("<h1") for each in overflowing(page))


def tags_of(file):
    """Each element's tag and attributes. Building the tree would take several times as long."""
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append((tag, dict(attributes)))
    parser.feed(file.read_text("utf-8"))
    return found


def test_every_link_has_its_target(worked_site, paths):
    pages = {path: tags_of(worked_site.site / path / "index.html") for path in paths}
    anchors = {path: [each["id"] for _, each in page if "id" in each] for path, page in pages.items()}
    for path, page in pages.items():
        assert len(set(anchors[path])) == len(anchors[path]), path
        for link in (each for tag, each in page if tag == "a" and "://" not in each.get("href", "://")):
            target, anchor = map(unquote, urldefrag(urljoin(f"/{path}", link["href"])))
            assert (worked_site.site / target[1:]).exists(), (path, link["href"])
            assert not anchor or anchor in anchors[target[1:]], (path, link["href"])


def test_a_click_lands_on_the_equation_in_another_calc(chromium, url):
    with window(chromium, url) as page:
        visit(page, "0402-seismic-coefficients/")
        page.click("article p a[href*='0403-base-shear/#']")
        page.wait_for_url("**/0403-base-shear/#*")
        page.evaluate("document.fonts.ready.then(() => {})")
        target, header = page.locator(":target"), page.locator("header.md-header").bounding_box()
        assert "Design base shear" in target.inner_text()
        assert header["y"] + header["height"] <= target.bounding_box()["y"] < 800


def test_package_holds_every_calc_and_verifies(worked_site):
    calcs = sorted(each.name[:4] for each in (ROOT / "calcs").glob("[0-9]*.md"))
    package = Pdf(worked_site.pdf("package"))
    assert [title[:4] for title in package.bookmark_pages if title[0].isdigit()] == calcs
    code, out, _ = command("verify", package.path, "--allow-code")
    assert (code, f"of {len(calcs)} calcs" in out) == (0, True), out
