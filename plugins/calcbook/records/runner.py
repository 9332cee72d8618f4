"""Runs a document from top to bottom. A statement that fails costs only what depends on it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from msgspec.structs import replace

from calcbook.diagnostics import CalcError, Span, errors_in
from calcbook.engine.budget import STEPS_PER_STATEMENT
from calcbook.engine.domain import quietly
from calcbook.records import model
from calcbook.records.sheet import BlockedError, Sheet, Surroundings
from calcbook.records.statements.check import run_check
from calcbook.records.statements.code_import import import_code
from calcbook.records.statements.definition import define
from calcbook.records.statements.display import display
from calcbook.records.statements.figure import draw_figure
from calcbook.records.statements.formula import show_formula
from calcbook.records.statements.function import define_function
from calcbook.records.statements.imports import run_import
from calcbook.records.statements.plot import run_plot
from calcbook.records.statements.program import run_program
from calcbook.records.statements.schedule.run import run_schedule
from calcbook.records.statements.table import run_table
from calcbook.records.statements.template import run_template
from calcbook.records.unit_warnings import header_unit_warnings, typed_unit_warnings
from calcbook.records.wording import worded
from calcbook.syntax import document as doc
from calcbook.syntax import statements as st
from calcbook.syntax.options import Options
from calcbook.syntax.variables import with_variables

Rule = Callable[[Sheet, Any, Options], model.Record]


def run(document: doc.Document, surroundings: Surroundings) -> model.Calc:
    sheet = Sheet(document, surroundings)
    options = surroundings.options.with_settings(document.settings)
    items = document.items
    if surroundings.host is not None:  # Of a template, the working is printed, and not the prose.
        items = tuple(item for item in items if isinstance(item, doc.Fence | doc.Section))
    elif document.is_calc:
        sheet.diagnostics += [document.source.diagnose(_not_run(span), "warning") for span in document.unmarked]
    with quietly():
        records = tuple(_run_item(sheet, item, options) for item in items)
    return model.Calc(
        document,
        records,
        sheet.names,
        sheet.formulas | sheet.targets,
        frozenset(sheet.broken),
        frozenset(sheet.superseded),
        tuple(sheet.uses),
        tuple(dict.fromkeys(sheet.diagnostics)),
        surroundings.world.files,
        sheet.lineage,
        sheet.bases,
    )


def _not_run(fence: Span) -> CalcError:
    hint = "write `calc` after the opening marks to run it, or `text` to show it as it is"
    return CalcError("this fence holds statements, but is not marked `calc` and so is not run", hint, span=fence)


def _run_item(sheet: Sheet, item: doc.Item, options: Options) -> tuple[model.Record, ...]:
    if isinstance(item, doc.Fence):
        return tuple(run_statement(sheet, each, options.with_settings(item.settings)) for each in item.statements)
    if isinstance(item, doc.LiveValue):
        in_prose = options.with_settings({"also": None, "show": "all"})
        return (run_statement(sheet, item.statement, in_prose, partial(display, in_prose=True)),)
    if isinstance(item, doc.Picture):
        figure = st.Statement(span=item.span, description=item.caption, settings={"label": item.label, "show": "all"})
        return (run_statement(sheet, figure, options, partial(_number_picture, item.path)),)
    if isinstance(item, doc.Unreadable):
        return (run_statement(sheet, st.Broken(item.fault, (), span=item.span), options),)
    if isinstance(item, doc.Section):
        heading = model.Heading(sheet.source.line_of(item.span.start), options, item.title)
        if sheet.surroundings.host is not None:
            return (model.Subheading(heading, is_section=True),)
        return (model.Record(replace(heading, number=sheet.numbering.start_section())),)
    return ()


def run_statement(sheet: Sheet, statement: st.Statement, options: Options, rule: Rule | None = None) -> model.Record:
    options = options.with_settings(statement.settings)
    reported = len(sheet.diagnostics)
    sheet.start_statement()
    try:
        if sheet.evaluator.budget.is_spent and errors_in(sheet.diagnostics):
            raise BlockedError
        sheet.evaluator.budget.spend(STEPS_PER_STATEMENT)
        _refuse_stray_settings(statement)
        statement = _among_variables(sheet, statement)
        statement = worded(statement, sheet.names) if sheet.has_words else statement
        record = (rule or _RULES[type(statement)])(sheet, statement, options)
    except CalcError as fault:
        sheet.report(fault, statement.span)
    except RecursionError:
        sheet.report(CalcError("this statement's calls and brackets are nested past the limit"), statement.span)
    except BlockedError:
        pass
    else:
        warnings = (*sheet.evaluator.warnings.values(), *header_unit_warnings(sheet, statement, record))
        sheet.diagnostics += [sheet.source.diagnose(each, "warning") for each in warnings]
        return record
    sheet.lose(*st.defined_by(statement), *filter(None, [options.label]))
    heading = model.Heading(sheet.source.line_of(statement.span.start), options, statement.description)
    return model.Failure(heading, sheet.source.quote(statement.span), tuple(errors_in(sheet.diagnostics[reported:])))


def _among_variables(sheet: Sheet, statement: st.Statement) -> st.Statement:
    """The statement as it reads among the sheet's names. Its doubtful units are warned of even if it then fails."""
    if statement.reading is None and not isinstance(statement, st.Schedule):
        return statement
    statement = with_variables(
        statement, sheet.source.text, lambda name: name in sheet.names or not sheet.broken.isdisjoint((name, "*"))
    )
    if isinstance(statement, st.Broken):
        raise statement.fault
    sheet.diagnostics += [
        sheet.source.diagnose(each, "warning") for each in typed_unit_warnings(statement, sheet.names)
    ]
    return statement


def _refuse_stray_settings(statement: st.Statement) -> None:
    if not statement.settings:
        return
    for key, kinds, noun in (
        ("expect", st.Import if isinstance(statement, st.Import) and statement.given else st.Check, "check"),
        *((key, st.Table | st.Schedule, "table") for key in ("across", "total")),
        *((key, st.Plot, "plot") for key in ("log", "xlabel", "ylabel")),
        ("row", st.Schedule, "schedule"),
        ("timeout", st.Run, "program's run"),
    ):
        if key in statement.settings and not isinstance(statement, kinds):
            raise CalcError(f"`{key}` is an option of a {noun}")


def _number_picture(path: str, sheet: Sheet, statement: st.Statement, options: Options) -> model.Record:
    return model.Picture(sheet.heading(statement, options, "figure"), path)


def _raise_fault(sheet: Sheet, statement: st.Broken, options: Options) -> model.Record:
    raise statement.fault


_RULES: dict[type[st.Statement], Rule] = {
    st.Definition: define,
    st.FunctionDefinition: define_function,
    st.Display: display,
    st.Formula: show_formula,
    st.Check: run_check,
    st.Import: lambda sheet, statement, options: (run_template if statement.given else run_import)(
        sheet, statement, options
    ),
    st.CodeImport: import_code,
    st.Figure: draw_figure,
    st.Run: run_program,
    st.Plot: run_plot,
    st.Schedule: partial(run_schedule, run_statement),
    st.Table: run_table,
    st.Subheading: lambda sheet, statement, options: model.Subheading(sheet.heading(statement, options)),
    st.Broken: _raise_fault,
}
