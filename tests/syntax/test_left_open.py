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
    "comment ended by a conclusion": (f"<!-- confirm\n\n{FENCE}--> adequate\n", "an arrow"),
    "comment ended in a diagram": (f"<!-- confirm\n\n{FENCE}\n```mermaid\nA --> B\n```\n", "an arrow"),
    "raw block": (f"<pre>\nOutput\n\n{FENCE}\n<pre>\nMore\n</pre>\n", "end of another"),
    "style": (f"<style>\n\n{FENCE}\n<style>p {{}}</style>\n", "end of another"),
    "tildes": (f"~~~text\nOutput\n\n{FENCE}\n~~~text\nMore\n~~~\n", "lack its end"),
    "tildes without a language": (f"~~~\nOutput\n\n{FENCE}\n~~~\nMore\n~~~\n", "lack its end"),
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
