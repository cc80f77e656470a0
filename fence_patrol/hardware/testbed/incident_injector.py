"""Carry out a fleet's incidents on robots that patrol on board, as a person would."""

from collections import deque

from fence_patrol.hardware.testbed.physics import Testbed
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.shape.route import Place

_SPARE = 0.4  # metres, so that no neighbour is too near to stop


class IncidentInjector:
    """A base is put back midway between its neighbours, facing right, once there is room."""

    def __init__(self, fleet: Fleet, testbed: Testbed) -> None:
        self._fleet, self._testbed = fleet, testbed
        self._incidents = deque(fleet.incidents)
        self._returning: set[int] = set()

    def bring_back(self, robot: int) -> None:
        """Put a lifted base back as soon as there is room."""
        self._returning.add(robot)

    def act(self, time: float, places: dict[int, Place]) -> None:
        """Do what is due at this time of the run, with the bases at these places."""
        testbed, robots = self._testbed, self._fleet.robots
        while self._incidents and self._incidents[0].at <= time:
            incident = self._incidents.popleft()
            robot = self._fleet.names.index(incident.robot)
            testbed.stalled.discard(robot)
            self._returning.discard(robot)
            if incident.action == 'stall':
                testbed.stalled.add(robot)
            elif incident.action == 'remove':
                testbed.lift(robot)
            elif robot in testbed.lifted:
                self.bring_back(robot)
        for robot in sorted(self._returning):
            others = {i: place.distance for i, place in places.items() if i not in testbed.lifted}
            lows = (x + robots[i].body_length / 2 for i, x in others.items() if i < robot)
            highs = (x - robots[i].body_length / 2 for i, x in others.items() if i > robot)
            low, high = max(lows, default=0), min(highs, default=self._fleet.fence.length)
            if high - low > robots[robot].body_length + _SPARE:
                middle = (low + high) / 2
                testbed.put(robot, pose := self._fleet.fence.geometry.pose(middle))
                places[robot] = self._fleet.fence.route.find(pose.x, pose.y, middle, 0.0)
                self._returning.discard(robot)
