"""The preview follows the data and the code that a calc rests on."""

from support import page_of
from support.sites import project, serve

CALC = page_of('from "own.py" import scaled\nt = read("loads.csv")\nP = scaled(t.P[1])') + "\nLoad `= P`.\n"


def test_editing_data_or_python_refreshes_the_preview(tmp_path):
    files = {"01-a.md": CALC, "loads.csv": "P (kN)\n11\n", "own.py": "def scaled(x):\n    return 2 * x\n"}
    with serve(project(tmp_path, files, allow_code=True, pdf=False)) as preview:
        assert "Load 22" in preview.page("01-a").text
        preview.edit("loads.csv", "11", "13")
        assert "Load 26" in preview.page("01-a", "Load 26").text
        preview.edit("own.py", "2 *", "3 *")
        assert "Load 39" in preview.page("01-a", "Load 39").text
