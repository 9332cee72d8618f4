"""Starts the `calcbook` command. It loads nothing first, so that Ctrl+C is quiet even while the rest is loading."""

import gc

INTERRUPTED = 130
# New objects between collections of cycles. Loading and running calcs make many that stay alive, which at Python's own
# rate would be visited again and again.
_COLLECT_AFTER = 100_000


def main() -> int:
    try:
        gc.set_threshold(_COLLECT_AFTER)
        from calcbook.cli.main import main as run_command

        gc.freeze()  # What is loaded lasts until the process ends, so not even the last collection need look at it.
        return run_command()
    except KeyboardInterrupt:
        return INTERRUPTED
