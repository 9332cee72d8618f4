"""A project that someone sent reads nothing outside itself, fetches nothing, and runs no code unless it may."""

import subprocess

import pikepdf
import pytest

from support import command, page_of, run_page, write_files
from support.browser import hosted
from support.sites import DRAWING, project, try_build

OUTSIDE = {"private/a.md": page_of("x = 1  # Private"), "private/a.svg": DRAWING, "private/a.csv": "x\n1\n"}
SVG = '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="9" height="9">{}</svg>'
IMAGES = [
    "![Plan]({})",
    "See ![plan]({} 'Title') here.",
    "## A ![plan](<{}>)",
    "[![plan]({})](https://example.com)",
    "| a |\n|-|\n| ![plan]({}) |",
    '!!! note "A ![plan]({})"',
    "Text[^1]\n\n[^1]: See ![plan]({}).",
    "![Plan][Site Plan]\n\n[site plan]: {}",
    "![Plan][]\n\n[plan]: <{}>",
    "![Plan]\n\n[plan]: {} 'Title'",
    '<img alt="a > b" src="{}">',
    "<div>\n<IMG hidden SRC={}>\n</div>",
    '<picture><source srcset="{} 2x"></picture>',
    "<object data='{}'></object>",
    '<embed src="{}">',
    '<svg><image href="{}"/></svg>',
    '<p style="background: url({})">a</p>',
    "<style>\np {{ background: url('{}') }}\n</style>",
]


@pytest.fixture
def sent(tmp_path):
    write_files(tmp_path, OUTSIDE)
    return project(tmp_path / "sent", {"01.md": page_of("x = 1")})


def refusal(*arguments):
    code, printed, complaints = command(*arguments)
    assert code == 2
    assert "Private" not in printed + complaints
    return complaints


@pytest.mark.parametrize("form", IMAGES)
def test_every_way_of_writing_an_image_is_checked(form):
    assert not run_page(form.format("a.svg"), files={"a.svg": DRAWING}).errors
    assert "there is no image `b.svg`" in run_page(form.format("b.svg")).error["message"]
    assert "outside" in run_page(form.format("../b.svg")).error["message"]
    assert "file of the project" in run_page(form.format("https://example.com/b.svg")).error["message"]


@pytest.mark.parametrize(
    ("page", "drawing", "words"),
    [
        ("![Plan]()", "", "names no file"),
        ("![Plan][plan]", "", "no image is defined as `plan`"),
        ("![Plan](a.svg)", "", "cannot be read"),
        ("![Plan](a.svg)", SVG.format('<image xlink:href="../b.png"/>'), "refers to another file"),
        ("![Plan](a.svg)", SVG.format('<use href="b.svg#a"/>'), "refers to another file"),
        ("![Plan](a.svg)", '<!DOCTYPE svg [<!ENTITY a SYSTEM "b.txt">]>' + SVG.format("&a;"), "cannot be read"),
    ],
)
def test_a_figure_that_would_be_blank_or_partial_is_an_error(page, drawing, words):
    assert words in run_page(page, files={"a.svg": drawing, "b.txt": "text"}).error["message"]


@pytest.mark.parametrize("prose", ["Done![^1]\n\n[^1]: So.", "Mind![this]", "`<img src=a.png>`", "<!-- ![a](b) -->"])
def test_what_only_looks_like_an_image_is_left_alone(prose):
    assert run_page(prose).json["diagnostics"] == []


@pytest.mark.parametrize("path", ["../../private/a.csv", "..\\..\\private\\a.csv", "{}/private/a.csv", "../link.csv"])
def test_data_outside(sent, path):
    (sent / "link.csv").symlink_to(sent.parent / "private/a.csv")
    write_files(sent, {"calcs/01.md": page_of(f't = read("{path.format(sent.parent)}")')})
    assert "outside the project" in refusal("check", sent)


@pytest.mark.parametrize("target", ["private/a.md", "private/a.svg", "private"])
def test_a_link_that_leads_outside(sent, target):
    (sent / "calcs" / target.rpartition("/")[2]).symlink_to(sent.parent / target)
    assert "leads outside the project" in refusal("check", sent)


def test_mkdocs_copies_no_file_through_a_link(sent):
    (sent / "calcs/notes.csv").symlink_to(sent.parent / "private/a.csv")
    built = try_build(sent)
    assert (built.code, "notes.csv" in built.log, built.site.exists()) == (1, True, False)


def test_a_link_beside_a_loose_calc(tmp_path):
    write_files(tmp_path, OUTSIDE | {"loose/01.md": page_of("from a import x")})
    (tmp_path / "loose/a.md").symlink_to(tmp_path / "private/a.md")
    assert "leads outside the project" in refusal("eval", tmp_path / "loose/01.md")


def test_a_link_within_the_project_is_followed_unless_it_loops(sent):
    write_files(sent, {"library/02.md": page_of("check 1 < 2  # Shared")})
    (sent / "calcs/library").symlink_to(sent / "library")
    assert "Shared" in command("check", sent)[1]
    (sent / "library/back").symlink_to(sent / "calcs")
    assert "a folder that holds it" in refusal("check", sent)


@pytest.mark.parametrize("way", ["../private", "link"])
@pytest.mark.parametrize("key", ["title_block", "appendices", "templates"])
def test_files_that_mkdocs_yml_names(sent, key, way):
    (sent / "link").symlink_to(sent.parent / "private")
    values = {"title_block": {"logo": f"{way}/a.svg"}, "appendices": [f"{way}/a.svg"], "templates": way}
    assert "outside the project" in refusal("check", project(sent, {}, **{key: values[key]}))


@pytest.mark.parametrize(
    "template",
    ['{% include "../../private/a.md" %}', "{{ cycler.__init__.__globals__ }}", '<img src="../../private/a.svg">'],
)
def test_a_firms_template_stays_inside(sent, template):
    write_files(project(sent, {}, templates="firm"), {"firm/footer.html": template})
    assert refusal("pdf", sent / "calcs/01.md", "-o", sent)


def test_a_pdf_attaches_no_file_that_a_page_names(sent):
    address = sent.parent / "private/a.csv"
    links = f'<a rel="attachment" href="{address.as_uri()}">a</a> <link rel="attachment" href="../mkdocs.yml">'
    write_files(sent, {"calcs/01.md": links})
    assert command("pdf", sent / "calcs/01.md", "-o", sent)[0] == 0
    with pikepdf.open(sent / "01.pdf") as pdf:
        assert set(pdf.attachments) == {"calcbook.json", "results.json", "sources/calcs/01.md"}
        assert not [each for each in pdf.pages[0].get("/Annots", []) if each.Subtype == "/FileAttachment"]


def test_printing_asks_no_server_for_anything(sent):
    with hosted(sent.parent / "private") as (url, asked):
        styles = f'@import "{url}a.css"; @font-face {{ font-family: a; src: url({url}a.woff) }}'
        footer = f'<img src="{url}a.svg"><object data="{url}a.svg"></object><img src="../firm/a.svg">'
        files = {"firm/print.css": styles + f"body {{ background: url({url}a.svg) }}", "firm/footer.html": footer}
        files["firm/a.svg"] = SVG.format(f'<image href="{url}a.svg"/><use href="{url}a.svg#a"/>')
        write_files(project(sent, {}, templates="firm"), files)
        assert "outside the project" in refusal("pdf", sent / "calcs/01.md", "-o", sent)
    assert asked == []


def git(folder, words):
    who = ["-c", "user.name=test", "-c", "user.email=test@example.com"]
    return subprocess.run(["git", *who, *words], cwd=folder, check=True, capture_output=True, text=True).stdout.strip()


def commit(folder):
    for words in ("init", "add .", "commit -m Start"):
        git(folder, words.split())


def marking(sent):
    """Python that leaves a mark when it is loaded."""
    return f"open({str(sent.parent / 'mark')!r}, 'w').close()\ndef f(x):\n    return x\n"


@pytest.mark.parametrize("words", [["check"], ["eval"], ["pdf"], ["diff", "HEAD"]], ids=lambda words: words[0])
def test_no_code_overrides_mkdocs_yml(sent, words):
    commit(project(sent, {"01.md": page_of('from "f.py" import f\nx = f(1)'), "f.py": marking(sent)}, allow_code=True))
    assert "needs `allow_code`" in refusal(*words, sent / "calcs/01.md", "--no-code")
    assert not (sent.parent / "mark").exists()
    assert command("check", sent)[0] == 0
    assert (sent.parent / "mark").exists()


def test_no_code_keeps_to_the_folder_of_mkdocs_yml(sent):
    assert "`docs_dir` lies outside" in refusal("check", project(sent, {}, {"docs_dir": "../private"}), "--no-code")


def test_an_old_revision_cannot_allow_its_own_code(sent):
    commit(project(sent, {"01.md": page_of('from "f.py" import f\nx = f(1)'), "f.py": marking(sent)}, allow_code=True))
    assert command("diff", "HEAD", project(sent, {"01.md": page_of("x = 2")}))[0] == 0
    assert not (sent.parent / "mark").exists()


def test_the_command_line_loads_no_hook_extension_or_python_tag(sent):
    write_files(sent, {"hook.py": marking(sent)})
    tag = f"extra: !!python/object/apply:os.mkdir [{str(sent.parent / 'mark')!r}]"
    write_files(sent, {"mkdocs.yml": f"docs_dir: calcs\nhooks: [hook.py]\nmarkdown_extensions: [hook]\n{tag}\n"})
    assert command("pdf", sent / "calcs/01.md", "-o", sent)[0] == 0
    assert not (sent.parent / "mark").exists()


def test_git_runs_no_command_that_the_repository_names(sent):
    commit(sent)
    blob = git(sent, ["rev-parse", "HEAD:calcs/01.md"])
    (sent / ".git/objects" / blob[:2] / blob[2:]).unlink()
    remote = {"url": str(sent), "promisor": "true", "uploadpack": f"touch {sent.parent / 'mark'}; false"}
    for key, value in remote.items():
        git(sent, ["config", f"remote.origin.{key}", value])
    assert "git cannot give this revision" in refusal("diff", "HEAD", sent)
    assert not (sent.parent / "mark").exists()
