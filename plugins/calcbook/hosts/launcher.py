"""Starts the `calcbook` command. It loads nothing first, so that Ctrl+C is quiet even while the rest is loading."""

import gc

INTERRUPTED = 130


def main() -> int:
    try:
        from calcbook.project.collecting import collect_seldom

        collect_seldom()
        from calcbook.cli.main import main as run_command

        gc.freeze()  # What is loaded lasts until the process ends, so not even the last collection need look at it.
        return run_command()
    except KeyboardInterrupt:
        return INTERRUPTED
