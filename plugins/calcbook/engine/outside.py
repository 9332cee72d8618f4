"""What an expression may reach outside its calc, and `read`, which goes there."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Protocol

from calcbook.diagnostics import CalcError, suggest
from calcbook.engine.fields import from_file
from calcbook.engine.values import Job, Routine, Text, Value
from calcbook.units.own import own_names


class Outside(Protocol):
    def content(self, written: str) -> bytes:
        """The bytes of a file of the project, by its path from the calc."""

    def typed_table(self, written: str) -> Value | None:
        """The table in the page that is called so, as in `#grades`, or None if that is the name of a file."""

    def call(self, routine: Routine, arguments: Sequence[Value]) -> Value: ...


def read(outside: Outside, arguments: Sequence[Value]) -> Value:
    job = arguments[0] if arguments and isinstance(arguments[0], Job) else None
    rest = arguments[job is not None :]
    texts = [each.cells for each in rest if isinstance(each, Text) and not each.shape]
    if len(texts) < len(rest) or len(texts) not in (1, 2):
        usages = '`read("beams.csv")`, `read("loads.xlsx", "Roof")` or `read(job, "disp.out")`'
        raise CalcError("`read` takes the name of a file, in double quotes", f"it is written {usages}")
    name = texts[0]
    if job is None and len(texts) == 1 and (table := outside.typed_table(name)) is not None:
        return table
    if job is not None and name not in job.files:
        hint = suggest(name, job.files) or f"it left {', '.join(f'`{each}`' for each in list(job.files)[:12])}"
        raise CalcError(f"the program wrote no file `{name}`", hint)
    return _parsed(
        job.files[name] if job else outside.content(name), name, texts[1] if texts[1:] else None, own_names()
    )


@lru_cache(maxsize=16)  # Many calcs read one table of sections.
def _parsed(content: bytes, name: str, sheet: str | None, _units: tuple[str, ...]) -> Value:
    """A header may name one of the project's own units, so those are part of the key."""
    from calcbook.data.reader import read_data

    return from_file(read_data(content, name, sheet))
