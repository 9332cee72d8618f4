"""Places a fault in the configuration file, at the line of the key that it is about."""

import re
from pathlib import Path

from calcbook.config.settings import ProjectError, shown_path
from calcbook.diagnostics import CalcError, Source
from calcbook.syntax.reader import read_text


def config_error(
    config_file: Path, fault: CalcError, key: str = "", *, line: int = 1, after: str = "calcbook"
) -> ProjectError:
    """Returns the error to raise. It points at the first `key` that follows the word `after`, or else at `line`."""
    try:
        source = Source(shown_path(config_file), read_text(config_file))
    except CalcError:
        source = Source(shown_path(config_file), "")
    sign = r"\s*[=\]]" if config_file.suffix == ".toml" else ":"
    key_pattern = re.compile(rf"(?<!\w){re.escape(key)}[\"']?{sign}")
    if key and (named := key_pattern.search(source.text, max(0, source.text.find(after)))):
        line = source.line_of(named.start())
    fault.span = source.line_span(line)
    return ProjectError(source.diagnose(fault))
