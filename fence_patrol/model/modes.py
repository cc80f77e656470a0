"""The ways in which a fleet can patrol, and the best that each can do."""

import math
from collections.abc import Sequence
from dataclasses import replace

from fence_patrol.errors import InputError
from fence_patrol.model import checks
from fence_patrol.model.circling import best_circling
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import best_partition, optimal_partition
from fence_patrol.model.rule import LEFT
from fence_patrol.model.state import Duty

CIRCLING = 'circling'
SCHEDULED_MODES = ('centralized', 'delivery', CIRCLING)
MODES = ('distributed', *SCHEDULED_MODES)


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


def is_circling(mode: str, duties: Sequence[Duty]) -> bool:
    """Whether the robots go round. If a stalled one blocks the ring, the rest partition it."""
    return mode == CIRCLING and Duty.STALLED not in duties


def best_period(fleet: Fleet, mode: str, duties: Sequence[Duty] | None = None) -> float:
    """The least idleness that this mode can give the working robots."""
    if not is_circling(mode, duties or ()):
        return optimal_partition(fleet, duties).period
    robots = [r for i, r in enumerate(fleet.robots) if not duties or duties[i] == Duty.WORKING]
    return best_circling(robots, fleet.fence.length).idleness


def lower_bound(fleet: Fleet, duties: Sequence[Duty] | None = None) -> float | None:
    """The idleness that no schedule can beat. None is proven for robots with bodies.

    On a ring, robots cover at most the sum of their patrol speeds. On an open fence they must
    also walk back (Theorem 2.1). Turnarounds can only make it worse.
    """
    robots = [r for i, r in enumerate(fleet.robots) if not duties or duties[i] == Duty.WORKING]
    if not robots or any(robot.body_length for robot in robots):
        return None
    if fleet.fence.closed:
        return fleet.fence.length / math.fsum(robot.patrol_speed for robot in robots)
    return best_partition([replace(r, turnaround=0.0) for r in robots], fleet.fence.length).period


def reference(fleet: Fleet, mode: str, duties: Sequence[Duty] | None = None) -> str:
    """What to call `best_period`. On a closed fence, only the bound proves an optimum."""
    if not fleet.fence.closed:
        return 'optimum'
    if best_period(fleet, mode, duties) <= (lower_bound(fleet, duties) or 0.0) * (1 + 1e-12):
        return 'optimum'
    return 'best circling' if is_circling(mode, duties or ()) else 'best partition'
