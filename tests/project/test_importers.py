"""What one calc's export needs of the others: the titles of those it links to, and which of them use it."""

import unicodedata

import pytest

from calcbook.config.config_file import find_settings
from calcbook.project import catalogue
from calcbook.project.catalogue import Catalogue
from calcbook.project.importers import Importers
from calcbook.project.project import Project
from calcbook.render.text.writer import text_of
from support import page_of, write_files


def exported(folder, name):
    project = Project(find_settings(folder))
    return " ".join(text_of(project, folder / name)[0].split()), [page.name[:2] for page in project.ran]


def test_only_a_live_title_or_a_link_to_a_name_runs_another_calc(tmp_path, monkeypatch):
    files = {
        "01.md": page_of("a = 2 m") + "\nSee [[03]], [[04]] and [[05#d]].\n",
        "02.md": page_of("from 01 import a").replace("Case", "The *user*"),
        "03.md": page_of("b = 1").replace("Case", "Linked"),
        "04.md": page_of("c = 1").replace("Case", "Span of `=3 m * 2`"),
        "05.md": page_of("e = 1\nf = 2 * e\nd = 2 * f"),
        "06.md": page_of("from 03 import b"),
    }
    write_files(tmp_path, files)
    parsed, scan = [], catalogue.scan
    monkeypatch.setattr(catalogue, "scan", lambda document: parsed.append(document.id) or scan(document))
    text, ran = exported(tmp_path, "01.md")
    assert "Used by 02 The user" in text
    assert "See 03 Linked, 04 Span of 6 m and 05 Eq. 2." in text
    assert (sorted(ran), "06" in parsed) == (["01", "04", "05"], False)


@pytest.mark.parametrize(
    ("calc_id", "written"),
    [
        ("S-1.2", "from S-1.2 import a"),
        ("main beam", 'from "main beam" import a'),
        ("loads", "from“loads” import a"),
        ("+", "from + import a"),
        ("(a)", "from\t(a) import a"),
        ("façade", unicodedata.normalize("NFD", "from façade import a")),
        ("from", "if 1 > 2\nfrom from import a\nend"),
    ],
)
def test_an_import_is_found_however_its_id_is_written(tmp_path, calc_id, written):
    source = f'---\nid: "{calc_id}"\n---\n{page_of("a = 2 m")}'
    write_files(tmp_path, {"a.md": source, "02.md": page_of(written), "03.md": f"# Prose\n\n{written}\n"})
    text, _ = exported(tmp_path, "a.md")
    assert ("Used by 02 Case" in text, "Prose" in text) == (True, False)


def test_a_page_that_imports_from_many_is_parsed_for_them_once(tmp_path):
    sources = [tmp_path / f"{number}.md" for number in range(1, 6)]
    users = [tmp_path / "8.md", tmp_path / "9.md"]
    imports = {users[0]: sources[-1:], users[1]: sources}
    files = {user.name: page_of("\n".join(f"from {each.stem} import x" for each in imports[user])) for user in users}
    write_files(tmp_path, files | {source.name: page_of("x = 1") for source in sources})
    asked = []

    def imported_by(page):
        asked.append(page)
        return imports[page]

    importers = Importers(Catalogue(find_settings(tmp_path), [*sources, *users]), [*sources, *users], imported_by)
    assert [importers.of(source) for source in sources] == [users[1:]] * 4 + [users]
    assert sorted(asked) == users
