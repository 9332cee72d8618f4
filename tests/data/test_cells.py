"""Numbers, labels, names and units."""

import pytest

from support.data_files import FAULT, faults, read, table


def column(cells, header="P", separator=";"):
    rows = [f"key{separator}{header}", *(f'r{at}{separator}"{cell}"' for at, cell in enumerate(cells))]
    return "\n".join(rows)


@pytest.mark.parametrize(
    ("written", "digits"),
    [
        ("1,234.50", "1234.50"), ("1.234,5", "1234.5"), ("1 234,5", "1234.5"), ("1\xa0234", "1234"),
        ("1\u202f234.5", "1234.5"), ("1'234.5", "1234.5"), ("1’234", "1234"), ("1,234,567", "1234567"),
        ("1.234.567", "1234567"), ("0,200", "0.200"), ("1234,567", "1234.567"), ("−1.5", "-1.5"), ("+.5", "0.5"),
        ("5.", "5"), ("1.2E-05", "1.2e-5"), ("1,2E+03", "1.2e3"), ("1.0D+03", "1.0e3"), ("007", "7"),
    ],
)  # fmt: skip
def test_number(written, digits):
    assert read(column([written])).columns[1].cells == (digits,)


@pytest.mark.parametrize(
    "written",
    ["", "-", "—", "n/a", "#N/A", "#DIV/0!", "#WERT!", "NaN", "-inf", "1e999", "see note", "12 kN", "3/8", "(5)",
     "1,23,4", "12 34", "1.2.3", "1_000", "1.0-100", "5²", "2D1", "1.5.2024"],
)  # fmt: skip
def test_cell_that_is_no_number(written):
    text = column(["1", written, "3"])
    assert table(text)["P"] == [1, FAULT, 3]
    assert faults(text)[0].startswith("`t.csv` row 3, column `P`: the cell ")
    assert read(text).columns[1].cells[1] == written


@pytest.mark.parametrize(
    ("separator", "cells", "expected"),
    [
        (",", ["1,200", "950"], [FAULT, 950]),
        (";", ["1,200"], [FAULT]),
        (";", ["1.200"], [FAULT]),
        ("\t", ["1.200"], [FAULT]),
        (",", ["1.200"], [1.2]),
        (",", ["1.200", "1,200"], [FAULT, FAULT]),
        (",", ["1,200", "2.5"], [1200, 2.5]),
        (",", ["1.200", "2,5"], [1200, 2.5]),
        (";", ["1,200", "2,5"], [1.2, 2.5]),
        (";", ["1.200", "0.125"], [1.2, 0.125]),
        (";", ["1,5", "2,5", "3.5", "1.200"], [1.5, 2.5, FAULT, FAULT]),
    ],
)
def test_decimal_mark(separator, cells, expected):
    assert table(column(cells, separator=separator))["P"] == expected


def test_other_columns_are_evidence():
    assert table("case;P;e\nD;1.200;0,5")["P"] == [1200]


@pytest.mark.parametrize("text", ["item;P\n1.1;1.200\n1.2;950", "k;P;ref\nD;1.200;4.2\nL;950;a\nS;1;b"])
def test_item_numbers_and_text_are_no_evidence(text):
    assert table(text)["P"][0] == FAULT


@pytest.mark.parametrize(("written", "advice"), [("1,200", "`1200` or `1,2`"), ("1.125", "`1125` or `1.1250`")])
def test_ambiguous_number_shows_how_to_write_each(written, advice):
    assert faults(column([written]))[0].endswith(f"write {advice}")


@pytest.mark.parametrize(
    ("header", "cells", "key", "expected"),
    [
        ("P", ["5%", "2.5 %", "0"], "P %", [5, 2.5, 0]),
        ("P", ["5%", "0.1"], "P %", [5, FAULT]),
        ("P (%)", ["5%", "6"], "P %", [5, 6]),
        ("P (kN)", ["5%", "6"], "P kN", [FAULT, 6]),
    ],
)
def test_percentages(header, cells, key, expected):
    assert table(column(cells, header))[key] == expected


@pytest.mark.parametrize("labels", [["roof", "5", "4"], ["007", "12"], ["A1", "1E5", "1.50"]])
def test_labels_keep_their_spelling(labels):
    assert table("level,w\n" + "".join(f"{label},1\n" for label in labels))["level"] == labels


def test_first_column_of_numbers_with_gaps_stays_numeric():
    assert table("x,y\n1,2\n#N/A,3\n4,5")["x"] == [1, FAULT, 4]
    assert table("x (m),y\n1,2\nabout 3,3\n4,5")["x m"] == [1, FAULT, 4]


@pytest.mark.parametrize(
    ("header", "key"),
    [
        ("Z_x (in^3)", "Z_x in^3"), ("Z_x [in^3]", "Z_x in^3"), ("A(in²)", "A in^2"), ("A (in.^2)", "A in^2"),
        ("M (kip-ft)", "M kip*ft"), ("k (W/(m·K))", "k W/(m*K)"), ("T °C", "T degC"), ("drift %", "drift %"),
        ("n (-)", "n"), ("P (factored) (kN)", "P_factored kN"), ("P (kN) max", "P_max kN"),
        ("Span length", "Span_length"), ("bf/2tf", "bf_2tf"), ("φ", "phi"), ("ΔT", "DeltaT"), ("f’c", "f'c"),
        ("2nd", "n_2nd"), ("if", "if_"), ("Höhe", "Höhe"),
    ],
)  # fmt: skip
def test_header(header, key):
    assert table(column(["2"], header)) == {"key": ["r0"], key: [2]}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("k;P (KN)\nD;1", "did you mean `kN`?"),
        ("k;P (ton)\nD;1", "say which"),
        ("k;P (kN m)\nD;1", "`kN*m`"),
        ("k;P (kN\nD;1", "never closed"),
        ("k;I (10^6 mm^4)\nD;1", "cannot read the column's unit"),
        ("k;I x10^6 (mm^4)\nD;1", "scales its numbers"),
        ("k;P (kN) (kip)\nD;1", "two units"),
        ("k;P (kN)\n;kip\nD;1", "two units"),
        ("k;P\n;KN\nD;1", "did you mean `kN`?"),
        ("k;L\n-;furlong\nD;1", "`furlong` is not a unit"),
    ],
)
def test_unit_that_cannot_be_read_gives_no_numbers(text, words):
    (fault,) = faults(text)
    assert words in fault


def test_brackets_over_text_are_no_fault():
    assert table("Shape (AISC),A\nW12,1") == {"Shape": ["W12"], "A": [1]}


def test_columns_never_share_a_name():
    assert table("P (kN),P (kip),P_1\n1,2,3") == {"P_2 kN": [1], "P_3 kip": [2], "P_1": [3]}


def test_header_is_kept_as_written():
    (only,) = read("Span length (ft)\n20").columns
    assert (only.name, only.header) == ("Span_length", "Span length")
