"""A table that is typed in the page, and read like a file."""

import json
import random
import re

import pytest

from support import command, run_page, write_files
from support.calcs import CalcRun
from support.repositories import commit

READ = '\n```calc\nt = read("#grades")\n{}\n```\n'
GRADES = "| class | f (MPa) |\n| --- | ---: |\n| C25 | 25 |\n| C30 | 30 |\n"
FIRST_ROW = 7  # The line of the page that it is on.


def page(table, statements="x = t.f", caption="Table: Grades {#grades}\n\n"):
    return f"# Case\n\n{caption}{table}{READ.format(statements)}"


def with_cell(cell):
    return f"| class | f (MPa) |\n| --- | --- |\n| C25 | {cell} |\n| C30 | 30 |\n"


@pytest.mark.parametrize(
    "table",
    [
        GRADES,
        "class | f [MPa]\n--- | ---\nC25 | 25\nC30 | 30\n",
        "|class|f|\n|:-|-:|\n||MPa|\n|C25|25\n|||\n|C30|30,0||\n",
        "| **class** | *f* (N/mm<sup>2</sup>)[^a] |\n|-|-|\n| #4 | **25** |\n| #5 | `30`[^a] |\n\n[^a]: Note.\n",
        "| class | $f$<br>(N/mm$^2$) |\n|-|-|\n| a \\| b | $25$ |\n| `c|d` $|e|$ | _30_ |\n",
        "| f (MPa) |\n|-|\n| 25.000 |\n| 30.000 |\n",
    ],
)
def test_it_is_read(table):
    report = run_page(page(table, "x = t.f -> MPa"))
    assert (report.value("x"), report["t"]["kind"], report.warnings) == ([25, 30], "input", [])


@pytest.mark.parametrize(
    ("heading", "name"),
    [
        ("$f_{ck}$", "f_ck"),
        (r"$\gamma_{\mathrm{M0}}$", "gamma_M0"),
        ("$M_{c,Rd}$", "M_c_Rd"),
        ("$f'_c$", "f'_c"),
        (r"$\Delta T$", "DeltaT"),
        ("*f*<sub>ck</sub>", "f_ck"),
        (r"f\_y\_k", "f_y_k"),
        ("f_y_k", "f_y_k"),
    ],
)
def test_a_heading_gives_the_name_that_it_shows(heading, name):
    report = run_page(page(f"| id | {heading} (kN*m) |\n|-|-|\n| a | 2 |\n", f"x = t.{name}"))
    assert (report.value("x"), report["x"]["unit"]) == ([2], "kN*m")


@pytest.mark.parametrize(
    ("cell", "words"),
    [
        ("", "is empty"),
        pytest.param("_1 " * 700, "limit of 2,000 characters", id="long"),
        ("2*5*1", "not a number"),
        (r"25\*", "not a number"),
        ("1,200", "ambiguous"),
        ("`= 5 * 5`", "live value"),
        ("[25](https://example.com)", "markup"),
        ("~~25~~", "markup"),
        ("10<sup>3</sup>", "markup"),
        ("10^3^", "markup"),
        ("1<br>200", "markup"),
        ("2[^a]5", "markup"),
        ("25 {: hidden }", "markup"),
        ("<span hidden>2</span>5", "markup"),
        ("$10^3$", "not a number"),
        (r"$\frac{1}{2}$", "LaTeX"),
    ],
)
def test_a_cell_that_may_print_otherwise_is_an_error_with_its_line_once_it_is_used(cell, words):
    assert re.search(f"line {FIRST_ROW}, column `f`.*{words}", run_page(page(with_cell(cell))).error["text"])
    assert run_page(page(with_cell(cell), "x = t[2].f")).value("x") == 30


@pytest.mark.parametrize(
    ("table", "line", "words"),
    [
        (with_cell("25 | 26"), FIRST_ROW, "3 cells, but the table's header has 2"),
        ("| a | f |\n| - |\n| 1 | 2 |\n", FIRST_ROW - 1, "1 cell, but"),
        (with_cell("25 <!-- 26 -->"), FIRST_ROW, "comment"),
        (GRADES + "<!--\n| C35 | 35 |\n-->\n", FIRST_ROW + 2, "comment"),
        (GRADES + "Values are means.\n", FIRST_ROW + 2, "blank line"),
        (GRADES + "\xa0\n    | C35 | 35 |\n", FIRST_ROW + 3, "blank line"),
        ("| a | f |\n|-|-|\n| $a | 1 |\n| b$ | 2 |\n", FIRST_ROW, "into the next"),
    ],
)
def test_a_table_that_would_print_other_rows_is_an_error_at_its_line(table, line, words):
    error = run_page(page(table)).error
    assert (error["line"], bool(re.search(words, error["text"]))) == (line, True), error
    assert not run_page(f"# Case\n\nTable: Grades {{#grades}}\n\n{table}").errors


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (page(r"| a | $\sqrt{f}$ |" + "\n|-|-|\n| 1 | 2 |\n"), "line 5: the heading of column 2 holds the LaTeX"),
        (page("| a | f |\n|-|-|\n"), "line 5.*rows of data"),
        (page(GRADES + "| class | f (ksi) |\n| A | 4 |\n"), "line 9 looks like the header"),
        (page(GRADES + "| Total | 55 |\n"), "line 9.*totals the rows"),
        (page(GRADES, 'u = read("#grade")'), "no table above.*did you mean `grades`"),
        (page(GRADES, 'x = lookup(read("#grades"), "C25").f'), "on a line of its own"),
        (page(GRADES, 'table read("#grades")'), "on a line of its own"),
        (f"{READ.format('')}\nTable: Grades {{#grades}}\n\n{GRADES}", "no table above this line"),
        (page(GRADES, 'u = read("0800#grades")'), "import that name"),
        (page(GRADES, "x = 1 | label=grades"), "used twice"),
    ],
)
def test_mistake_is_refused(text, words):
    assert re.search(words, run_page(text).error["text"])


COMMA = "decimal_mark: comma, thousands_separator: point"


@pytest.mark.parametrize(
    ("style", "cell", "below", "beside", "value"),
    [
        ("", "1.250", "3", "1,2", 1.25),
        ("", "1,250", "3", "1,2", None),
        ("", "1,250", "3", "1.2", None),
        ("", "1,250", "3.5", "1,2", 1250),
        ("", "1.250", "3,5", "1", None),
        ("", "1,250", "3,5", "1", None),
        ("thousands_separator: space", "1,250", "3.5", "1", None),
        (COMMA, "1.250", "3", "6.2", None),
        (COMMA, "1.250", "3,5", "6.2", 1250),
        (COMMA, "1.250", "3.5", "6", None),
        (COMMA, "1,250", "3", "6.2", 1.25),
    ],
)
def test_a_cell_is_read_in_the_style_of_its_page_or_not_at_all(style, cell, below, beside, value, tmp_path):
    table = f"| key | P (kN) | Clause |\n|-|-|-|\n| A | {cell} | {beside} |\n| B | {below} | 1 |\n"
    config = f"site_name: Job\nplugins:\n  - calcbook: {{{style}}}\n"
    write_files(tmp_path, {"mkdocs.yml": config, "docs/01-a.md": page(table, "x = t[1].P")})
    report = json.loads(command("eval", tmp_path / "docs/01-a.md", "--json")[1])
    assert report["values"].get("x", {}).get("value") == value
    assert ("ambiguous" in str(report["diagnostics"])) == (value is None)


def test_a_heading_is_read_in_the_style_of_its_page():
    table = "| key | 1.250 | 2 |\n|-|-|-|\n| A | 1,5 | 2,5 |\n"
    assert run_page(page(table, "x = column(t, 1.25)")).value("x") == [1.5]


@pytest.mark.parametrize("under", [GRADES, "Text.\n", f"{GRADES}\nTable: Again {{#loads}}\n\n{GRADES}"])
def test_a_caption_that_no_statement_names_is_prose(under, tmp_path):
    fence = '```calc\nbar = "#other"\nx = 1 + 2 | label=loads  # As "#loads" has it\n```\n'
    text = f"# Case\n\nTable: Loads {{#loads}}\n\n{under}\n{fence}"
    report = run_page(text)
    assert (report["x"]["number"], report.errors, report.warnings) == ("1", [], [])
    assert "Table: Loads" in CalcRun(tmp_path, text).markup


def test_a_changed_cell_of_a_two_way_table_is_named_by_its_row_and_heading(tmp_path, monkeypatch):
    text = page("| span (m) | 0.5 (kN) | 1 (kN) |\n|-|-|-|\n| 2 | 40 | 52 |\n| 4 | 22 | 30 |\n", "")
    write_files(tmp_path, {"mkdocs.yml": PROJECT["mkdocs.yml"], "docs/01-a.md": text})
    monkeypatch.chdir(tmp_path)
    commit(tmp_path, "A")
    write_files(tmp_path, {"docs/01-a.md": text.replace("| 22 |", "| 23 |")})
    assert re.search("column 0.5 of row 4 m.*22 kN.*23 kN", command("diff", "A")[1].replace("\xa0", " "))


def test_a_file_of_that_name_is_still_read():
    assert run_page(READ.format("x = t.f"), files={"#grades": "a,f\nb,7\n"}).value("x") == [7]


def test_a_caption_without_its_table_is_doubted():
    (warning,) = run_page(page("Text.\n", "")).warnings
    assert "no table follows" in warning["message"]


@pytest.mark.parametrize(("opening", "prefix"), [("", ""), ("", "> "), ("!!! note\n", "    "), ("- Item\n\n", "    ")])
@pytest.mark.parametrize("gap", ["\n", "\n\n"])
def test_it_is_printed_once_under_its_caption_and_linked_to(opening, prefix, gap, tmp_path):
    lines = f"Table: Grades of\n$f$ [EN 206] {{#grades}}{gap}{GRADES}".splitlines()
    table = opening + "".join(f"{prefix}{line}\n" for line in lines)
    run = CalcRun(tmp_path, page(table, 'x = lookup(t, "C30").f', caption="") + "\nSee [[#grades]].\n")
    assert run.calc.diagnostics == ()
    assert run.markup.count("C25") == run.markup.count("<td>C25</td>") == 1
    assert run.markup.index('id="table-grades"') < run.markup.index("EN 206") < run.markup.index("C25")
    assert run.markup.count('href="#table-grades">Table\xa01</a>') >= 2


PIECES = [
    "1",
    "25",
    ".",
    "-",
    "*",
    "**",
    "_",
    "`",
    "\\",
    "\\|",
    " ",
    "&#48;",
    "&minus;",
    "<b>",
    "</b>",
    "[^a]",
    "e",
    "|",
]


def test_each_number_that_is_read_is_the_one_that_the_page_shows(tmp_path):
    chance, tables = random.Random(3), []
    for place in range(250):
        cell = "".join(chance.choices(PIECES, [6, 6, *[1] * (len(PIECES) - 2)], k=chance.randint(1, 5)))
        fence = f'```calc\nt = read("#t{place}")\nx_{place} = t[1].f\n```'
        tables.append(f"Table: T {{#t{place}}}\n\n| id | f (m) |\n|-|-|\n| row{place} | {cell} |\n\n{fence}\n")
    run = CalcRun(tmp_path, "\n".join([*tables, "[^a]: Note.\n"]))
    shown = dict(re.findall(r"<td>row(\d+)</td>\s*<td>(.*?)</td>", run.markup))
    read = {name: binding for name, binding in run.calc.names.items() if name != "t"}
    assert len(read) > 70
    for name, binding in read.items():
        text = re.sub(r"<sup.*?</sup>|<.*?>| ", "", shown[name[2:]]).replace("&#48;", "0").replace("&minus;", "-")
        assert float(text) == binding.value.magnitude, tables[int(name[2:])]


TEMPLATE = (
    "# Strength\n\n## Data\n\nTable: Grades {#grades}\n\n" + GRADES + READ.format('c = "C25"\nf = lookup(t, c).f')
)
HOST = '# Host\n\n```calc\nfrom 01 import f with c = "C30"\nfrom 01 import t\ng = lookup(t, "C25").f\n```\n'
PROJECT = {"mkdocs.yml": "site_name: Job\nplugins: [calcbook]\n", "docs/01-f.md": TEMPLATE, "docs/02-host.md": HOST}


def test_a_template_reads_its_table_and_links_to_its_own_page(tmp_path):
    run = CalcRun(tmp_path, HOST, {"01-f.md": TEMPLATE})
    assert [run.calc.names[name].value.magnitude for name in "fg"] == [30e6, 25e6]
    assert "<td>C25</td>" not in run.markup
    assert re.search(r'href="[^"]*01-f.md#table-grades">01, Grades</a>', run.markup)
    assert 'id="table-grades"' in CalcRun(tmp_path, TEMPLATE).markup


BRANCHED = "```calc\na = 1\nif a > 1\n```\n\nTable: Grades {#grades}\n\n" + GRADES


def test_a_table_in_a_branch_that_is_not_taken_is_not_read():
    assert "no table above" in run_page(f"{BRANCHED}\n```calc\nend\n```\n{READ.format('')}").error["text"]


def test_a_template_prints_the_table_of_a_branch_that_its_own_page_may_not_take(tmp_path):
    template = BRANCHED + READ.format("f = t[2].f\nelse\nf = 1 MPa\nend")
    run = CalcRun(tmp_path, "```calc\nfrom 01 import f with a = 2\n```\n", {"01-f.md": template})
    assert (run.calc.names["f"].value.magnitude, run.markup.count("C25")) == (30e6, 1)


def test_a_changed_cell_reaches_the_calcs_that_rest_on_it(tmp_path, monkeypatch):
    write_files(tmp_path, PROJECT)
    monkeypatch.chdir(tmp_path)
    assert command("pdf", "-o", "job.pdf")[0] == 0
    assert command("verify", "job.pdf")[0] == 0
    commit(tmp_path, "A")
    write_files(tmp_path, {"docs/01-f.md": TEMPLATE.replace("| 30 |", "| 32 |")})
    assert re.search(r"\bf\b.*30 MPa.*32 MPa", command("diff", "A")[1].replace("\xa0", " "))
    write_files(tmp_path, {"docs/01-f.md": TEMPLATE.replace("## Data", "## Data\n\nMore\nwords.")})
    assert "02" not in command("diff", "A")[1]
