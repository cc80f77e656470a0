"""Take released bases to their docks and back, as Nav2 or a person would."""

import math
from collections.abc import Iterator

import numpy as np

from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.hardware.driving.steering import pursue, safe_speed
from fence_patrol.hardware.safety.handover import clear_distance
from fence_patrol.hardware.testbed.ground_truth import GroundTruth
from fence_patrol.hardware.testbed.incident_injector import IncidentInjector
from fence_patrol.hardware.testbed.physics import Testbed
from fence_patrol.model.fence import Point
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.shape.pose import Pose

_PAUSE = 1.0  # seconds before it drives off, and between two requests to take a base back
_BEYOND = 0.1  # metres by which a dock is farther from the line than it must be
_THERE = 0.03  # metres
_LEAD = 1.5  # seconds in which no neighbour may reach the place that a base returns to

Trip = Iterator[bool]  # Each step says whether the base asks to go on duty.


class DockingSimulator:
    """Drives a base to a dock beside the line, or with `injector` carries it out of the room.

    Without the rehearsal's `dock_time` it does nothing, so that users can drive there themselves.
    """

    def __init__(
        self, fleet: Fleet, testbed: Testbed, truth: GroundTruth, injector: IncidentInjector | None
    ) -> None:
        self._fleet, self._testbed, self._truth, self._injector = fleet, testbed, truth, injector
        self._trips: dict[int, Trip] = {}

    def act(self) -> list[int]:
        """Go on with each trip, and return the bases for which to call `on_duty` now."""
        released = sorted(self._testbed.released)
        if self._fleet.rehearsal.dock_time:
            self._trips = {i: self._trips.get(i) or self._trip(i) for i in released}
        self._testbed.docked.intersection_update(released)
        return [robot for robot, trip in self._trips.items() if next(trip)]

    def _trip(self, robot: int) -> Trip:
        yield from self._wait(_PAUSE)
        yield from self._carry(robot, self._injector) if self._injector else self._drive(robot)
        while True:
            yield from self._wait(_PAUSE)
            yield True

    def _wait(self, seconds: float) -> Trip:
        until = self._testbed.time + seconds
        while self._testbed.time < until:
            yield False

    def _charge(self, robot: int) -> Trip:
        self._testbed.docked.add(robot)
        yield from self._wait(self._fleet.rehearsal.dock_time or 0.0)
        self._testbed.docked.discard(robot)

    def _carry(self, robot: int, injector: IncidentInjector) -> Trip:
        self._testbed.lift(robot)
        yield from self._charge(robot)
        injector.bring_back(robot)
        while robot in self._testbed.lifted:
            yield False

    def _drive(self, robot: int) -> Trip:
        distance, route = self._truth.places[robot].distance, self._fleet.fence.route
        x, y = route.line.xy(route.to_line(distance)).tolist()
        clear = clear_distance(self._fleet, robot)
        dock = self._dock(robot, (x, y), clear + _BEYOND)
        while self._go(robot, dock):
            yield False
        yield from self._charge(robot)
        while True:
            outside = math.dist(self._testbed.pose(robot)[:2], (x, y)) > clear - 2 * _THERE
            if self._has_room(robot, distance, _LEAD * outside):
                if not self._go(robot, (x, y)):
                    return
            elif outside or not self._go(robot, dock):
                self._go(robot, (x, y), speed=0.0)
            yield False

    def _dock(self, robot: int, home: Point, reach: float) -> Point:
        """Of the free places at this distance, the one that is farthest from the whole fence."""
        angles, route = np.linspace(0, math.tau, 36, endpoint=False), self._fleet.fence.route
        rooms = self._testbed.site.cast(np.array(home), angles, np.empty((0, 3)))
        rooms = np.min([np.roll(rooms, turn) for turn in range(-3, 4)], axis=0)
        free = angles[rooms >= min(reach + self._testbed.bases[robot].size, rooms.max())]
        docks = [Pose(reach, 0.0, 0.0).placed_in(Pose(*home, a))[:2] for a in free.tolist()]
        return max(docks, key=lambda dock: route.find(dock[0], dock[1], 0.0, 0.0).offset)

    def _go(self, robot: int, to: Point, speed: float = math.inf) -> bool:
        """Steer for a point, and return whether there is still some way to go."""
        base, top = self._testbed.bases[robot], self._fleet.robots[robot].walk_speed
        seen = Pose(*to, 0.0).seen_from(self._testbed.pose(robot))
        far = math.hypot(seen.x, seen.y)
        speed = min(speed, top, safe_speed(base.acceleration, far))
        command = pursue(base, math.atan2(seen.y, seen.x), speed, False)
        self._testbed.command(robot, *(command if far > _THERE else (0.0, 0.0)))
        return far > _THERE

    def _has_room(self, robot: int, distance: float, lead: float) -> bool:
        """Whether this place is between the base's neighbours, and stays so for `lead` seconds."""
        if not (observer := self._truth.observer):
            return False
        state, ring, robots = observer.state, observer.mode.ring, self._fleet.robots
        span, length = 0.0, self._fleet.fence.length
        for side in (LEFT, RIGHT):
            if (other := state.neighbour(robot, side, ring)) is not None:
                apart = side * (state.positions[other] - distance)
                apart = apart % length if ring else apart
                shells = sum(robots[i].body_length / 2 - robots[i].margin for i in (robot, other))
                nearing = max(-side * state.velocities[other], 0.0)
                if apart < shells + _THERE + lead * (nearing + _THERE):
                    return False
                span += apart
        return span <= length + _THERE
