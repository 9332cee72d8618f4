"""Runs a document from top to bottom. A statement that fails costs only what depends on it."""

import sys
from typing import assert_never

from calcbook.diagnostics import CalcError, Span, errors_in
from calcbook.engine.budget import STEPS_PER_STATEMENT
from calcbook.engine.domain import quietly
from calcbook.records import model
from calcbook.records.calc import Calc
from calcbook.records.holding import elements_held
from calcbook.records.resolving import refuse_stray_settings, with_names_resolved
from calcbook.records.sheet import BlockedError, Sheet, Surroundings
from calcbook.records.statements.branches import run_if
from calcbook.records.statements.check import run_check, run_fail
from calcbook.records.statements.choice.run import run_choice
from calcbook.records.statements.code_import import import_code
from calcbook.records.statements.condition import require, try_branch
from calcbook.records.statements.definition import define
from calcbook.records.statements.display import display
from calcbook.records.statements.figure import draw_figure
from calcbook.records.statements.formula import show_formula
from calcbook.records.statements.function import define_function
from calcbook.records.statements.imports import run_import
from calcbook.records.statements.iteration import run_iteration
from calcbook.records.statements.plot import run_plot
from calcbook.records.statements.program import run_program
from calcbook.records.statements.schedule.run import run_schedule
from calcbook.records.statements.section import start_section
from calcbook.records.statements.solution import define_several
from calcbook.records.statements.table import run_table
from calcbook.records.statements.template import run_template
from calcbook.records.statements.typed_table import enter_typed_table, refuse_reading_in_passing
from calcbook.records.unit_warnings import header_unit_warnings, typed_unit_warnings
from calcbook.syntax import document as doc
from calcbook.syntax import statements as st
from calcbook.syntax.options import Options
from calcbook.syntax.variables import with_variables

# What is still run after a `require` that does not hold: the page's own text, and further errors.
_OUT_OF_SCOPE_TOO = (st.Section, st.Subheading, st.Picture, st.TypedTable, st.Requirement, st.Broken)
_PYTHON_DEPTH = 2_000  # Each of a calc's calls within calls takes ten of Python's, or more with a loop in it.


def run(document: doc.Document, surroundings: Surroundings) -> Calc:
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _PYTHON_DEPTH))
    sheet = Sheet(document, surroundings)
    if surroundings.host is None and document.is_calc:
        sheet.diagnostics += [document.source.diagnose(_not_run(span), "warning") for span in document.unmarked]
    with quietly():
        records = _run_page(sheet)
    return Calc(
        document=document,
        records=records,
        names=sheet.names,
        targets=sheet.formulas | sheet.targets,
        broken=frozenset(sheet.broken),
        absent={name: absence for name, absence in sheet.absent.items() if name not in sheet.names},
        superseded=frozenset(sheet.superseded),
        uses=tuple(sheet.uses),
        diagnostics=tuple(dict.fromkeys(sheet.diagnostics)),
        files=surroundings.world.files,
        lineage=sheet.lineage,
        bases=sheet.bases,
    )


def _not_run(fence: Span) -> CalcError:
    hint = "write `calc` after the opening marks to run it, or `text` to show it as it is"
    return CalcError("this fence holds statements, but is not marked `calc` and so is not run", hint, span=fence)


def _run_page(sheet: Sheet) -> tuple[model.Record, ...]:
    steps = ((statement, sheet.options_for(statement)) for statement in sheet.document.statements)
    return tuple(run_statement(sheet, statement, options) for statement, options in steps if options is not None)


def run_statement(sheet: Sheet, statement: st.Statement, options: Options) -> model.Record:
    """Returns a statement's record, or a `Failure` once its faults are reported. Blocks run their steps with this."""
    if isinstance(statement, st.Display) and statement.in_prose:
        options = options.with_settings({"also": None, "show": "all"})
    options = options.with_settings(statement.settings)
    reported = len(sheet.diagnostics)
    sheet.start_statement()
    budget = sheet.evaluator.budget
    held_before = budget.held
    try:
        if sheet.evaluator.budget.is_spent and errors_in(sheet.diagnostics):
            raise BlockedError
        if sheet.is_out_of_scope and not isinstance(statement, _OUT_OF_SCOPE_TOO):
            raise BlockedError
        sheet.evaluator.budget.spend(STEPS_PER_STATEMENT)
        refuse_stray_settings(statement)
        statement = _among_variables(sheet, statement)
        statement = with_names_resolved(statement, sheet.names)
        refuse_reading_in_passing(sheet, statement)
        if sheet.recorder:
            sheet.recorder.meet(sheet, statement)
        record = _apply_rule(sheet, statement, options)
    except CalcError as fault:
        sheet.report(fault, statement.span)
    except RecursionError:
        sheet.report(CalcError("this statement's calls and brackets are nested past the limit"), statement.span)
    except BlockedError:
        pass
    else:
        if budget.held > held_before:  # Its frames are dropped, and its record alone is kept.
            budget.held = min(budget.held, held_before + elements_held(record))
        warnings = (*sheet.evaluator.warnings.values(), *header_unit_warnings(sheet, statement, record))
        sheet.diagnostics += [sheet.source.diagnose(each, "warning") for each in warnings]
        if sheet.trial:
            sheet.trial.note(record)
        return record
    errors = errors_in(sheet.diagnostics[reported:])
    if sheet.trial:
        sheet.trial.meet(errors)
    sheet.lose(*st.defined_by(statement), *filter(None, [options.label]))
    line = sheet.source.line_of(statement.span.start)
    heading = model.Heading(statement=statement, line=line, options=options, description=statement.description)
    return model.Failure(heading, sheet.source.quote(statement.span), tuple(errors))


def _apply_rule(sheet: Sheet, statement: st.Statement, options: Options) -> model.Record:
    match statement:
        case st.Definition():
            return define(sheet, statement, options)
        case st.MultipleDefinition():
            return define_several(sheet, statement, options)
        case st.FunctionDefinition():
            return define_function(sheet, statement, options)
        case st.Display():
            return display(sheet, statement, options)
        case st.Check():
            return run_check(sheet, statement, statement.condition, options)
        case st.Fail():
            return run_fail(sheet, statement, options)
        case st.Requirement():
            return require(sheet, statement, options)
        case st.Formula():
            return show_formula(sheet, statement, options)
        case st.Import():
            return run_template(sheet, statement, options) if statement.given else run_import(sheet, statement, options)
        case st.CodeImport():
            return import_code(sheet, statement, options)
        case st.Run():
            return run_program(sheet, statement, options)
        case st.Table():
            return run_table(sheet, statement, options)
        case st.Plot():
            return run_plot(sheet, statement, options)
        case st.Figure():
            return draw_figure(sheet, statement, options)
        case st.Schedule():
            return run_schedule(run_statement, sheet, statement, options)
        case st.Iteration():
            return run_iteration(run_statement, sheet, statement, options)
        case st.Choice():
            return run_choice(run_statement, sheet, statement, options)
        case st.If():
            return run_if(run_statement, sheet, statement, options)
        case st.Branch():
            return try_branch(sheet, statement, options)
        case st.Subheading():
            return model.Subheading(sheet.heading(statement, options))
        case st.Section():
            return start_section(sheet, statement, options)
        case st.TypedTable():
            return enter_typed_table(sheet, statement, options)
        case st.Picture():
            return model.Picture(sheet.heading(statement, options, "figure"), statement.path, statement.width)
        case st.Broken():
            raise statement.fault
        case _:
            assert_never(statement)


def _among_variables(sheet: Sheet, statement: st.Statement) -> st.Statement:
    """The statement as it reads among the sheet's names. Its doubtful units are warned of even if it then fails."""
    if statement.reading is None and not isinstance(statement, st.Schedule):
        return statement
    statement = with_variables(statement, sheet.source.text, sheet.is_variable)
    if isinstance(statement, st.Broken):
        raise statement.fault
    sheet.diagnostics += [
        sheet.source.diagnose(each, "warning") for each in typed_unit_warnings(statement, sheet.names)
    ]
    return statement
