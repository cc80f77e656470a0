"""The largest age on the fence over a whole run, in bounded memory and with every peak kept."""

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.core.visits import END, END_AGE, START, START_AGE

_BINS = 2048


class AgeCurve:
    """Sorts closed gaps into bins of time. When the run outgrows the bins, they merge in pairs.

    A bin keeps the largest age that closed in it, and the earliest time at which one of its gaps
    opened. That tells how old the fence was while those gaps were still open.
    """

    def __init__(self, start: float, width: float) -> None:
        self._start, self._width = start, width
        self._largest = np.zeros(_BINS)
        self._opened = np.full(_BINS, np.inf)

    def add(self, gaps: Floats) -> None:
        """Take in rows as `SlidingMaximum` does."""
        if not len(gaps):
            return
        self._reach(float(gaps[:, END].max()))
        first, last = self._bin(gaps[:, START]), self._bin(gaps[:, END])
        counts = np.maximum(last - first, 0) + 1
        rows = np.repeat(gaps, counts, axis=0)
        bins = np.arange(len(rows)) + np.repeat(first - counts.cumsum() + counts, counts)
        span = rows[:, END] - rows[:, START]
        rise = (rows[:, END_AGE] - rows[:, START_AGE]) / np.where(span > 0, span, np.inf)
        for edge, age in ((bins, START_AGE), (bins + 1, END_AGE)):
            time = np.clip(self._start + edge * self._width, rows[:, START], rows[:, END])
            ages = rows[:, age] + rise * (time - rows[:, age - 1])
            np.maximum.at(self._largest, bins, ages)
            np.minimum.at(self._opened, bins, time - ages)

    def peaks(self, end: float, oldest: float) -> tuple[Floats, Floats]:
        """The end of each bin, and the largest age in it.

        `oldest` is the earliest time of last patrol on the fence at the time `end`.
        """
        self._reach(end)
        count = int(self._bin(np.array([end]))[0]) + 1
        times = np.minimum(self._start + np.arange(1, count + 1) * self._width, end)
        still_open = np.minimum.accumulate(np.append(self._opened[1:count], oldest)[::-1])[::-1]
        return times, np.maximum(self._largest[:count], times - still_open)

    def _bin(self, times: Floats) -> Floats:
        return np.clip((times - self._start) / self._width, 0, _BINS - 1).astype(int)

    def _reach(self, time: float) -> None:
        while time >= self._start + _BINS * self._width:
            self._width *= 2
            largest, opened = self._largest.reshape(-1, 2), self._opened.reshape(-1, 2)
            self._largest = np.append(largest.max(axis=1), np.zeros(_BINS // 2))
            self._opened = np.append(opened.min(axis=1), np.full(_BINS // 2, np.inf))
