"""Encodings, separators, and the rows around a table."""

import pytest

from calcbook import limits
from calcbook.diagnostics import CalcError
from support.data_files import FAULT, faults, read, table

CLEAN = "case,P (kN)\nD,1.5\nL,2.25\n"
LOADS = {"case": ["D", "L"], "P kN": [1.5, 2.25]}
SAME = {
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "double spaced": CLEAN.replace("\n", "\r\r\n"),
    "end-of-file mark": CLEAN + "\x1a",
    "semicolons": "case;P (kN)\nD;1,5\nL;2,25",
    "tabs": "case\tP (kN)\nD\t1,5\nL\t2,25",
    "spaces": "case P (kN)\nD 1.5\nL 2.25",
    "sep line": "sep=|\ncase|P (kN)\nD|1.5\nL|2.25",
    "quoted decimal commas": '"case","P (kN)"\n"D","1,5"\n"L","2,25"',
    "stray spaces": ' case , P ( kN ) \n "D" ,\xa01.5\nL, 2.25 \u200b',
    "tab after comma": "case,\tP (kN)\nD,\t1.5\nL,\t2.25",
    "title": "Column loads,\n\ncase,P (kN)\nD,1.5\n,\nL,2.25\n\n",
    "titles with commas": "Loads, level 2\nTower A, east, 2024\ncase;P (kN)\nD;1,5\nL;2,25",
    "title block": "Project,Tower\nJob,1234\n\n" + CLEAN,
    "title block of words": "Project,Tower\nEngineer,JB\n" + CLEAN,
    "units row": "case,P\n,kN\nD,1.5\nL,2.25",
    "units row with a dash": "case,P\n-,[kN]\nD,1.5\nL,2.25",
    "labelled units row": "case,P\nUnits,kN\nD,1.5\nL,2.25",
    "units row of dashes": "case,P (kN)\n,-\nD,1.5\nL,2.25",
    "unit given twice": "case,P (kN)\n,kN\nD,1.5\nL,2.25",
    "empty columns": ",case,,P (kN),\n,D,,1.5,\n,L,,2.25,",
    "trailing commas": "case,P (kN)\nD,1.5,\nL,2.25,",
    "comments": "# Loads, as issued, rev B\ncase,P (kN)\nD,1.5\n# live, reduced\nL,2.25\n#end",
    "header repeated": "case,P (kN)\nD,1.5\ncase,P (kN)\nL,2.25",
    "header on two lines": 'case,"P\n(kN)"\nD,1.5\nL,2.25',
    "full width": "case,P（kN）\nD,１．５\nL,2.25",
    "fenced": f"```csv\n{CLEAN}```\n",
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_reads_like_the_clean_file(text):
    assert table(text) == LOADS


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_encoding(encoding):
    assert table("name,A (in²)\nléger,–1.5\n".encode(encoding)) == {"name": ["léger"], "A in^2": [-1.5]}


def test_rows_are_numbered_as_in_an_editor():
    text = "sep=;\nLoads\n\ncase;P (kN)\nD;1\n\nL;\n"
    assert read(text).rows == (5, 7)
    assert faults(text, "loads.csv") == ["`loads.csv` row 7, column `P`: the cell is empty"]


LAYOUTS = {
    "short row": ("case,P,M\nD,1\nL,2,3", {"case": ["D", "L"], "P": [1, 2], "M": [FAULT, 3]}),
    "first row has no number": ("case,P\nD,TBD\nL,2", {"case": ["D", "L"], "P": [FAULT, 2]}),
    "first row has a word": ("case,P\nD,pending\nL,2", {"case": ["D", "L"], "P": [FAULT, 2]}),
    "late row of words": ("case,P\nD,1\n\nW,later\nL,2", {"case": ["D", "W", "L"], "P": [1, FAULT, 2]}),
    "comment above a plain header": ("# by JB, checked, issued\nx,y\n1,2", {"x": [1], "y": [2]}),
    "commented header": ("# x,y\n1,2.5", {"x": [1], "y": [2.5]}),
    "hash as a header": ("#,P\n1,2", {"column_1": [1], "P": [2]}),
    "no corner": (",P\nD,2", {"column_1": ["D"], "P": [2]}),
    "numbers in the header": ("span (ft),10,12\n8,1,2", {"span ft": [8], "n_10": [1], "n_12": [2]}),
    "header that looks like units": ("Forces\nN,V\n1,2", {"N": [1], "V": [2]}),
    "only text": ("mark,shape\nB1,W12\nB2,W14", {"mark": ["B1", "B2"], "shape": ["W12", "W14"]}),
    "bar sizes": ("bar,A\n#4,0.2\n10M,0.16", {"bar": ["#4", "10M"], "A": [0.2, 0.16]}),
    "row commented out": ("case,P\n#D,1\nL,2", {"case": [FAULT, "L"], "P": [FAULT, 2]}),
    "total": ("case,P\nD,1\nL,2\nTotal,3", {"case": ["D", "L", "Total"], "P": [1, 2, FAULT]}),
    "case named total": ("case,n\nlive,360\ntotal,240", {"case": ["live", "total"], "n": [360, 240]}),
    "unit over a group": (",Load (kN),\ncase,D,L\nB1,1,2", {"case": ["B1"], "D": [FAULT], "L": [FAULT]}),
    "lone column": ("Axial force (kN)\n1,5\n1 200\n", {"Axial_force kN": [1.5, 1200]}),
    "title over a lone column": ("Loads, level 2\nP (kN)\n1,5", {"P kN": [1.5]}),
    "gap in a lone column": ("P\n1\n\n2\n\n", {"P": [1, FAULT, 2]}),
    "no header": ("1,2.5\n3,4.5", {"1": [1, 3], "2": [2.5, 4.5]}),
    "labels and no header": ("D,1.5\nL,2", {"1": ["D", "L"], "2": [1.5, 2]}),
}


@pytest.mark.parametrize(("text", "expected"), LAYOUTS.values(), ids=LAYOUTS)
def test_layout(text, expected):
    assert table(text) == expected


PAIRS = {"1": [0, 0.5], "2": [1000, -0.25]}
TIMED = {"t s": [0, 0.5], "Axial_force kN": [1000, -0.25]}
SOLVER = {
    "plain": ("0 1000\n0.5 -0.25\n", PAIRS),
    "fortran": ("  0.0D+00   1.0D+03\n  5.0d-01  -.25E0\n", PAIRS),
    "comments": ("# t, u\n% a\n! b\n0 1000  # start\n// c\n#0.2 7\n0.5 -0.25", PAIRS),
    "tabs and spaces": ("0\t1000\n0.5  -0.25\n", PAIRS),
    "title and footer": ("Results of run 3, 2024\n=======\n0 1000\n0.5 -0.25\nEnd of run", PAIRS),
    "decimal commas": ("0,0 1000,0\n0,5 -0,25\n", PAIRS),
    "header": ("t (s)   Axial force (kN)\n-----  -----\n0 1000\n0.5 -0.25", TIMED),
    "units row": ("t Axial_force\n(s) (kN)\n0 1000\n0.5 -0.25", TIMED),
    "percent in the units row": ("drift P\n% kN\n1 2", {"drift %": [1], "P kN": [2]}),
    "three decimals": ("1.200\n2.400", {"1": [1.2, 2.4]}),
    "stray quote": ('"\n1', {"column_1": [1]}),
    "overflowed field": ("1 2\n3 ******", {"1": [1, 3], "2": [2, FAULT]}),
    "title like a row": ("Step 1\n0 5\n1 6", {"1": [FAULT, 0, 1], "2": [FAULT, 5, 6]}),
}


@pytest.mark.parametrize(("text", "expected"), SOLVER.values(), ids=SOLVER)
def test_solver_output(text, expected):
    assert table(text, "run.out") == expected
    assert read(text, "run.out").has_header == ("1" not in expected)


REFUSED = {
    "unquoted comma": ("t.csv", "case,P\nD,950\nL,1,200", "row 3 has 3 cells"),
    "unquoted commas throughout": ("t.csv", "P,M\n1,5,2,5\n3,5,4,5", "row 2 has 4 cells"),
    "comma that pushes off an empty cell": ("t.csv", "case,P,note\nD,1,200,\nL,950,", "row 2 has 4 cells"),
    "uneven rows and no header": ("t.csv", "1,2,3\n4,5\n", "row 2 has 2 cells"),
    "one column or two": ("t.csv", "1,5\n2,25", "one number or several"),
    "thousands or columns": ("t.csv", "1 200\n2 400", "one number or several"),
    "open quote": ("t.csv", 'case,P\n"D,1\nL,2', "row 2: a quote"),
    "ditto marks": ("t.csv", 'case,P,note\nD,1,"\nL,2,"\nS,3,x', "row 2: a quote"),
    "tabs that align": ("t.tsv", "name\t\tA\tB\nlong name\t1\t2", "no header"),
    "second table": ("t.csv", CLEAN + "\ncase,P (kip)\nS,3", "row 5 looks like the header"),
    "missing number": ("t.out", "1 2 3\n4 5\n6 7 8", "row 2 has 2 cells"),
    "short first row": ("t.out", "4 5\n1 2 3\n6 7 8", "row 1 has 2 cells"),
    "numbers run together": ("t.out", "1 2.0\n2-3.0\n3 4.0", "row 2 has 1 cell"),
    "short units row": ("t.out", "case P M\n kN kNm\nD 1 2", "row 2 has 2 cells"),
    "empty": ("t.csv", "\n,\n", "is empty"),
    "only a header": ("t.csv", "case,P (kN)\n", "no rows of data"),
    "binary": ("t.csv", b"\x89PNG\r\n\x1a\n\0\0\0\r", "encoding"),
    "huge file": ("t.csv", b"1" * (limits.FILE_BYTES + 1), "limit"),
    "huge cell": ("t.csv", "a,b\n1," + "x" * 200_000, "limit"),
    "too many cells": ("t.csv", "a,b\n1,2" + "," * limits.DATA_CELLS, "limit"),
    "too many empty cells": ("t.csv", "a," * 2000 + "\n" + "x,1\n" * 2000, "limit"),
}


@pytest.mark.parametrize(("name", "content", "words"), REFUSED.values(), ids=REFUSED)
def test_refused(name, content, words):
    with pytest.raises(CalcError, match=words) as refusal:
        read(content, name)
    assert f"`{name}`" in refusal.value.message


def test_text_file_has_no_sheets():
    with pytest.raises(CalcError, match="not a workbook"):
        read(CLEAN, sheet="Loads")
