"""Turns indexes from 0, and slices that stop short of their end, into indexes from 1 and slices that include it.

A computed index is only shifted. Should it become negative, the calc stops with an error where Python would wrap round.
"""

from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from calcbook.diagnostics import CalcError
from calcbook.once.reading import Reading
from calcbook.once.terms import Level, Term, called, infix, whole


class Slice(Struct, frozen=True):
    start: Term | None = None
    stop: Term | None = None
    step: Term | None = None


def indexed(reading: Reading, target: Term, subscripts: Sequence[Term | Slice]) -> Term:
    shape = reading.scope.value(target).shape
    if not 0 < len(subscripts) <= len(shape):
        raise CalcError(f"`{target.text}` does not take this many indexes")
    lists = max(0, target.lists - sum(isinstance(each, Term) for each in subscripts))
    kind = replace(target, level=Level.ATOM, lists=lists, is_figure=False, items=())
    if list(subscripts) == [Slice(step=whole(-1))]:
        return replace(kind, text=called("reverse", target).text)
    sizes = [called("len", target), Term(f"len({target.at(Level.ATOM)}[1, :])")]
    places = [_place(reading, *each) for each in zip([*subscripts, Slice()], shape, sizes, strict=False)]
    return replace(kind, text=f"{target.at(Level.ATOM)}[{', '.join(places)}]")


def shifted(term: Term, by: int) -> Term:
    if term.integer is not None:
        return whole(term.integer + by)
    return infix(term, "+" if by > 0 else "-", whole(abs(by))) if by else term


def _place(reading: Reading, subscript: Term | Slice, length: int, size: Term) -> str:
    def position(term: Term, by: int) -> str:
        if reading.rank(term):
            raise CalcError("an index that is a list or a condition is not converted")
        return (shifted(size, term.integer + by) if term.integer and term.integer < 0 else shifted(term, by)).text

    if isinstance(subscript, Term):
        return position(subscript, 1)
    start, stop = subscript.start, subscript.stop
    if subscript.step not in (None, whole(1)):
        raise CalcError("a slice in a calc has no step")
    # Python cuts a slice short at the ends of its list.
    first = "" if start is None or (start.integer or 0) < -length else position(start, 1)
    last = "" if stop is None or (stop.integer or 0) > length else position(stop, 0)
    return f"{first}:{last}"
