"""Cut the meter's gaps, which `core/visits.py` defines, at given places or times."""

import numpy as np

from fence_patrol.core.arrays import Floats, Indices
from fence_patrol.core.visits import END, END_AGE, END_PLACE, START, START_AGE, START_PLACE

FIRST, LAST = [START, START_AGE, START_PLACE], [END, END_AGE, END_PLACE]  # a gap's two ends
PLACES, TIMES = (START_PLACE, END_PLACE), (START, END)


def split(gaps: Floats, edges: Floats, along: tuple[int, int] = PLACES) -> tuple[Floats, Indices]:
    """The same gaps, of which none passes an edge, and the interval between edges of each."""
    first, last = gaps[:, along[0]], gaps[:, along[1]]
    lowest = np.searchsorted(edges[1:-1], np.minimum(first, last), 'right')
    highest = np.searchsorted(edges[1:-1], np.maximum(first, last), 'left')
    long = highest > lowest
    if not long.any():
        return gaps, lowest
    rows, intervals = expand(lowest[long], highest[long] + 1)
    parts = gaps[long][rows]
    first, last = parts[:, along[0]], parts[:, along[1]]
    bounds = np.concatenate([[-np.inf], edges[1:-1], [np.inf]])
    ends = np.clip([first, last], bounds[intervals], bounds[intervals + 1])
    parts = between(parts, *((ends - first) / (last - first)))
    parts[:, along] = ends.T
    return np.concatenate([gaps[~long], parts]), np.concatenate([lowest[~long], intervals])


def between(gaps: Floats, first: Floats, last: Floats) -> Floats:
    """The part of each gap between two shares of its way."""
    parts = np.empty_like(gaps)
    for start, end in zip(FIRST, LAST):
        change = gaps[:, end] - gaps[:, start]
        parts[:, start] = gaps[:, start] + first * change
        parts[:, end] = gaps[:, end] - (1 - last) * change
    return parts


def expand(starts: Indices, stops: Indices) -> tuple[Indices, Indices]:
    """For all numbers in all these ranges: the index of the range, and the number."""
    counts = stops - starts
    rows = np.repeat(np.arange(len(counts)), counts)
    return rows, np.arange(len(rows)) + (stops - counts.cumsum())[rows]
