"""Lists a step in which the checking evaluator does a part of the work, with the values of the run at hand."""

from collections.abc import Callable, Hashable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from calcbook.diagnostics import Span, without_numbers
from calcbook.engine.foresight import sure_operations
from calcbook.engine.frame import Frame
from calcbook.engine.quick.tape import CONTEXT, EVALUATOR, SHARED, Kernel, Register, StrayedError
from calcbook.engine.quick.tracked import (
    Opaque,
    Scope,
    Tracked,
    from_parts,
    is_bare,
    parts_if_like,
    signature_of,
    whole,
)
from calcbook.engine.reach import names_in
from calcbook.engine.values import Binding, Quantity, Value
from calcbook.engine.watch import Watch
from calcbook.syntax.tree import Expr

if TYPE_CHECKING:
    from calcbook.engine.evaluator import Evaluator
    from calcbook.engine.quick.planner import Planner

Work = Callable[["Evaluator", Frame], Any]


class _Done(NamedTuple):
    """The result of a step, with the gauges that it showed, and its warnings if it was a statement of its own."""

    result: Any
    watch: Watch | None
    warnings: set[tuple[Span, str]]


def checking(
    planner: "Planner", work: Callable[..., Any], values: Sequence[Tracked], role: str = "value"
) -> tuple[Kernel, list[Register]]:
    """Returns the kernel and the operands of a step that gives some work an evaluator and these values.

    The work is done once in a run, however many plans are tried; its `role` tells it from other work at its site.
    Warnings go to the statement. Where each run is a statement of its own, one that has a new warning strays.
    """
    calls, in_row, is_afresh, is_wary = planner.calls, planner.in_row, planner.is_afresh, planner.evaluator.is_wary
    site, reported = (role, planner.site), _warnings_of(planner.evaluator)

    def run(watch: Watch | None, evaluator: "Evaluator", shared: dict[Hashable, _Done | None], *wholes: Value) -> Any:
        if site not in shared:
            shared[site] = None  # It stays so after a fault.
            evaluator = evaluator.afresh(is_wary=is_wary) if is_afresh else evaluator
            with evaluator.resuming(calls, in_row, own := None if watch is None else Watch()):
                shared[site] = _Done(work(evaluator, *wholes), own, _warnings_of(evaluator) if is_afresh else set())
        if (done := shared[site]) is None or not done.warnings <= reported:
            raise StrayedError
        if watch is not None and done.watch is not None:
            watch.take(done.watch)
        return done.result

    return Kernel(run), [CONTEXT, EVALUATOR, SHARED, *(whole(planner.tape, value) for value in values)]


def _warnings_of(evaluator: "Evaluator") -> set[tuple[Span, str]]:
    return {(span, without_numbers(warning.message)) for span, warning in evaluator.warnings.items()}


def checked(planner: "Planner", work: Callable[..., Any], values: Sequence[Tracked], role: str = "value") -> Register:
    """Lists such a step, and returns its register."""
    kernel, operands = checking(planner, work, values, role)
    return planner.tape.do(kernel, *operands)


def among_names(node: Expr, frame: Frame, scope: Scope, work: Work) -> tuple[Callable[..., Any], list[Tracked]]:
    """Returns work on a frame as work on the values of those names in a node that vary, and those values."""
    names = [name for name in names_in(node) if name in scope]

    def on_values(evaluator: "Evaluator", *values: Value) -> Any:
        return work(evaluator, Frame(dict(zip(names, map(Binding, values), strict=True)), frame))

    return on_values, [scope[name] for name in names]


def handed_over(planner: "Planner", node: Expr, frame: Frame, scope: Scope) -> Tracked:
    """Returns the value that the checking evaluator gives a node."""
    planner.tape.sure_operations += 0 if planner.tape.has_branched else sure_operations(node)
    step = checked(planner, *among_names(node, frame, scope, lambda evaluator, own: evaluator.evaluate(node, own)))
    return taken_up(planner, step, frame.values[id(node)])


def taken_up(planner: "Planner", register: Register, witness: Value) -> Tracked:
    """Returns a value that the checking evaluator has made. A vector stays whole, as its length may change."""
    if is_bare(witness) and not witness.shape:
        return from_parts(planner.tape, witness, planner.tape.do(Kernel(parts_if_like(witness)), register))
    kind = _kind_of_whole(witness)
    planner.tape.guard(planner.tape.do(Kernel(lambda value: _kind_of_whole(value) == kind), register))
    return Opaque(witness, register)


def _kind_of_whole(value: Value) -> Hashable:
    """Returns the kind of a value, less its length."""
    return type(value), len(value.shape), signature_of(value.holding(0.0)) if isinstance(value, Quantity) else None
