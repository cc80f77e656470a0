"""The largest age in a sliding window, from a stream of closed gaps, in bounded memory."""

import math
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats

START, START_AGE, END, END_AGE, START_PLACE, END_PLACE = range(6)
COLUMNS = 6


class SlidingMaximum:
    """Keeps only the gaps that no later gap exceeds, back to `horizon` seconds.

    A row says that, from its start to its end, a robot found ages that changed linearly.
    """

    def __init__(self, horizon: float) -> None:
        self.worst = 0.0
        self.horizon = horizon
        self._rows: Floats = np.empty((0, COLUMNS))
        self.follow(math.inf, math.inf)

    def follow(self, start: float, limit: float) -> None:
        """From `start` on, follow the largest age and the last time that one passed `limit`."""
        self.followed_peak = 0.0
        self.last_excess = start
        self._followed = start, limit

    def add(self, rows: Floats) -> None:
        """Take in closed gaps, which need not be in order of time."""
        if not len(rows):
            return
        tops = _tops(rows)
        self.worst = max(self.worst, top := float(tops.max()))
        # Most rows are beaten by the highest of the last few, which spares sorting them.
        best = len(rows) - 1 - int(tops[::-1][:512].argmax())
        rows = _where(rows, (tops > tops[best]) | (rows[:, END] >= rows[best, START]))
        # Those that ended before all new ones need no sorting either: only the top can beat them.
        mixed = np.append(self._rows[:, END] >= rows[:, START].min(), True).argmax()
        earlier, others = self._rows[:mixed], np.concatenate([self._rows[mixed:], rows])
        earlier = _where(earlier, _tops(earlier) > top)
        self._rows = np.concatenate([earlier, _unbeaten(others)])
        start, limit = self._followed
        if start < math.inf:
            self.followed_peak = max(self.followed_peak, self.since(start)[0])
            self.last_excess = max(self.last_excess, self._last_above(limit))
        self._rows = _where(self._rows, self._rows[:, END] >= rows[:, END].max() - self.horizon)

    def since(self, time: float) -> tuple[float, float]:
        """The largest age at which a gap closed at or after `time`, and where."""
        rows = self._rows[self._rows[:, END] >= time]
        if not len(rows):
            return 0.0, 0.0
        span = rows[:, END] - rows[:, START]
        cut = np.maximum(time - rows[:, START], 0.0) / np.where(span > 0, span, 1.0)
        first = rows[:, START_AGE] + cut * (rows[:, END_AGE] - rows[:, START_AGE])
        ages = np.maximum(first, rows[:, END_AGE])
        best = ages.argmax()
        share = cut[best] if first[best] > rows[best, END_AGE] else 1.0
        start, end = rows[best, START_PLACE:]
        return float(ages[best]), float(start + share * (end - start))

    def _last_above(self, limit: float) -> float:
        times = [
            end if last > limit else start + (end - start) * (first - limit) / (first - last)
            for start, first, end, last, *_ in self._rows[_tops(self._rows) > limit].tolist()
        ]
        return float(max(times, default=0.0))


def _where(rows: Floats, chosen: Any) -> Floats:
    """`rows[chosen]`, in a fraction of the time."""
    return rows.compress(chosen, axis=0)


def _tops(rows: Floats) -> Floats:
    return np.maximum(rows[:, START_AGE], rows[:, END_AGE])


def _unbeaten(rows: Floats) -> Floats:
    times = np.concatenate([rows[:, START], rows[:, END]])
    order = times.argsort()
    ages = np.concatenate([rows[:, START_AGE], rows[:, END_AGE]])[order]
    later = np.append(np.maximum.accumulate(ages[::-1])[::-1], -math.inf)
    return _where(rows, _tops(rows) > later[np.searchsorted(times[order], rows[:, END], 'right')])
