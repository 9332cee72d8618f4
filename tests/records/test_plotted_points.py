"""Curves that are drawn `as points`: which points they have, what names those, and where the names go."""

import random
from itertools import combinations

import pytest

from calcbook.records.model import Plot
from calcbook.render import plots
from support import assert_refused, assert_warned, command, run
from support.calcs import run_calc

FILES = {
    "cases.csv": "case,P (kip),M (kip*ft)\nDead,300,40\nLive,450,90\nWind,140,180\n",
    "more.csv": "case,V (kip)\nWind,3\nLive,2\nDead,1\n",
    "tests.csv": "d (in),F (kip)\n1,10\n2,19\n",
    "named.csv": "d,F (kip),specimen\n0.5,10,S1\n1,19,S2\n",
    "numbered.csv": "case,F (kip)\n101,10\n102,19\n",
}
READ = 'cases = read("cases.csv")\n'


def last_curve(folder, statements):
    return run_calc(folder, READ + statements, FILES).one(Plot).curves[-1]


@pytest.fixture
def drawn(tmp_path, monkeypatch):
    def draw(statements):
        figures, svg_of = [], plots.svg_of
        monkeypatch.setattr(plots, "svg_of", lambda figure: figures.append(figure) or svg_of(figure))
        plots._svg.cache_clear()
        assert run_calc(tmp_path, READ + statements, FILES).html.all("figure")
        return figures[0].axes[0]

    return draw


@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ("plot cases.P against cases.M as points", {"Dead": (40, 300), "Live": (90, 450), "Wind": (180, 140)}),
        (
            "big = cases[cases.M > 50 kip*ft]\nplot 2 * big.P against big.M as points",
            {"Live": (90, 900), "Wind": (180, 280)},
        ),
        (
            "schedule cases\nP_u = P / 2\nM_u = M + 1 kip*ft\nend\nplot P_u against M_u as points",
            {"Dead": (41, 150), "Live": (91, 225), "Wind": (181, 70)},
        ),
        ('plot [1, 2] against [3, 4] as points named ["a", "b"]', {"a": (3, 1), "b": (4, 2)}),
        ("plot [1, 2] against [3, 4] as points named [10, 12.5] ft", {"10 ft": (3, 1), "12.5 ft": (4, 2)}),
        ('plot 1 against 3 as points named "Only"', {"Only": (3, 1)}),
        ("plot [1, 2, 3] against 7 as points named cases", {"Dead": (7, 1), "Live": (7, 2), "Wind": (7, 3)}),
        ('t = read("named.csv")\nplot t.F against t.d as points', {"S1": (0.5, 10), "S2": (1, 19)}),
        ('t = read("numbered.csv")\nplot t.F against [1, 2] as points', {"101": (1, 10), "102": (2, 19)}),
        (
            "plot x * 1 kip against x * 1 kip*ft, cases.P against cases.M as points for x = 0 .. 1",
            {"Dead": (40, 300), "Live": (90, 450), "Wind": (180, 140)},
        ),
    ],
)
def test_each_point_has_the_name_of_its_row(tmp_path, statements, expected):
    curve = last_curve(tmp_path, statements)
    assert (curve.style, list(curve.labels)) == ("scatter", list(expected))
    assert list(zip(curve.xs, curve.ys, strict=True)) == [pytest.approx(point) for point in expected.values()]


@pytest.mark.parametrize("order", ["reverse({})", "sort({})", "{}[[3, 1, 2]]", "unique({})", "sort(cases, cases.P).P"])
def test_a_reordered_vector_never_has_the_names_of_its_old_places(tmp_path, order):
    curve = last_curve(tmp_path, f"plot {order.format('cases.P')} against 1 as points")
    names = {300: "Dead", 450: "Live", 140: "Wind"}
    assert curve.labels in ((), tuple(names[round(force)] for force in curve.ys))


@pytest.mark.parametrize(
    "statements", ["plot [1, 2] against [3, 4] as points", 't = read("tests.csv")\nplot t.F against t.d as points']
)
def test_points_that_nothing_names_have_no_labels(tmp_path, statements):
    curve = last_curve(tmp_path, statements)
    assert (curve.style, curve.labels) == ("scatter", ())


def test_named_rows_are_joined_by_a_line_unless_they_are_asked_for_as_points(drawn):
    axes = drawn("plot cases.P against cases.M, 2 * cases.P against cases.M as points")
    assert [line.get_linestyle() for line in axes.lines[:2]] == ["-", "None"]
    assert sorted(text.get_text() for text in axes.texts) == ["Dead", "Live", "Wind"]


def test_points_and_named_are_still_names(tmp_path):
    curve = last_curve(tmp_path, "points = [1, 2]\nnamed = [3, 4]\nplot points against named as points named named")
    assert (curve.xs, curve.ys, curve.labels) == ((3, 4), (1, 2), ("3", "4"))


@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("plot cases.P as points against cases.M", "follows `against`"),
        ("plot x against x as points for x = 0 .. 1", "this curve is swept"),
        ('plot cases.P against cases.M as points named ["a"]', "1 name for 3 points"),
        ("plot cases.P against cases.M as points named cases[1]", "a table or a vector"),
        ("plot cases.P[1:2] against cases.M[2:3] as points", "row `Dead` on one axis, and row `Live` on the other"),
        ("plot cases.P[1:2] against cases.M[1:2] as points named cases[2:3]", "from different rows"),
        ("plot 1 .. 41 against 1 as points named 1 .. 41", "the limit of 40"),
        ("plot cases.P against cases.M as points named titles", "`titles`"),
    ],
)
def test_what_would_misname_a_point_is_refused(statement, words):
    assert_refused(run(READ + statement, files=FILES), 2, words)


def test_names_in_another_order_are_doubted():
    report = run(READ + 'more = read("more.csv")\nplot cases.P against cases.M as points named more', files=FILES)
    assert_warned(report, 3, "another order")


def test_points_that_coincide_share_a_label(drawn):
    axes = drawn('plot [1, 1, 2] against [1, 1, 2] as points named ["a", "b", "$c$"]')
    assert sorted(text.get_text() for text in axes.texts) == [r"\$c\$", "a, b"]


@pytest.mark.parametrize("seed", range(2))
def test_labels_of_clustered_cases_cover_neither_each_other_nor_a_point(drawn, seed):
    chance = random.Random(seed)
    xs, ys = ([round(chance.gauss(50, 12), 1) for _ in range(18)] for _ in "xy")
    names = ", ".join(f'"1.2D+{number}W"' for number in range(18))
    axes = drawn(f"plot [100, 90, 0] against [0, 70, 100], {ys} against {xs} as points named [{names}]")
    boxes = [text.get_window_extent() for text in axes.texts]
    assert len(boxes) == 18
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    spots = axes.transData.transform(list(zip(xs, ys, strict=True)))
    assert not any(box.contains(*spot) for box in boxes for spot in spots)


def test_text_lists_each_case_with_its_coordinates(tmp_path):
    calc = run_calc(tmp_path, READ + "plot cases.P against cases.M as points", FILES)
    _, text, _ = command("text", str(calc.path))
    assert ["•", "Live", "90", "450"] in [line.split() for line in text.splitlines()]
