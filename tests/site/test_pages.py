"""What the pages of one built site hold."""

import textwrap

import pytest

from support import page_of
from support.sites import DRAWING, build, project

FENCE = "```calc\nx = 2 m  # Span\n```\n"


def inside(prefix, text=FENCE):
    return textwrap.indent(text, prefix, lambda line: True)


# Each page, and the container that must hold both its fence and the words after it.
NESTED = {
    "list": ("- Item\n\n" + inside("    ", FENCE + "\nAfter `= x`"), "ul > li"),
    "tight-list": ("- Item\n" + inside("    ", FENCE + "After `= x`"), "ul > li"),
    "on-the-bullet": ("- ```calc\n  x = 2 m  # Span\n  ```\n\n    After `= x`", "ul > li"),
    "list-by-two": ("- Item\n\n" + inside("  ") + "\n    After `= x`", "ul > li"),
    "numbered-by-three": ("1. Item\n\n" + inside("   ") + "\n    After `= x`", "ol > li"),
    "nested-list": ("1. Item\n\n    - Item\n\n" + inside(" " * 8, FENCE + "\nAfter `= x`"), "ol ul > li"),
    "tight-nested-list": ("1. Item\n    - Item\n" + inside(" " * 8, FENCE + "After `= x`"), "ol ul > li"),
    "tab-indented": ("- Item\n\n" + inside("\t", FENCE + "\nAfter `= x`"), "ul > li"),
    "admonition": ("!!! note\n" + inside("    ", FENCE + "After `= x`"), ".admonition"),
    "details": ("??? note\n\n" + inside("    ", FENCE + "\nAfter `= x`"), "details"),
    "tab": ('=== "Wind"\n\n' + inside("    ", FENCE + "\nAfter `= x`"), ".tabbed-block"),
    "tab-in-admonition": (
        '!!! note\n\n    === "Wind"\n\n' + inside(" " * 8, FENCE + "\nAfter `= x`"),
        ".admonition .tabbed-block",
    ),
    "list-in-admonition": ("!!! note\n\n    - Item\n\n" + inside(" " * 8, FENCE + "\nAfter `= x`"), ".admonition li"),
    "quote": (inside("> ", "Before\n" + FENCE + "After `= x`"), "blockquote"),
    "list-in-quote": (inside("> ", "- Item\n\n" + inside("    ", FENCE + "\nAfter `= x`")), "blockquote li"),
    "definition": ("Term\n:   Meaning\n\n" + inside("    ", FENCE + "\nAfter `= x`"), "dd"),
    "footnote": ("Text[^a]\n\n[^a]: Note\n\n" + inside("    ", FENCE + "\nAfter `= x`"), ".footnote li"),
    "html": (f'<div class="own" markdown>\n{FENCE}After `= x`\n</div>', ".own"),
}
LOADS = """---
revision: 1.10
---
# Loads

## Dead load

```calc
w = 2 klf  # Line load
L = 10 ft
R = w * L / 2 -> kip  # Reaction <b>&
```

![A *plan* at $z_1$](figures/a%20plan.svg){#plan width=60%}

## Span of `= L` at $z_1$

It is `= L`, or `= L -> m`. It costs $5 and $10, or \\$3.

```calc
L = 12 ft
```

Now `= L`.

| Span | Load |
| --- | --- |
| `= L` | $|w|$ |

````markdown
```calc
L = 99 ft
```
`= L` [[404]]
````

## *Live* load

## 4. Wind
"""
BEAM = """# Beam

```calc
from 01 import R
check R <= 20 kip
check R <= 5 kip
```

[[01]] [[01#R]] [[01#plan]] [the reaction](../01-loads.md#dead-load)
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    files = {
        "01-loads.md": LOADS,
        "frame/02-beam.md": BEAM,
        "03-alone.md": page_of("x = 1"),
        "figures/a plan.svg": DRAWING,
        "notes.md": "Note: a first line like this is not front matter.\n\n## Scope\n\nSee [[02]].\n",
        **{f"nested/{name}.md": f"# Case\n\n{text}\n" for name, (text, _) in NESTED.items()},
    }
    return build(project(tmp_path_factory.mktemp("pages"), files, pdf=False))


@pytest.mark.parametrize("name", NESTED)
def test_fence_stays_in_its_container(built, name):
    page = built.page(f"nested/{name}")
    container = page.one(NESTED[name][1])
    assert container.texts(".cb-inputs .cb-description") == ["Span"]
    assert "After 2 m" in container.text
    assert not page.all("pre, code, p:empty")


def test_quoted_fence_is_shown_and_not_run(built):
    assert built.page("01-loads").one("pre").text == "```calc L = 99 ft ``` `= L` [[404]]"


def test_live_values_are_those_at_their_place(built):
    page = built.page("01-loads")
    assert "It is 10 ft, or 3.048 m. It costs $5 and $10, or $3." in page.texts("p")
    assert "Now 12 ft." in page.texts("p")
    assert page.texts("table:not([class]) td") == ["12 ft", "|w|"]


def test_description_is_text(built):
    assert "Reaction <b>&" in built.page("01-loads").texts(".cb-description")


def test_sections_of_a_calc_are_numbered(built):
    assert built.page("01-loads").texts("h2") == ["1 Dead load", "2 Span of 10 ft at z1", "3 Live load", "4. Wind"]
    assert built.page("notes").texts("h2") == ["Scope"]


def test_no_placeholder_is_left(built):
    for file in built.site.rglob("*.html"):
        assert not set(file.read_text("utf-8")) & {"\x02", "\x03", *map(chr, range(0xFDD0, 0xFDF0))}, file


def test_figure(built):
    figure = built.page("01-loads").one("figure")
    assert figure.one("figcaption").text == "Figure 1.1 A *plan* at z1"
    assert (figure.one("img")["src"], figure.one("img")["style"]) == ("../figures/a%20plan.svg", "width:60%")


def test_links_read_as_the_title_or_number(built):
    calc, equation, figure, own = built.page("frame/02-beam").all("article > p a")
    assert [calc.text, equation.text, figure.text] == ["01 Loads", "01 Eq. 1.1", "01 Figure 1.1"]
    assert (calc["href"], own["href"]) == ("../../01-loads/", "../../01-loads/#dead-load")
    for link, words in ((equation, "Reaction"), (figure, "plan")):
        address, anchor = link["href"].split("#")
        assert address == "../../01-loads/"
        assert words in built.page("01-loads").one(f"[id='{anchor}']").text


def test_masthead_says_what_a_calc_uses_and_what_uses_it(built):
    loads, beam = (built.page(name).texts(".cb-fact") for name in ("01-loads", "frame/02-beam"))
    assert loads == ["Calc 01", "Revision 1.10", "Not checked", "Used by 02 Beam"]
    assert beam == ["Calc 02", "Not checked", "Checks 1 NG, 1 OK", "Uses 01 Loads"]


def test_plain_page_keeps_its_text_and_has_no_masthead(built):
    page = built.page("notes")
    assert page.texts("p") == ["Note: a first line like this is not front matter.", "See 02 Beam."]
    assert not page.all(".cb-masthead")


def test_home_page_lists_the_calcs_and_draws_those_that_are_linked(built):
    home = built.page()
    rows = [row.texts("td")[:3] for row in home.all(".cb-contents tbody tr")]
    assert rows[:3] == [["01 Loads", "", ""], ["03 Case", "", ""], ["02 Beam", "01", "1 NG, 1 OK"]]
    assert len(rows) == 3 + len(NESTED)
    nodes = [(each.text, each["href"]) for each in home.all(".cb-diagram a")]
    assert nodes == [("01 Loads", "01-loads/"), ("02 Beam", "frame/02-beam/")]
    assert len(home.all(".cb-edge")) == 1


def test_another_theme_with_plain_urls_and_a_home_page_of_its_own(tmp_path):
    files = {"README.md": "# Depot\n\n<!-- calcs -->\n\nLast words.\n", "01-loads.md": page_of("x = 1 / 3\n")}
    home = build(project(tmp_path, files, {"theme": "mkdocs", "use_directory_urls": False}, pdf=False)).page()
    assert home.one(".cb-contents a")["href"] == "01-loads.html"
    assert home.text.endswith("Last words.")
