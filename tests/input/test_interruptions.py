"""A build that is stopped leaves nothing half written and nothing running, and the next one is right."""

import os
import signal
import subprocess
import sys

import pikepdf
import pytest

from support import page_of, write_files
from support.pdfs import Pdf
from support.sites import MKDOCS, PATIENCE, build, project

pytestmark = pytest.mark.skipif(os.name != "posix", reason="Windows has no such signals")

# A hook of the project. It halts the build at a chosen moment and says so, for the test to send its signal then.
HOOK = """
import os, pathlib, time
from calcbook.render.pdf import workers

def halt():
    print("halted", flush=True)
    time.sleep(600)

def write_half(path, content, write=pathlib.Path.write_bytes):
    if os.environ.get("HALT_IN", "nowhere") in str(path) and b"%PDF" in content:
        write(path, content[: len(content) // 2])
        halt()
    return write(path, content)

pathlib.Path.write_bytes = write_half
if os.environ.get("HALT_IN") == "workers":
    workers._WORTH_SHARING, workers.processes.cores, workers.as_completed = 0, lambda: 2, lambda futures: halt()
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stopped")
    write_files(folder, {"hook.py": HOOK})
    return project(folder, {"01.md": page_of("x = 6 m * 7")}, {"hooks": ["hook.py"], "theme": "mkdocs"})


def stopped(folder, moment, number):
    """What the build printed. Reading to the end also waits for every process that it started, which share its pipe."""
    env = {**os.environ, "HALT_IN": moment, "CALCBOOK_CACHE": str(folder / "kept")}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    with subprocess.Popen(
        [*MKDOCS, "build"], cwd=folder, env=env, start_new_session=True, preexec_fn=_hear, **pipes
    ) as ours:
        assert "halted\n" in iter(ours.stdout.readline, "")
        (os.killpg if number == signal.SIGINT else os.kill)(ours.pid, number)  # A terminal signals the whole group.
        try:
            return ours.communicate(timeout=PATIENCE)[0]
        except subprocess.TimeoutExpired:
            os.killpg(ours.pid, signal.SIGKILL)
            raise


def _hear():
    """A test run in the background ignores Ctrl+C, and its children would too."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_one_stopped_build_after_another_and_then_a_whole_one(folder):
    assert "Traceback" not in stopped(folder, "workers", signal.SIGINT)
    stopped(folder, "workers", signal.SIGKILL)
    stopped(folder, "/kept/", signal.SIGKILL)
    stopped(folder, "/site/pdf/.package", signal.SIGKILL)
    assert [each.name for each in (folder / "site/pdf").glob("*.pdf")] == ["01.pdf"]
    with pikepdf.open(folder / "site/pdf/01.pdf", attempt_recovery=False) as pdf:
        assert len(pdf.pages) == 1
    built = build(folder, env={"CALCBOOK_CACHE": str(folder / "kept")})
    assert sorted(each.name for each in (built.site / "pdf").iterdir()) == ["01.pdf", "package.pdf"]
    assert all("42 m" in Pdf(built.pdf(name)).text for name in ("01", "package"))


def test_ctrl_c_while_the_command_loads_is_quiet():
    script = """
import os, signal, sys
from calcbook.hosts.launcher import main
sys.addaudithook(lambda event, facts: event == "import" and facts[0] == "argparse" and signal.raise_signal(2))
sys.exit(main())
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, preexec_fn=_hear)
    assert (done.returncode, done.stderr) == (130, b"")
