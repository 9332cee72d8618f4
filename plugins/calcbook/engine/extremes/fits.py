"""Fits a polynomial to the heights over a panel, to tell where they may be greater than any that were sampled."""

import math
from collections.abc import Sequence
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from calcbook.engine import panels
from calcbook.engine.values import Cells

_CELLS = 128
_GRID = -np.cos(np.linspace(0, math.pi, _CELLS + 1))
_USUAL_ERROR = 10  # A fit may be off by so many times the last terms of its series.
_ROUNDING = 1e-15


@cache
def _matrices() -> tuple[Cells, Cells, Cells]:
    """Returns what takes the samples to their series, and what takes that to the grid and to the slopes at its ends."""
    to_series = np.linalg.inv(chebyshev.chebvander(np.array(panels.places_in(-1, 1)), panels.DEGREE))
    orders = np.arange(panels.DEGREE + 1)
    return to_series, chebyshev.chebvander(_GRID, panels.DEGREE), np.array([(-1) ** orders * orders**2, orders**2])


class Fit:
    """The polynomial through the heights at a panel's Chebyshev points. `misfit` is about how far it is off."""

    def __init__(self, start: float, end: float, heights: Cells) -> None:
        self.start, self.end = start, end
        self.size = float(abs(heights).max()) or 1.0
        self.series = _matrices()[0] @ (heights / self.size)
        self.misfit = max(float(abs(self.series[-4:]).max()), _ROUNDING if heights.any() else 0.0) * self.size

    def hold_against(self, places: Sequence[float], heights: Sequence[float]) -> None:
        """Counts in the misfit how far it is from other samples, which may have hit what its own have missed."""
        if places:
            positions = 2 * (np.array(places) - self.start) / (self.end - self.start) - 1
            fitted = chebyshev.chebval(positions, self.series) * self.size
            self.misfit = max(self.misfit, float(abs(fitted - heights).max()) / _USUAL_ERROR)

    def peaks(self) -> list[float]:
        """Returns the places within the panel at which the polynomial has a peak."""
        series = chebyshev.chebtrim(self.series, self.misfit / self.size)
        if len(series) < 3:
            return []
        slope = chebyshev.chebder(series)
        turns = sorted(float(turn.real) for turn in chebyshev.chebroots(slope) if not turn.imag and abs(turn) < 1)
        bends = chebyshev.chebval(turns, chebyshev.chebder(slope))
        return [self._place(turn) for turn, bend in zip(turns, bends, strict=True) if bend <= 0]

    def parts_reaching(self, level: float) -> list[tuple[float, float, float]]:
        """Returns the start, the end and the greatest conceivable height of each part that may reach a level."""
        _, to_grid, to_outward_slopes = _matrices()
        fitted = to_grid @ self.series
        doubt = panels.SAFETY * self.misfit / self.size
        sag = np.pad(abs(np.diff(fitted, 2)) / 4, 1, mode="edge")
        tops = fitted + sag + doubt * np.minimum(1, panels.DEGREE * (1 - _GRID**2) + 1 / panels.SAFETY)
        cells = np.maximum(tops[:-1], tops[1:])
        slopes = to_outward_slopes @ self.series
        for end, beside in ((0, 1), (-1, -2)):  # Where it surely rises to an end, that end is all there is to find.
            if slopes[end] > doubt * panels.DEGREE**2 and fitted[end] - fitted[beside] > 4 * sag[end]:
                cells[end] = tops[beside] - sag[beside]
        cells *= self.size
        edges = np.flatnonzero(np.diff(np.pad(cells >= level, 1)))
        return [
            (self._place(_GRID[first]), self._place(_GRID[last]), float(cells[first:last].max()))
            for first, last in zip(edges[::2], edges[1::2], strict=True)
        ]

    def _place(self, position: float) -> float:
        """Returns the place for a position from -1 to 1."""
        return self.end if position >= 1 else self.start + (self.end - self.start) * (float(position) + 1) / 2
