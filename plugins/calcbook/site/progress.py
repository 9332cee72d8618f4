"""Shows how far a long build has come, on a terminal and nowhere else."""

import sys
import time

_PATIENCE = 1.0  # Seconds before anything is shown, so that a quick build stays quiet.
_PAUSE = 0.1


class ProgressLine:
    def __init__(self) -> None:
        self._due = time.monotonic() + _PATIENCE
        self._shown = 0

    def __call__(self, deed: str, done: int, count: int) -> None:
        if done == count:
            self.clear()
        elif time.monotonic() >= self._due and sys.stderr is not None and sys.stderr.isatty():
            self._due = time.monotonic() + _PAUSE
            self._write(f"{deed}: {done:,} of {count:,}")

    def clear(self) -> None:
        if self._shown:
            self._write("")

    def _write(self, text: str) -> None:
        sys.stderr.write(f"\r{text:<{self._shown}}\r")
        sys.stderr.flush()
        self._shown = len(text)
