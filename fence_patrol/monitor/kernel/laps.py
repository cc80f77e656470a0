"""The order of passes on a ring, where each robot follows behind all the others."""

import math

from fence_patrol.core.visits import NONE
from fence_patrol.monitor.kernel.records import CoverageState

_LEAST_STEP = 1e-4  # of the fence, for each robot; only overlapping bases leave less room


def next_step(state: CoverageState, until: float) -> tuple[float, int, int]:
    """How far towards `until` passes still have an order, and who goes first left and right.

    A pass must be recorded before that of the robot behind it, which crosses the same ground
    later. On a ring that has no beginning. So begin, in each direction, with the robot that has
    the most room ahead, and stop when it has used that up.
    """
    leftmost, left_time = _most_room(state, -1)
    rightmost, right_time = _most_room(state, 1)
    now = state.totals.time
    time = min(until, max(now + min(left_time, right_time), now * (1 + 1e-15)))
    return time, leftmost, rightmost


def _most_room(state: CoverageState, way: int) -> tuple[int, float]:
    """The robot that takes longest to reach, going this way, where the one ahead of it is now."""
    totals, best, longest = state.totals, NONE, -1.0
    for robot in range(len(state.guards)):
        guard = state.guards[robot]
        if guard.left == NONE:
            continue
        speed = way * guard.velocity
        if speed <= 0:
            return robot, math.inf
        ahead = state.guards[guard.left if way < 0 else guard.right]
        room = way * (ahead.position - guard.position) % totals.length
        if min(room, totals.length - room) <= totals.resolution:  # The faster one is in front.
            room = totals.length if speed > way * ahead.velocity or guard.left == robot else 0.0
        least = _LEAST_STEP * totals.length / len(state.guards)
        seconds = max(room - guard.half - ahead.half, least) / speed
        if seconds > longest:
            best, longest = robot, seconds
    return best, math.inf if best == NONE else longest
