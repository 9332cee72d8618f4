"""A command loads only what it needs."""

import subprocess
import sys
from itertools import product

from msgspec.structs import replace

from calcbook.config.settings import Settings
from calcbook.project.folder import exclusions
from support import page_of


def test_eval_of_a_loose_calc_loads_no_other_command_and_no_idle_library(tmp_path):
    (tmp_path / "01.md").write_text(page_of("a = 2 m * 3"))
    script = "import sys; from calcbook.hosts.launcher import main; main(); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, "eval", "01.md"], cwd=tmp_path, capture_output=True, text=True)
    result, loaded = done.stdout.splitlines()
    stages = {f"calcbook.{stage}" for stage in ("audit", "revisions", "document", "render", "once", "site", "api")}
    libraries = {"yaml", "pathspec", "subprocess", "markdown", "jinja2", "scipy", "pint"}
    assert (result, (stages | libraries) & set(loaded.split())) == ("a = 6 m", set())


def test_what_is_never_a_page_is_the_same_with_and_without_patterns(tmp_path):
    bare = Settings(tmp_path, tmp_path)
    without, with_patterns = exclusions(bare), exclusions(replace(bare, excluded="other"))
    parts = ["a.md", ".a", "templates", "templates.md", "Templates"]
    names = ["/".join(path) + end for depth in (1, 2, 3) for path in product(parts, repeat=depth) for end in ("", "/")]
    assert list(filter(without, names)) == list(filter(with_patterns, names))
