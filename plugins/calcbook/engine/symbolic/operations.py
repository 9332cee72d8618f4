"""Does one symbolic operation, within a limit on time."""

import ctypes
import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any, assert_never

import sympy
from msgspec import Struct
from msgspec.structs import replace

from calcbook import limits
from calcbook.diagnostics import CalcError, Span
from calcbook.engine.evaluator import value_if_any
from calcbook.engine.functions import builtin_of
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.shapes import size_of
from calcbook.engine.symbolic import Shaper, isolating
from calcbook.engine.symbolic.from_sympy import Writer
from calcbook.engine.symbolic.inlining import Inliner, too_large
from calcbook.engine.symbolic.into_sympy import Translation
from calcbook.engine.symbolic.trials import is_antiderivative
from calcbook.engine.values import Binding, Function, Quantity
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr

_HIGHEST_ORDER = 12
_RETRY_SECONDS = 1.0


class _TimeIsUp(BaseException):
    """Not an `Exception`, which SymPy would catch and carry on."""


@contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """Signals would do, but for Windows and for threads other than the main one."""
    target, is_done = ctypes.c_ulong(threading.get_ident()), threading.Event()

    def interrupt() -> None:
        """Raises again and again, since Python drops an exception that lands in a finaliser or a collector's hook."""
        wait = seconds
        while not is_done.wait(wait):
            ctypes.pythonapi.PyThreadState_SetAsyncExc(target, ctypes.py_object(_TimeIsUp))
            wait = _RETRY_SECONDS

    timer = threading.Thread(target=interrupt, daemon=True)
    try:
        timer.start()
        try:
            yield
        finally:
            is_done.set()
            timer.join()
    except _TimeIsUp:
        message = f"this symbolic work takes longer than the limit of {seconds:g} s"
        raise CalcError(message, "`integral` and `root` work numerically") from None


def closed_form(
    builtin: Builtin, call: Expr, name: str, names: Mapping[str, Binding], bound: frozenset[str], shape_of: Shaper
) -> Expr:
    """Returns the closed form of one symbolic call, which varies `name`."""
    translation = Translation(name, has_pi="pi" not in names and "pi" not in bound)
    inliner = Inliner(names, bound | {name})

    def into(node: Expr) -> Any:
        known = len(translation.meanings)
        form = translation.of(inliner.of(node, {}))
        for part in list(translation.meanings.values())[known:]:
            if isinstance(part, Expr) and all(use.name not in inliner.hidden for use in tree.free_names(part)):
                _refuse_list(part, shape_of(part))
        return form

    def is_negative(part: Any) -> bool:
        return _is_negative(Writer(translation).of(part), names, inliner.hidden)

    try:
        with _time_limit(limits.SYMBOLIC_SECONDS):
            work = _Work(builtin, name, translation.symbol(tree.Name(name)), into, is_negative)
            form, claim = work.result_of(call)
            if form.has(sympy.sign, sympy.Heaviside):
                form = sympy.piecewise_fold(
                    form.rewrite(sympy.sign, sympy.Piecewise).rewrite(sympy.Heaviside, sympy.Piecewise)
                )
            if sympy.count_ops(form) > limits.SYMBOLIC_PARTS:
                raise too_large()
            written = _placed(Writer(translation).of(form), call.span)
        _refuse_redefined(written, names, has_own_pi=form.has(sympy.pi) and not translation.has_pi)
        return replace(written, claim=claim)
    except CalcError as fault:
        fault.span = call.span
        raise
    except Exception as problem:  # SymPy has no one exception for what it cannot do.
        hint = "`integral` and `root` work numerically"
        raise CalcError(f"`{builtin.name}` finds no closed form for this", hint, span=call.span) from problem


def _is_negative(node: Expr, names: Mapping[str, Binding], hidden: frozenset[str]) -> bool:
    """Whether a formula has a value already, and that is below zero."""
    if any(use.name in hidden for use in tree.free_names(node)):
        return False
    value = value_if_any(node, names)
    return isinstance(value, Quantity) and not value.shape and bool(value.magnitude < 0)


def _refuse_list(part: Expr, shape: tuple[int, ...]) -> None:
    """To SymPy every symbol is one number, so it would make `K / K` into 1."""
    if shape:
        what = f"`{part.name}`" if isinstance(part, tree.Name | tree.Field) else "a part of this"
        hint = "take one element, or define a function of a single value and call that"
        raise CalcError(f"symbolic work takes single values, and {what} is {size_of(shape)}", hint)


def _refuse_redefined(written: Expr, names: Mapping[str, Binding], *, has_own_pi: bool) -> None:
    """Refuses a closed form that needs a built-in function or π, whose name means something else in the calc."""
    called = [use.name for use in tree.free_names(written) if builtin_of(use)]
    taken = [name for name in called if name in names and isinstance(names[name].value, Function)]
    if has_own_pi:
        taken.append("pi")
    if taken:
        message = f"this closed form needs the built-in `{taken[0]}`, which is redefined"
        raise CalcError(message, "give yours another name")


class _Work(Struct, frozen=True):
    """One symbolic call as it is worked out.

    `name` is the one that it varies, and `variable` its symbol. `into` translates a formula for SymPy. `is_negative`
    tells whether a part of a closed form is known to be below zero.
    """

    builtin: Builtin
    name: str
    variable: Any
    into: Callable[[Expr], Any]
    is_negative: Callable[[Any], bool]

    def result_of(self, call: Expr) -> tuple[Any, tree.Claim | None]:
        """Returns the closed form in SymPy, and what must be confirmed of it once its names have values."""
        if isinstance(call, tree.Loop):
            return self._definite_integral(call)
        arguments = tree.children(call)
        if not self.builtin.takes(len(arguments)):
            raise self.builtin.misuse()
        match operation := self.builtin.symbolic:
            case "rewriting":
                return getattr(sympy, self.builtin.name)(self.into(arguments[0])), None
            case "solution":
                return self._solution(tree.ungrouped(arguments[0]), arguments[1])
            case "antiderivative":
                return _antiderivative(self._formula(arguments), self.variable), None
            case "derivative":
                return sympy.diff(self._formula(arguments), self.variable, self._order(arguments)), None
            case None:
                raise self.builtin.misuse()
            case _:
                assert_never(operation)

    def _formula(self, arguments: Sequence[Expr]) -> Any:
        if not isinstance(arguments[1], tree.Name):
            raise self.builtin.misuse()
        return self.into(tree.ungrouped(arguments[0]))

    def _order(self, arguments: Sequence[Expr]) -> Any:
        order = self.into(arguments[2]) if len(arguments) > 2 else sympy.Integer(1)
        if not order.is_Integer or not 1 <= order <= _HIGHEST_ORDER:
            raise CalcError(f"the order of a derivative is a whole number from 1 to {_HIGHEST_ORDER}")
        return order

    def _definite_integral(self, call: tree.Loop) -> tuple[Any, tree.Claim | None]:
        if not isinstance(call.over, tree.Range) or call.over.step is not None:
            raise CalcError("an interval has two ends and no step", f"write `{self.name} = a .. b`")
        interval = self.variable, self.into(call.over.first), self.into(call.over.last)
        integrand = self.into(call.body)
        if integrand.is_polynomial(self.variable):
            return sympy.integrate(integrand, interval), None
        _antiderivative(integrand, self.variable)
        total = _logarithms_of_ratios(sympy.integrate(integrand, interval))
        return total, tree.Claim(call.body, self.name, call.over)

    def _solution(self, equation: Expr, unknown: Expr) -> tuple[Any, tree.Claim]:
        is_signed = unknown in [tree.Compare((tree.Name(self.name), tree.Number("0")), (sign,)) for sign in "<>"]
        if not (isinstance(equation, tree.Compare) and equation.operators == ("==",)):
            raise self.builtin.misuse()
        if not is_signed and not isinstance(unknown, tree.Name):
            raise self.builtin.misuse()
        sign = unknown.operators[0] if isinstance(unknown, tree.Compare) else ""
        difference = tree.Sum(equation.operands, ("-",), span=equation.span)
        solution = isolating.solve(self.into(difference), self.variable, sign, self.is_negative)
        return solution.form, tree.Claim(difference, self.name, sign=sign, is_sole=solution.is_sole)


def _antiderivative(integrand: Any, variable: Any) -> Any:
    found = sympy.integrate(integrand, variable)
    if not integrand.is_polynomial(variable) and not is_antiderivative(found, integrand, variable):
        raise CalcError("`integrate` finds no closed form that holds for all values", "`integral` works numerically")
    return found


def _logarithms_of_ratios(form: Any) -> Any:
    """ln b − ln a has no value where a and b have units, and ln(b/a) has."""
    if not form.has(sympy.log):
        return form
    factor, logarithms = sympy.factor_terms(form).as_independent(sympy.log, as_Add=False)
    return factor * sympy.logcombine(logarithms, force=True)


def _placed(node: Expr, span: Span) -> Expr:
    """A fresh copy, all of which stands at the call: values are noted by node, and errors need a place."""
    copy = replace(tree.map_children(node, lambda child: _placed(child, span)), span=span)
    if isinstance(copy, tree.Number):
        return replace(copy, words=(), raised=False)
    return replace(copy, words=()) if isinstance(copy, tree.Literal) else copy
