"""`calcbook new`."""

import json
import os
import re
from pathlib import Path

from calcbook.cli.commands.common import Commands, failure
from calcbook.config.config_file import CONFIG_NAMES
from calcbook.diagnostics import CalcError
from calcbook.syntax.decoding import readable

STARTER = Path(__file__).parent.with_name("starter")
_IGNORES = ".gitignore"  # It is kept without its dot, or it would apply to our own repository and wheel.


def register(commands: Commands) -> None:
    parser = commands.add_parser(
        "new",
        help="start a project",
        description="Start a project: a title block and two linked example calcs. It never overwrites a file.",
    )
    parser.add_argument("folder", metavar="DIR", type=Path, help="a new folder, or one without a project in it")
    parser.set_defaults(command=_new)


def _new(*, folder: Path) -> int:
    if os.path.lexists(folder) and not folder.is_dir():
        raise failure(folder, CalcError("this is a file, not a folder"))
    for taken in filter(os.path.lexists, (folder / name for name in (*CONFIG_NAMES, "calcs"))):
        raise failure(taken, CalcError("this exists already, so nothing was written", "name a new folder"))
    try:
        for name, content in _starter_files(_project_name(folder)).items():
            if name != _IGNORES or not os.path.lexists(folder / name):
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
                with (folder / name).open("xb") as file:
                    file.write(content)
    except OSError as problem:
        reason = (problem.strerror or str(problem)).lower()
        raise failure(folder, CalcError(f"cannot write here: {reason}")) from problem
    print(f"Started a project in {folder}. To see it, run\n")
    if folder.resolve() != Path.cwd().resolve():
        print(f"    cd {folder}" if re.fullmatch(r"[\w./\\:-]+", str(folder)) else f'    cd "{folder}"')
    print("    mkdocs serve\n\nand open the address that it prints. The calcs are in the calcs folder.")
    return 0


def _project_name(folder: Path) -> str:
    name = "".join(filter(str.isprintable, readable(folder.resolve().name))).strip()
    return name[:1].upper() + name[1:] or "Calculations"


def _starter_files(project: str) -> dict[str, bytes]:
    calcs = sorted(path for path in (STARTER / "calcs").rglob("*") if path.is_file())
    quoted = json.dumps(project, ensure_ascii=False)  # Unquoted, YAML would read job 0405 as a number.
    return {
        "mkdocs.yml": (STARTER / "mkdocs.yml").read_bytes().replace(b"PROJECT", quoted.encode()),
        _IGNORES: (STARTER / "gitignore").read_bytes(),
        **{path.relative_to(STARTER).as_posix(): path.read_bytes() for path in calcs},
    }
