"""A timed path along the fence, and how a follower keeps to it.

A follower's node and a compiled simulation share the functions `leg_at` and `keep_to`. The first
takes a `plan` with `start`, and the indices `first`, `last` and `again` of its knots in `times`
and `positions`.
"""

import math
from dataclasses import dataclass
from typing import Any

from fence_patrol.model.robot import Robot

NO_KNOT = -1

# A knot is already reached within this many seconds, which is half the resolution of a ROS stamp,
# or in a very short schedule within the second figure's share of its span.
_REACHED, _REACHED_SHARE = 5e-10, 1e-9

TOO_FAST = 1 + 1e-6  # times the patrol speed: a leg that is planned so is walked

Segment = tuple[float, float, float, float]  # when it ends; from where to where; planned velocity


@dataclass(frozen=True)
class Schedule:
    """Straight legs between knots. The legs from knot `loop` on repeat for ever.

    `times` count from `start`. Without a loop the robot stays at the last knot. On a ring, the
    loop may end a lap from where it began.
    """

    start: float
    times: tuple[float, ...]
    positions: tuple[float, ...]
    loop: int | None = None
    first = 0

    @property
    def last(self) -> int:
        """The index of the last knot."""
        return len(self.times) - 1

    @property
    def again(self) -> int:
        """The index of the knot at which the loop begins."""
        return NO_KNOT if self.loop is None else self.loop

    def leg_at(self, time: float) -> Segment:
        """The leg under way."""
        return leg_at(self, self.times, self.positions, time)


def follow(schedule: Schedule, robot: Robot, time: float, position: float) -> float:
    """Return the velocity that reaches the next knot on time, within the robot's speeds."""
    return keep_to(schedule.leg_at(time), time, position, *robot.speeds)


def leg_at(plan: Any, times: Any, positions: Any, time: float) -> Segment:
    """The leg under way at this time."""
    span, knot, skipped = times[plan.last], plan.first + 1, 0.0
    ulp = math.ldexp(1.0, math.frexp(time)[1] - 53) if time > 0 else 0.0
    elapsed = time - plan.start + min(_REACHED, _REACHED_SHARE * span) + 4 * ulp
    if elapsed >= span:
        if plan.again == NO_KNOT:
            return math.inf, positions[plan.last], positions[plan.last], 0.0
        period = span - times[plan.again]
        skipped = (elapsed - times[plan.again]) // period * period
        knot = plan.again + 1
    if knot > plan.last:  # It has one knot, and has not begun.
        return plan.start + span, positions[plan.last], positions[plan.last], 0.0
    latest = plan.last
    while knot < latest:
        middle = (knot + latest) // 2
        if times[middle] <= elapsed - skipped:
            knot = middle + 1
        else:
            latest = middle
    origin, target = positions[knot - 1], positions[knot]
    velocity = (target - origin) / (times[knot] - times[knot - 1])
    return plan.start + times[knot] + skipped, origin, target, velocity


def keep_to(
    leg: Segment, time: float, position: float, leftward: float, rightward: float
) -> float:
    """The velocity with which a robot of these speeds keeps to a leg."""
    end, origin, target, planned = leg
    if target == origin or end <= time:
        return 0.0
    heading = math.copysign(1.0, target - origin)
    needed = heading * (target - position) / (end - time)
    top = rightward if heading > 0 else leftward
    if abs(planned) > top * TOO_FAST:
        top = max(leftward, rightward)
    return heading * min(needed, top) if needed > 0 else 0.0


def round_up(seconds: float, tick: float) -> float:
    """To a whole number of ticks, if there is a tick."""
    return math.ceil(seconds / tick) * tick if tick else seconds
