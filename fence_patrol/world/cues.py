"""When each follower is next asked for its velocity, and where its leg should have taken it."""

import heapq
import math
from collections.abc import Iterator, Mapping

from fence_patrol.model.fleet import RESOLUTION, Fleet
from fence_patrol.planner.schedule import Schedule
from fence_patrol.world.ring_world import RingWorld
from fence_patrol.world.world import World

_DRIFT = 1e-10  # share of a leg by which a follower may miss its knot uncorrected


class Cues:
    """The schedules in force, and a queue of the times at which their legs end.

    A float's time gets coarser as it grows, so that a leg is cut a little short or is too brief to
    happen at all. A follower at its top speed could never make that up, and the fence that it
    missed would age for ever. So one that is within rounding of its knot is put on it.
    """

    def __init__(self, fleet: Fleet, world: World) -> None:
        self._robots = fleet.robots
        self._world = world
        self._top_speed = max(robot.walk_speed for robot in fleet.robots)
        self._resolution = RESOLUTION * fleet.fence.length
        self._rounding = 8 * math.ulp(fleet.fence.length)
        self._least_slack = min(1e-10, self._resolution / self._top_speed)
        self._schedules: dict[int, Schedule] = {}
        self._legs: dict[int, tuple[float, float, float]] = {}  # end, origin, target
        self._queue: list[tuple[float, int]] = []
        self.rosters: dict[int, int] = {}  # the roster that each robot's schedule was made for

    @property
    def next_time(self) -> float:
        """When the next cue is due."""
        return self._queue[0][0] if self._queue else math.inf

    def slack(self, time: float) -> float:
        """The seconds within which two events at about this time differ by rounding alone."""
        return self._least_slack + 1e-14 * time

    def clear(self) -> None:
        """Cue nobody until `adopt`."""
        self._queue.clear()
        self._legs.clear()

    def adopt(self, schedules: Mapping[int, Schedule], roster: int, working: list[int]) -> None:
        """Take new schedules, and cue each working robot that has one now."""
        now = self._world.now
        for robot, schedule in schedules.items():
            self._schedules[robot], self.rosters[robot] = schedule, roster
            self._legs[robot] = now, schedule.positions[0], schedule.positions[0]
        self._queue = [(now, robot) for robot in working if robot in self._schedules]

    def due(self) -> Iterator[int]:
        """Take the robots whose cue is due."""
        while self._queue and self._queue[0][0] <= self._world.now:
            yield heapq.heappop(self._queue)[1]

    def expect(self, robot: int, since: float, latest: float) -> None:
        """Cue a robot at the end of the leg that it began at `since`, or else at `latest`."""
        self._legs[robot] = leg = self._schedules[robot].leg_at(since)
        heapq.heappush(self._queue, (min(leg[0], latest), robot))

    def leg(self, robot: int) -> tuple[float, float, float]:
        """When a follower's present leg ends, where it began, and where it ends."""
        return self._schedules[robot].leg_at(self._world.now)

    def position(self, robot: int) -> float:
        """Where a follower is. On a ring, that is counted in the lap that its schedule is in."""
        world = self._world
        if not isinstance(world, RingWorld):
            return world.position(robot)
        return world.same_place(
            world.position(robot), self._schedules[robot].position_at(world.now)
        )

    def correct(self, robot: int) -> bool:
        """Put a follower whose leg is ending on its knot. Return whether that moved it."""
        world = self._world
        end, origin, target = self._legs.get(robot, (math.inf, 0.0, 0.0))
        position, drift = world.position(robot), _DRIFT * abs(target - origin)
        target = world.same_place(target, position)
        slack, miss = 2 * self.slack(world.now), abs(position - target)
        rounding = self._resolution + slack * self._top_speed
        if end - world.now <= slack and 0 < drift < miss <= rounding:
            world.shift(robot, target)
            return True
        return False

    def stop_at_knot(self, robot: int) -> None:
        """Hold a follower that is cued, after any leg that is too brief for the clock."""
        world = self._world
        self.correct(robot)
        world.hold(robot)
        if robot in self._legs:
            position = world.position(robot)
            target, origin = self._legs[robot][2], self._schedules[robot].leg_at(world.now)[1]
            target, origin = (world.same_place(each, position) for each in (target, origin))
            if (
                abs(origin - target) > self._rounding
                and abs(position - target) <= self._resolution
            ):
                way = math.copysign(1.0, origin - target)
                world.steer(robot, way * self._robots[robot].speed_towards(way))
                world.shift(robot, origin)
                world.hold(robot)
