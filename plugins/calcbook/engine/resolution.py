"""Holds an expression against the names in reach, before any of it is computed.

So a fault in a branch that is not taken today does not lie in wait for the day when it is.
"""

from collections.abc import Iterator

from calcbook.diagnostics import CalcError, Source, Span, suggest
from calcbook.engine.frame import Frame
from calcbook.engine.functions import ADVICE, BUILTINS
from calcbook.engine.values import Binding, Fields, Function, Quantity
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr
from calcbook.units.own import spellings, spelt

LOOPS = ("sum", "min", "max", "mean", "cumsum")


def unresolved(node: Expr, frame: Frame, bound: frozenset[str]) -> Iterator[tuple[str, CalcError]]:
    """Each name that means nothing here, once, with its error."""
    seen = set(bound)
    for use in tree.free_names(node):
        binding = frame.find(use.name)
        fault = _undefined(use, binding, frame) if isinstance(use, tree.Name) else _uncallable(use, binding, frame)
        if fault and use.name not in seen:
            seen.add(use.name)
            fault.span = Span(
                use.span.start, use.span.end if isinstance(use, tree.Name) else use.span.start + len(use.name)
            )
            yield use.name, fault


def _undefined(use: tree.Name, binding: Binding | None, frame: Frame) -> CalcError | None:
    if binding is not None or use.name == "pi":
        return None
    as_unit = f"a unit stands after a number: `1 {use.name}`" if use.name in spellings() else ""
    wrong_case = next((f"the unit is `{unit}`" for unit in spellings() if unit.lower() == use.name.lower()), "")
    as_call = f"it is a function: `{BUILTINS[use.name].usage}`" if use.name in BUILTINS else ""
    as_exp = "for Euler's number, write `exp(x)`" if use.name == "e" else ""
    hint = _as_column(use.name, frame) or suggest(use.name, frame.names)
    return CalcError(f"`{use.name}` is not defined", hint, as_unit or as_call or as_exp or ("" if hint else wrong_case))


def _as_column(name: str, frame: Frame) -> str:
    holders = (
        held for held, each in frame.names.items() if isinstance(each.value, Fields) and name in each.value.members
    )
    return next((f"did you mean `{holder}.{name}`?" for holder in holders), "")


def _uncallable(use: tree.Call, binding: Binding | None, frame: Frame) -> CalcError | None:
    if use.name in BUILTINS or (binding is not None and isinstance(binding.value, Function)):
        return None
    if binding is not None or use.name == "pi":
        index = f"an element is `{use.name}[1]`" if binding and binding.value.shape else ""
        return CalcError(f"`{use.name}` is not a function", f"to multiply, write `{use.name} * (...)`", index)
    if use.name == "log":
        return CalcError("`log` has two readings, `ln` and `log10`", ADVICE["log"])
    own = [name for name, each in frame.names.items() if isinstance(each.value, Function)]
    advice = ADVICE.get(use.name.lower())
    return CalcError(f"`{use.name}` is not a function", advice or suggest(use.name, [*BUILTINS, *own]))


def refuse_ambiguous_units(node: Expr, frame: Frame, bound: frozenset[str], source: Source) -> None:
    if not [part for part in tree.walk(node) if getattr(part, "words", None)]:
        return
    if isinstance(node, tree.Literal) and node.words:
        refuse_ambiguous_unit(node, frame, bound, source)
    for child in tree.children(node):
        binds = {node.variable} if isinstance(node, tree.Loop) and child is node.body else set()
        refuse_ambiguous_units(child, frame, bound | binds, source)


def refuse_ambiguous_unit(node: tree.Literal, frame: Frame, bound: frozenset[str], source: Source | None) -> None:
    """Refuses a unit in which a name could as well be a variable. `bound` names have no value yet."""
    for place, word in enumerate(node.words):
        binding = None if word.name in bound else frame.find(word.name)
        if word.name not in bound and (binding is None or isinstance(binding.value, Function)):
            continue
        value = binding.value if binding else None
        same_kind = isinstance(value, Quantity) and value.dimension == spelt(word.name).dimension
        if place or same_kind or (len(word.name) == 1 and word.name.isupper()):
            hint = _both_ways(node, word, source) if source else f"write `[{word.name}]` for the unit"
            raise CalcError(f"`{word.name}` is both a unit and a variable here", hint, span=word.span)


def _both_ways(node: tree.Literal, word: tree.UnitWord, source: Source) -> str:
    number = source.quote(Span(node.span.start, node.words[0].span.start))
    unit = source.quote(Span(node.words[0].span.start, node.span.end))
    before = source.quote(Span(node.span.start, word.span.start))
    rest = source.quote(Span(word.span.start, node.span.end))
    head = before.rstrip("*/-(")
    operator = before[len(head) :] or "*"
    return f"write `{head} {operator[0]} {operator[1:]}{rest}` for the variable, or `{number} [{unit}]` for the unit"
