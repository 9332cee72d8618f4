"""Converts small on-c-e models with the real command, and evaluates the calcs."""

import re
import tempfile
import textwrap
from dataclasses import dataclass
from pathlib import Path

from support import Report, command, write_files

NOTE = re.compile(r'!!! \w+ "(?P<heading>[\w ]+): line (?P<line>\d+) of [^"]*"\n\n(?P<words>(?: {4}.*\n)+)')


@dataclass(frozen=True)
class Converted:
    markdown: str
    report: Report
    log: str

    def value(self, name):
        return self.report.value(name)

    @property
    def notes(self):
        return [(each["heading"], int(each["line"])) for each in NOTE.finditer(self.markdown)]

    @property
    def words(self):
        """Those of all the notes."""
        return " ".join(" ".join(each["words"].split()) for each in NOTE.finditer(self.markdown))

    @property
    def names(self):
        return set(self.report.json["values"])


def convert(model, files=None):
    """The calc must evaluate without an error, whatever the model holds."""
    with tempfile.TemporaryDirectory() as folder:
        model = model if isinstance(model, bytes) else textwrap.dedent(model).strip("\n")
        write_files(Path(folder, "models"), {"0910.case.txt": model, **(files or {})})
        code, _, log = command("import-once", Path(folder, "models", "0910.case.txt"), "-o", Path(folder, "calcs"))
        assert code == 0, log
        calc = Path(folder, "calcs", "0910-case.md")
        converted = Converted(calc.read_text("utf-8"), Report(calc), log)
    assert converted.report.errors == [], converted.markdown
    return converted


def terms(*assignments, files=None):
    """A model of one `[t]` on each line."""
    return convert("\n".join(f"[t] | {each}" for each in assignments), files)
