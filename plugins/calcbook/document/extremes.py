"""The sentence that tells where a maximum or a minimum is."""

from collections.abc import Sequence

from calcbook.document.forms import formula
from calcbook.document.inlines import Inline, Inlines
from calcbook.notation.mathml import mo, row
from calcbook.notation.printer import numeric
from calcbook.notation.symbols import symbol
from calcbook.records.working.model import Reached
from calcbook.syntax.tree import Expr

_PREPOSITIONS = {"at": "at ", "below": "just below ", "above": "just above "}


def place_of_extreme(reached: Reached, room: float) -> Inlines:
    """Returns, for example: For x from 0 m to 6 m, the maximum is at x = 3.464 m."""

    def equated(name: str, place: Expr) -> Inline:
        return formula(row(symbol(name), mo("="), numeric(place)), room)

    ranges: list[Inlines] = []
    places: list[Inlines] = []
    for each in reached.coordinates:
        name, first, last = (
            formula(node, room) for node in (symbol(each.name), numeric(each.first), numeric(each.last))
        )
        ranges.append((name, " from ", first, " to ", last))
        is_said = each.side == "at" and places and all(other.side == "at" for other in reached.coordinates)
        places.append(("" if is_said else _PREPOSITIONS[each.side], equated(each.name, each.place)))
    sentence = ("For ", *_listed(ranges), f", the {reached.goal} is ", *_listed(places), ".")
    if not reached.rival:
        return sentence
    others = [(equated(each.name, place),) for each, place in zip(reached.coordinates, reached.rival, strict=True)]
    return (*sentence, " It is the same at ", *_listed(others), ".")


def _listed(phrases: Sequence[Inlines]) -> list[Inline]:
    """Returns the phrases with commas between them, and `and` before the last."""
    words: list[Inline] = []
    for place, phrase in enumerate(phrases):
        if place:
            words.append(" and " if place == len(phrases) - 1 else ", ")
        words += filter(None, phrase)
    return words
