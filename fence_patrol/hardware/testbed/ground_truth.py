"""Judge a rehearsal by where its bases truly are."""

import math
from dataclasses import replace

from fence_patrol.hardware.sensing.tracking import OFF_LINE, STANDING
from fence_patrol.hardware.testbed.physics import Testbed
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import State
from fence_patrol.model.summary import RehearsalReport
from fence_patrol.modes import Mode
from fence_patrol.monitor.observer import StateObserver


class GroundTruth:
    """A monitor of its own, which sees the true bases. One off the line patrols nothing."""

    def __init__(self, fleet: Fleet, mode: Mode, testbed: Testbed, on_board: bool = False) -> None:
        self._on_board = on_board
        self.off_line = 0.0
        self.believed_off_line: float | None = None
        self.observer: StateObserver | None = None
        self._fleet, self._mode, self._testbed = fleet, mode, testbed
        starts, route = fleet.starts(), fleet.fence.route
        self.places = {
            i: route.find(*pose[:2], starts[i], OFF_LINE) for i, pose in testbed.starts.items()
        }

    def look(self) -> None:
        """Follow the bases to where they are now."""
        testbed = self._testbed
        for robot, place in self.places.items():
            if robot in testbed.lifted:
                continue
            x, y, _ = testbed.pose(robot)
            if robot in testbed.released:
                self.places[robot] = self._fleet.fence.route.find(x, y, place.distance, OFF_LINE)
            else:
                place = self._fleet.fence.route.follow_exactly(place.side, x, y)
                if self._on_board:  # Its track is at its distance from the wall, gaps or none.
                    wanted = testbed.bases[robot].wall or 0.0
                    place = place._replace(offset=abs(testbed.site.to_wall(x, y) - wanted))
                self.places[robot], self.off_line = place, max(self.off_line, place.offset)

    def believe(self, offset: float) -> None:
        """Note how far from the line a driver thinks that its base is."""
        self.believed_off_line = max(self.believed_off_line or 0.0, offset)

    def see(self, believed: State) -> None:
        """Take in a state of the run, which gives the time and the simulated robots."""
        last = self.observer.state if self.observer else None
        if last and last.duties == believed.duties and not self._has_news(last, believed):
            return
        positions, velocities = list(believed.positions), list(believed.velocities)
        for robot, place in self.places.items():
            route, (x, y, _) = self._fleet.fence.route, self._testbed.pose(robot)
            if not self._on_board:  # On a spur, only the driver knows whether it is the way back.
                place = self.places[robot] = route.nearest_twin(place, x, y, positions[robot])
            heading = route.headings[place.side]
            east, north = self._testbed.velocity(robot)
            velocity = east * math.cos(heading) + north * math.sin(heading)
            moves = abs(velocity) > STANDING * self._fleet.robots[robot].patrol_speed
            moves &= robot not in self._testbed.released
            positions[robot] = place.distance
            velocities[robot] = velocity * (moves and place.offset <= OFF_LINE)
        state = replace(believed, positions=positions, velocities=velocities)
        if self.observer:
            self.observer.see(state)
        else:
            self.observer = StateObserver(self._fleet, state, mode=self._mode)

    def _has_news(self, last: State, state: State) -> bool:
        """States come with each status of a driver, which is more often than the bases move."""
        turns = zip(last.velocities, state.velocities)
        turned = any(old != new for i, (old, new) in enumerate(turns) if i not in self.places)
        return turned or state.time - last.time > 0.03

    def report(self) -> RehearsalReport:
        """The figures so far."""
        observer, collisions, idleness, ratio = self.observer, self._testbed.collisions, None, None
        if observer and observer.state.time:
            reading = observer.meter.read(observer.state.time)
            idleness = reading.idleness if reading.exact else None
            if self._fleet.zones:
                ratio = observer.meter.summary(observer.state.time, 0, None, reading).target_ratio
        return RehearsalReport(collisions, idleness, self.off_line, self.believed_off_line, ratio)
