"""A long build shows its progress on a terminal, and only there."""

import io
import sys

import pytest

from calcbook.site import progress


@pytest.mark.parametrize(("is_terminal", "shown"), [(True, ["Laying out: 1 of 2", ""]), (False, [])])
def test_progress_is_shown_and_then_wiped(monkeypatch, is_terminal, shown):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    line = progress.ProgressLine()
    line("Laying out", 1, 2)
    line("Laying out", 2, 2)
    assert [each.strip() for each in stream.getvalue().split("\r") if each] == shown
