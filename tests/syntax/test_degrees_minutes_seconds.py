"""Angles as a surveyor writes them."""

import pytest

from support import assert_refused, run


@pytest.mark.parametrize(
    ("text", "degrees"),
    [
        ("45°23'46\"", 45 + 23 / 60 + 46 / 3600),
        ("45° 23′ 46.5″", 45 + 23 / 60 + 46.5 / 3600),
        ("45º23’46”", 45 + 23 / 60 + 46 / 3600),
        ("45°23'46''", 45 + 23 / 60 + 46 / 3600),
        ("45°07.5'", 45.125),
        ('45°36"', 45.01),
        ("-0°30'", -0.5),
        ("180°-45°30'", 134.5),
        ("2 * 10°15'", 20.5),
        ("asin(sin(30°0'0\"))", 30),
        ("30 arcmin + 36 arcsec -> deg", 0.51),
    ],
)
def test_angle_is_read(text, degrees):
    report = run(f"x = {text}")
    assert (report.value("x"), report["x"]["unit"]) == (pytest.approx(degrees, rel=1e-12), "deg")
    assert not report.warnings


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("45°60'", "less than 60"),
        ("45.5°23'", "last part"),
        ("45°23.5'10\"", "last part"),
        ("45°23'46", "is written as"),
        ("45°23'4'", "is written as"),
        ("45°23", "their marks"),
        ("90°-30'", "to subtract"),
        ("45°30' + 3", "plain number"),
        ("30 arcmin + 3", "plain number"),
    ],
)
def test_mistake_is_refused(text, words):
    assert_refused(run(f"x = {text}"), 1, words)
