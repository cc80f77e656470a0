"""Measure the speeds and the turnarounds that real bases achieve."""

import statistics
from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import best_partition
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Duty, State
from fence_patrol.model.summary import BaseReport

_LEGS = 20  # the latest legs count
_SAMPLES = 20_000
_CRUISING = 0.9  # share of a leg's top speed


class _BaseLegs:
    """A leg runs from where a base last began to brake to where it next does.

    Its turnaround is the time that the leg took beyond its length at cruising speed.
    """

    def __init__(self, robot: Robot) -> None:
        self._robot = robot
        self._samples: deque[tuple[float, float, float]] = deque(maxlen=_SAMPLES)
        self._braked: tuple[float, float] | None = None
        self._speeds: dict[bool, deque[float]] = {
            way: deque(maxlen=_LEGS) for way in (True, False)
        }
        self._turnarounds: deque[float] = deque(maxlen=2 * _LEGS)

    def see(self, time: float, position: float, velocity: float) -> None:
        if self._samples and velocity * self._samples[-1][2] < 0:
            self._close_leg()
            self._samples.clear()
        if velocity and not (self._samples and self._samples[-1][1] == position):
            self._samples.append((time, position, velocity))

    def measured(self) -> Robot | None:
        if not (self._speeds[True] and self._speeds[False] and self._turnarounds):
            return None
        patrol, walk = (statistics.median(self._speeds[way]) for way in (True, False))
        turnaround = max(statistics.median(self._turnarounds), 0.0)
        if not 1e-3 < patrol < walk:
            return None
        return replace(self._robot, patrol_speed=patrol, walk_speed=walk, turnaround=turnaround)

    def _close_leg(self) -> None:
        speeds = sorted(abs(velocity) for _, _, velocity in self._samples)
        if speeds[-1] < self._robot.patrol_speed / 2:  # A wobble, not a leg.
            return
        floor = _CRUISING * speeds[len(speeds) * 3 // 4]
        cruising = [sample for sample in self._samples if abs(sample[2]) >= floor]
        speed = statistics.median(abs(velocity) for _, _, velocity in cruising)
        time, position, velocity = cruising[-1]
        self._speeds[velocity * self._robot.direction > 0].append(speed)
        if self._braked:
            then, there = self._braked
            self._turnarounds.append(time - then - abs(position - there) / speed)
        self._braked = time, position


class SpeedEstimator:
    """The speeds and turnarounds of all real bases of a fleet."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._speeds = {
            i: _BaseLegs(robot) for i, robot in enumerate(fleet.robots) if robot.hardware
        }

    def see(self, state: State) -> None:
        """Take in the next state."""
        for index, legs in self._speeds.items():
            legs.see(state.time, state.positions[index], state.velocities[index])

    def reports(self) -> tuple[BaseReport, ...]:
        """One for each base that has been there and back."""
        robots = filter(None, (legs.measured() for legs in self._speeds.values()))
        return tuple(
            BaseReport(r.name, r.patrol_speed, r.walk_speed, r.turnaround) for r in robots
        )

    def best_period(self, duties: Sequence[Duty]) -> float | None:
        """The best partition's period for the working robots as measured, once all are."""
        robots = [
            self._speeds[index].measured() if index in self._speeds else robot
            for index, robot in enumerate(self._fleet.robots)
            if duties[index] == Duty.WORKING
        ]
        known = [robot for robot in robots if robot]
        if not (self._speeds and known and len(known) == len(robots)):
            return None
        return best_partition(known, self._fleet.fence.length).period
