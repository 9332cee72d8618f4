"""Tables whose labels are in another order, totals among the data, and keys that stand once for several rows."""

import pytest

from support import assert_refused, assert_warned, page_of, run

FILES = {
    "a.csv": "mark,M_R (kN*m)\nB1,400\nB2,100\nB3,200\n",
    "b.csv": "member,M (kN*m)\nB2,300\nB1,80\nB3,10\n",
    "same.csv": "member,M (kN*m)\nB1,80\nB2,30\nB3,10\n",
    "second.csv": "story,member,M (kN*m)\nTop,b2,300\nTop,b1,80\nTop,b3,10\n",
    "serial.csv": "no,mark,M\n1,B1,10\n2,B2,90\n",
    "serial2.csv": "no,mark,M\n1,B2,50\n2,B1,100\n",
    "ends.csv": "mark,at,M\nB1,i,10\nB1,j,90\n",
    "ends2.csv": "mark,at,M\nB1,j,50\nB1,i,100\n",
    "levels.csv": "level,W (kN)\nRoof,1\n3,2\n2,3\n",
    "stories.csv": "story,h (m)\n3,1\n2,2\n1,3\n",
    "upward.csv": "story,h (m)\n1,3\n2,2\n3,1\n",
    "bars.csv": "bar,start,stop,A\n1,2,3,1\n2,3,1,1\n3,1,2,1\n",
    "0100-up.md": page_of('b = read("b.csv")\nM = 1.5 * b.M'),
}
READ = 'a = read("a.csv")\nb = read("b.csv")\n'

OUT_OF_ORDER = {
    "a schedule": ("schedule a, b\ncheck M <= M_R\nend", 1),
    "a schedule over a column": ("M = 2 * b.M\nschedule a, M\ncheck M <= M_R\nend", 2),
    "a schedule over a typed list": ('name = ["B2", "B1", "B3"]\nschedule a, name\nx = M_R\nend', 2),
    "a check": ("check b.M <= a.M_R", 1),
    "a quotient": ("M = abs(b.M) * 1.5 -> kN*m\nx = M / a.M_R", 2),
    "a function": ("f(x, y) = x / y\nx = f(b.M, a.M_R)", 2),
    "a maximum": ("x = max(b.M, a.M_R)", 1),
    "a scalar product": ("x = dot(b.M, a.M_R)", 1),
    "a branch": ("x = b.M if a.M_R > 150 kN*m else 0", 1),
    "a filter": ("x = b.M[a.M_R > 150 kN*m]", 1),
    "a filter of rows": ("x = b[a.M_R > 150 kN*m]", 1),
    "a loop": ("x = max(b.M[i] / a[i].M_R for i = 1 .. 3)", 1),
    "a slice": ("x = b.M[1:2] / a[1:2].M_R", 1),
    "a table": ("table a.mark, b.M", 1),
    "a plot": ("plot b.M against a.M_R", 1),
    "an import": ("from 0100 import M\ncheck M <= a.M_R", 2),
    "a schedule's result": ("schedule b\nM_u = 2 * M\nend\nx = M_u / a.M_R", 4),
    "typed rows": ('n = ["B3", "B2", "B1"]\nP = [1, 2, 3]\nschedule n, P\ny = 2 * P\nend\nx = y * a.M_R', 6),
    "typed keys": ('x = lookup(b, ["B3", "B2", "B1"]).M / a.M_R', 1),
    "labels in the second column": ('c = read("second.csv")\nx = c.M / a.M_R', 2),
    "numbered rows": ('c = read("serial.csv")\nd = read("serial2.csv")\ncheck c.M <= d.M', 3),
    "keys of two parts": ('c = read("ends.csv")\nd = read("ends2.csv")\ncheck c.M <= d.M', 3),
    "levels upside down": ('c = read("levels.csv")\nd = read("upward.csv")\nx = c.W * d.h', 3),
}
IN_ORDER = {
    "looked up": "check lookup(b, a.mark).M <= a.M_R * 9",
    "looked up in a schedule": "schedule a\nM = lookup(b, mark).M\nend\nx = M / a.M_R",
    "by position, and said so": "x = join(b.M) / a.M_R",
    "put in order": "x = b.M[[2, 1, 3]] / a.M_R",
    "the same order": 'c = read("same.csv")\nschedule a, c\ncheck M <= M_R\nend',
    "one table turned round": "x = a.M_R - reverse(a.M_R)\ny = reverse(cumsum(reverse(a.M_R))) / a.M_R",
    "turned into order": 'c = read("stories.csv")\nd = read("upward.csv")\nx = c.h / reverse(d.h)',
    "levels and stories": 'c = read("levels.csv")\nd = read("stories.csv")\nx = c.W * d.h',
    "bars and nodes": (
        'c = read("bars.csv")\nn = read("upward.csv")\nx = (lookup(n, c.stop).h - n.h[c.start]) * c.A\ntable c, x'
    ),
    "the two ends of bars": 'p = ["A", "B", "C"]\nq = ["B", "C", "A"]\ntable p, q',
}


@pytest.mark.parametrize(("calc", "line"), OUT_OF_ORDER.values(), ids=OUT_OF_ORDER)
def test_labels_in_another_order_are_warned_of(calc, line):
    assert_warned(run(READ + calc, files=FILES), line + 2, "another order")


@pytest.mark.parametrize("calc", IN_ORDER.values(), ids=IN_ORDER)
def test_rows_that_pair_rightly_are_quiet(calc):
    assert run(READ + calc, files=FILES).json["diagnostics"] == []


def test_a_number_among_labels_equals_its_text():
    calc = 'n = ["roof", 3, "2"]\na = 1 if n == "3" else 0\nb = 1 if n != 2 else 0\nc = 1 if n == ["x", "3", 2] else 0'
    assert [run(calc).value(name) for name in "abc"] == [[0, 1, 0], [1, 1, 0], [0, 1, 1]]


def test_a_number_finds_its_label_in_a_file():
    assert run('t = read("levels.csv")\nx = t[t.level == 3].W', files=FILES).value("x") == [2]


def test_a_number_against_labels_that_are_all_words_is_refused():
    assert_refused(run(f"{READ}x = a[a.mark == 3]", files=FILES), 3, "in quotes")


LOADS = "item,P (kN)\nRoof,10\nWall,20\nRoof Total,30\nSlab,5\nBeam,7\nFloor Total,12\nGrand Total,42\n"
TOTALS = {
    **{
        name: f"item,P (kN)\nA,10\nB,20\n{name},30\n"
        for name in ("Sum of loads", "Dead load total", "Zwischensumme", "Gesamtlast", "Totaal", "Σ P", "合计", "ИТОГО")
    },
    "subtotals": LOADS,
    "in the second column": "case,node,P (kN)\n1,N1,12\n1,N2,18\n1,Totals:,30\n2,N1,7\n2,N2,9\n2,Totals:,16\n",
    "in the last column": "n,P (kN),note\n1,12,a\n2,18,b\n3,30,total\n",
    "of the other sign": "node,P (kN)\nN1,12\nN2,18\nSum of forc.,-30\n",
    "above its rows": "item,P (kN)\nAll floors,30\nA,10\nB,20\n",
    "of one row": "item,P (kN)\nRoof,10\nRoof Total,10\n",
    "of rounded cells": "item,P (kN)\nA,10.3\nB,20.3\nDead Total,30.7\n",
    "without a name": "item,P (kN)\nA,10\nB,20\n,30\n",
    "beside a centroid": "item,P (kN),x,y\nslab,500,1,1\nwall,150,2,4\nFloor total,650,1.23,1.69\n",
    "rounded up": "item,P (kN)\na,5.5\nb,2.2\nc,4\nd,2.5\nTotal,15\n",
    "with no item": "floor,item,P (kN)\nRoof,a,1\nRoof,b,2\nRoof,,3\nL1,a,2\nL1,b,4\nL1,,6\n",
    "beside a ratio": "item,P (kN),u\nA,10,0.5\nB,20,0.7\nRoof Total,30,0.6\n",
    "under an item with a like name": "item,P (kN)\nAll finishes,10\nB,20\nC,4\nRoof Total,34\n",
}


@pytest.mark.parametrize("content", TOTALS.values(), ids=TOTALS)
def test_a_total_is_recognised(content):
    assert_warned(run('t = read("t.csv")\nx = sum(t.P)', files={"t.csv": content}), 2, "total of other rows")


@pytest.mark.parametrize(
    "calc",
    [
        "x = max(abs(t.P))",
        "x = mean(t[1:3].P)",
        "x = sum(t.P[1:3])",
        "x = 1.5 * t.P",
        "x = sum(t.P[i] for i = 1 .. len(t))",
        "x = t[t.P > 9 kN]",
        'x = sum(t[t.item != "Grand Total"].P)',
        "check t.P <= 50 kN",
        "table t | total",
        "schedule t\nx = 2 * P\nend",
    ],
)
def test_a_total_that_is_used_with_its_rows_is_warned_of(calc):
    assert_warned(run(f't = read("t.csv")\n{calc}', files={"t.csv": LOADS}), 2, "row [48] .*total of other rows")


@pytest.mark.parametrize(
    ("calc", "value"),
    [
        ('x = lookup(t, "Grand Total").P', 42),
        ("x = t.P[3]", 30),
        ("P = t.P\nx = sum(P[1:2])", 30),
        ("x = sum(t[4:5].P)", 12),
        ("x = sum(t.P[3:5])", 42),
        ('x = sum(lookup(t, ["Roof Total", "Floor Total"]).P)', 42),
        ("x = sum(t.P[i] for i = 1 .. 2)", 30),
        ("table t\ntable t.item, t.P\nx = len(t)", 7),
    ],
)
def test_a_total_apart_from_its_rows_keeps_its_value(calc, value):
    report = run(f't = read("t.csv")\n{calc}', files={"t.csv": LOADS})
    assert (report.value("x"), report.warnings) == (value, [])


@pytest.mark.parametrize(
    "content",
    [
        "case,P (kN)\nLive,10\nWind,20\nTotal settlement,7\n",
        "item,P (kN)\nWall,10\nSump,20\nSummer,30\n",
        "item,P (kN),note\nA,4,x\nB,10,y\nC,10,total with finishes\n",
    ],
)
def test_a_row_that_is_no_total_is_data(content):
    assert run('t = read("t.csv")\nx = sum(t.P)', files={"t.csv": content}).json["diagnostics"] == []


def test_the_key_of_a_total_row_may_be_filtered_on():
    calc = 't = read("t.csv")\nx = sum(t[t.case == 2 and t.node != "Totals:"].P)'
    report = run(calc, files={"t.csv": TOTALS["in the second column"]})
    assert (report.value("x"), report.warnings) == (16, [])


@pytest.mark.parametrize(
    ("rows", "calc", "words"),
    [
        ("1,4\n,-35\n2,5", "x = lookup(t, 1).M", "row 3 .*empty key"),
        ("B1,4\nB2,5\n,-35", 'x = lookup(t, ["B1", "B2"]).M', "row 4 .*empty key"),
        ("B1,4\n〃,-35\nB2,5", 'x = lookup(t, "B1").M', "ditto"),
        ("B1,4\n-,-35\nB2,5", 'x = lookup(t, "B1").M', "ditto"),
        ("B1,4\nditto,-35\nB2,5", 'x = t[t.beam == "B1"].M', "ditto"),
    ],
)
def test_a_key_that_stands_once_for_several_rows_is_warned_of(rows, calc, words):
    assert_warned(run(f't = read("t.csv")\n{calc}', files={"t.csv": f"beam,M (kN*m)\n{rows}\n"}), 2, words)


@pytest.mark.parametrize("rows", ["B1,4\n,-35\nB2,5", "B1,4\nB2,5\n,9"])
def test_a_key_with_one_row_is_quiet(rows):
    report = run('t = read("t.csv")\nx = lookup(t, "B2").M', files={"t.csv": f"beam,M (kN*m)\n{rows}\n"})
    assert (report.value("x"), report.warnings) == (5, [])
