"""The functions that search and sort tables."""

import pytest

from support import assert_refused, assert_warned, run

FILES = {
    "t.csv": "Beam,Case,M (kN*m),M_R (kN*m)\nB10,C1,9,50\nB2,C1,20,40\nB2,C2,-31,40\nB10,C2,9,50\n",
    "kz.csv": "z (ft),B,Exposure C,φ\n20,0.62,0.90,1\n30,0.70,0.98,2\n",
    "n.csv": "span (m),10,0.5,-5\n1,11,12,13\n2,21,22,23\n",
    "ft.csv": "span (m),3 ft (kN),6 ft (kN)\n1,11,12\n2,21,22\n",
    "twice.csv": "id,P (kN),P (kip)\na,1,2\n",
    "signs.csv": "T (s),5%,10%\n1,1.0,0.8\n2,0.5,0.4\n",
    "cpt.csv": "z (m),fs (kPa),soil\n0.1,,fill\n0.2,14,-\n0.3,22,clay\n0.4,#DIV/0!,\n0.5,n/a,sand\n",
    "spt.csv": "z (m),N\n1,12\n2,>50\n3,30\n",
    "loads.csv": "item,w (kPa)\nslab,3\nfinish,1\nRoof total,4\n",
    "summed.csv": "item,w (kPa)\nslab,3\nfinish,1\nTotal,4\n",
    "shapes.csv": "US,metric,d (mm),Z (cm^3)\nW12x19,W310x28,309,405\nW14x22,W360x33,349,544\nW14x26,,349,659\n",
    "levels.csv": "level,h (m)\nroof,3\n10,4\n9,5\n-1,6\n",
}


def calc(statements, file="t.csv"):
    return run(f't = read("{file}")\n{statements}', files=FILES)


@pytest.mark.parametrize(
    ("file", "formula", "value"),
    [
        ("kz.csv", 'column(t, "B")', [0.62, 0.7]),
        ("kz.csv", 'column(t, "Exposure C")', [0.9, 0.98]),
        ("kz.csv", 'column(t, "Exposure_C")', [0.9, 0.98]),
        ("kz.csv", 'column(t, "phi") + column(t, "φ")', [2, 4]),
        ("kz.csv", 'column(t[2], "z")', 30),
        ("n.csv", "column(t, 10)", [11, 21]),
        ("n.csv", 'column(t, "10")', [11, 21]),
        ("n.csv", "column(t, 1 / 2)", [12, 22]),
        ("n.csv", "column(t, -5)", [13, 23]),
        ("n.csv", 'column(t, ["a", 10][2])', [11, 21]),
        ("ft.csv", "column(t, 72 in)", [12, 22]),
        ("twice.csv", 'column(t, "P_2")', [2]),
        ("t.csv", "unique(t.Beam)", ["B10", "B2"]),
        ("t.csv", "unique(t.M)", [9, 20, -31]),
        ("t.csv", "unique([3 ft, 1 ft, 36 in, 12 in])", [3, 1]),
        ("t.csv", "unique([0.3, 0.1 + 0.2])", [0.3]),
        ("t.csv", 'unique(["3", "03", "a", "A", "3"])', ["3", "03", "a", "A"]),
        ("t.csv", 'unique([3, "3", "roof"])', [3, "roof"]),
        ("t.csv", "unique([7])", [7]),
        ("t.csv", "sort(t.M)", [-31, 9, 9, 20]),
        ("t.csv", "sort([20, -5, 0] degC)", [-5, 0, 20]),
        ("t.csv", "sort(t, t.M).Case", ["C2", "C1", "C2", "C1"]),
        ("t.csv", "sort(t, -t.M).Case", ["C1", "C1", "C2", "C2"]),
        ("t.csv", "sort(t, t.Beam).M", [20, -31, 9, 9]),
        ("t.csv", "sort(t.Case, t.M_R)", ["C1", "C2", "C1", "C2"]),
        ("t.csv", "sort([1, 2], [0.1 + 0.2, 0.3])", [1, 2]),
        ("t.csv", 'sort(["W10x12", "w8x9", "W8x8.5"])', ["W8x8.5", "w8x9", "W10x12"]),
        ("t.csv", 'sort(["0.5", "0.25", "10", "9"])', ["0.25", "0.5", "9", "10"]),
        ("t.csv", "sort(t, t.M).M / sort(t.M_R, t.M)", [-0.775, 0.18, 0.18, 0.5]),
        ("t.csv", "sort(t.M)[2:4] - sort(t.M)[1:3]", [40, 0, 11]),
        ("t.csv", "join(sort(t.M)) + t.M_R", [19, 49, 49, 70]),
        ("levels.csv", "sort(t.level)", ["-1", "9", "10", "roof"]),
        ("levels.csv", "sort(t.h) + t.h", [6, 8, 10, 12]),
        ("cpt.csv", 'filled(t, "fs")', [False, True, True, False, False]),
        ("cpt.csv", 'filled(t, "soil")', [True, False, True, False, True]),
        ("cpt.csv", 'filled(t[2], "fs")', True),
        ("cpt.csv", 'not filled(t[1], "fs")', True),
        ("cpt.csv", 't[filled(t, "fs")].fs', [14, 22]),
        ("cpt.csv", 'column(t[filled(t, "fs")], "fs")', [14, 22]),
        ("summed.csv", 'sum(t[filled(t, "w")].w)', 4),
        ("shapes.csv", 'lookup(t, "W310x28", "metric").Z', 405),
        ("shapes.csv", 'lookup(t, 0.309 m, "d").US', "W12x19"),
        ("shapes.csv", 'lookup(t, [659, 405] cm^3, "Z").US', ["W14x26", "W12x19"]),
    ],
)
def test_result(file, formula, value):
    report = calc(f"x = {formula}", file)
    assert report.value("x") == pytest.approx(value)
    assert not report.warnings


@pytest.mark.parametrize(
    ("file", "formula", "words"),
    [
        ("kz.csv", 'column(t, "b")', 'no column "b".*`z`, `B`, `Exposure C`'),
        ("kz.csv", "column(t, 2)", "not a position"),
        ("kz.csv", "column(t, t.B)", "not a list"),
        ("kz.csv", "column([[1, 2], [3, 4]], 1)", r"K\[:, 2\]"),
        ("n.csv", "column(t, 5)", "no column 5"),
        ("n.csv", "column(t, 10 ft)", "a length among headings.*`10 ft`"),
        ("twice.csv", 'column(t, "P")', "2 columns.*P_1.*P_2"),
        ("signs.csv", "column(t, 5 %)", r"unit of the heading or of its cells.*`5% \(-\)`"),
        ("cpt.csv", 'column(t, "fs")', "row 2, column `fs`: the cell is empty"),
        ("cpt.csv", "sort(t, t.fs)", "the cell is empty"),
        ("cpt.csv", "sort(t, -t.z)[5].fs", "row 2, column `fs`"),
        ("cpt.csv", 'filled(t, "qc")', 'no column "qc"'),
        ("t.csv", "sort(t)", "sorted by a vector"),
        ("t.csv", 'sort(t, "M")', r"sort\(t, t.M\)"),
        ("t.csv", "sort(t, [1, 2])", "4 rows by a vector of 2"),
        ("t.csv", "sort(3 m)", "not a single value"),
        ("t.csv", "sort([[1, 2], [3, 4]])", "2×2 matrix"),
        ("t.csv", "sort(t.M > 0)", "not a comparison"),
        ("t.csv", 'sort(["1,200", "950"])', "thousands or decimals"),
        ("t.csv", "unique(t)", "not a table"),
        ("shapes.csv", 'lookup(t, 349 mm, "d")', "duplicate key.*rows 3 and 4, column `d`"),
        ("shapes.csv", 'lookup(t, "W14x22", "Z")', "column that is searched"),
        ("shapes.csv", 'lookup(t, "W14x22", 4)', "column that is searched"),
        ("shapes.csv", 'lookup(t, "", "metric")', 'there is no ""'),
    ],
)
def test_mistake_is_refused(file, formula, words):
    assert_refused(calc(f"x = {formula}", file), 2, words)


@pytest.mark.parametrize(
    ("file", "statement", "words"),
    [
        ("t.csv", "x = sort(t.M) / t.M_R", "different orders"),
        ("t.csv", "x = sort(t.M) / sort(t.M_R)", "different orders"),
        ("t.csv", "x = abs(sort(t, t.M).M) / t.M_R", "different orders"),
        ("t.csv", "x = t[sort(t.M) > 10 kN*m]", "different orders"),
        ("t.csv", "x = sort(t, sort(t.M))", "different orders"),
        ("t.csv", "x = sum(sort(t.M)[i] / t.M_R[i] for i = 1 .. 4)", "different orders"),
        ("t.csv", "table t.Beam, sort(t.M)", "different orders"),
        ("loads.csv", "x = sort(t.w)", "Roof total.*is a total"),
        ("loads.csv", "x = sort(t, t.item)", "is a total"),
        ("loads.csv", "x = unique(t.item)", "is a total"),
        ("loads.csv", 'x = max(column(t, "w"))', "is a total"),
        ("loads.csv", 'x = sum(t[filled(t, "w")].w)', "is a total"),
        ("spt.csv", 'x = max(t[filled(t, "N")].N)', "not empty.*row 3.*`>50`"),
        ("shapes.csv", 'x = lookup(t, "W360x33", "metric").Z', "row 4 below it has an empty key"),
    ],
)
def test_doubt_is_warned_of(file, statement, words):
    assert_warned(calc(statement, file), 2, words)


def test_an_integral_finds_where_a_sort_changes_its_order():
    statements = """
    spike(x) = 1 - 1e8 * (x - 0.731)^2
    A = integral(sort([0, spike(x)])[2] for x = 0 .. 5)
    B = integral(sort(t[1:2], [0, spike(x)])[1].M for x = 0 .. 5)
    """
    report = run(f'    t = read("t.csv"){statements}', files=FILES)
    assert report.value("A") == pytest.approx(4 / 3 * 1e-4)
    assert report.value("B") == pytest.approx(9 * 2e-4 + 20 * (5 - 2e-4), rel=1e-9)


def test_a_function_of_the_calc_hides_a_new_one():
    assert run("sort(v) = 2 * v\ncolumn = 3\nx = sort([2, 1]) * column").value("x") == [12, 6]
