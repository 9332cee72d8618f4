"""What earlier releases wrote must still be read, and their calcs must still give the same results.

The files in each `format-N` folder were written by `mkdocs build` of its `project`. They are never written again.
"""

import json
from pathlib import Path

import pytest

from support import ROOT, Report, command
from support.pdfs import Pdf

FORMAT_1 = Path(__file__).with_name("format-1")
RESULTS = json.loads((FORMAT_1 / "results.json").read_text("utf-8"))


def test_package_verifies():
    code, out, _ = command("verify", FORMAT_1 / "package.pdf")
    assert (code, out.splitlines()[0]) == (0, "Verified: 14 values and 3 checks of 3 calcs (01, 02, 03).")


def test_package_carries_these_sources_and_results():
    attached = Pdf(FORMAT_1 / "package.pdf").attachments
    sources = {f"sources/calcs/{each.name}": each.read_bytes() for each in (FORMAT_1 / "project" / "calcs").iterdir()}
    assert {name: content for name, content in attached.items() if name.startswith("sources/")} == sources
    assert json.loads(attached["results.json"]) == RESULTS


def test_stored_results_are_those_worked_by_hand():
    w = (1.35 * 0.5 + 1.5 * 1.0) * 2
    beams = RESULTS["calcs"]["03"]
    assert beams["values"]["M"]["value"] == pytest.approx([w * 4**2 / 8, w * 6**2 / 8])
    assert [each["utilisation"] for each in beams["checks"]] == pytest.approx([w * 4.5 / 15, w * 4000 / 500 / 100])
    assert (beams["checks"][1]["line"], beams["checks"][1]["template"]) == (10, "02")
    assert [beams["values"][name]["from"] for name in ("w", "sigma")] == ["01", "02"]
    assert RESULTS["calcs"]["01"]["values"]["u"]["value"] == pytest.approx([3, 6])


def test_manual_names_every_key():
    manifest = json.loads(Pdf(FORMAT_1 / "package.pdf").attachments["calcbook.json"])
    calc = Report(FORMAT_1 / "project" / "calcs" / "03-beams.md").json
    holders = [manifest, RESULTS, calc, *calc["values"].values(), *calc["checks"], *calc["checks"][0]["rows"]]
    manual = (ROOT / "docs" / "formats.md").read_text("utf-8")
    assert [key for each in holders for key in each if f"`{key}`" not in manual] == []


def assert_kept(old, new, key=""):
    """Keys may be added, and printed forms set otherwise."""
    if isinstance(old, dict):
        for name, held in old.items():
            assert_kept(held, new[name], name)
    elif isinstance(old, list):
        for one, other in zip(old, new, strict=True):
            assert_kept(one, other, key)
    elif key in ("symbolic", "substituted", "result"):
        assert isinstance(new, str)
    else:
        assert new == (pytest.approx(old) if isinstance(old, float) else old), key


@pytest.mark.parametrize("calc", RESULTS["calcs"])
def test_every_key_keeps_its_meaning(calc):
    stored = dict(RESULTS["calcs"][calc])
    assert_kept(stored, Report(FORMAT_1 / "project" / stored.pop("file")).json)
