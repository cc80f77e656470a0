"""The largest age and the sums of ages over a sliding window, from a stream of closed gaps."""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.core.visits import (
    COLUMNS,
    END,
    END_AGE,
    END_PLACE,
    START,
    START_AGE,
    START_PLACE,
)

MOST_GAPS = 2**20  # 50 MB
_BLOCK = 256  # gaps, at least, whose sums are remembered together
_TINY = 1e-300


class SlidingMaximum:
    """Keeps only the gaps that no later gap exceeds, back to `horizon` seconds."""

    def __init__(self, horizon: float) -> None:
        self.worst = 0.0
        self.horizon = horizon
        self._rows: Floats = np.empty((0, COLUMNS))
        self.follow(math.inf, math.inf)

    def follow(self, start: float, limit: float) -> None:
        """From `start` on, follow the largest age and the last time that one passed `limit`."""
        self.followed_peak = 0.0
        self.start = self.last_excess = start
        self.limit = limit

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
        if self.start < math.inf:
            self.followed_peak = max(self.followed_peak, self.since(self.start)[0])
            self.last_excess = max(self.last_excess, self._last_above(self.limit))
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


class Sums(NamedTuple):
    """Integrals over the fence and over time."""

    age: float  # of the age, in m s^2
    overdue: float  # of 1 wherever the age is above the dwell, in m s


@dataclass
class _Block:
    rows: Floats
    closed: float  # no gap of this block or of an earlier one closed later
    opened: float | None = None  # none of its gaps opened earlier
    sums: Sums | None = None


class GapLog:
    """Keeps the gaps of the last `horizon` seconds, and `MOST_GAPS` of them at most.

    It sums them only when it is asked, so a long run pays for its end alone. Of each gap it
    sums the parts that `counted` gives.
    After the time `steady_from` the window cannot grow, so `window` seconds are enough.
    """

    def __init__(
        self,
        horizon: float,
        dwell: float | None = None,
        counted: Callable[[Floats], Floats] = np.asarray,
    ) -> None:
        self.horizon = self.window = horizon
        self.steady_from = math.inf
        self._dwell, self._counted = dwell, counted
        self._blocks: deque[_Block] = deque()
        self._count = 0
        self._latest = self._forgotten = -math.inf

    def add(self, rows: Floats) -> None:
        """Take in closed gaps, which need not be in order of time."""
        if not len(rows):
            return
        blocks = self._blocks
        self._latest = max(self._latest, float(rows[-_BLOCK:, END].max()))
        kept = self.window if self._latest > self.steady_from else self.horizon
        oldest = self._latest - 1.001 * kept  # A pass may end a rounding error after the run.
        self._forgotten = max(self._forgotten, oldest)
        rows = rows[int((rows[:, END] >= oldest).argmax()) :]
        self._latest = max(self._latest, float(rows[:, END].max()))
        self._count += len(rows)
        begun = [blocks.pop().rows] if blocks and len(blocks[-1].rows) < _BLOCK else []
        blocks.append(_Block(np.concatenate([*begun, rows]), self._latest))
        while blocks and (blocks[0].closed < oldest or self._count > MOST_GAPS):
            dropped = blocks.popleft()
            self._count -= len(dropped.rows)
            self._forgotten = max(self._forgotten, dropped.closed)

    def since(self, time: float, still_open: Floats) -> Sums | None:
        """The sums from this time on, or None if gaps that count are forgotten."""
        if time < self._forgotten:
            return None
        whole, cut = [], [still_open]
        for block in reversed(self._blocks):
            if block.closed < time:
                break
            rows = block.rows
            if block.opened is None and len(rows) >= _BLOCK:
                block.opened = float((rows[:, [START, END]] - rows[:, [START_AGE, END_AGE]]).min())
            if block.opened is None or block.opened < time:
                cut.append(rows)
            else:
                block.sums = block.sums or _sums(self._counted(rows), block.opened, self._dwell)
                whole.append(block.sums)
        last = _sums(self._counted(np.concatenate(cut)), time, self._dwell)
        return Sums(*map(math.fsum, zip(last, *whole)))


def _sums(rows: Floats, time: float, dwell: float | None) -> Sums:
    """Sum over the part of each gap that comes after `time`.

    A point that was b old then, or 0 if its gap opened later, and g old when its gap closed, adds
    (g^2 - b^2)/2 to the age, and max(g - D, 0) - max(b - D, 0) to the time beyond the dwell D.
    """
    rows = rows[rows[:, END] > time]
    start, first, end, last = (rows[:, each] for each in (START, START_AGE, END, END_AGE))
    early = np.maximum(time - start, 0.0)
    early /= np.maximum(end - start, _TINY)  # the share of the row that closed before `time`
    start, first = start + early * (end - start), first + early * (last - first)
    width = np.abs(rows[:, END_PLACE] - rows[:, START_PLACE]) * (1 - early)
    # The ages g and then b, at each end of each row.
    ages = np.array([[first, first - (start - time)], [last, last - (end - time)]])
    share, p, q = _positive_part(ages)
    squares = share * (p * (p + q) + q * q)
    age = float((width * (squares[0] - squares[1])).sum()) / 6
    if dwell is None:
        return Sums(age, 0.0)
    share, p, q = _positive_part(ages - dwell)
    beyond = share * (p + q)
    return Sums(age, float((width * (beyond[0] - beyond[1])).sum()) / 2)


def _positive_part(ends: Floats) -> tuple[Floats, Floats, Floats]:
    """For lines between two values: the share that is above zero, and the ends of that part."""
    (p, q), sizes = np.maximum(ends, 0.0), np.abs(ends)
    return (p + q) / np.maximum(sizes[0] + sizes[1], _TINY), p, q
