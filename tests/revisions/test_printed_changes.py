"""Any edit that changes what a page prints is listed. The plain-text export of the page tells what it prints."""

import random
import re

import pytest

from calcbook.config.config_file import find_settings
from calcbook.config.settings import ProjectError
from calcbook.diagnostics import errors_in
from calcbook.project.project import Project
from calcbook.project.review import review
from calcbook.render.text.writer import text_of
from calcbook.revisions.changes import compare
from calcbook.revisions.model import SETTINGS
from calcbook.revisions.snapshot import snapshot
from support import write_files

EDITS_PER_SEED = 8
FILES = {
    "mkdocs.yml": """site_name: Depot
docs_dir: calcs
plugins:
  - calcbook:
      notice: Issued for review
      digits: 4
      title_block:
        job: J-14
        by: AB
        checked: CD
""",
    "calcs/index.md": "# Home\n\nThe depot has two bays.\n\n## Scope\n\n- Gravity\n- Wind\n",
    "calcs/beams.csv": "beam,L (m)\nB1,4\nB2,5\n",
    "calcs/1-span.md": """# Simple span

## Working

```calc
w = 2.25 kN/m  # Line load
L = 3 m  # Span
# Bending moment
M = w * L^2 / 7 -> kN*m  # Moment
check M <= 40 kN*m  # Strength
```
""",
    "calcs/2-floor.md": """---
revision: B
calc:
  digits: 3
---
# Floor beams

The load is `= 2 kN * 1.5`, as in [[1#M]].
It acts all along.

Snow is left out.

## Loads

> Quoted from the survey.

```text
LOAD 1  DEAD
LOAD 2  LIVE
```

    indented output

| Bay | Use |
| --- | --- |
| East | Store |
| West | Office |

!!! note "Take care"

    1. Prop the slab
    2. Strike late

<!-- pagebreak -->

### Values

```calc show=all
from 1 import w, M  # Typical span [Sheet 2]
# Geometry [Drawing 7]
a = 3.5 m  # Spacing
b = 2 m  # Width
c = max(a, b) / 3 -> mm  # Strip
k = 1.2 if a > b else 1.1  # Factor
f(x) = k * x  # Scaled
show y = m * x  # Line
c -> m  # Strip again
t = f(a) + f(b) | digits=5  # Total
check b <= 5 m  # Limit
check a <= 1 m  # Limit
```

## Members

```calc
beams = read("beams.csv")
schedule beams  # Each beam [Plan 3]
  V = w * L / 3  # Shear
  check V <= 9 kN  # Web
  table beam, V as "End shear"  # Summary
end
v = [1.5, 2.5] * b  # Lengths
table v as "Length", v / 3 as "Third" | total  # Cuts
plot v as "Rise", 2 * v as "Double" against v | xlabel="Along" ylabel="Height"  # Profile
from 1 import M as M_1 with L = a  # First run
from 1 import M as M_2 with L = b, w = 3 kN/m | show=result  # Second run
```
""",
}
PAGES = {"calcs/index.md": "/index.md", "calcs/1-span.md": "1", "calcs/2-floor.md": "2"}
OPTIONS = ("digits=2", "decimals=3", "show=result", "show=formula", "show=none", "also=us", "across", 'row="B1"')


def replaced(pattern, made):
    def edit(text, chance):
        match = chance.choice(list(re.finditer(pattern, text)) or [None])
        return text[: match.start()] + made(match[0], chance) + text[match.end() :] if match else text

    return edit


def swapped(separator):
    def edit(text, chance):
        parts = text.split(separator)
        at = chance.randrange(len(parts))
        parts[at - 1], parts[at] = parts[at], parts[at - 1]
        return separator.join(parts)

    return edit


EDITS = (
    replaced(r"[A-Za-z]{2,}", lambda word, _: f"{word}x"),
    replaced(r'(?<=")\w+(?=[ "])', lambda word, _: "Other"),
    replaced(r"\d", lambda digit, _: str(int(digit) % 9 + 1)),
    replaced(r".*\n", lambda line, _: ""),
    replaced(r".*\n", lambda line, _: line * 2),
    replaced(r".+\n", lambda line, chance: chance.choice(["    ", "> ", "#", "- ", "\n"]) + line),
    replaced(r"  # ", lambda mark, chance: f" | {chance.choice(OPTIONS)}{mark}"),
    replaced(r"```calc", lambda fence, chance: f"{fence} {chance.choice(OPTIONS)}"),
    swapped("\n"),
    swapped("\n\n"),
)


def open_project(folder, files):
    """Returns the project, or None if it has an error. Its calcs run once, for both their text and their snapshot."""
    write_files(folder, files)
    try:
        project = Project(find_settings(folder))
    except ProjectError:
        return None
    return None if errors_in(review(project, project.catalogue.paths)) else project


def printed(project):
    """Returns the text of each page."""
    with project.settings.region.applied():
        return {name: text_of(project, project.settings.root / name)[0] for name in PAGES}


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    project = open_project(tmp_path_factory.mktemp("original"), FILES)
    return printed(project), snapshot(project)


@pytest.mark.parametrize("seed", range(5))
def test_edit_that_changes_the_print_is_listed(tmp_path, original, seed):
    chance, (texts_before, state_before), seen = random.Random(seed), original, 0
    while seen < EDITS_PER_SEED:
        (name,) = chance.choices(list(FILES), weights=(2, 1, 0.5, 2, 12))
        edited = chance.choice(EDITS)(FILES[name], chance)
        project = open_project(tmp_path, FILES | {name: edited}) if edited != FILES[name] else None
        if project is None or (texts := printed(project)) == texts_before:
            continue
        seen += 1
        found = compare(state_before, snapshot(project))
        listed = {each.key for each in found if each.changes or each.state != "changed"}
        if name == "mkdocs.yml":
            assert SETTINGS in listed, edited
        else:
            assert {key for page, key in PAGES.items() if texts[page] != texts_before[page]} <= listed, edited


UNPRINTED = {
    "a comment": ("Snow is left out.", "Snow is <!-- ask -->left out.\n\n<!-- Ask\n\nagain -->"),
    "wrapping": (".\nIt acts all", ". It acts\nall"),
    "blank lines": ("## Loads\n\n", "## Loads\n\n\n"),
    "the padding of a table": ("| --- | --- |\n| East | Store |", "|------|-------|\n| East   |Store|"),
    "the spacing of a statement": ("b = 2 m  # Width", "b=2 m      # Width"),
    "a fence cut in two": ("k = 1.2", "```\n\n```calc\nk = 1.2"),
    "an option that repeats the one in force": ("b = 2 m ", "b = 2 m | digits=3 "),
    "front matter that repeats the project's": ("revision: B", "revision: B\nby: AB\nnote: Unprinted"),
}


@pytest.mark.parametrize(("old", "new"), UNPRINTED.values(), ids=UNPRINTED)
def test_edit_that_changes_no_print_is_not_listed(tmp_path, original, old, new):
    name = "calcs/2-floor.md"
    assert old in FILES[name]
    project = open_project(tmp_path, FILES | {name: FILES[name].replace(old, new)})
    assert compare(original[1], snapshot(project)) == []
