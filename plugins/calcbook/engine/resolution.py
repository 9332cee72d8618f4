"""Holds an expression against the names in reach, before any of it is computed.

So a fault in a branch that is not taken today does not lie in wait for the day when it is.
"""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import assert_never

from msgspec.structs import replace

from calcbook.diagnostics import CalcError, Source, Span, suggest
from calcbook.engine.frame import Frame
from calcbook.engine.functions import ADVICE, BUILTINS, builtin_of, callee_of, is_addition
from calcbook.engine.functions.builtin import Builtin
from calcbook.engine.functions.forms import ByName, FromTable
from calcbook.engine.polynomials import is_fit
from calcbook.engine.values import Binding, Fields, Function, OwnFunction, Quantity, Routine, Value, is_named_by_word
from calcbook.syntax import tree
from calcbook.syntax.names import PREVIOUS, canonical, carried_in, previous
from calcbook.syntax.tree import Expr
from calcbook.units.hints import meaning_of, unknown_unit_hint, wrong_case_hint
from calcbook.units.idioms import VAGUE_LETTERS
from calcbook.units.own import spellings, spelt

# Format 1 runs the built-in function for a loop in these, whatever else has the name.
_ALWAYS_BUILT_IN_LOOPS = frozenset({"min", "max", "sum", "cumsum", "mean", "integral", "root", "integrate"})


def resolved(node: Expr, names: Mapping[str, Binding], bound: frozenset[str] = frozenset(), defining: str = "") -> Expr:
    """Returns a formula in which each call knows its callee, and each name whether it prints as a word.

    `bound` names stand for values that are not known yet. `defining` is the function whose body this is, if any.
    """
    if all(_is_plain_symbol(use, names) for use in tree.free_names(node)):
        return node
    values = frozenset(use.name for use in tree.walk(node) if isinstance(use, tree.Name))
    return _resolved(node, names, bound, defining, values)


def with_additions_by_name(node: Expr) -> Expr:
    """Returns a resolved formula of a `show`, in which a function that format 1 lacks is the author's own."""
    changed = tree.map_children(node, with_additions_by_name)
    if isinstance(changed, tree.Call | tree.Loop) and (builtin := builtin_of(changed)) and is_addition(builtin.name):
        return replace(changed, callee="own")
    return changed


def _is_plain_symbol(use: tree.Name | tree.Call, names: Mapping[str, Binding]) -> bool:
    if isinstance(use, tree.Call) or use.is_word:
        return False
    return use.name not in names or not is_named_by_word(names[use.name].value)


def _resolved(
    node: Expr, names: Mapping[str, Binding], bound: frozenset[str], defining: str, values: frozenset[str]
) -> Expr:
    """Resolves one node. `values` are the names that the whole formula uses without calling them."""
    changed = tree.map_children(
        node, lambda child: _resolved(child, names, bound | tree.names_bound(node, child), defining, values)
    )
    if not isinstance(changed, tree.Name | tree.Call):
        return changed
    binding = None if changed.name in bound else names.get(changed.name)
    if isinstance(changed, tree.Name):
        is_word = binding is not None and is_named_by_word(binding.value)
        return changed if is_word == changed.is_word else replace(changed, is_word=is_word)
    calls_itself = changed.name == defining and changed.name not in bound and binding is None
    if changed.name == PREVIOUS and not calls_itself and PREVIOUS not in bound and not callee_of(PREVIOUS, binding):
        match changed.arguments:
            case (tree.Name(name),) if name not in bound:
                return tree.Name(previous(name), span=changed.span)
    callee = callee_of(changed.name, binding)
    may_be_given = changed.name in bound and isinstance(callee, Builtin) and _yields_to_parameter(callee, values)
    return replace(changed, callee="own" if calls_itself or may_be_given else kind_of_callee(callee))


def _yields_to_parameter(builtin: Builtin, values: frozenset[str]) -> bool:
    """Whether a call prints as a parameter of that name, of which the built-in's words or sign might not be true.

    In `f(floor, h) = floor + floor(h)` the parameter is among the `values`, and so is no function.
    """
    if is_addition(builtin.name) or isinstance(builtin.notation, FromTable):
        return True
    return builtin.notation != ByName() and builtin.name not in values


def kind_of_callee(callee: Function | Builtin | None) -> tree.Callee:
    """Returns how a call of this is marked. A function that is not defined, as in `show`, is the calc's own."""
    match callee:
        case Builtin():
            return "builtin"
        case Routine():
            return "python"
        case OwnFunction() | None:
            return "own"
        case _:
            assert_never(callee)


def unresolved(node: Expr, frame: Frame, bound: frozenset[str]) -> Iterator[tuple[str, CalcError]]:
    """Yields each name that means nothing here, once, with its error."""
    seen = set(bound)
    for use in tree.free_names(node):
        if use.name in seen:
            continue  # Before its error is made, since a hint is a search of all the names.
        if fault := _undefined(use, node, frame) if isinstance(use, tree.Name) else _uncallable(use, frame):
            seen.add(use.name)
            fault.span = Span(
                use.span.start, use.span.end if isinstance(use, tree.Name) else use.span.start + len(use.name)
            )
            yield use.name, fault
    for part in tree.walk(node):
        if isinstance(part, tree.Loop | tree.Box) and part.function not in seen and _is_own_loop(part, frame):
            seen.add(part.function)
            message = f"`{part.function}` is this calc's own function, which does not take `for`"
            yield part.function, CalcError(message, "make a list first: `[... for i = 1 .. n]`", span=part.span)


def _is_own_loop(loop: tree.Loop | tree.Box, frame: Frame) -> bool:
    """Whether a loop stands in a call of a function that hides a built-in one."""
    if loop.function not in BUILTINS or loop.function in _ALWAYS_BUILT_IN_LOOPS:
        return False
    return isinstance(callee_of(loop.function, frame.find(loop.function)), Function)


def _undefined(use: tree.Name, formula: Expr, frame: Frame) -> CalcError | None:
    name = use.name
    if frame.find(name) is not None or name == "pi":
        return None
    if carried := carried_in(name):
        hint = f"write `from {carried} = ...` on the first line of its `iterate` or `schedule`"
        return CalcError(f"`{name}` needs a start value", hint)
    hint = _as_column(name, frame) or suggest(name, frame.names)
    as_call = f"it is a function: `{BUILTINS[name].usage}`" if name in BUILTINS else ""
    as_exp = "for Euler's number, write `exp(x)`" if name == "e" else ""
    as_unit = _as_part_of_unit(use, formula)
    if not as_unit and name in spellings():
        as_unit = f"if it is the unit ({meaning_of(name)}), a unit stands after a number: `1 {name}`"
    wrong_case = wrong_case_hint(name) if len(name) > 1 and not hint else ""
    return CalcError(f"`{name}` is not defined", hint, as_unit or as_call or as_exp or wrong_case)


def _as_part_of_unit(use: tree.Name, formula: Expr) -> str:
    """Returns the hint for a name that may be meant as part of a number's unit, as in `4.2 kJ/(kg*C)` or `12e-6/K`."""
    for product in (part for part in tree.walk(formula) if isinstance(part, tree.Product)):
        number: Expr | None = None  # The literal from which the factors so far follow without a space.
        for (before, after), operator in zip(pairwise(product.operands), product.operators, strict=True):
            before = before.operand if isinstance(before, tree.Negate) else before
            number = before if isinstance(before, tree.Literal) else number
            number = number if after.span.start == before.span.end + 1 else None
            if number is None or not any(part is use for part in tree.walk(after)):
                continue
            if isinstance(number, tree.Literal) and number.words:
                in_brackets = "if it is part of the unit, put the whole unit in square brackets"
                return in_brackets if use.name in spellings() else unknown_unit_hint(use.name)
            unit = VAGUE_LETTERS[use.name] if use.name in ("C", "F") else use.name
            if operator == "/" and after is use and unit in spellings():
                return f"if it is the unit ({meaning_of(unit)}), write `[1/{unit}]` after the number"
    return ""


def _as_column(name: str, frame: Frame) -> str:
    for table, binding in frame.names.items():
        if isinstance(binding.value, Fields) and name in binding.value.members:
            return f"did you mean `{table}.{name}`?"
    return ""


def _uncallable(use: tree.Call, frame: Frame) -> CalcError | None:
    binding = frame.find(use.name)
    if callee_of(use.name, binding) is not None:
        return None
    if binding is not None and is_fit(binding.value):
        return CalcError(f"`{use.name}` is a fit, and not a function", f"write `polyval({use.name}, ...)`")
    if binding is not None or use.name == "pi":
        index = f"an element is `{use.name}[1]`" if binding and binding.value.shape else ""
        return CalcError(f"`{use.name}` is not a function", f"to multiply, write `{use.name} * (...)`", index)
    if use.name == "log":
        return CalcError("`log` has two readings, `ln` and `log10`", ADVICE["log"])
    own = [name for name, each in frame.names.items() if isinstance(each.value, Function)]
    advice = ADVICE.get(use.name.lower())
    return CalcError(f"`{use.name}` is not a function", advice or suggest(use.name, [*BUILTINS, *own]))


def refuse_ambiguous_units(node: Expr, frame: Frame, bound: frozenset[str], source: Source) -> None:
    """Refuses each unit in a formula in which a name could as well be a variable."""
    if not any(isinstance(part, tree.Literal) and part.words for part in tree.walk(node)):
        return
    if isinstance(node, tree.Literal) and node.words:
        refuse_ambiguous_unit(node, frame, bound, source)
    for child in tree.children(node):
        refuse_ambiguous_units(child, frame, bound | tree.names_bound(node, child), source)


def refuse_ambiguous_unit(node: tree.Literal, frame: Frame, bound: frozenset[str], source: Source | None) -> None:
    """Refuses a unit in which a name could as well be a variable. `bound` names have no value yet."""
    for place, word in enumerate(node.words):
        name = canonical(word.name) if word.is_yielding else word.name
        binding = None if name in bound else frame.find(name)
        if name not in bound and (binding is None or isinstance(binding.value, Function)):
            continue
        if name == "g" and isinstance(node, tree.Number | tree.Vector) and not node.unit.has(["g"]):
            continue  # It stands over a volume, as no acceleration does.
        value = binding.value if binding else None
        is_capital = len(name) == 1 and name.isupper()
        if place or is_capital or word.is_yielding or _is_of_kind(value, word.name):
            hint = _both_ways(node, word, source) if source else f"write `[{word.name}]` for the unit"
            raise CalcError(f"`{word.name}` is both a unit and a variable here", hint, span=word.span)


def _is_of_kind(value: Value | None, unit: str) -> bool:
    return isinstance(value, Quantity) and value.dimension == spelt(unit).dimension


def _both_ways(node: tree.Literal, word: tree.UnitWord, source: Source) -> str:
    number = source.quote(Span(node.span.start, node.words[0].span.start))
    unit = source.quote(Span(node.words[0].span.start, node.span.end))
    before = source.quote(Span(node.span.start, word.span.start))
    rest = source.quote(Span(word.span.start, node.span.end))
    head = before.rstrip("*/-(")
    operator = before[len(head) :] or "*"
    return f"write `{head} {operator[0]} {operator[1:]}{rest}` for the variable, or `{number} [{unit}]` for the unit"
