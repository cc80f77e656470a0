"""The short time for which a schedule stays in force without a robot that may be back at once."""

import math

from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.model.state import Duty, State
from fence_patrol.world.events.source import EventSource, Robots

GRACE = 0.100001  # periods


class GracePeriods(EventSource):
    """The planner is not told of a stalled or lifted robot until its grace period is over.

    Its two neighbours wait with it. So its place stays free, and they are as near to its ground
    as they were if it does not come back.
    """

    def __init__(self, ring: bool) -> None:
        self.ends: dict[int, float] = {}  # by robot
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

    def neighbours(self, robot: int, duties: tuple[Duty, ...]) -> set[int]:
        """The robots beside this one in the plan."""
        order = State(0.0, (), (), self.planned(duties))
        found = (order.neighbour(robot, side, self._ring) for side in (LEFT, RIGHT))
        return {each for each in found if each is not None}

    def waiting(self, duties: tuple[Duty, ...]) -> set[int]:
        """The robots that are in a grace period, and their neighbours."""
        return set(self.ends).union(*(self.neighbours(robot, duties) for robot in self.ends))
