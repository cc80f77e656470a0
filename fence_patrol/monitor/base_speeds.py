"""Measure the speeds that real bases achieve, and what turnarounds and corners cost them."""

import statistics
from collections import deque
from collections.abc import Sequence
from dataclasses import replace

from fence_patrol.model.circling import best_circling
from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.ring import nearest
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Duty, State
from fence_patrol.model.summary import BaseReport
from fence_patrol.modes import Mode
from fence_patrol.monitor.coverage import is_patrolling

_LEGS = 20  # the latest legs count
_SAMPLES = 20_000
_MIXED = 0.1  # share of a leg's samples
_CRUISING = 0.9  # share of a leg's top speed


def _median(values: Sequence[float]) -> float | None:
    return max(statistics.median(values), 0.0) if values else None


class _BaseLegs:
    """A leg runs from where a base last began to brake to where it next does, or for a lap.

    It takes longer than its length at cruising speed. What it loses between its first and its
    last moment at that speed goes to its corners, and the rest to its turnaround.
    """

    def __init__(self, fence: Fence, robot: Robot, mode: Mode) -> None:
        self._fence, self._robot, self._mode = fence, robot, mode
        self._samples: deque[tuple[float, float, float]] = deque(maxlen=_SAMPLES)
        self._braked: tuple[float, float] | None = None
        self._position = 0.0
        self._patrols, self._walks, self._turnarounds, self._corners, self._losses = (
            deque[float](maxlen=count * _LEGS) for count in (1, 1, 2, 2, 2)
        )

    def see(self, time: float, position: float, velocity: float) -> None:
        samples, length = self._samples, self._fence.length
        self._position = position = (
            nearest(position, self._position, length) if self._mode.ring else position
        )
        turned = bool(samples) and velocity * samples[-1][2] < 0
        if turned and abs(velocity) < self._robot.patrol_speed / 2:  # A wobble, so far.
            return
        if turned or (samples and abs(position - samples[0][1]) > length):
            self._close_leg()
            self._braked = self._braked if turned else None
            samples.clear()
        if velocity and not (samples and samples[-1][1] == position):
            samples.append((time, position, velocity))

    def report(self) -> BaseReport | None:
        figures = [_median(each) for each in (self._patrols, self._walks, self._turnarounds)]
        if (any if self._mode.goes_round(None) else all)(figure is not None for figure in figures):
            return BaseReport(
                self._robot.name, figures[0], figures[1], figures[2], _median(self._corners)
            )
        return None

    def measured(self, circling: bool) -> Robot | None:
        """The robot as it was seen, with its corners counted in."""
        patrol, walk, lost = map(_median, (self._patrols, self._walks, self._losses))
        if circling and (speed := patrol or walk):
            corners = len(self._fence.route.corners) * (_median(self._corners) or 0.0)
            speed = self._fence.length / (self._fence.length / speed + corners)
            if patrol:
                return replace(self._robot, patrol_speed=speed, walk_speed=2 * speed)
            return replace(self._robot, patrol_speed=speed / 1000, walk_speed=speed)
        if patrol is None or walk is None or lost is None or not 1e-3 < patrol < walk:
            return None
        return replace(self._robot, patrol_speed=patrol, walk_speed=walk, turnaround=lost)

    def _close_leg(self) -> None:
        samples, walked = list(self._samples), False
        if not self._mode.one_period:
            # On its patrol it may walk over unguarded ground. That shows nothing but its speed.
            slow = [each for each in samples if is_patrolling(self._robot, each[2])]
            if walked := _MIXED < len(slow) / len(samples) < 1 - _MIXED:
                samples = slow
        speeds = sorted(abs(velocity) for _, _, velocity in samples)
        if speeds[-1] < self._robot.patrol_speed / 2:  # A wobble, not a leg.
            return
        floor = _CRUISING * speeds[len(speeds) * 3 // 4]
        cruising = [sample for sample in samples if abs(sample[2]) >= floor]
        speed = statistics.median(abs(velocity) for _, _, velocity in cruising)
        (began, start, _), (time, position, velocity) = cruising[0], cruising[-1]
        patrols = velocity * self._robot.direction > 0
        if self._mode.goes_round(None):
            patrols = is_patrolling(self._robot, speed * velocity / abs(velocity))
        (self._patrols if patrols else self._walks).append(speed)
        corners = len(self._fence.route.corners_between(start, position))
        cornering = (time - began - abs(position - start) / speed) * bool(corners)
        if corners and not walked:
            self._corners.append(cornering / corners)
        if self._braked and not walked:
            then, there = self._braked
            self._losses.append(time - then - abs(position - there) / speed)
            self._turnarounds.append(self._losses[-1] - cornering)
        self._braked = time, position


class SpeedEstimator:
    """The speeds and the losses of all real bases of a fleet."""

    def __init__(self, fleet: Fleet, mode: Mode) -> None:
        self._fleet, self._mode = fleet, mode
        self._legs = {
            index: _BaseLegs(fleet.fence, robot, mode)
            for index, robot in enumerate(fleet.robots)
            if robot.hardware
        }

    def see(self, state: State) -> None:
        """Take in the next state."""
        for index, legs in self._legs.items():
            if state.duties[index] != Duty.REMOVED:
                legs.see(state.time, state.positions[index], state.velocities[index])

    def reports(self) -> tuple[BaseReport, ...]:
        """One for each base that has been there and back, or round."""
        return tuple(filter(None, (legs.report() for legs in self._legs.values())))

    def best_period(self, duties: Sequence[Duty]) -> float | None:
        """The best idleness for the working robots as measured, once all are."""
        circling, length = self._mode.goes_round(duties), self._fleet.fence.length
        robots = [
            self._legs[index].measured(circling) if index in self._legs else robot
            for index, robot in enumerate(self._fleet.robots)
            if duties[index] == Duty.WORKING
        ]
        known = [robot for robot in robots if robot]
        if not (self._legs and known and len(known) == len(robots)):
            return None
        return (
            best_circling(known, length).idleness
            if circling
            else self._mode.period_of(self._fleet, known)
        )
