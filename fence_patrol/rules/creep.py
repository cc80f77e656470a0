"""A silent rule that remembers one number, and settles identical robots too."""

import math
from dataclasses import dataclass

from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot
from fence_patrol.rules.rule import Leg, Rule, Touch

# The legs of a settled base differ by a few centimetres, and it hardly moves below some speed.
# In the testbed, settled bases under motion capture crept on 11 of 58 legs with no tolerance, on 3
# with 2 cm, and on 1 with 4 cm.
BASE_TOLERANCE = 0.04  # metres
BASE_LEAST_SPEED, BASE_LEAST_SHARE = 0.02, 0.2  # m/s, and of its patrol speed


@dataclass(slots=True)
class Memory:
    """A leg runs from one turn to the next. The way from the start to the first turn is none."""

    leftward: float
    rightward: float
    creep_speed: float
    tolerance: float
    heading: int = 0
    turned_at: float = math.nan  # by the odometer
    last_leg: float = math.inf

    def decide(self, side: int, front: bool, odometer: float) -> tuple[float, float]:
        """The velocity and the distance of the next leg."""
        if side and side != -self.heading:
            if self.heading:
                leg = abs(odometer - self.turned_at)
                self.last_leg, self.turned_at = math.inf if math.isnan(leg) else leg, odometer
            self.heading = -side
        full = self.rightward if self.heading > 0 else self.leftward
        if self.last_leg == math.inf:
            return self.heading * full, math.inf
        known = self.last_leg + self.tolerance - self.heading * (odometer - self.turned_at)
        # In a pile of robots, a last leg of no length must not grow one by rounding.
        if side and known > 1e-9 * full + 1e-12 * abs(odometer):
            return self.heading * full, known
        return self.heading * min(self.creep_speed, full), math.inf


class Creep(Rule):
    """Leaves each contact at full speed, and creeps once it has gone as far as on its last leg."""

    compiles = True

    def __init__(self, robot: Robot, creep_speed: float = 0.0, tolerance: float = 0.0) -> None:
        super().__init__(robot)
        self._memory = Memory(*robot.speeds, creep_speed or robot.patrolling_range, tolerance)

    def react(self, touch: Touch) -> float | Leg:
        velocity, distance = self._memory.decide(touch.side, touch.front, touch.odometer)
        return Leg(velocity, distance) if distance < math.inf else velocity

    @classmethod
    def settings(cls, fleet: Fleet, robot: Robot) -> dict[str, float]:
        speed = fleet.creep_speed or fleet.least_range
        if not robot.hardware:
            return {'creep_speed': speed}
        least = max(BASE_LEAST_SPEED, BASE_LEAST_SHARE * robot.patrol_speed)
        return {'creep_speed': max(speed, least), 'tolerance': BASE_TOLERANCE}

    def record(self) -> Memory:
        return self._memory
