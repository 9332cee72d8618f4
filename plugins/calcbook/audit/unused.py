"""Inputs and results that nothing uses. A dead chain is one finding, at its end."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence

from calcbook.audit.model import Definition, Finding, Outline, finding
from calcbook.diagnostics import CalcError
from calcbook.syntax.statements import Import, MultipleDefinition

_MOST_NAMED = 6
Sources = Mapping[Definition, frozenset[Definition]]


def unused(calcs: Sequence[Outline], cited: Iterable[Definition]) -> Iterator[Finding]:
    """Yields a finding for each definition of which nothing comes.

    `cited` are the definitions that prose links to.
    """
    steps = [step for calc in calcs for step in calc.steps]
    sources = {each: step.uses for step in steps for each in step.defines}
    shown = {*cited, *(each for step in steps if step.is_end for each in step.uses)}
    used = shown.union(*(step.uses for step in steps))
    for step in steps:  # A solver's values are named all together, though one alone may be wanted.
        if isinstance(step.statement, MultipleDefinition) and not used.isdisjoint(step.defines):
            used.update(step.defines)
    needed = _behind(shown, sources, set())
    successors = {each.replaces: each for each in sources if each.replaces and each.replaces.calc == each.calc}
    chains = {each: _behind([each], sources, needed) - {each} for each in sources if each not in used}
    served = Counter(each for chain in chains.values() for each in chain)
    for end, chain in chains.items():
        if not isinstance(end.statement, Import) or end.statement.names:  # `*` brings a template's every result.
            idle = [each for each in chain if each.calc == end.calc and served[each] == 1]
            yield _finding(end, successors.get(end), idle)


def _behind(ends: Iterable[Definition], sources: Sources, known: set[Definition]) -> set[Definition]:
    """These, and all that they rest on but for what is `known`."""
    found, unvisited = set(), list(ends)
    while unvisited:
        if (each := unvisited.pop()) not in found and each not in known:
            found.add(each)
            unvisited += sources.get(each, ())
    return found


def _finding(definition: Definition, successor: Definition | None, idle: Sequence[Definition]) -> Finding:
    name, role = definition.name, definition.role
    if role in ("input", "data", "import"):
        kind = "unused-input"
        message = f"`{name}` is imported but never used" if role == "import" else f"`{name}` is never used"
        hints = ["is it missing from a formula? If not, remove it"]
    else:
        kind, message = "unused-result", f"no check, table, text or other calc uses `{name}`"
        advice = f"check it, tabulate it, or cite it in the text as `= {name}` or [[#{name}]]"
        hints = [advice if role == "result" else "is it missing from a formula? If not, remove it"]
    if successor is not None:
        hints = [f"line {successor.line} defines `{name}` again before anything uses this one"]
    if names := [f"`{each.name}`" for each in sorted(idle, key=lambda each: each.span)]:
        more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        hints.append(f"nothing else comes of {', '.join(names[:_MOST_NAMED])}{more}, on which it rests")
    return finding(
        kind, name, definition.source, definition.statement, CalcError(message, *hints, span=definition.span)
    )
