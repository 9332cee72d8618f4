"""The headers and cells of numbered tables."""

from calcbook.document.inlines import Maths
from support.blocks import found, shown, worded


def texts(table):
    return [[worded(cell.content) for cell in row] for row in table.rows]


def test_a_column_does_not_repeat_its_description_as_a_symbol(tmp_path):
    _, table = shown(tmp_path, "story = [1, 2, 3]  # Story\nk = [4, 5, 6]  # K\ntable story, k")
    assert [len(found(Maths, header)) for header in table.rows[0]] == [0, 1]


def test_a_total_of_the_first_column_gets_a_column_for_its_label(tmp_path):
    _, table = shown(tmp_path, "P = [1, 2] kN\ntable P | total=P  # Loads")
    assert worded(table.caption) == "Table 1 Loads"
    assert texts(table) == [["", "P kN"], ["", "1"], ["", "2"], ["Total", "3"]]


def test_a_table_across_has_a_quantity_to_each_row(tmp_path):
    _, table = shown(tmp_path, 'n = ["a", "b"]\nP = [1, 2] kN\ntable n, P | across')
    assert texts(table) == [["n", "a", "b"], ["P kN", "1", "2"]]
