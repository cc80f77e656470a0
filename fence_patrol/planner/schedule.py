"""A timed path along the fence, and how a follower keeps to it."""

import math
from bisect import bisect_right
from dataclasses import dataclass

from fence_patrol.model.robot import Robot

# A knot is already reached within this many seconds, which is half the resolution of a ROS stamp,
# or in a very short schedule within the second figure's share of its span.
_REACHED, _REACHED_SHARE = 5e-10, 1e-9


@dataclass(frozen=True)
class Schedule:
    """Straight legs between knots. The legs from knot `loop` on repeat for ever.

    `times` count from `start`. Without a loop the robot stays at the last knot.
    """

    start: float
    times: tuple[float, ...]
    positions: tuple[float, ...]
    loop: int | None = None

    def leg_at(self, time: float) -> tuple[float, float, float]:
        """Return when the leg under way ends, where it began, and where it ends."""
        reached = min(_REACHED, _REACHED_SHARE * self.times[-1])
        elapsed = time - self.start + reached + 4 * math.ulp(time)
        skipped = 0.0
        first = 1
        if elapsed >= self.times[-1]:
            if self.loop is None:
                return math.inf, self.positions[-1], self.positions[-1]
            period = self.times[-1] - self.times[self.loop]
            skipped = (elapsed - self.times[self.loop]) // period * period
            first = self.loop + 1
        knot = min(max(bisect_right(self.times, elapsed - skipped), first), len(self.times) - 1)
        end = self.start + self.times[knot] + skipped
        return end, self.positions[knot - 1], self.positions[knot]


def follow(schedule: Schedule, robot: Robot, time: float, position: float) -> float:
    """Return the velocity that reaches the next knot on time, within the robot's speeds."""
    end, origin, target = schedule.leg_at(time)
    if target == origin or end <= time:
        return 0.0
    heading = math.copysign(1.0, target - origin)
    needed = heading * (target - position) / (end - time)
    return heading * min(needed, robot.speed_towards(heading)) if needed > 0 else 0.0
