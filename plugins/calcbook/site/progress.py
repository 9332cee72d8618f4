"""Shows how far a long build has come, on a terminal and nowhere else."""

import sys
import time

_QUIET_SECONDS = 1.0  # Before anything is shown, so that a quick build stays quiet.
_SECONDS_BETWEEN = 0.1


class ProgressLine:
    """One line that is written over, and cleared when the work is done."""

    def __init__(self) -> None:
        self._due = time.monotonic() + _QUIET_SECONDS
        self._width = 0

    def __call__(self, activity: str, done: int, count: int) -> None:
        if done == count:
            self.clear()
        elif time.monotonic() >= self._due and sys.stderr is not None and sys.stderr.isatty():
            self._due = time.monotonic() + _SECONDS_BETWEEN
            self._write(f"{activity}: {done:,} of {count:,}")

    def clear(self) -> None:
        if self._width:
            self._write("")

    def _write(self, text: str) -> None:
        sys.stderr.write(f"\r{text:<{self._width}}\r")
        sys.stderr.flush()
        self._width = len(text)
