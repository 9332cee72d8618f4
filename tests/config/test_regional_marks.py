"""Marks and words: on the terminal, and never in what a program reads."""

import random
import re
import unicodedata
from decimal import Decimal

import pytest

from calcbook.units.digits import readable
from calcbook.units.style import Style, styled
from support import command
from support.regional import GERMAN, SWISS, calc_in, refusal, report, terminal


@pytest.mark.parametrize(
    ("options", "typed", "printed"),
    [
        ({}, "1234567.25", "1,234,567.25"),
        (GERMAN, "1234567.25", "1.234.567,25"),
        (SWISS, "1234567.25", "1’234’567.25"),
        ({"decimal_mark": ","}, "1234567.25", "1\xa0234\xa0567,25"),
        ({"thousands_separator": " "}, "1234.5", "1\xa0234.5"),
        ({"decimal_mark": "comma", "thousands_separator": "none"}, "1234.5", "1234,5"),
        (GERMAN, "[1.5, 1200, -0.25] m", "[1,5; 1.200; -0,25] m"),
        ({"decimal_mark": "comma", "thousands_separator": ""}, "[1.125, 2.250]", "[1,125; 2,250]"),
        (GERMAN, '["2.1", "a,1"]', '["2.1"; "a,1"]'),
        (GERMAN, "1.5e-7", "1,5·10⁻⁷"),
        (GERMAN, "2.5 ft", "2,5 ft"),
        ({"engineering_notation": True}, "1 / 80_000", "12.5×10⁻⁶"),
        ({"engineering_notation": True}, "2 * 1e11", "200×10⁹"),
        ({"engineering_notation": True}, "2.10e5", "210×10³"),
        ({"engineering_notation": True}, "1.25e1", "12.5"),
        ({"engineering_notation": True}, "9.9999e11 * 1", "1.000×10¹²"),
    ],
)
def test_a_number_has_the_projects_marks(tmp_path, options, typed, printed):
    assert terminal(tmp_path, f"x = {typed}", **options) == [f"x = {printed}"]


def test_engineering_notation_keeps_the_value():
    chance = random.Random(1)
    for _ in range(500):
        text = f"{chance.uniform(-10, 10):.{chance.randint(0, 14)}f}e{chance.randint(-40, 40)}"
        with styled(Style(",", ".", engineering=True)):
            mantissa, _, power = readable(text).partition("×10")
        exponent = int(unicodedata.normalize("NFKC", power).replace("−", "-") or 0)
        assert exponent % 3 == 0
        assert Decimal(mantissa.replace(".", "").replace(",", ".")).scaleb(exponent) == Decimal(text)


CHECKS = """
L = [2.5, 7.5] m
schedule L
check L <= 5 m | expect=fail("7.5")  # Span
end
check max(1.5, 2) <= 2.5
"""


def test_the_register_has_the_projects_words(tmp_path):
    code, out, _ = command("check", calc_in(tmp_path, CHECKS, **GERMAN))
    assert code == 0
    assert re.search(r"^versagt expected 1,50 .*Span \(of 2 rows, 7,5 governs\)", out, re.MULTILINE)
    assert re.search(r"^erfüllt +0,80 .*max\(1,5; 2\) <= 2,5", out, re.MULTILINE)
    assert "2 checks: 1 erfüllt, 1 versagt as expected." in out
    assert not re.search(r"\b(OK|NG)\b", out + "".join(terminal(tmp_path, CHECKS, **GERMAN)))


def test_json_is_the_same_in_every_style(tmp_path):
    statements = f"{CHECKS}\nx = max(1200.5, 2) * 1.5e-8 m\nv = [1200.5, 2] kN\ny = 1234.5 m -> kN"
    plain = report(tmp_path, statements).json
    assert plain["values"]["x"]["substituted"] == "max(1,200.5, 2) * 1.5×10⁻⁸ m"
    assert "the value is 1,235 m" in plain["diagnostics"][0]["hints"]
    for options in (GERMAN | {"engineering_notation": True}, SWISS):
        assert report(tmp_path, statements, **options).json == plain


def test_input_is_as_the_language_has_it(tmp_path):
    assert "comma" in report(tmp_path, "x = 1,5 m", **GERMAN).error["text"]


def test_a_program_gets_points(tmp_path):
    statements = 'x = 1234.5 m\nrun job = "python", "p.py" using "p.py"\ny = read(job, "stdout")'
    files = {"p.py": 'print(int("{{ x -> m }}" == "1234.5"))'}
    assert report(tmp_path, statements, files, allow_code=True, **GERMAN).value("y") in (1, [1], [[1]])


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"decimal_mark": "comma", "thousands_separator": "comma"}, "1,500 would have two readings"),
        ({"thousands_separator": "."}, "1.500 would have two readings"),
        ({"decimal_mark": "·"}, "`point` or `comma`"),
        ({"thousands_separator": 0}, "`apostrophe` or `none`"),
        ({"product_sign": "x"}, "`dot`, `cross` or `mixed`"),
        ({"engineering_notation": "si"}, "`true` or `false`"),
        ({"verdict_words": ["a", "b"]}, "mapping of ok, ng"),
        ({"verdict_words": {"ok": True}}, "put it in quotes"),
        ({"verdict_words": {"ok": "<b>"}}, "1 to 20 characters"),
        ({"verdict_words": {"ng": " "}}, "1 to 20 characters"),
        ({"verdict_words": {"ok": "gut", "ng": "Gut"}}, "could be taken for"),
        ({"verdict_words": {"ok": "fine", "ng": "O.K."}}, "could be taken for"),
    ],
)
def test_a_bad_setting_is_refused_at_its_line(tmp_path, options, words):
    text, line = refusal(tmp_path, **options)
    assert words in text
    assert line.startswith(list(options)[-1])
