"""Idleness, the measure that the paper minimises.

    age(x, t) = t - the time at which x was last patrolled, or else the start
    idleness  = the largest age(x, t), over all points x and all times t

The meter finds it exactly, where sampling would miss it. It is told only of *passes*, each a
straight line in time and place. They may come from any number of guards, and may cross.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from fence_patrol.core.arrays import Floats, Table
from fence_patrol.core.visits import COLUMNS, RESOLUTION, Piece, Usage, Visits, list_pieces, visit

_SPARE_ROWS = 16_384
_PIECES_A_PASS = 8  # the most that one pass can add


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

    def __init__(self, length: float, start: float = 0.0) -> None:
        if not 0 < length < math.inf:
            raise ValueError(f'length is {length:g}; it must be finite and above zero')
        self.time = start  # up to which passes have been added
        usage, tables = Usage(length, RESOLUTION * length), _tables(1)
        self._visits = Visits([Piece(0.0, length, start)], usage, *tables)
        self._list_pieces = list_pieces
        self._listed: Floats | None = None  # the pieces, until the next visit

    def add(self, passes: Iterable[Pass]) -> Floats:
        """Take in passes in any order, none from before `time`. Return the gaps they close."""
        waiting, under_way, closed, near = sorted(passes, reverse=True), list[Pass](), [], 0
        for each in waiting:
            if not (math.isfinite(sum(each)) and self.time <= each.start < each.end):
                raise ValueError(f'{each} must be finite, and go forward in time from {self.time}')
            if each.reach < 0:
                raise ValueError(f'{each} needs a reach of 0 or more')
        times = sorted({time for each in waiting for time in (each.start, each.end)})
        for start, self.time in pairwise(times):
            under_way = [each for each in under_way if each.end > start]
            while waiting and waiting[-1].start == start:
                under_way.append(waiting.pop())
            for span in pairwise([start, *_crossings(under_way, start, self.time), self.time]):
                for stretch in _visits_in_order(under_way, *span):
                    if not has_room(self._visits, 1):
                        closed.append(self._take_gaps().copy())
                        self._grow(1)
                    near = max(visit(self._visits, near, *stretch), 0)
        self._listed = None
        return np.concatenate([*closed, self._take_gaps()])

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
        size = len(pieces) + max(len(pieces), 2 * _PIECES_A_PASS * passes)
        new = [Piece(next=index) for index in (*range(len(pieces) + 1, size), usage.free_piece)]
        usage.free_piece, usage.free_pieces = len(pieces), usage.free_pieces + len(new)
        self._visits = Visits([*pieces, *new], usage, *_tables(size))


def has_room(visits: Visits, passes: int) -> bool:
    """Whether the pool and the table of gaps can take so many more passes."""
    usage, most_gaps = visits.usage, 2 * len(visits.pieces)
    enough = usage.free_pieces >= _PIECES_A_PASS * passes
    return enough and usage.gap_rows + most_gaps <= len(visits.gaps)


def _tables(pieces: int) -> tuple[Table, Table]:
    return np.empty((2 * pieces + _SPARE_ROWS, COLUMNS)).data, np.empty((pieces, 4)).data


def _edges(passes: Sequence[Pass], time: float) -> Floats:
    """Where the left edges of all guards are at this time, and then their right edges."""
    start, origin, end, target, reach = np.reshape(passes, (-1, 5)).T
    centres = origin + (target - origin) * (time - start) / (end - start)
    return np.concatenate([centres - reach, centres + reach])


def _crossings(passes: Sequence[Pass], start: float, end: float) -> list[float]:
    """The times in between at which one guard's edge passes another's."""
    before, after = (np.subtract.outer(x, x) for x in (_edges(passes, t) for t in (start, end)))
    cross = (before > 0) & (after < 0)
    shares = before[cross] / (before[cross] - after[cross])
    return sorted(set((start + shares * (end - start)).tolist()))


def _visits_in_order(
    passes: Sequence[Pass], start: float, end: float
) -> Iterator[tuple[float, float, float, float, bool]]:
    """The arguments for `visit`, in the order in which each point gets them. No edges cross.

    Guards that overlap count as one. Gaps close under a guard at first, then at its leading edge.
    The next ones open at its trailing edge, and under it at last. Of two edges that go the same
    way, the one in front comes first. Two that go opposite ways share no ground.
    """
    paths = np.column_stack([_edges(passes, start), _edges(passes, end)])
    order = paths.sum(axis=1).argsort(kind='stable')
    # Count the guards from left to right. A watched stretch begins and ends where that count is 0.
    depths = list(accumulate((1 if edge < len(passes) else -1 for edge in order), initial=0))
    outer = paths[order][[0 in pair for pair in pairwise(depths)]].tolist()
    stretches = list(zip(outer[::2], outer[1::2]))
    yield from ((left[0], right[0], start, 0.0, True) for left, right in stretches)
    for way in (-1, 1):  # `[::-way]` puts what is in front first.
        for stretch in stretches[::-way]:
            for (origin, target), leads in zip(stretch[::-way], (True, False)):
                if way * (target - origin) > 0:
                    low, high, time = (origin, target, start) if way > 0 else (target, origin, end)
                    yield low, high, time, (end - start) / (target - origin), leads
    yield from ((left[1], right[1], end, 0.0, False) for left, right in stretches)
