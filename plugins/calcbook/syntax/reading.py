"""What a statement keeps of its text, when its units depend on which names are variables or leave room for doubt."""

from msgspec import Struct

from calcbook.syntax.tokens import Token
from calcbook.syntax.unit_doubts import UnitDoubt


class Reading(Struct, frozen=True):
    """How a statement's tokens were read: of the `contested` names, which could be units, some as `variables`."""

    tokens: list[Token]
    contested: frozenset[str]
    variables: frozenset[str]
    doubts: tuple[UnitDoubt, ...]
    is_live_value: bool = False
