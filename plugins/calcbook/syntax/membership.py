"""Refuses `s in ["X0", "XC1"]`, and shows how the language says it. The word `in` is the inch, and no operator."""

from calcbook.diagnostics import CalcError
from calcbook.syntax import tree
from calcbook.syntax.names import RESERVED
from calcbook.syntax.tokens import Cursor
from calcbook.syntax.tree import Expr
from calcbook.units.own import spellings

_MOST_SPELLED_OUT = 4


def at_membership(cursor: Cursor) -> bool:
    """Whether `in` or `not in` comes next, and after it what could be a list."""
    ahead = int(cursor.at("not"))
    if not cursor.at("in", ahead=ahead):
        return False
    after = cursor.peek(ahead + 1)
    if after.kind == "name":
        is_unit = after.text in spellings() and not cursor.at(".", "[", ahead=ahead + 2)  # As in `M in kN*m`.
        return after.text not in RESERVED and not is_unit
    return cursor.at("[", "(", ahead=ahead + 1) or (after.kind == "number" and ".." in cursor.words)


def membership_error(cursor: Cursor, sought: Expr, listed: Expr | None, *, is_negated: bool) -> CalcError:
    """Returns the error, with the condition written anew. `listed` is None if what follows `in` cannot be read."""
    one = cursor.quote(sought.span)
    relation, joint, whole = ("!=", "and", "all") if is_negated else ("==", "or", "any")
    among = cursor.quote(listed.span) if listed else "[a, b]"
    hints = [f"write `{whole}({one} {relation} {among})`"]
    if isinstance(listed, tree.Range) and listed.step is None:
        between = f"{cursor.quote(listed.first.span)} <= {one} <= {cursor.quote(listed.last.span)}"
        interval = f"not ({between})" if is_negated else between
        hints = [f"for an interval, write `{interval}`", f"for whole steps, {hints[0]}"]
    elif not isinstance(sought, tree.Number | tree.String):
        each = f"[{whole}(each {relation} {among}) for each = {one}]"
        if isinstance(listed, tree.Vector) and len(listed.items) <= _MOST_SPELLED_OUT and not listed.unit.factors:
            each = f" {joint} ".join(f"{one} {relation} {cursor.quote(item.span)}" for item in listed.items)
        hints.append(f"if `{one}` is a vector, write `{each}`, which gives an answer for each element")
    return CalcError("`in` is the inch, and does not search a list", *hints, span=cursor.since(sought.span))
