"""Take robots to stretches with periods of their own, each by itself.

A robot walks to a point of its new stretch, and patrols on from there. It takes the point from
which the largest age over its target is least. So one whose stretch stays as it was just goes on.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.core.visits import RESOLUTION
from fence_patrol.model.fence import Fence
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Course
from fence_patrol.model.targets import Targets
from fence_patrol.planner.cycles import Cycle, Knot, join
from fence_patrol.planner.losses import time_lost
from fence_patrol.planner.schedule import Schedule, round_up
from fence_patrol.planner.transitions.paths import CLEARANCE
from fence_patrol.planner.transitions.prediction import Forecast
from fence_patrol.planner.transitions.stretches import Group

_POINTS = 33  # spread over a stretch, at which ages are compared; and at most as many zones' edges


class Entry:
    """One robot's `approach` from `here` to its `cycle`, as soon as it can turn."""

    def __init__(self, robot: Robot, course: Course | None, here: float, cycle: Cycle) -> None:
        self.robot, self.here, self.cycle, self._course = robot, here, cycle, course
        self.approach: list[Knot] = [(0.0, here)]
        self.delay = 0.0
        times, places = zip(*cycle.knots)
        self.low, self.high = cycle.low, cycle.high
        patrol = places.index(self.high if robot.direction > 0 else self.low) + 1
        self._times, self._places = times[:patrol], robot.direction * np.array(places[:patrol])

    def points(self, targets: Targets, length: float) -> Floats:
        """Where in its stretch ages are compared: all along it, and on both sides of each edge."""
        near = 10 * RESOLUTION * length
        edges = self.low + (np.append(targets.edges, self.here) - self.low) % length
        edges = edges[edges < self.high]
        edges = edges[:: len(edges) // _POINTS + 1]
        found = np.concatenate(
            [np.linspace(self.low, self.high, _POINTS), edges - near, edges + near]
        )
        return np.asarray(found.clip(self.low + near, self.high - near))

    def choose(
        self, fence: Fence, points: Floats, ages: Floats, targets: Floats, now: float, tick: float
    ) -> None:
        """Plan the approach, given the age and the target of each point."""
        robot, begin, period = self.robot, self.cycle.knots[0][1], self.cycle.knots[-1][0]
        near = RESOLUTION * fence.length
        choices = [min(max(self.here, self.low), self.high), begin, *points.tolist()]
        if self._course and self._course.heading != robot.direction:
            choices[:2] = choices[1::-1]
        choices = [x for x in choices if self._phase(x + robot.direction * near) < self._times[-1]]
        approaches = [self._approach(fence, x, now, tick) for x in choices or [begin]]
        arrivals = np.array([[each[-1][0]] for each in approaches])
        phases = self._phase(np.array([[x] for x in choices or [begin]]))
        later = self._phase(points) - phases
        waits = np.maximum(ages + arrivals + later + period * (later < 0), period)
        costs = (waits / targets).max(axis=1)
        best = int(np.argmax(costs <= costs.min() * (1 + 1e-5)))
        self.approach = approaches[best]
        self.cycle = Cycle(self.cycle.knots, -round_up(-float(phases[best, 0]), tick))

    def stay_behind(self, other: 'Entry', side: int, lap: float, margin: float) -> None:
        """Wait for a neighbour, `lap` metres on, that still has to leave on that side."""
        start, leaves = other.here + lap, other.delay + other.approach[1][0]
        speed = other.speed
        apart = (self.robot.body_length + other.robot.body_length) / 2
        way = join(0.0, self.approach, self.cycle, 0.0)
        beyond = side * (np.array(way.positions) - start) + apart
        for (t0, x0), (t1, x1) in pairwise(zip(way.times, beyond.tolist())):
            if x1 > max(x0, 0.0):
                enters = t0 + (t1 - t0) * max(-x0, 0.0) / (x1 - x0)
                late = max(max(x0, 0.0) / speed - enters, x1 / speed - t1)
                self.delay = max(self.delay, leaves + late + margin)

    @property
    def speed(self) -> float:
        """That at which it walks to its stretch."""
        (start, here), (end, there) = self.approach[1:3]
        return abs(there - here) / (end - start)

    def schedule(self, now: float, tick: float) -> Schedule:
        """The approach, after any delay, and then the cycle for ever."""
        delay = round_up(self.delay, tick)
        knots = [(0.0, self.here), *((time + delay, x) for time, x in self.approach)]
        return join(now, knots, self.cycle, tick)

    def _phase(self, places: Floats | float) -> Floats:
        """The seconds from the beginning of a patrol until it is at these places."""
        return np.asarray(np.interp(self.robot.direction * places, self._places, self._times))

    def _approach(self, fence: Fence, there: float, now: float, tick: float) -> list[Knot]:
        """It stands for a turnaround before it goes another way than it has gone."""
        robot, course, metres = self.robot, self._course, there - self.here
        moves = abs(metres) > RESOLUTION * fence.length
        heading = np.sign(metres) if moves else robot.direction
        pause = robot.turnaround * (now > 0)
        if course:
            pause = max(pause - course.stood, 0.0) * (heading != course.heading)
        knots = [(0.0, self.here), (round_up(pause * (not robot.hardware), tick), self.here)]
        if moves:
            lost = time_lost(fence, robot, self.here, there)
            seconds = abs(metres) / robot.walk_speed + lost
            knots.append((knots[-1][0] + round_up(seconds, tick), there))
            if heading != robot.direction and not robot.hardware:
                knots.append((knots[-1][0] + round_up(robot.turnaround, tick), there))
        return knots


def enter(
    group: Group,
    targets: Targets,
    cycles: Sequence[Cycle],
    forecast: Forecast,
    now: float,
    tick: float,
    ring: bool,
) -> list[Schedule] | None:
    """A schedule for each. There is none if, round a `ring`, all would wait for each other."""
    fence = group.fence
    entries = list(map(Entry, group.robots, group.courses, group.positions, cycles))
    # Before the robots set off, one that is where its patrol begins has nothing to choose.
    choosing = [e for e in entries if now or e.here != e.cycle.knots[0][1]]
    points = [entry.points(targets, fence.length) for entry in choosing]
    ages = forecast.ages(np.concatenate([[], *points]))
    ends = np.cumsum([*map(len, points)], dtype=int)
    for entry, places, old in zip(choosing, points, np.split(ages, ends)):
        limits = targets.weights[targets.sections(places % fence.length)]
        entry.choose(fence, places, old, limits, now, tick)
    period = max(cycle.knots[-1][0] for cycle in cycles)  # It is 0 if none has a stretch.
    margin = CLEARANCE * (period or fence.length / group.robots[0].walk_speed) + 2 * tick
    if not _keep_order(entries, fence.length, ring, margin):
        return None
    return [entry.schedule(now, tick) for entry in entries]


def _keep_order(entries: Sequence[Entry], length: float, ring: bool, margin: float) -> bool:
    """Delay each robot until its neighbours stay clear of it. Return whether that can be done."""
    count, near = len(entries), RESOLUTION * length
    for side in (1, -1):
        # Those that are outside their stretches, and must go to this side.
        leave = [(e.low - e.here if side > 0 else e.here - e.high) > near for e in entries]
        front = leave.index(False) if ring and not all(leave) else (count - 1) * (side > 0)
        for _ in range(3):  # Round a ring, the first may have to wait for the last.
            before = [entry.delay for entry in entries]
            for index in range(front - side, front - side * (count + ring), -side):
                lap, other = divmod(index % count + side, count)
                if leave[other]:
                    entries[index % count].stay_behind(entries[other], side, lap * length, margin)
            if before == [entry.delay for entry in entries]:
                break
        else:
            return False
    return True
