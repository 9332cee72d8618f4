"""Which definitions rest on which, and the slips that this shows up."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence

from calcbook.diagnostics import CalcError
from calcbook.engine.origins import Basis, Origin
from calcbook.engine.values import Binding, OwnFunction
from calcbook.syntax import tree
from calcbook.syntax.tree import Expr

Lineage = Mapping[Origin, tuple[Origin, ...]]  # For each definition, those that it used.
# For a definition that is a single value, itself as a basis; for an imported one, also those behind it.
Bases = Mapping[Origin, tuple[Basis, ...]]


def rests_on(lineage: Lineage, origin: Origin | None, sources: Iterable[Origin]) -> Origin | None:
    """Returns one of the sources that a definition was computed from, however indirectly."""
    wanted, seen = set(sources), set()
    unvisited = list(lineage.get(origin, ())) if origin and wanted else []
    while unvisited:
        if (each := unvisited.pop()) in wanted:
            return each
        if each not in seen:
            seen.add(each)
            unvisited += lineage.get(each, ())
    return None


def bases_behind(lineage: Lineage, bases: Bases, origin: Origin) -> Iterator[Basis]:
    """Yields the single values that a definition was computed from, in any calc, the nearest first."""
    yield from (basis for basis in bases.get(origin, ()) if (basis.name, basis.file) != (origin.name, origin.file))
    seen, ancestors = {origin}, [origin]
    for ancestor in ancestors:
        for source in lineage.get(ancestor, ()):
            if source not in seen:
                seen.add(source)
                ancestors.append(source)
                yield from bases.get(source, ())


def frozen_uses(
    source_of: Callable[[Origin | None], Origin | None],
    names: Mapping[str, Binding],
    uses: Sequence[tree.Name | tree.Call],
    name: str,
) -> Iterator[CalcError]:
    """Yields a fault for each use of a value that was computed from the swept `name`, and so does not follow it.

    `source_of` gives the definition of that name on which another rests, if any.
    """
    for use in uses:
        held = names.get(use.name) if use.name != name else None
        if held and (source := source_of(held.origin)):
            yield CalcError(
                f"`{use.name}` does not follow `{name}` here: it rests on that of {source.place}",
                f"make `{name}` a parameter of `{use.name}`, or sweep a name of another spelling",
                span=use.span,
            )


def stale_uses(use: Expr, name: str, binding: Binding, superseded: set[Origin]) -> Iterator[CalcError]:
    """Yields a doubt for each value that a function holds from when it was defined, and that was since redefined."""
    for kept, held in captured_by(binding, set()):
        if held.origin in superseded:
            yield CalcError(
                f"`{name}` still uses `{kept}` from {held.origin.place}, which was redefined",
                f"define `{name}` again after the new `{kept}`, or make `{kept}` a parameter",
                span=use.span,
            )


def captured_by(binding: Binding, seen: set[int]) -> Iterator[tuple[str, Binding]]:
    if isinstance(binding.value, OwnFunction) and id(binding.value) not in seen:
        seen.add(id(binding.value))
        for name, held in binding.value.captured.items():
            yield name, held
            yield from captured_by(held, seen)
