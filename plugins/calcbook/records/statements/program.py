"""Runs `run`: fills in the files of an external program, and starts it."""

import re
from pathlib import PureWindowsPath

import numpy as np

from calcbook.diagnostics import CalcError, Source, Span
from calcbook.engine.conversion import describe, in_unit
from calcbook.engine.doubts import rows
from calcbook.engine.kinds import kind_of
from calcbook.engine.resolution import resolved
from calcbook.engine.values import Binding, Quantity, Text, Value
from calcbook.records import model
from calcbook.records.sheet import BlockedError, Sheet
from calcbook.records.statements.givens import evaluate_given
from calcbook.records.working.literals import label_text
from calcbook.syntax import statements as st
from calcbook.syntax import tree
from calcbook.syntax.options import Options
from calcbook.syntax.statement_parser import parse_live_value
from calcbook.units.unit import NO_UNIT, Unit

_PLACEHOLDER = re.compile(rb"\{\{([^{}\n]*)\}\}")


def run_program(sheet: Sheet, statement: st.Run, options: Options) -> model.Run:
    world = sheet.surroundings.world
    world.permit("runs a program")
    if statement.unit is not None:
        raise CalcError("an argument is text or a plain number", "divide by its unit: `L / 1 in`")
    pairs = [evaluate_given(sheet, statement, each, options) for each in statement.given]
    inner = sheet.fork()
    inner.names |= {line.name: binding for binding, line in pairs}
    inner.broken -= {line.name for _, line in pairs}
    inner.diagnostics, inner.used = sheet.diagnostics, sheet.used
    command = tuple(_argument(inner, each) for each in statement.arguments)
    files: dict[str, bytes] = {}
    fillings: list[model.Filling] = []
    for node in statement.files:
        written = _argument(inner, node)
        if (name := PureWindowsPath(written).name) in files:
            raise CalcError(f"two of these files are named `{name}`", span=node.span)
        files[name] = _filled(inner, written, world.content(written), fillings, node.span)
    mentioned = {
        use.name for node in (*statement.arguments, *(each.value for each in fillings)) for use in tree.free_names(node)
    }
    for each in statement.given:
        if each.name.name not in mentioned:
            raise CalcError(f"no placeholder or argument uses `{each.name.name}`", span=each.name.span)
    job = world.run(command, files, options.timeout)
    heading = sheet.heading(statement, options, "run", statement.name)
    origin = sheet.origin(heading, statement.name)
    sheet.add_target(statement.name, origin)
    sheet.bind(statement.name, Binding(job, origin), options)
    outputs = tuple(name for name in job.files if name != "stdout")
    given = tuple(line for _, line in pairs)
    return model.Run(
        heading,
        name=statement.name,
        command=command,
        given=given,
        files=tuple(files),
        fillings=tuple(dict.fromkeys(fillings)),
        outputs=outputs,
    )


def _argument(sheet: Sheet, node: tree.Expr) -> str:
    value = sheet.compute(node).value
    is_plain = isinstance(value, Quantity) and sheet.shown(value, None, Options(), node.span).unit is NO_UNIT  # type: ignore[union-attr]
    if value.shape or not (is_plain or isinstance(value, Text)):
        message = f"an argument is text or a plain number, not {describe(value)}"
        raise CalcError(message, "divide by its unit: `L / 1 in`", span=node.span)
    return _as_text(sheet.shown(value, None, Options(), node.span))


def _filled(sheet: Sheet, file: str, content: bytes, fillings: list[model.Filling], span: Span) -> bytes:
    """The file with each `{{ value -> unit }}` filled in. All else stays byte for byte, as does a binary file."""
    if b"\0" in content:
        if b"{\0{\0" in content and content[:2] in (b"\xff\xfe", b"\xfe\xff"):
            raise CalcError(f"`{file}` is saved as UTF-16, so it cannot be filled in", "save it as UTF-8", span=span)
        return content

    def fill(match: re.Match[bytes]) -> bytes:
        text = match[1].decode(errors="replace")
        within = sheet.fork()
        within.source, within.used = Source(file, text), sheet.used
        try:
            filling = _filling(within, file, text)
        except BlockedError:
            if not within.diagnostics:
                raise
            message, hints = within.diagnostics[0].message, within.diagnostics[0].hints
        except CalcError as fault:
            message, hints = fault.message, fault.hints
        else:
            fillings.append(filling)
            return filling.text.encode()
        line = content.count(b"\n", 0, match.start()) + 1
        raise CalcError(message, f"at {file}:{line}: {{{{{text}}}}}", *hints, span=span)

    return _PLACEHOLDER.sub(fill, content)


def _filling(sheet: Sheet, file: str, text: str) -> model.Filling:
    placeholder = parse_live_value(text, Span(0, len(text)))
    if placeholder.settings:
        raise CalcError("a placeholder takes no options: its value is written at full precision")
    formula = resolved(placeholder.value, sheet.names)
    value = sheet.shown(sheet.compute(formula).value, placeholder.unit, Options(), placeholder.span)
    sheet.evaluator.doubt(rows.of_use(value), placeholder.span)
    unit: Unit = (value.unit if isinstance(value, Quantity) else None) or NO_UNIT
    if placeholder.unit is None and unit is not NO_UNIT:
        # Otherwise retyping an input in another unit would change the program's model.
        raise CalcError(
            "this placeholder needs the unit that the program expects", f"write `{{{{ {text.strip()} -> {unit} }}}}`"
        )
    return model.Filling(file, formula, _as_text(value), unit)


def _as_text(value: Value) -> str:
    """Writes a value for a program: a vector with spaces between its elements, and a matrix with a line a row."""
    if isinstance(value, Text):
        return " ".join(map(label_text, np.atleast_1d(np.asarray(value.cells, dtype=object))))
    if not isinstance(value, Quantity):
        raise CalcError(f"{kind_of(value)} cannot be written for a program", "give it text or numbers")
    return "\n".join(" ".join(f"{each + 0.0:.15g}" for each in row) for row in np.atleast_2d(in_unit(value)))
