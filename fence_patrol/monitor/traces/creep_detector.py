"""Tell from motion alone which robots creep: they go on, but clearly below their full speed."""

import math
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot
from fence_patrol.modes import Mode

_CLEARLY = 0.99  # share of the least speed that the fleet's noise explains
# A base begins to creep below the first share of its full speed, and ends above the second.
_BASE_SLOW, _BASE_FULL = 0.8, 0.9
_BASE_STANDS = 0.1  # share of its patrol speed
_SMOOTHING, _TO_BEGIN, _TO_END = 0.25, 1.0, 0.4  # seconds


class CreepDetector:
    """Follows a stream of moves. Under a schedule nobody creeps: the planner chose the speeds."""

    def __init__(self, fleet: Fleet, mode: Mode) -> None:
        self.creeping = np.full(len(fleet.robots), False)  # after each robot's latest move
        self.any_so_far = False
        self._bouncing = not mode.scheduled
        share = _CLEARLY * (1 - fleet.disturbances.speed_noise)
        self._limits = share * np.array([robot.speeds for robot in fleet.robots])
        self._bases = {
            index: _BaseCreepDetector(robot, robot.hardware.acceleration)
            for index, robot in enumerate(fleet.robots)
            if robot.hardware
        }

    def feed(self, moves: Floats) -> Any:
        """For each row of (time, robot, position, velocity), whether it creeps from then on."""
        if not self._bouncing:
            return np.full(len(moves), False)
        robots, velocities = moves[:, 1].astype(int), moves[:, 3]
        creeps = (velocities != 0) & (abs(velocities) < self._limits[robots, 1 * (velocities > 0)])
        for index, base in self._bases.items():
            own = robots == index
            creeps[own] = [base.see(*row) for row in moves[own][:, [0, 3]].tolist()]
        self.creeping[robots] = creeps
        self.any_so_far |= bool(creeps.any())
        return creeps


class _BaseCreepDetector:
    """A measured speed is noisy, and low in every turn. So it has to stay low for a while."""

    def __init__(self, robot: Robot, acceleration: float) -> None:
        self._robot, self._to_begin = robot, _TO_BEGIN + robot.walk_speed / acceleration
        self._time = self._agreed = -math.inf  # when it was last seen, and last as `_creeps` says
        self._velocity, self._creeps = 0.0, False

    def see(self, time: float, velocity: float) -> bool:
        before, robot = self._velocity, self._robot
        self._velocity += (before - velocity) * math.expm1(min(self._time - time, 0) / _SMOOTHING)
        self._time = time
        limit = (_BASE_FULL if self._creeps else _BASE_SLOW) * robot.speed_towards(self._velocity)
        slow = _BASE_STANDS * robot.patrol_speed < abs(self._velocity) < limit
        if before * self._velocity <= 0:
            self._creeps, self._agreed = False, time
        elif slow == self._creeps or time - self._agreed > (self._to_begin if slow else _TO_END):
            self._creeps, self._agreed = slow, time
        return self._creeps
