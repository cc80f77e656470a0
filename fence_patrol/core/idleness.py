"""Idleness, the measure that the paper minimises.

    age(x, t) = t - the time at which x was last patrolled, or else the start
    idleness  = the largest age(x, t), over all points x and all times t

The meter finds it exactly, where sampling would miss it. It is told only of *passes*, each a
straight line in time and place. They may come from any number of guards, and may cross.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fence_patrol.core.arrays import Floats, Table
from fence_patrol.core.sweep import SINCE, Sweep, sweep
from fence_patrol.core.visits import (
    COLUMNS,
    PIECES_A_PASS,
    RESOLUTION,
    Piece,
    Usage,
    Visits,
    has_room,
    list_pieces,
)

_SPARE_ROWS = 16_384
_HINTS = 1024


class Pass(NamedTuple):
    """A guard patrols from `origin` to `target` at one speed. A body adds `reach` on each side."""

    start: float
    origin: float
    end: float
    target: float
    reach: float = 0.0


def idleness(
    length: float, passes: Iterable[Pass], until: float, at: float | None = None
) -> float:
    """The largest age from time 0 to `until`, on the whole fence or `at` one point.

    Only stretches count. So a point gets the larger of the ages just left and just right of it,
    and a guard that stands, and has no reach, patrols nothing.
    """
    meter = IdlenessMeter(length)
    gaps = np.concatenate([meter.add(passes), meter.open_gaps(until)])
    if not meter.time <= until < math.inf:
        raise ValueError(f'until is {until:g}, but must be a finite time from {meter.time:g} on')
    _, first_age, _, last_age, first, last = gaps.T
    if at is None:
        return float(max(first_age.max(), last_age.max()))
    share = np.clip((at - first) / (last - first), 0.0, 1.0)
    there = abs(first + share * (last - first) - at) <= RESOLUTION * length
    if not there.any():
        raise ValueError(f'at is {at:g}; it must be from 0 to {length:g}')
    return float((first_age + share * (last_age - first_age))[there].max())


class IdlenessMeter:
    """Knows when each point of a fence was last patrolled. `visits.py` defines a gap's row."""

    _sweep = staticmethod(sweep)

    def __init__(self, length: float, start: float = 0.0) -> None:
        if not 0 < length < math.inf:
            raise ValueError(f'length is {length:g}; it must be finite and above zero')
        self.time = start  # up to which passes have been added
        usage, tables = Usage(length, RESOLUTION * length), _tables(1)
        self._visits = Visits([Piece(0.0, length, start)], usage, *tables)
        self._list_pieces = list_pieces
        self._listed: Floats | None = None  # the pieces, until the next visit
        self._waiting: Floats = np.empty((0, 6))
        self._hints = np.zeros(_HINTS, np.intp)

    def add(self, passes: Iterable[Pass]) -> Floats:
        """Take in passes in any order, none from before `time`. Return the gaps they close."""
        rows = []
        for each in passes:
            start, origin, end, target, reach = each
            if not (math.isfinite(sum(each)) and self.time <= start < end):
                raise ValueError(f'{each} must be finite, and go forward in time from {self.time}')
            if reach < 0:
                raise ValueError(f'{each} needs a reach of 0 or more')
            rows.append(
                (start, end, origin - reach, origin + reach, target - reach, target + reach)
            )
        until = max((row[1] for row in rows), default=self.time)
        return np.concatenate([*self.add_rows(np.array(rows, float).reshape(-1, 6), until)])

    def add_rows(self, passes: Floats, until: float) -> Iterator[Floats]:
        """The same for a table of passes as `sweep.py` has them, with the gaps in batches.

        No later pass may start before `until`. Those that end after it wait for the next call.
        """
        passes = np.concatenate([self._waiting, passes])
        passes = passes[passes[:, SINCE].argsort(kind='stable')]
        active = np.empty(len(passes), np.intp)
        state = Sweep(passes.data, active.data, np.empty_like(passes).data, self._hints.data)
        row, count, full = 0, 0, True
        while full:
            row, count, full = self._sweep(state, self._visits, row, count, float(until))
            self._listed = None
            yield self._take_gaps().copy()
            self._grow(count)
        self.time, self._waiting = until, np.concatenate([passes[active[:count]], passes[row:]])

    def copy(self) -> 'IdlenessMeter':
        """Another meter in the same state, to try passes on."""
        other, (pieces, usage, *_) = IdlenessMeter(1.0, self.time), self._visits
        other._visits = Visits([*map(replace, pieces)], replace(usage), *_tables(len(pieces)))
        other._waiting, other._hints = self._waiting.copy(), self._hints.copy()
        return other

    def open_gaps(self, time: float) -> Floats:
        """The gaps that are still open, as if they all closed at this time."""
        low, high, patrolled, slope = self.pieces().T
        now, age = np.full(len(low), time), time - patrolled
        return np.array([now, age, now, age - slope * (high - low), low, high]).T

    def last_patrols(self, positions: Floats) -> Floats:
        """When each of these points was last patrolled."""
        low, _, time, slope = self.pieces().T
        found = np.maximum(np.searchsorted(low, positions, 'right') - 1, 0)
        return np.asarray(time[found] + slope[found] * (positions - low[found]))

    def oldest(self) -> tuple[float, float]:
        """The earliest time of last patrol on the fence, and where it is."""
        low, high, time, slope = self.pieces().T
        times = time + np.minimum(slope * (high - low), 0.0)
        i = times.argmin()
        place = low[i] if slope[i] > 0 else high[i] if slope[i] else (low[i] + high[i]) / 2
        return float(times[i]), float(place)

    def pieces(self) -> Floats:
        """Rows of (low, high, time, slope) of the last patrol, valid until the next pass."""
        if self._listed is None:
            self._listed = np.asarray(self._visits.listing)[: self._list_pieces(self._visits)]
        return self._listed

    def _take_gaps(self) -> Floats:
        """The gaps that have closed since the last call. The next visit overwrites them."""
        rows, self._visits.usage.gap_rows = self._visits.usage.gap_rows, 0
        return np.asarray(self._visits.gaps)[:rows]

    def _grow(self, passes: int) -> None:
        """Make room for so many passes, once the gaps are taken."""
        if has_room(self._visits, passes):
            return
        pieces, usage = self._visits.pieces, self._visits.usage
        size = len(pieces) + max(len(pieces), 2 * PIECES_A_PASS * passes)
        new = [Piece(next=index) for index in (*range(len(pieces) + 1, size), usage.free_piece)]
        usage.free_piece, usage.free_pieces = len(pieces), usage.free_pieces + len(new)
        self._visits = Visits([*pieces, *new], usage, *_tables(size))


def _tables(pieces: int) -> tuple[Table, Table]:
    return np.empty((2 * pieces + _SPARE_ROWS, COLUMNS)).data, np.empty((pieces, 4)).data
