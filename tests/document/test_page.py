"""What stands for the items of prose, and what the masthead and the listings say."""

import pytest

from calcbook.document.blocks import Diagram, Listing, ListingRow
from calcbook.document.inlines import Link
from calcbook.document.listings.kinds import listing_blocks
from calcbook.document.masthead import masthead_of
from support import page_of
from support.blocks import context_of, found, parts_of, said, worded
from support.sites import project

LOADS = "# Loads\n\n```calc\nw = 2 kN/m  # Line load\nR = w * 3 m -> kN  # Reaction\n```\n"
BEAM = "# Beam\n\n```calc\nfrom 01 import R\ncheck R <= 8 kN  # Shear\ncheck R <= 5 kN  # Bearing\n```\n"


@pytest.fixture
def calcs(tmp_path):
    return project(tmp_path, {"01-loads.md": LOADS, "02-beam.md": BEAM, "03-alone.md": page_of("x = 1")}) / "calcs"


def parts_in(calcs, text):
    (calcs / "04-case.md").write_text(text, "utf-8")
    return parts_of(context_of(calcs / "04-case.md"))


def rows(blocks):
    (listing,) = found(Listing, blocks)
    return [[worded(cell.content) for cell in row.cells] for row in found(ListingRow, listing)]


def test_a_link_reads_as_a_title_a_number_or_a_symbol(calcs):
    parts = parts_in(calcs, "[[01]] [[01#R]] [[01#w]]")
    assert [said(part) for part in parts] == ["01 Loads", "01 Eq. 1", "01 w"]
    assert {link.to for link in found(Link, parts)} == {calcs / "01-loads.md"}


def test_what_cannot_be_shown_in_prose_gives_its_reason(calcs):
    value, link = parts_in(calcs, "`= nope` and [[404]]")
    assert (said(value), said(link)) == ("= nope `nope` is not defined", "[[404]] there is no calc 404")


def test_a_section_has_its_number_unless_the_author_typed_it(calcs):
    parts = parts_in(calcs, "## Dead\n\n## 2. Live\n\n## 7 Wind\n\n## 4) Snow\n")
    assert [said(part) for part in parts] == ["1", "", "3", ""]


def test_the_masthead_leaves_to_the_title_block_what_paper_has_there(calcs):
    def lines(**more):
        return [worded(line) for line in masthead_of(context_of(calcs / "02-beam.md", **more), ()).lines]

    assert lines() == ["Calc 02 Not checked Checks 1 NG, 1 OK", "Uses 01 Loads"]
    assert lines(is_print=True) == ["Checks 1 NG, 1 OK", "Uses 01 Loads"]


def test_the_masthead_runs_no_other_calc(calcs):
    context = context_of(calcs / "01-loads.md", is_print=True)
    assert said(masthead_of(context, ())) == "Used by 02 Beam"
    assert [path.name for path in context.project.ran] == ["01-loads.md"]


def test_the_register(calcs):
    blocks = listing_blocks(context_of(calcs / "03-alone.md"), "checks")
    assert said(blocks[0]) == "2 checks: 1 OK, 1 NG. The worst is 02 (2) Bearing: 1.20 NG."
    assert rows(blocks) == [["(1)", "Shear", "", "0.75 OK"], ["(2)", "Bearing", "", "1.20 NG"]]


def test_the_list_of_calcs(calcs):
    blocks = listing_blocks(context_of(calcs / "03-alone.md"), "calcs")
    assert rows(blocks) == [["01 Loads", "", "", ""], ["02 Beam", "01", "1 NG, 1 OK", ""]]
    (diagram,) = found(Diagram, blocks)
    assert [(calc.title, calc.users) for calc in diagram.calcs] == [("01 Loads", (1,)), ("02 Beam", ())]


def test_the_notation(calcs):
    blocks = listing_blocks(context_of(calcs / "01-loads.md"), "notation")
    assert rows(blocks) == [["R", "Reaction", "6 kN", "Eq. 1"], ["w", "Line load", "2 kN/m", "Input"]]
