"""Every form of a random equation, read back from the text or from Word's equations, gives what was computed."""

import re

import pytest

from notation.test_printed_equals_computed import INPUTS, NAMES, Author
from support import command, page_of
from support.text_reader import worked_out
from support.word_reader import Docx, M, linear_of

COUNT = 80


@pytest.fixture(scope="module")
def calc(tmp_path_factory):
    equations = list(Author(11).equations(COUNT))
    inputs = [f"{name} = {typed}" for group in INPUTS.values() for name, (typed, _) in group.items()]
    lines = [f"x_{at} = 1 * ({text}) | digits=13  # Case" for at, (text, _) in enumerate(equations[:20])]
    lines += [f"x_{at} = {text} + 0 | digits=13  # Case" for at, (text, _) in list(enumerate(equations))[20:]]
    page = tmp_path_factory.mktemp("random") / "0900-case.md"
    page.write_text(page_of("\n".join(inputs + lines)), "utf-8")
    return page, equations


def agree(chains, equations):
    assert len(chains) == COUNT
    for at, (chain, (typed, value)) in enumerate(zip(chains, equations, strict=True)):
        name, *forms = chain.split("=")
        assert name.strip() == f"x_{at}"
        assert len(forms) > 1
        values = [worked_out(form, NAMES) for form in forms]
        assert values == pytest.approx([value] * len(forms), rel=1e-8, abs=0), f"{typed}\n{chain}"


def test_text(calc):
    code, text, _ = command("text", calc[0])
    assert code == 0
    assert max(map(len, text.splitlines())) <= 80
    agree(re.findall(r"^Case .*\n((?:    .*\n)+)", text, re.MULTILINE), calc[1])


def test_word(calc):
    file = calc[0].with_suffix(".docx")
    assert command("docx", calc[0], "-o", file)[0] == 0
    lines = " ".join(linear_of(each) for each in Docx(file).body.iter(f"{M}oMathPara"))
    agree(re.split(r"(?=x_\d+ ?=)", lines)[1:], calc[1])
