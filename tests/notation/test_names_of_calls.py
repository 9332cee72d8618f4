"""Calls that print by name, though a built-in function of that name has a sign or words."""

import pytest

from support import command, page_of, write_files


@pytest.mark.parametrize(
    ("statement", "printed"),
    [
        ("show y = sort(x) + clamp(a, b, c) + polyval(p, x)", "y = sort(x) + clamp(a, b, c) + polyval(p, x)"),
        ("show y = column(a, b) + sign(x) + sqrt(cbrt(x))", "y = column(a, b) + sign(x) + √(cbrt(x))"),
        ("show y = prod(k for k = 1 .. n)", "y = prod(k for k = 1 to n)"),
        ("show y = maximum(k for k = 1 .. n)", "y = maximum(k for k = 1 to n)"),
        ("show y = diff(hypot(x, a), x)", "hypot(x, a) (1)"),
        ("f(hypot, prod, sign, x) = hypot(x, 2) + prod(x) + sign(x)", "= hypot(x, 2) + prod(x) + sign(x)"),
        ("f(sqrt, abs, x) = sqrt(x) + abs(x)", "= sqrt(x) + abs(x)"),
        ("f(floor, x) = floor + floor(x)", "= floor + ⌊x⌋"),
    ],
)
def test_it_is_printed_as_the_author_means_it(statement, printed, tmp_path):
    write_files(tmp_path, {"01-a.md": page_of(statement)})
    code, text, errors = command("text", tmp_path / "01-a.md")
    assert (code, errors) == (0, "")
    assert printed in " ".join(text.split())
