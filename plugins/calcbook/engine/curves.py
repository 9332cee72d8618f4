"""Chooses the points through which a formula's curve is drawn."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import compress, pairwise

import numpy as np

from calcbook.diagnostics import CalcError
from calcbook.engine.corners import Reader
from calcbook.engine.domain import DomainError
from calcbook.engine.sampling import Probe
from calcbook.engine.scan import Kind, Stretch, despite_noise, growth, scan, within_limit
from calcbook.engine.values import Cells

_PLOTTED = 96  # Intervals in which a curve is first drawn.
_FLATNESS = 1e-3  # A curve is drawn to within this share of its height.
_REFINEMENTS = 9
_MOST_POINTS = 2_000
_NEAREST_RUNG = 1e-5  # Of the interval. Nearer to a point without a value, a formula may be all rounding noise.
_SPIKES = 4
_CLOSINGS = 32
_GROWING = 10  # Over this many halvings even a logarithm grows by a fifth.


def outline(probe: Probe, logarithmic: Sequence[bool], *, geometric: bool) -> Cells:
    """Returns a row of the formula's values for each point of a drawing, with every corner, jump and peak."""
    grid = (np.geomspace if geometric else np.linspace)(probe.first, probe.last, _PLOTTED + 1).tolist()
    reader = Reader(probe)
    for place in grid:
        probe.at(place)
        reader.at(place)
    return despite_noise(reader, lambda reader: _points(reader, grid, logarithmic))


def _points(reader: Reader, grid: Sequence[float], logarithmic: Sequence[bool]) -> Cells:
    probe = reader.probe
    stretches = within_limit(scan(reader)) if probe.first != probe.last else []
    for stretch in stretches:
        _refuse_pole(probe, stretch)
    places = sorted({*grid, *(place for stretch in stretches for place in _landmarks(reader, stretch))})

    holes = [stretch.right.place for stretch in stretches if reader.at(stretch.right.place).fault]

    def drawn(place: float) -> Cells:
        numbers = np.array(probe.at(place).numbers)
        return np.where(logarithmic, np.log(np.maximum(numbers, np.finfo(float).tiny)), numbers)

    heights = np.ptp([drawn(place) for place in places], axis=0)
    segments = list(pairwise(places))
    if segments and not reader.is_blind:
        is_bent = _bent_segments(np.array(places), np.array([drawn(place) for place in places]), heights)
        segments = list(compress(segments, is_bent))
    for _ in range(_REFINEMENTS):
        bent = []
        for start, end in segments:
            middle = (start + end) / 2
            is_corner = reader.at(start).branch != reader.at(end).branch and end - start < reader.thin(start)
            is_margin = any(abs(middle - edge) < margin for edge, margin in reader.margins.items())
            if is_corner or is_margin or len(places) > _MOST_POINTS or any(start < hole < end for hole in holes):
                continue
            if np.any(abs(drawn(middle) - (drawn(start) + drawn(end)) / 2) > _FLATNESS * heights + 1e-300):
                places.append(middle)
                bent += [(start, middle), (middle, end)]
        segments = bent
    places.sort()
    points = np.array([probe.at(place).numbers for place in places])
    for axis, numbers in enumerate(points.T):
        _refuse_spike(probe, axis, places, numbers)
    return points


def _landmarks(reader: Reader, stretch: Stretch) -> Iterator[float]:
    """Yields the places of a stretch that an even grid would miss."""
    width = reader.high - reader.low
    if not reader.at(stretch.right.place).fault:
        yield stretch.right.place
    if stretch.kind is Kind.SINGULAR:
        corner = stretch.singularity
        yield from (rung for rung in stretch.places if abs(rung - corner.place) > _NEAREST_RUNG * width)
        if not reader.at(corner.place).fault:
            yield from corner
    elif stretch.right.place - stretch.left.place < 8 * width / _PLOTTED:
        yield from stretch.places[::2]
        yield stretch.places[-1]
    else:
        yield from (stretch.places[0], stretch.places[-1])


def _bent_segments(places: Cells, rows: Cells, heights: Cells) -> Cells:
    """Tells for each segment whether the curve turns enough at either end of it to need a point in its middle."""
    widths = np.diff(places)[:, np.newaxis]
    turns = abs(np.diff(np.diff(rows, axis=0) / widths, axis=0))
    turns = np.pad(turns, ((1, 1), (0, 0)), constant_values=np.inf)
    return ~(np.maximum(turns[:-1], turns[1:]) * widths <= 2 * _FLATNESS * heights).all(axis=1)


def _infinite(probe: Probe, place: float) -> CalcError:
    hint = "end the range short of it, and plot what lies beyond by itself"
    return CalcError(f"this curve runs to infinity near {probe.where(place)}", hint)


def _refuse_pole(probe: Probe, stretch: Stretch) -> None:
    if stretch.kind is Kind.SINGULAR:
        for numbers in zip(*(probe.at(rung).numbers for rung in stretch.places), strict=True):
            if growth(numbers) > 0.99:
                raise _infinite(probe, stretch.singularity.place)


def _refuse_spike(probe: Probe, axis: int, places: Sequence[float], numbers: Cells) -> None:
    """Looks for a pole that no gauge shows, by closing in on the highest spikes.

    A peak levels off and a jump stays as it is, but a pole keeps growing.
    """
    level = float(np.median(numbers))

    def height(place: float) -> float:
        return abs(probe.at(place).numbers[axis] - level)

    heights = abs(numbers - level)
    spikes = 1 + np.flatnonzero((heights[1:-1] >= heights[:-2]) & (heights[1:-1] >= heights[2:]))
    for at in sorted(map(int, spikes), key=lambda at: -heights[at])[:_SPIKES]:
        around = list(places[at - 1 : at + 2])
        flanks: list[float] = []
        with suppress(DomainError):
            while len(flanks) < _CLOSINGS and min(map(height, around)) < (1 - _FLATNESS) * height(around[1]):
                before, top, after = around
                flanks.append(max(height(before), height(after)))
                five = [before, (before + top) / 2, top, (top + after) / 2, after]
                best = max((2, 1, 3), key=lambda each: height(five[each]))
                around = five[best - 1 : best + 2]
        is_level = min(map(height, around)) >= (1 - _FLATNESS) * height(around[1])
        if not is_level and len(flanks) > _GROWING and flanks[-1] > 1.2 * flanks[-1 - _GROWING]:
            raise _infinite(probe, around[1])
