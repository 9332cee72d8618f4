"""External programs. The only one used is Python, on scripts that the tests write."""

import sys

import pytest

from support import Report, assert_refused, page_of, run, write_files
from support.calcs import run_calc

COPY = "import shutil\nshutil.copy('model.dat', 'copy.out')\n"
FILLED = 'run job = "python", "copy_it.py" using "copy_it.py", "model.dat"'


def ran(statements, **files):
    return run(statements, "--allow-code", files={name.replace("__", "."): text for name, text in files.items()})


def test_nothing_runs_without_permission(tmp_path):
    script = f"open({str(tmp_path / 'ran')!r}, 'w').close()"
    assert_refused(run('run job = "python", "a.py" using "a.py"', files={"a.py": script}), 1, "allow_code")
    assert not (tmp_path / "ran").exists()


def test_arguments_meet_no_shell():
    script = "import sys\nprint('n')\nfor each in sys.argv[1:]: print(len(each))"
    report = ran(
        'run job = "python", "a.py", "a b; c", "$HOME", "*", "> x", 1 ft / 1 in using "a.py"\n'
        'y = read(job, "stdout").n',
        a__py=script,
    )
    assert report.value("y") == [6, 5, 1, 3, 2]


def test_it_runs_in_a_scratch_folder_that_is_removed(tmp_path):
    script = "import os\nprint(len(os.listdir()))\n"
    script += f"open({str(tmp_path / 'where')!r}, 'w').write(os.getcwd())\nopen('left', 'w')"
    calc = page_of('run job = "python", "a.py" using "a.py"\ny = read(job, "stdout")[1, 1]')
    write_files(tmp_path / "job", {"1.md": calc, "a.py": script})
    assert Report(tmp_path / "job/1.md", "--allow-code").value("y") == 1
    assert sorted(each.name for each in (tmp_path / "job").iterdir()) == ["1.md", "a.py"]
    assert not (tmp_path / (tmp_path / "where").read_text()).exists()


def test_placeholders_are_filled_at_full_precision():
    report = ran(
        f'L = 1 m\nv = [1, 2] ft\n{FILLED} with L = 2 * L\ny = read(job, "copy.out")',
        copy_it__py=COPY,
        model__dat="{{ L -> in }} {{1 / 3}}\n{{ v -> in }}\n{{ [[1, 2], [3, 4]] }}\n",
    )
    assert report.value("y") == [pytest.approx([2 / 0.0254, 1 / 3], rel=1e-14), [12, 24], [1, 2], [3, 4]]
    assert report.value("L") == 1


def test_page_records_the_command_and_the_values(tmp_path):
    files = {"copy_it.py": COPY, "model.dat": "{{ L -> in }}"}
    text = run_calc(tmp_path, f"L = 7 ft\n{FILLED}", files, allow_code=True).html.text
    for words in ("python copy_it.py", "model.dat", "84 in", "copy.out"):
        assert words in text


def test_failure_quotes_the_last_output():
    script = "import sys\nfor n in range(99): print('step', n)\nsys.exit('matrix is singular')"
    report = ran('run job = "python", "a.py" using "a.py"\ny = read(job, "stdout")', a__py=script)
    assert_refused(report, 1, "exit code 1.*step 98.*matrix is singular")
    assert "step 50" not in report.error["text"]


@pytest.mark.skipif(sys.platform == "win32", reason="it needs file locks")
def test_time_limit_ends_the_children_too(tmp_path):
    import fcntl

    # The child shares the lock, and would leave its mark before letting go of it if it lived.
    script = f"""
import fcntl, os, time
lock = open({str(tmp_path / "lock")!r}, "w")
fcntl.flock(lock, fcntl.LOCK_EX)
if os.fork():
    print("forked", flush=True)
time.sleep(8)
lock.write("survived")
lock.close()
"""
    report = ran('run job = "python", "-S", "a.py" using "a.py" | timeout=1 s', a__py=script)
    assert_refused(report, 1, "time limit of 1 s.*forked")
    with (tmp_path / "lock").open() as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        assert lock.read() == ""


MISTAKES = {
    "placeholder without a unit": (FILLED, "x\n{{ L }}", "needs the unit.*model.dat:2"),
    "placeholder in a wrong unit": (FILLED, "{{ L -> kN }}", "cannot show a length.*model.dat:1"),
    "unknown name": (FILLED, "{{ b -> m }}", "`b` is not defined.*model.dat:1"),
    "value that nothing uses": (f"{FILLED} with b = 1", "", "no placeholder or argument uses `b`"),
    "argument with a unit": ('run job = "python", L', "", "plain number"),
    "whole command in one text": ('run job = "python copy_it.py"', "", "no shell"),
    "missing file": ('run job = "python" using "other.dat"', "", "no file"),
    "output never written": (f'{FILLED}\ny = read(job, "cop.out")', "1", "wrote no file.*copy.out"),
    "input read as output": (f'{FILLED}\ny = read(job, "model.dat")', "1", "wrote no file"),
}


@pytest.mark.parametrize(("calc", "model", "words"), MISTAKES.values(), ids=MISTAKES)
def test_mistake_is_refused(calc, model, words):
    assert_refused(ran(f"L = 1 m\n{calc}", copy_it__py=COPY, model__dat=model), calc.count("\n") + 2, words)
