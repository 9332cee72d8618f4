"""Starts the `calcbook` command. It imports nothing first, so that Ctrl+C is quiet even while the rest is loading."""

INTERRUPTED = 130


def main() -> int:
    try:
        from calcbook.cli.main import main as run_command

        return run_command()
    except KeyboardInterrupt:
        return INTERRUPTED
