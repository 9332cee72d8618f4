"""Inputs and results that nothing uses. A dead chain is one finding, at its end."""

from collections import defaultdict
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
    successors = {each.replaces: each for each in sources if each.replaces and each.replaces.calc == each.calc}
    ends = [each for each in sources if each not in used]
    for end, idle in _serving_one(ends, sources, needed=_behind(shown, sources)).items():
        if not isinstance(end.statement, Import) or end.statement.names:  # `*` brings a template's every result.
            yield _finding(end, successors.get(end), idle)


def _behind(ends: Iterable[Definition], sources: Sources) -> set[Definition]:
    """Returns these definitions, and all that they rest on."""
    found, unvisited = set(), list(ends)
    while unvisited:
        if (each := unvisited.pop()) not in found:
            found.add(each)
            unvisited += sources.get(each, ())
    return found


def _serving_one(
    ends: Sequence[Definition], sources: Sources, needed: set[Definition]
) -> dict[Definition, list[Definition]]:
    """Returns, for each dead end, the definitions of its calc that serve it and nothing else.

    A walk stops at what two others have reached, since they have also reached all that lies behind it.
    """
    served: defaultdict[Definition, list[Definition]] = defaultdict(list)
    for end in ends:
        unvisited = list(sources[end])
        while unvisited:
            each = unvisited.pop()
            if each not in needed and len(served[each]) < 2 and end not in served[each]:
                served[each].append(end)
                unvisited += sources.get(each, ())
    idle: dict[Definition, list[Definition]] = {end: [] for end in ends}
    for each, (end, *others) in served.items():
        if not others and each.calc == end.calc:
            idle[end].append(each)
    return idle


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
    if names := [f"`{each.name}`" for each in sorted(idle, key=lambda each: (each.span, each.name))]:
        more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
        hints.append(f"nothing else comes of {', '.join(names[:_MOST_NAMED])}{more}, on which it rests")
    return finding(
        kind, name, definition.source, definition.statement, CalcError(message, *hints, span=definition.span)
    )
