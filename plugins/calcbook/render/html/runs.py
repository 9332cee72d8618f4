"""The HTML of a program's run: its command, and the values that were filled into its files."""

import shlex

from calcbook.notation.printer import symbolic
from calcbook.records import model
from calcbook.render.html.equations import framed, note
from calcbook.render.html.inputs import inputs
from calcbook.render.html.maths import flowing
from calcbook.render.html.medium import Medium
from calcbook.render.html.text import plain

_LONGEST_FILLING = 200


def _codes(names: tuple[str, ...]) -> str:
    return ", ".join(f"<code>{plain(name)}</code>" for name in names)


def _filling(filling: model.Filling, medium: Medium) -> str:
    text = filling.text.replace("\n", "; ")
    text = text if len(text) <= _LONGEST_FILLING else text[:_LONGEST_FILLING].rpartition(" ")[0] + " …"
    value = f"<code>{plain(text)}</code>\xa0{plain(filling.unit.symbol)}".rstrip("\xa0")
    return f'<span class="cb-member">{flowing(symbolic(filling.value), medium, 3)}\xa0= {value}</span>'


def run(record: model.Run, medium: Medium) -> str:
    body = f'<div class="cb-line">{plain(record.name)} = run of <code>{plain(shlex.join(record.command))}</code></div>'
    body += f'<div class="cb-where">{inputs(record.given, medium)}</div>' if record.given else ""
    for file in record.files if record.heading.options.show != "result" else ():
        filled = [
            _filling(each, medium)
            for each in record.fillings
            if each.file.replace("\\", "/").rpartition("/")[2] == file
        ]
        body += note(f"{_codes((file,))} was {'filled in with' if filled else 'copied as it is.'}")
        body += f'<div class="cb-members">{" ".join(filled)}</div>' if filled else ""
    body += note(f"It wrote {_codes(record.outputs)}.") if record.outputs else ""
    return framed(record.heading, body, medium)
