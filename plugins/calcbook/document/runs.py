"""The blocks of a program's run: its command, and the values that were filled into its files."""

import shlex

from calcbook.document.blocks import Block, Member, Members, Paragraph, Step
from calcbook.document.forms import formula
from calcbook.document.givens import input_list
from calcbook.document.steps import NOTE_INDENT, indented, note, step
from calcbook.document.view import View
from calcbook.document.words import joined, shortened, styled
from calcbook.notation.printer import symbolic
from calcbook.records import model

_LONGEST_FILLING = 200


def run_step(record: model.Run, view: View) -> Step:
    body: list[Block] = [Paragraph((f"{record.name} = run of ", styled("code", shlex.join(record.command))), "line")]
    if record.given:
        body.append(indented(input_list(record.given, view)))
    if record.heading.options.show != "result":
        for file in record.files:
            body += _file(file, record.fillings, view)
    if record.outputs:
        body.append(note("It wrote ", *joined(", ", [(styled("code", name),) for name in record.outputs]), "."))
    return step(record.heading, body)


def _file(name: str, fillings: tuple[model.Filling, ...], view: View) -> list[Block]:
    own = [filling for filling in fillings if filling.file.replace("\\", "/").rpartition("/")[2] == name]
    if not own:
        return [note(styled("code", name), " was copied as it is.")]
    members = tuple(_filling(filling, view) for filling in own)
    return [note(styled("code", name), " was filled in with"), Members(members)]


def _filling(filling: model.Filling, view: View) -> Member:
    expression = formula(symbolic(filling.value), view.width - NOTE_INDENT)
    text = shortened(filling.text.replace("\n", "; "), _LONGEST_FILLING)
    unit = f"\xa0{filling.unit.symbol}" if filling.unit.symbol else ""
    return Member((expression, "\xa0= ", styled("code", text), unit))
