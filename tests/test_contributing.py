"""The examples of CONTRIBUTING.md, applied to a copy of the source."""

import json
import os
import re
import shutil
import subprocess
import sys

import pytest

from support import ROOT, page_of, write_files

DIFF = re.compile(r'^```diff title="(.*?)"\n(.*?)\n```$', re.DOTALL | re.MULTILINE)
CALC = """
w(x) = 2 kip/ft * heaviside(x - 8 ft)
W = integral(w(x) for x = 0 ft .. 20 ft) -> kip
L = 1 furlong -> ft
limit W, 20 kip  # Patch load
limit = [1, 2]
limit
limit[1]
P = [4, 6] kip
schedule P
  limit P, 5 kip | expect=fail("6")
end
"""


def side_of(hunk, sign):
    return "\n".join(line[1:] for line in hunk.split("\n") if line[0] in (" ", sign))


@pytest.fixture(scope="module")
def calcbook(tmp_path_factory):
    """Runs a command of the changed copy, on a calc that uses each addition."""
    folder = tmp_path_factory.mktemp("contributing")
    package = shutil.copytree(ROOT / "plugins" / "calcbook", folder / "calcbook")
    for name, hunks in DIFF.findall((ROOT / "CONTRIBUTING.md").read_text("utf-8")):
        for hunk in hunks.split("\n@@\n"):
            text = (package / name).read_text("utf-8")
            assert text.count(side_of(hunk, "-")) == 1, hunk
            (package / name).write_text(text.replace(side_of(hunk, "-"), side_of(hunk, "+")), "utf-8")
    write_files(folder, {"job/01-trial.md": page_of(CALC)})

    def python(*arguments):
        env = {**os.environ, "PYTHONPATH": str(folder), "PYTHONUTF8": "1"}
        return subprocess.run([sys.executable, *arguments], cwd=folder / "job", env=env, capture_output=True)

    assert python("-m", "calcbook.units").returncode == 0
    return lambda *words: python("-c", "from calcbook.hosts.launcher import main; exit(main())", *words)


def test_function_unit_and_statement_give_their_values(calcbook):
    report = json.loads(calcbook("eval", "01-trial.md", "--json").stdout)
    assert report["diagnostics"] == []
    assert report["values"]["W"]["value"] == pytest.approx(2 * (20 - 8))
    assert report["values"]["L"]["value"] == pytest.approx(660)
    verdicts = [(check["passed"], check["as_expected"], check["utilisation"]) for check in report["checks"]]
    assert verdicts == [(False, False, pytest.approx(24 / 20)), (False, True, pytest.approx(6 / 5))]


def test_statement_is_in_the_register_and_on_the_page(calcbook):
    register = calcbook("check", "01-trial.md")
    assert register.returncode == 1
    assert b"Patch load" in register.stdout
    assert re.search(rb"Patch load.*?1\.20\W+NG", calcbook("text", "01-trial.md").stdout, re.DOTALL)
