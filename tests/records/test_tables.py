"""Tables with a column for each vector."""

import pytest

from calcbook.config.config_file import find_settings
from calcbook.project.project import Project
from support import assert_refused, page_of, run, write_files

VECTORS = 'level = ["roof", 2]\nF = [1.5, 2.25] kip\nh = [12, 6] ft\nn = [1, 2]\n'


@pytest.mark.parametrize(
    ("table", "columns"),
    [
        ("level, F", [("None", ("roof", "2"), ""), ("kip", ("1.5", "2.25"), "")]),
        ("h, h -> in", [("ft", ("12", "6"), ""), ("in", ("144", "72"), "")]),
        ("F * h", [("kip*ft", ("18.0", "13.5"), "")]),
        ("h / 7 | decimals=1", [("ft", ("1.7", "0.9"), "")]),
        ("h | units=si", [("m", ("3.658", "1.829"), "")]),
        ("h | also=in", [("ft", ("12", "6"), ""), ("in", ("144", "72"), "")]),
        ("h > 10 ft", [("None", ("yes", "no"), "")]),
        ("n, h | total", [("", ("1", "2"), ""), ("ft", ("12", "6"), "18")]),
        ("F, h | total=F across", [("kip", ("1.5", "2.25"), "3.75"), ("ft", ("12", "6"), "")]),
    ],
)
def test_columns(tmp_path, table, columns):
    write_files(tmp_path, {"1.md": page_of(f"{VECTORS}table {table}")})
    path = tmp_path.resolve() / "1.md"
    *_, record = Project(find_settings(path)).calc(path).records
    assert [(str(column.unit), column.cells, column.total) for column in record.columns] == columns


MISTAKES = {
    "column of one value": ("table [1, 2], 3", 1, "a column is a vector"),
    "columns of unlike lengths": ("table [1, 2], [1, 2, 3]", 1, "3 rows.*has 2"),
    "column in the wrong unit": ("table [1, 2] m -> kN", 1, "cannot show a length"),
    "total of a missing column": ("load = [1, 2]\ntable load | total=loads", 2, "no column `loads`.*`load`"),
    "total of text": ('a = ["x", "y"]\ntable a | total=a', 2, "cannot total text"),
    "huge table": ("table 1 .. 1e5", 1, "more cells than the limit"),
}


@pytest.mark.parametrize(("calc", "line", "words"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_refused(calc, line, words):
    assert_refused(run(calc), line, words)
