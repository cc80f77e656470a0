"""Exact sums over the gaps between patrols, for a window whose start is only known later.

The log keeps the latest gaps and sums them when it is asked, so a long run pays for its end only.
"""

import math
from collections import deque
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.monitor.sliding_maximum import (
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

    After the time `steady_from` the window cannot grow, so `window` seconds are enough.
    """

    def __init__(self, horizon: float, dwell: float | None = None) -> None:
        self.horizon = self.window = horizon
        self.steady_from = math.inf
        self._dwell = dwell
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
                block.sums = block.sums or _sums(rows, block.opened, self._dwell)
                whole.append(block.sums)
        last = _sums(np.concatenate(cut), time, self._dwell)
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
