"""Robots that have been restored, and wait for room on the fence."""

import math
from dataclasses import replace

from fence_patrol.model.checks import listed
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.status import Status
from fence_patrol.world.events.source import EventSource, Robots
from fence_patrol.world.world import World

# A returning robot needs its body's length, and this share of a mean stretch to spare.
SPARE_ROOM = 0.01


class Returns(EventSource):
    """Puts each back as soon as the gap between its neighbours is wide enough.

    If that takes longer than the `patience`, the robot is `crowded_out`. It then needs hardly any
    room to spare, and a plan is asked for.
    """

    def __init__(self, fleet: Fleet, world: World) -> None:
        self.patience = math.inf
        self._fleet, self._world = fleet, world
        self._waiting: dict[int, float] = {}  # until when. That is infinite once it has passed.
        self.crowded_out: set[int] = set()

    @property
    def next_time(self) -> float:
        return min([self._world.next_return[0], *self._waiting.values()])

    def fire(self, robots: Robots) -> None:
        time, robot = self._world.next_return
        if time <= self.next_time:
            del self._waiting[robot]
            self.crowded_out.discard(robot)
            robots.put_back(robot)
        else:
            self._waiting[robot := min(self._waiting, key=self._waiting.__getitem__)] = math.inf
            self.crowded_out.add(robot)
            self.add(robot)
            robots.request_plan()

    def report(self, status: Status, time: float, halted: float) -> Status:
        names = [self._fleet.robots[robot].name for robot in sorted(self._waiting)]
        if not names:
            return status
        who = f'{listed(names)} {"is" if len(names) == 1 else "are"}'
        return replace(
            status, notes=(*status.notes, f'{who} still waiting for room on the fence.')
        )

    def add(self, robot: int) -> None:
        """Have a lifted robot wait."""
        spare = SPARE_ROOM * self._fleet.fence.length / len(self._fleet.robots)
        spare *= 1e-3 if robot in self.crowded_out else 1.0
        self._waiting.setdefault(robot, self._world.time + self.patience)
        self._world.wait_for_room(robot, self._fleet.robots[robot].body_length + spare)

    def cancel(self, robot: int) -> None:
        """Have a robot wait no longer, if it does."""
        if self._waiting.pop(robot, None) is not None:
            self.crowded_out.discard(robot)
            self._world.wait_for_room(robot, 0.0)
