"""Account for robots that go round a ring, where each follows behind all the others."""

import math

from fence_patrol.acceleration.compiling import kernel
from fence_patrol.core.visits import record_pass
from fence_patrol.monitor.kernel.records import NONE, CoverageState

_LEAST_STEP = 1e-4  # of the fence, for each robot; only overlapping bases leave less room


@kernel
def step_round(state: CoverageState, until: float) -> None:
    """Bring all traces towards this time, as far as their passes still have an order.

    A pass must be recorded before that of the robot behind it, which crosses the same ground
    later. On a ring that has no beginning. So begin, in each direction, with the robot that has
    the most room ahead, and stop when it has used that up.
    """
    leftmost, left_time = _most_room(state, -1)
    rightmost, right_time = _most_room(state, 1)
    now = state.totals.time
    time = min(until, max(now + min(left_time, right_time), now * (1 + 1e-15)))
    for way in (-1, 1):
        first = robot = leftmost if way < 0 else rightmost
        while robot != NONE:
            motion = state.traces[robot]
            if (motion.velocity < 0) == (way < 0):
                position = motion.position + motion.velocity * (time - motion.time)
                if motion.patrolling:
                    record_pass(state, robot, time, position)
                motion.time, motion.position = time, position % state.totals.length
            robot = motion.right if way < 0 else motion.left
            if robot == first:
                break
    state.totals.time = time


@kernel
def _most_room(state: CoverageState, way: int) -> tuple[int, float]:
    """The robot that takes longest to reach, going this way, where the one ahead of it is now."""
    totals, best, longest = state.totals, NONE, -1.0
    for robot in range(len(state.traces)):
        motion = state.traces[robot]
        if motion.left == NONE:
            continue
        speed = way * motion.velocity
        if speed <= 0:
            return robot, math.inf
        ahead = state.traces[motion.left if way < 0 else motion.right]
        room = way * (ahead.position - motion.position) % totals.length
        if min(room, totals.length - room) <= totals.resolution:  # The faster one is in front.
            room = totals.length if speed > way * ahead.velocity or motion.left == robot else 0.0
        least = _LEAST_STEP * totals.length / len(state.traces)
        seconds = max(room - motion.half - ahead.half, least) / speed
        if seconds > longest:
            best, longest = robot, seconds
    return best, math.inf if best == NONE else longest
