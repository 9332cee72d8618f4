"""One project under each host and theme, read in Chromium."""

import json
import re
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import unquote, urlsplit

import pytest
import yaml
from playwright.sync_api import expect

from support import write_files
from support.browser import hosted, overflowing, visit, window
from support.hosts import FILES, PROPERDOCS, TOML, zensical
from support.pdfs import Pdf
from support.sites import build

BRACE = "steel/0202-brace/"
HOSTS = ["properdocs", "zensical", "mkdocs", "readthedocs"]


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The folder with a site for each host, and its URL. The builds share one project, and so its cache."""
    folder = tmp_path_factory.mktemp("hosts")
    write_files(folder / "calcs", FILES)
    with hosted(folder) as (url, _):

        def configure(name, theme, pdf=False, **more):
            config = {"site_name": "Depot", "docs_dir": "calcs", "site_url": f"{url}{name}/", "theme": theme, **more}
            config |= {"plugins": ["search"] * (not pdf) + [{"calcbook": {"pdf": pdf}}]}
            write_files(folder, {f"{name}.yml": yaml.safe_dump(config)})

        instant = {"name": "material", "features": ["navigation.instant"]}
        configure("properdocs", instant, markdown_extensions=["calcbook"])
        configure("mkdocs", {"name": "mkdocs", "color_mode": "auto"})
        configure("readthedocs", "readthedocs")
        configure("folder", "material", pdf=True, use_directory_urls=False, markdown_extensions=["calcbook"])
        top = f'site_dir = "zensical"\nsite_url = "{url}zensical/"'
        write_files(folder, {"zensical.toml": TOML.format(top=top, options="")})

        def with_mkdocs(name):
            return build(folder, "--config-file", f"{name}.yml", site=folder / name)

        with_mkdocs("folder")
        with ThreadPoolExecutor(2) as pool:
            builds = [
                pool.submit(zensical, folder, "--strict"),
                pool.submit(build, folder, site=folder / "properdocs", host=PROPERDOCS),
                *(pool.submit(with_mkdocs, name) for name in ("mkdocs", "readthedocs")),
            ]
        for each in builds:
            assert each.result().code == 0, each.result().log
        yield folder, url


def traced(page):
    page.wait_for_selector('.cb-masthead[data-calc="0202"][data-traced="ready"]')
    check = page.locator(".cb-check")
    expect(check.locator(".cb-trace-button")).to_have_count(1)
    check.locator(".cb-trace-button").click()
    expect(check.locator(".cb-trace li")).to_have_count(4)
    return check.locator(".cb-trace li", has_text="Dead load").locator("a")


def assert_whole(page):
    assert page.locator(".cb-value").inner_text().split() == ["88", "kN"]
    assert page.locator(".cb-verdict").inner_text().split() == ["0.49", "OK"]
    assert page.locator(".cb-masthead").count() == page.locator(".cb-check").count() == 1
    assert page.evaluate("[...document.querySelectorAll('.cb-figure img')].map(e => e.naturalWidth > 0)") == [True] * 2
    assert page.evaluate("[...document.fonts].some(e => e.family.includes('Calcbook Math') && e.status == 'loaded')")
    assert not re.search("[\ufdd0-\ufdef]", page.content())


@pytest.mark.parametrize("host", HOSTS)
def test_calcs_figures_links_and_trace_work_without_the_network(built, chromium, host):
    with window(chromium, f"{built[1]}{host}/") as page:
        visit(page, BRACE)
        assert_whole(page)
        assert overflowing(page) == []
        assert "0202 Brace" in page.title()
        assert set(page.locator(".cb-inputs").evaluate_all("all => all.map(e => e.className)")) == {"cb-inputs"}
        loads = f"{built[1]}{host}/0101-loads/"
        assert page.locator("p a", has_text="the loads").evaluate("e => e.href") == loads
        assert page.locator("p a.cb-link").first.evaluate("e => e.href").startswith(f"{loads}#")
        traced(page).click()
        page.wait_for_url(f"{loads}#*")
        expect(page.locator(f'[id="{urlsplit(page.url).fragment}"]')).to_contain_text("Dead load")


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_text_stands_out_in_the_default_theme(built, chromium, scheme):
    """By the contrast of 4.5 that WCAG asks for."""

    def luminance(colour):
        shares = [int(each) / 255 for each in re.findall(r"\d+", colour)[:3]]
        linear = [each / 12.92 if each <= 0.04045 else ((each + 0.055) / 1.055) ** 2.4 for each in shares]
        return sum(weight * each for weight, each in zip((0.2126, 0.7152, 0.0722), linear, strict=True))

    with window(chromium, f"{built[1]}mkdocs/", scheme=scheme) as page:
        visit(page, BRACE)

        def style(selector, name):
            return page.locator(selector).first.evaluate(f"e => getComputedStyle(e).{name}")

        assert (luminance(style("body", "backgroundColor")) < 0.1) == (scheme == "dark")
        assert ("invert" in style(".cb-drawing", "filter")) == (scheme == "dark")
        for text, ground in [
            *((each, "body") for each in (".cb-number", ".cb-section", ".cb-inputs caption", ".cb-fact b")),
            *((f".cb-check {each}", ".cb-check") for each in ("math", ".cb-badge")),
        ]:
            low, high = sorted(map(luminance, (style(text, "color"), style(ground, "backgroundColor"))))
            assert (high + 0.05) / (low + 0.05) >= 4.5, text


@pytest.mark.parametrize("host", ["properdocs", "zensical"])
def test_instant_navigation_keeps_the_trace(built, chromium, host):
    with window(chromium, f"{built[1]}{host}/") as page:
        with page.expect_request_finished(lambda request: request.url.endswith("sitemap.xml")):
            visit(page, "")
        page.evaluate("window.isSameDocument = true")
        for name, calc in [("0101 Loads", "0101"), ("0202 Brace", "0202")] * 2:
            page.locator("article a", has_text=name).first.click()
            page.wait_for_selector(f'.cb-masthead[data-calc="{calc}"][data-traced="ready"]')
        link = traced(page)
        page.wait_for_function("[...document.images].every(e => e.complete) && document.fonts.status == 'loaded'")
        assert_whole(page)
        page.locator('.cb-check [data-name="P_u"]:visible').first.hover()
        expect(page.locator("#cb-tip")).to_contain_text("Factored axial load")
        link.click()
        page.wait_for_selector('.cb-masthead[data-calc="0101"][data-traced="ready"]')
        assert page.evaluate("window.isSameDocument")


@pytest.mark.parametrize("host", ["properdocs", "zensical", "mkdocs"])
def test_the_index_has_words_and_names_and_no_mathml(built, host):
    file = built[0] / host / ("search.json" if host == "zensical" else "search/search_index.json")
    index = json.loads(file.read_text("utf-8"))
    entries = [each for each in index.get("docs") or index["items"] if each["location"].startswith(BRACE)]
    text = " ".join(re.sub("<[^>]*>", " ", " ".join(f"{each['title']} {each['text']}" for each in entries)).split())
    for wanted in ("Design tensile resistance phiP_n", "Factored axial load P_u", "Elevation of the bay", "88 kN"):
        assert wanted in text
    assert "With set aside" in text
    assert "A footnote with ." in text
    assert not re.search("[\U0001d400-\U0001d7ff×⇒=]|250|MPa|g_secret|PDF", text)


@pytest.mark.parametrize("host", ["properdocs", "zensical", "mkdocs"])
def test_search_finds_a_name_as_typed_and_a_description(built, chromium, host):
    with window(chromium, f"{built[1]}{host}/") as page:
        visit(page, "")
        if host != "properdocs":
            page.locator(".md-search__button, [data-bs-target='#mkdocs_search_modal']").click()
        box = page.locator("input[placeholder^='Search']:visible").first
        found = page.locator("#mkdocs-search-results a, .md-search-result a, ol a[href*='?h='], ol a:has(mark)")
        for typed, there, absent in [("phiP_n", BRACE, "0101-loads"), ("dead", "0101-loads", BRACE)]:
            box.fill("")
            box.press_sequentially(typed)
            expect(found.and_(page.locator(f"[href*='{there}']")).first).to_be_visible(timeout=20_000)
            expect(found.and_(page.locator(f"[href*='{absent}']"))).to_have_count(0)


def test_a_plain_folder_has_the_trace_and_the_pdfs(built, chromium):
    site = built[0] / "folder"
    with window(chromium, f"{site.as_uri()}/") as page:
        visit(page, "index.html")
        page.locator("article a", has_text="0202 Brace").first.click()
        link = traced(page)
        page.wait_for_load_state()
        assert_whole(page)
        targets = page.locator("article a[href]").evaluate_all("all => all.map(e => e.href.split('#')[0])")
        files = {site / unquote(each.removeprefix(f"{site.as_uri()}/")) for each in targets}
        assert site / "pdf/0202-brace.pdf" in files
        assert all(each.is_file() for each in files)
        link.click()
        page.wait_for_url("**/0101-loads.html#*")
    assert "180 kN" in Pdf(site / "pdf/0202-brace.pdf").text


def test_zensical_publishes_the_pdfs_and_the_results(built, chromium):
    site = built[0] / "zensical"
    assert "180 kN" in Pdf(site / "pdf/package.pdf").text
    assert "phiP_n" in (site / "results.json").read_text("utf-8")
    with window(chromium, f"{built[1]}zensical/") as page:
        for path, name in [(BRACE, "0202-brace"), ("", "package")]:
            visit(page, path)
            link = page.locator("article a", has_text="PDF").last if path else page.get_by_text("Package (PDF)")
            assert link.evaluate("e => e.href") == f"{built[1]}zensical/pdf/{name}.pdf"
