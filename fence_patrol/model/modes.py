"""The ways in which a fleet can patrol, and the best that each can do."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from fence_patrol.errors import InputError
from fence_patrol.model import checks
from fence_patrol.model.circling import best_circling
from fence_patrol.model.directions import LEFT
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import shortest_period
from fence_patrol.model.state import Duty

CIRCLING = 'circling'
SCHEDULED_MODES = ('centralized', 'delivery', CIRCLING)
MODES = ('distributed', *SCHEDULED_MODES)

Duties = Sequence[Duty] | Any  # or their codes, as an array


def check_mode(fleet: Fleet, mode: str) -> None:
    """Refuse a mode that does not exist, or that this fleet cannot run."""
    checks.choice('mode', mode, MODES)
    if mode == CIRCLING and not fleet.fence.closed:
        raise InputError(
            'circling is not possible: this fence is open, so the robots cannot go round it; '
            'if its ends do join, set closed: true'
        )
    against = [robot for robot in fleet.robots if robot.direction != LEFT]
    if mode == 'delivery' and against:
        raise InputError(
            f'delivery is not possible: {against[0].name} patrols right, but items travel left '
            'and only at patrol speed; set its patrol_direction to left'
        )


def check_limits(mode: str, duration: float | None, contacts: int | None) -> None:
    """Refuse a limit that would never be reached."""
    if mode == CIRCLING and contacts and not duration:
        raise InputError(
            'robots that circle never touch, so contacts cannot end it; give duration'
        )


def carries_items(fleet: Fleet, mode: str) -> bool:
    """Whether items are delivered. A ring has no end to bring them to."""
    return fleet.carries_items and mode != CIRCLING


def is_circling(mode: str, duties: Duties) -> bool:
    """Whether the robots go round. If a stalled one blocks the ring, the rest partition it."""
    return mode == CIRCLING and Duty.STALLED not in duties


def best_period(fleet: Fleet, mode: str, duties: Duties | None = None) -> float:
    """The least idleness that this mode can give the working robots."""
    working = _working(fleet, duties)
    if is_circling(mode, () if duties is None else duties):
        return best_circling([fleet.robots[i] for i in working], fleet.fence.length).idleness
    return shortest_period(fleet.columns.chosen(working), fleet.fence.length)


def _working(fleet: Fleet, duties: Duties | None) -> Any:
    if duties is None:
        return np.arange(len(fleet.robots))
    return np.flatnonzero(np.asarray(duties) == Duty.WORKING)


def lower_bound(fleet: Fleet, duties: Duties | None = None) -> float | None:
    """The idleness that no schedule can beat. None is proven for robots with bodies.

    On a ring, robots cover at most the sum of their patrol speeds. On an open fence they must
    also walk back (Theorem 2.1). Turnarounds can only make it worse.
    """
    robots = fleet.columns.chosen(_working(fleet, duties))
    if not len(robots.bodies) or robots.bodies.any():
        return None
    if fleet.fence.closed:
        return fleet.fence.length / math.fsum(robots.patrol_speeds.tolist())
    return shortest_period(robots._replace(turnarounds=0 * robots.turnarounds), fleet.fence.length)


def reference(fleet: Fleet, mode: str, duties: Duties | None = None) -> str:
    """What to call `best_period`. On a closed fence, only the bound proves an optimum."""
    if not fleet.fence.closed:
        return 'optimum'
    if best_period(fleet, mode, duties) <= (lower_bound(fleet, duties) or 0.0) * (1 + 1e-12):
        return 'optimum'
    return (
        'best circling'
        if is_circling(mode, () if duties is None else duties)
        else 'best partition'
    )
