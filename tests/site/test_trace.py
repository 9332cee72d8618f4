"""Following a number in Chromium, and the list of notation."""

import unicodedata

import pytest
from playwright.sync_api import expect

from support import page_of
from support.browser import hosted, overflowing, visit, window
from support.sites import build, project

LOADS = """# Loads

```calc
D = 2 kN/m  # Roofing <i>
S = 3 kN/m  # Snow
u = 9 m     # Unrelated
```

??? note "Folded"

    ```calc
    w = D + S  # Line load
    ```
"""
BEAM = """
from 1 import w as q
L = 4 m  # First span
M = q * L^2 / 8 -> kN*m  # Moment
L = 6 m  # Second span
phi = 0.9  # Factor
R = q * L / 2  # Reaction
check M <= phi * 20 kN*m  # Bending
from 3 import V as V_A with P = R  # End
name = ["B1", "B2"]
a = [1, 3] m  # Arm
schedule name, a
T = R * a  # Torque
end
"""
FILES = {
    "1-loads.md": LOADS,
    "steel/2-beam.md": "---\nnotation: true\n---\n" + page_of(BEAM),
    "3-shear.md": page_of("P = 1 kN  # Load\nn = 3  # Bolts\nV = P / n  # Bolt shear"),
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    return build(project(tmp_path_factory.mktemp("trace"), FILES, pdf=False))


@pytest.fixture(scope="module")
def url(built):
    with hosted(built.site) as (url, _):
        yield url


@pytest.fixture
def page(chromium, url):
    with window(chromium, url) as page:
        yield traced(page, "steel/2-beam/")


def traced(page, path):
    visit(page, path)
    page.wait_for_selector("[data-traced=ready]")
    return page


def symbol(page, equation, name):
    return page.locator(f"#def-{equation} [data-name={name}]:visible").first


def listed(page, holder):
    """The lines of each list that the trace button opens."""
    page.locator(f"{holder} .cb-trace-button").click()
    page.wait_for_selector(".cb-trace ul", state="attached")
    script = "lists => lists.map(list => [...list.children].map(each => each.textContent.replace(/\\s+/g, ' ').trim()))"
    lists = page.locator(".cb-trace ul").evaluate_all(script)
    return [[unicodedata.normalize("NFKC", line) for line in each] for each in lists]


def test_pointing_shows_the_definition_that_the_line_used(page):
    tip = page.get_by_role("tooltip")
    for equation, text in (("M", "First span𝐿 = 4 mInput"), ("R", "Second span𝐿 = 6 mInput")):
        symbol(page, equation, "L").hover()
        expect(tip).to_have_text(text)
    symbol(page, "M", "q").hover()
    expect(tip).to_have_text("Line load𝑤 = 5 kN/mCalc 1, Eq. 1")
    page.mouse.move(0, 0)
    expect(tip).to_be_hidden()


def test_click_leads_across_calcs_and_unfolds_the_definition(page):
    symbol(page, "M", "q").click()
    page.wait_for_url("**/1-loads/#def-w")
    expect(page.locator(":target")).to_be_in_viewport()
    expect(page.locator("details")).to_have_attribute("open", "")


def test_keyboard_alone(page):
    page.locator("#def-M .cb-trace-button").focus()
    page.keyboard.press("Enter")
    expect(page.get_by_role("region", name="Trace")).to_contain_text("Roofing <i>")
    page.keyboard.press("Space")
    expect(page.get_by_role("region", name="Trace")).to_have_count(0)
    for _ in range(3):  # The equation's number, q, and then L.
        page.keyboard.press("Tab")
    expect(page.get_by_role("tooltip")).to_contain_text("First span")
    page.keyboard.press("Escape")
    expect(page.get_by_role("tooltip")).to_be_hidden()
    page.keyboard.press("Enter")
    expect(page.locator(":target")).to_contain_text("First span")


def test_equation_lists_its_inputs_and_its_results(page):
    inputs, results = listed(page, "#def-M")
    assert sorted(inputs) == [
        "Calc 1, input D = 2 kN/m Roofing <i>",
        "Calc 1, input S = 3 kN/m Snow",
        "Input L = 4 m First span",
    ]
    assert results == ["Check 3 0.56 OK Bending"]  # 5 × 4² / 8 = 10, against 18.


def test_input_lists_results_in_other_calcs_and_through_templates_and_schedules(page):
    (results,) = listed(traced(page, "1-loads/"), "#def-S")
    assert [each.rpartition(" ")[2] for each in results if "=" in each] == [
        "load",
        "Moment",
        "Reaction",
        "shear",
        "Torque",
    ]
    assert "Calc 2, Eq. 4.1 V = 5 kN Bolt shear" in results
    assert "Calc 2, Check 3 0.56 OK Bending" in results


def test_schedule_rests_on_its_whole_columns(page):
    inputs, _ = listed(page, "#def-T")
    assert "Input a = 1, 3 m Arm" in inputs
    assert len(inputs) == 4


def test_on_a_phone_the_first_tap_shows_and_the_second_follows(chromium, url):
    with chromium.new_context(base_url=url, has_touch=True, viewport={"width": 340, "height": 700}) as context:
        page = traced(context.new_page(), "steel/2-beam/")
        listed(page, "#def-R")
        symbol(page, "M", "q").tap()
        expect(page.get_by_role("tooltip")).to_contain_text("Line load")
        assert (page.url, overflowing(page)) == (f"{url}steel/2-beam/", [])
        symbol(page, "M", "q").tap()
        page.wait_for_url("**/1-loads/#def-w")


def test_site_opened_from_a_folder_has_the_trace(chromium, built):
    with chromium.new_context() as context:
        page = traced(context.new_page(), (built.site / "steel" / "2-beam" / "index.html").as_uri())
        symbol(page, "M", "q").hover()
        expect(page.get_by_role("tooltip")).to_contain_text("Line load")


def test_without_javascript_the_page_reads_the_same(page, chromium, url):
    with chromium.new_context(base_url=url, java_script_enabled=False, viewport=page.viewport_size) as context:
        plain = context.new_page()
        plain.goto("steel/2-beam/")
        assert plain.inner_text("article") == page.inner_text("article")
        assert plain.locator(".cb-traced, .cb-trace-button").count() == 0
        plain.locator("#def-q .cb-reference a").click()
        assert plain.url == f"{url}1-loads/#def-w"


def test_notation_lists_every_symbol_latin_before_greek(built):
    page = built.page("steel/2-beam")
    rows = page.all(".cb-notation tbody tr")
    assert [row.texts("td")[1:] for row in rows] == [
        ["Arm", "1, 3 m", "Input"],
        ["First span", "4 m", "Input"],
        ["Second span", "6 m", "Input"],
        ["Moment", "10 kN·m", "Eq. 1"],
        ["", "B1, B2", "Input"],
        ["Line load", "5 kN/m", "From 1"],
        ["Reaction", "15 kN", "Eq. 2"],
        ["Torque", "15, 45 kN·m", "Eq. 5"],
        ["Bolt shear", "5 kN", "From a template"],
        ["Factor", "0.9", "Input"],
    ]
    for row in rows:
        assert row.texts("td")[1] in page.one(f"[id='{row.one('a')['href'][1:]}']").text
    assert not built.page("1-loads").all(".cb-notation")
