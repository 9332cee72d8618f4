"""Where the labels of a plot go, and what they say."""

import pytest

from calcbook.render import plots
from support.calcs import run_calc


@pytest.fixture
def drawn(tmp_path, monkeypatch):
    """The axes that matplotlib is given for a calc's only plot."""

    def draw(statements):
        figures, svg_of = [], plots.svg_of
        monkeypatch.setattr(plots, "svg_of", lambda figure: figures.append(figure) or svg_of(figure))
        plots._svg.cache_clear()
        assert run_calc(tmp_path, statements).html.all("figure")
        return figures[0].axes[0]

    return draw


@pytest.mark.parametrize(
    ("curve", "at", "corner"),
    [
        ("10 - x", 5, ("left", "bottom")),
        ("x", 5, ("left", "top")),
        ("x", 9.9, ("right", "bottom")),
        ("min(x, 3)", 5, ("left", "bottom")),
    ],
)
def test_a_label_keeps_off_the_curve_and_within_the_plot(drawn, curve, at, corner):
    (text,) = drawn(f"plot {curve} for x = 0 .. 10 at {at}").texts
    assert (text.get_ha(), text.get_va()) == corner


def test_curves_that_meet_share_one_label_which_names_the_mark(drawn):
    (text,) = drawn("a = 1\nplot x, x^2 for x = 0 .. 2 at a").texts
    name, _, point = text.get_text().partition(" (")
    assert ("a" in name, point) == (True, "1; 1)")


def test_a_given_axis_label_replaces_a_formula(drawn):
    assert drawn('plot x * 1 g for x = 0 .. 2 | ylabel="Acceleration"').get_ylabel() == "Acceleration (g)"
