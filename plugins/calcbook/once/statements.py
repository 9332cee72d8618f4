"""Converts inputs, equations, checks and formulas."""

import ast
import re
import warnings
from collections.abc import Sequence

from msgspec import Struct

from calcbook import limits
from calcbook.diagnostics import CalcError
from calcbook.once import markup, terms, units
from calcbook.once.expressions import translate, units_in
from calcbook.once.formats import format_of
from calcbook.once.model import Entry, Model
from calcbook.once.reading import Reading
from calcbook.once.terms import Term

_ASSIGNMENT = re.compile(r"\s*(\w+)\s*=(?!=)(.*)", re.DOTALL)
_RELATIONS: dict[str, ast.cmpop] = {sign: kind() for kind, sign in terms.COMPARISONS.items()} | {"<>": ast.NotEq()}


class Draft(Struct, frozen=True):
    """The statements that one entry becomes. Its reading has a scope of its own, kept only if they all convert."""

    reading: Reading
    statements: list[str]

    def state(self, statement: str, description: str = "") -> None:
        self.reading.cautions.extend(self.reading.scope.run(text := markup.described(statement, description)))
        self.statements.append(text)

    def define(self, name: str, term: Term, tail: str = "", description: str = "") -> None:
        self.state(f"{name} = {term.text}{tail}", description)
        self.reading.scope.define(name, term)


def assignments(lines: Sequence[str]) -> list[str]:
    """Each `name = ...` with the lines that continue it."""
    found: list[str] = []
    for line in lines:
        if not found or _ASSIGNMENT.match(line):
            found.append(line)
        else:
            found[-1] += f"\n{line}"
    return found


def sides(assignment: str) -> tuple[str, str]:
    if not (match := _ASSIGNMENT.match(assignment)):
        raise CalcError("this is not of the form `name = expression`")
    return terms.checked_name(match[1]), match[2]


def names_set_by(entry: Entry) -> list[str]:
    """The names that an entry would set or change, whether or not it converts."""
    if entry.kind == "call":
        return re.findall(r"\|\s*(\w+)$", " ".join(entry.body))
    if entry.kind in ("term", "unknown"):
        return _targets(entry.head.partition("|")[2] or entry.head)
    has_body = entry.kind in ("equation", "table")
    return [name for each in assignments(entry.body) for name in _targets(each)] if has_body else []


def _targets(statement: str) -> list[str]:
    try:
        with warnings.catch_warnings(action="ignore"):
            nodes = list(ast.walk(ast.parse(statement.strip()[: limits.MODEL_EXPRESSION])))
    except (SyntaxError, ValueError, MemoryError, RecursionError):
        return re.findall(r"(?:^|[;|])\s*(\w+)[^=\n;|]*=", statement, re.MULTILINE)
    names = []
    for node in (each for each in nodes if isinstance(getattr(each, "ctx", None), ast.Store)):
        while isinstance(node, ast.Subscript | ast.Attribute):
            node = node.value
        names += [node.id] if isinstance(node, ast.Name) else []
    loops = {
        each.target.id for each in nodes if isinstance(each, ast.comprehension) and isinstance(each.target, ast.Name)
    }
    return [name for name in names if name not in loops or statement.split("=")[0].strip() == name]


def _redefine(draft: Draft, name: str, term: Term, tail: str, description: str) -> None:
    if name in draft.reading.scope.known:
        draft.reading.cautions.append(
            f"`{name}` is defined again. Here the lines above keep its earlier value; on-c-e held one definition "
            "of each name, and may have used this one there too"
        )
    draft.define(name, term, tail, description)


def _arrow(draft: Draft, term: Term, source: str, wanted: str = "") -> str:
    """The unit of the format table, or else of a closing `asUnit`. Like on-c-e, it leaves a plain number plain."""
    reading = draft.reading
    if not reading.has_unit(term) or not (wanted or re.search(r"\.asUnit\([^()]*\)\s*$", source)):
        return ""
    try:
        multiple, unit = units.measure(units_in(reading, wanted) if wanted else term.held or ())
        if multiple == 1 and unit.factors:
            reading.scope.try_out(f"x = {term.text} -> {unit}")
            return f" -> {unit}"
    except CalcError:
        pass
    if wanted:
        reading.cautions.append(f"the result cannot be shown in `{wanted}`, as its format asks")
    return ""


def convert_term(draft: Draft, model: Model, entry: Entry) -> None:
    description, bar, assignment = entry.head.partition("|")
    name, source = sides(assignment if bar else description)
    term = translate(draft.reading, source)
    _redefine(draft, name, term, _arrow(draft, term, source), description if bar else "")


def convert_equation(draft: Draft, model: Model, entry: Entry) -> None:
    if len(found := assignments(entry.body)) != 1:
        raise CalcError("`[e]` is followed by one `name = expression`, and then a blank line")
    name, source = sides(found[0])
    term = translate(draft.reading, source)
    form = format_of(model, entry, draft.reading.cautions)
    _redefine(draft, name, term, f"{_arrow(draft, term, source, form.unit)} | {form.options}", entry.description)


def convert_check(draft: Draft, model: Model, entry: Entry) -> None:
    description, word, decimals, *_ = [*(each.strip() for each in entry.head.split("|")), "", ""]
    parts = "\n".join(entry.body).split("|")
    if len(parts) != 3 or parts[1].strip() not in _RELATIONS:
        raise CalcError("`[c]` is followed by `left | comparison | right`, and then a blank line")
    left, right = (translate(draft.reading, each) for each in parts[::2])
    condition = terms.compared([left, right], [_RELATIONS[parts[1].strip()]])
    options = f" | decimals={min(int(decimals), limits.DIGITS)}" if re.fullmatch("[0-9]{1,3}", decimals) else ""
    verdict = "" if word.lower() in ("", "ok") else f" (if it holds: {word})"
    draft.state(f"check {condition.text}{options}", description + verdict)
