"""The short time for which a schedule stays in force without a robot that may be back at once."""

import math

from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.model.state import Duty, State
from fence_patrol.world.events.source import EventSource, Robots

GRACE = 0.100001  # periods
_NEIGHBOURS = 3  # on each side


class GracePeriods(EventSource):
    """The planner is not told of a stalled or lifted robot until its grace period is over.

    Its neighbours wait with it. That keeps its place free. And if it does not come back, those
    that must take over its ground have lost only that time, and have not gone the wrong way. The
    rest go on, or else all stalls of a large fleet would add up.
    """

    def __init__(self, ring: bool) -> None:
        self.ends: dict[int, float] = {}  # by robot
        self.seconds = math.inf  # that one lasts, under the plan in force
        self._ring = ring

    @property
    def next_time(self) -> float:
        return min(self.ends.values(), default=math.inf)

    def fire(self, robots: Robots) -> None:
        robots.plan_without(min(self.ends, key=self.ends.__getitem__))

    def planned(self, duties: tuple[Duty, ...]) -> tuple[Duty, ...]:
        """The duties as the planner is told them."""
        if not self.ends:
            return duties
        return tuple(Duty.WORKING if i in self.ends else duty for i, duty in enumerate(duties))

    def near(self, robot: int, duties: tuple[Duty, ...]) -> set[int]:
        """This robot, and those that would wait with it. A stalled one is an end."""
        plan, found = State(0.0, (), (), self.planned(duties)), {robot}
        for side in (LEFT, RIGHT):
            last = robot
            for _ in range(_NEIGHBOURS):
                other = plan.neighbour(last, side, self._ring)
                if other is None or plan.duties[other] == Duty.STALLED:
                    break
                found.add(last := other)
        return found

    def waiting(self, duties: tuple[Duty, ...]) -> set[int]:
        """All robots that stand because of a grace period."""
        return {other for robot in self.ends for other in self.near(robot, duties)}
