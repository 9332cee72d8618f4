"""Writes example.png: the README's calc, cut from its PDF. `make docs` runs it; it needs poppler."""

import re
import subprocess
import tempfile
from pathlib import Path

from calcbook.cli.main import main

DOCS = Path(__file__).parent
CROP = ["-r", "130", "-x", "100", "-y", "170", "-W", "925", "-H", "470"]

(calc,) = re.findall(r"````markdown\n(.*?)````", (DOCS.parent / "README.md").read_text("utf-8"), re.DOTALL)
with tempfile.TemporaryDirectory() as folder:
    Path(folder, "01-beam.md").write_text(calc, "utf-8")
    if main(["pdf", f"{folder}/01-beam.md", "-o", folder]):
        raise SystemExit(2)
    subprocess.run(["pdftoppm", "-png", "-singlefile", *CROP, f"{folder}/01-beam.pdf", DOCS / "example"], check=True)
