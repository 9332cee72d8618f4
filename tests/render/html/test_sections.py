"""A section's heading has the number of its record, which its equations share."""

from support.calcs import CalcRun

FENCE = "```calc\n{} = 2 * 3\n```\n"


def test_a_table_of_contents_on_the_page_takes_no_numbers_from_the_headings(tmp_path):
    page = CalcRun(
        tmp_path, f"# Beam\n\n[TOC]\n\n## Loads\n\n{FENCE.format('x')}\n## Shear\n\n{FENCE.format('y')}"
    ).html
    assert page.texts("h2") == page.texts(".toc li li a") == ["1 Loads", "2 Shear"]
    assert page.texts(".cb-number") == ["(1.1)", "(2.1)"]
    assert [heading["id"] for heading in page.all("h2")] == ["loads", "shear"]


def test_a_line_of_raw_html_does_not_put_headings_and_equations_out_of_step(tmp_path):
    run = CalcRun(tmp_path, f"# Beam\n\n<div>\n## Raw\n</div>\n\n## Shear\n\n{FENCE.format('y')}")
    assert run.html.one(".cb-number").text == f"({run.html.one('.cb-section').text}.1)"
    assert "## Raw" in run.markup
