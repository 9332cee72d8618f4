"""What is left open, and so takes in the fences after it, gets a warning. What is shut out on purpose gets none."""

import pytest

from support import command, run_page, write_files

FIRST = "```calc\nx = 2\n```\n\n"
FENCE = "```calc\ny = 3\n```\n"
SWALLOWED = {
    "comment in a paragraph": (
        f"Snow governs. <!-- confirm\n\n{FENCE}\n<!-- pagebreak -->\n",
        "end of another, on line 11",
    ),
    "comment on its own": (f"<!-- confirm\n{FENCE}<!-- done -->\n", "end of another"),
    "comment ended by an arrow": (f"<!-- confirm\n\n{FENCE}\nSlab --> beam\n", "an arrow"),
    "comment ended by a long arrow": (f"<!-- confirm\n\n{FENCE}\nWind --->\n", "an arrow"),
    "comment ended by a last arrow": (f"<!-- confirm\n\n{FENCE}\nPath: slab -->\nbeam\n", "an arrow"),
    "comment ended in a sketch": (f"<!-- confirm\n\n{FENCE}\n```text\n<---- L ---->\n", "an arrow"),
    "comment ended in a sketch's margin": (f"<!-- confirm\n\n{FENCE}\n```text\n--> P\n", "an arrow"),
    "comment ended in a description": (f"<!-- confirm\n\n{FENCE}\n```calc\nz = 1 # wind -->\n```\n", "an arrow"),
    "comment ended in a diagram": (f"<!-- confirm\n\n{FENCE}\n```mermaid\nA --> B\n```\n", "an arrow"),
    "raw block": (f"<pre>\nOutput\n\n{FENCE}\n<pre>\nMore\n</pre>\n", "end of another"),
    "style": (f"<style>\n\n{FENCE}\n<style>p {{}}</style>\n", "end of another"),
    "tildes": (f"~~~text\nOutput\n\n{FENCE}\n~~~text\nMore\n~~~\n", "lack its end"),
    "tildes without a language": (f"~~~\nOutput\n\n{FENCE}\n~~~\nMore\n~~~\n", "tildes open a fence"),
    "tildes as underlines": (f"~~~~~\n\n{FENCE}\nDesign\n~~~~~\n", "tildes open a fence"),
    "fence after a comment": (f"<!-- a -->{FENCE}", "opens no fence"),
    "fence on one line": ("```calc check 2 <= 1```\n", "on one line"),
    "options without the language": ("```digits=3\ny = 3\n```\n", "not marked"),
    "no language and a faulty line": ("```\ny = 1,5 m\ncheck 2 <= 1\n```\n", "not marked"),
    "check in prose": ("check x <= 20 kN  # Bending\n", "outside a calc fence"),
    "fence ended by a longer one": ("```text\nOutput\n\n" + FENCE.replace("```", "````"), "lack its end"),
    "fence after words": (f"So: {FENCE}", "opens no fence"),
    "two backticks": (FENCE.replace("```", "``"), "opens no fence"),
    "apostrophes": (FENCE.replace("`", "'"), "opens no fence"),
}


@pytest.mark.parametrize(("text", "words"), SWALLOWED.values(), ids=SWALLOWED)
def test_fence_that_is_swallowed_is_warned_of(text, words):
    report = run_page(FIRST + text)
    (warning,) = report.warnings
    assert (warning["line"], words in warning["message"], "not run" in warning["message"]) == (5, True, True)
    assert list(report.json["values"]) == ["x"]


@pytest.mark.parametrize("opening", ["<!-- confirm", "See <script>", "<STYLE>", '<div class="wide">', "<textarea>"])
def test_what_is_never_closed_is_warned_of(opening):
    report = run_page(f"{FIRST}{opening}\n\n{FENCE}")
    (warning,) = report.warnings
    assert (warning["line"], "never closed" in warning["message"], report.value("y")) == (5, True, 3)


ON_PURPOSE = {
    "comment": f"<!--\n\n{FENCE}\n-->\n\n<!-- pagebreak -->\n",
    "comment with words": f"<!-- The first scheme:\n{FENCE}It was too deep. -->\n",
    "comment that hugs": f"<!-- {FENCE.strip()} -->\n",
    "comment from a paragraph": f"Snow governs. <!-- Formerly\n\n{FENCE}\n-->\n",
    "comment within a paragraph": f"Snow <!--\n{FENCE}--> governs.\n",
    "words after the end": f"<!--\n{FENCE}--> Text after.\n",
    "longer marks": f"<!---\n{FENCE}--->\n",
    "words like checks": "We\ncheck that x <= 3, and\ncheck dimensions\n\n`check x <= 3`\n\nx = 2\n",
    "quoted between tildes": f"~~~markdown\n{FENCE}~~~\n",
    "two comments": f"<!--\n{FENCE}--> <!--\n\n{FENCE}\n-->\n",
    "quoted": f"````markdown\n{FENCE}````\n\n````text\nMore\n````\n",
    "marks in code": "Type `<!--`, `<script>` or ```` ```calc ````.\n\n```html\n<!-- <div>\n```\n",
    "words like tags": 'If T <pre-load, see <svg width="1"/> and <!-- <div> --> <DIV>it</DIV>.\n',
}


@pytest.mark.parametrize("text", ON_PURPOSE.values(), ids=ON_PURPOSE)
def test_what_is_meant_is_quiet(text):
    report = run_page(FIRST + text)
    assert (report.json["diagnostics"], list(report.json["values"])) == ([], ["x"])


@pytest.mark.parametrize("lead", ["Snow governs. ", "!!! note\n\n    "])
def test_fence_in_a_comment_is_not_printed_either(tmp_path, lead):
    inner = "".join(f"    {line}\n" for line in FENCE.splitlines())
    write_files(tmp_path, {"1.md": f"{FIRST}{lead}<!-- Formerly\n\n{inner}\n    -->\n\nLast words.\n"})
    code, out, complaints = command("text", tmp_path / "1.md")
    assert (code, complaints, "Formerly" in out, "y =" in out, "Last words." in out) == (0, "", False, False, True)


@pytest.mark.parametrize("line", ["y = 3", "check x <= 1  # Bending", "    y = 3", "from 2 import y"])
def test_statement_under_a_fence_that_ends_early_is_warned_of(line):
    (warning,) = run_page(f"{FIRST.strip()}\n{line}\n").warnings
    assert (warning["line"], "outside a calc fence" in warning["message"]) == (4, True)


@pytest.mark.parametrize("line", ["So x = 2.", "check that it holds", "x = the distance from the support", "end"])
def test_prose_under_a_fence_is_quiet(line):
    assert run_page(f"{FIRST.strip()}\n{line}\n").warnings == []


def test_fence_on_the_last_line_of_a_comment_is_warned_of():
    (warning,) = run_page(f"{FIRST}<!-- a\nb -->{FENCE}").warnings
    assert (warning["line"], "opens no fence" in warning["message"]) == (6, True)
