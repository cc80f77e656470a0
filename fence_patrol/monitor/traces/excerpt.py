"""All that is needed to measure the part of a run around a miss again."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.state import Duty
from fence_patrol.model.status import BatteryEvent
from fence_patrol.model.summary import Miss
from fence_patrol.monitor.coverage import RECENT
from fence_patrol.monitor.traces.event_log import Event
from fence_patrol.monitor.traces.move_log import moved_on
from fence_patrol.monitor.traces.roster import Roster

_BEFORE, _AFTER = 4, 6  # periods before the long wait began, and after it ended
_MOST_PERIODS, _MOST_ROBOT_PERIODS = 40, 3000


class Window(NamedTuple):
    """The times to show are from `start` to `end`.

    No age is above the `longest`. So a meter that begins that long before `known` knows all ages
    from then on, and the recent idleness from `start` on.
    """

    begin: float
    known: float
    start: float
    end: float

    @classmethod
    def around(cls, miss: Miss, period: float, robots: int, longest: float) -> 'Window':
        """Of a very long wait, or a large fleet, it has only the end."""
        most = period * min(max(_MOST_ROBOT_PERIODS / robots, 1.0), _MOST_PERIODS)
        start = miss.time - min(miss.idleness + _BEFORE * period, 0.7 * most)
        known = start - (RECENT + 1) * period
        end = miss.time + min(_AFTER * period, 0.3 * most)
        return cls(known - longest - period, known, start, end)


class Excerpt(NamedTuple):
    """What happened in a window. The first roster and the first moves are at its `begin`."""

    window: Window
    rosters: list[Roster]
    moves: Floats
    charges: list[BatteryEvent]
    events: list[Event]


def motion_in(
    window: Window, rosters: Sequence[Roster], moves: Floats
) -> tuple[list[Roster], Floats] | None:
    """An excerpt's rosters and moves, unless these moves do not say where all robots begin."""
    times = [roster.time for roster in rosters]
    first, *later = rosters[
        bisect_right(times, window.begin) - 1 : bisect_right(times, window.end)
    ]
    cuts = np.searchsorted(moves[:, 0], [window.begin, window.end], 'right')
    rows = moved_on(moves[: cuts[0]], window.begin)
    rows = rows[first.duty_codes[rows[:, 1].astype(int)] != Duty.REMOVED]
    positions = np.array(first.positions)
    positions[rows[:, 1].astype(int)] = rows[:, 2]
    placed = np.isin(np.flatnonzero(first.duty_codes == Duty.WORKING), rows[:, 1]).all()
    if not (placed and np.isfinite(positions).all()):
        return None
    first = replace(first, time=window.begin, positions=positions.tolist())
    return [first, *later], np.concatenate([rows, moves[cuts[0] : cuts[1]]])
