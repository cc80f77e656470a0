"""A timed path along the fence, and how a follower keeps to it."""

import math
from bisect import bisect_right
from dataclasses import dataclass

from fence_patrol.model.robot import Robot

# A knot is already reached within this many seconds, which is half the resolution of a ROS stamp,
# or in a very short schedule within the second figure's share of its span.
_REACHED, _REACHED_SHARE = 5e-10, 1e-9

_TOO_FAST = 1 + 1e-6  # times the patrol speed: a leg that is planned so is walked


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

    def leg_at(self, time: float) -> tuple[float, float, float]:
        """Return when the leg under way ends, where it began, and where it ends."""
        knot, skipped = self._find(time)
        if not knot:
            return math.inf, self.positions[-1], self.positions[-1]
        end = self.start + self.times[knot] + skipped
        return end, self.positions[knot - 1], self.positions[knot]

    def velocity_at(self, time: float) -> float:
        """The planned velocity of the leg under way."""
        knot, times, positions = self._find(time)[0], self.times, self.positions
        if not knot:
            return 0.0
        return (positions[knot] - positions[knot - 1]) / (times[knot] - times[knot - 1])

    def position_at(self, time: float) -> float:
        """Where the robot should be."""
        end, origin, target = self.leg_at(time)
        return target if target == origin else target - self.velocity_at(time) * (end - time)

    def _find(self, time: float) -> tuple[int, float]:
        """The knot ahead, or 0 if there is none, and the seconds of the loops gone by."""
        reached = min(_REACHED, _REACHED_SHARE * self.times[-1])
        elapsed = time - self.start + reached + 4 * math.ulp(time)
        skipped = 0.0
        first = 1
        if elapsed >= self.times[-1]:
            if self.loop is None:
                return 0, 0.0
            period = self.times[-1] - self.times[self.loop]
            skipped = (elapsed - self.times[self.loop]) // period * period
            first = self.loop + 1
        knot = min(max(bisect_right(self.times, elapsed - skipped), first), len(self.times) - 1)
        return knot, skipped


def follow(schedule: Schedule, robot: Robot, time: float, position: float) -> float:
    """Return the velocity that reaches the next knot on time, within the robot's speeds."""
    end, origin, target = schedule.leg_at(time)
    if target == origin or end <= time:
        return 0.0
    heading = math.copysign(1.0, target - origin)
    needed = heading * (target - position) / (end - time)
    top = robot.speed_towards(heading)
    if needed > top and abs(schedule.velocity_at(time)) > top * _TOO_FAST:
        top = robot.walk_speed
    return heading * min(needed, top) if needed > 0 else 0.0


def round_up(seconds: float, tick: float) -> float:
    """To a whole number of ticks, if there is a tick."""
    return math.ceil(seconds / tick) * tick if tick else seconds
