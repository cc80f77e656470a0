"""What one base's driver decides. It stops the base by itself, whatever the world says."""

import math
import uuid
from dataclasses import dataclass

from fence_patrol.core.fleet import Fence
from fence_patrol.core.robot import Hardware, Robot
from fence_patrol.hardware.steering import steer
from fence_patrol.hardware.tracking import STALE, Tracker


@dataclass(frozen=True)
class BaseStatus:
    """A driver's word to the world. `position` is NaN until there is a pose."""

    instance: str
    position: float
    velocity: float
    bumps: int
    problems: tuple[str, ...]


class Driver:
    """Any problem while armed trips the driver, until the world has halted and armed it anew."""

    def __init__(self, fence: Fence, robot: Robot, base: Hardware) -> None:
        self.tracker = Tracker(fence, robot, base)
        self.wiring: list[str] = []  # what the node found wrong with the topics
        self._base = base
        self._top_speed = robot.walk_speed
        self._instance = uuid.uuid4().hex
        self._velocity = 0.0
        self._armed = False
        self._heard = -math.inf
        self._tripped = ['its driver has not heard the world']
        self._pressed = False
        self._bumps = 0

    def on_drive(self, velocity: float, armed: bool, wall: float) -> None:
        """Take the world's along-fence velocity."""
        self._problems(wall)  # A silence that has only just ended still trips.
        top = self._top_speed
        self._velocity = min(max(velocity, -top), top) if math.isfinite(velocity) else 0.0
        self._armed, self._heard = armed, wall
        if not armed:
            self._tripped = []

    def on_bumper(self, pressed: bool) -> None:
        """Count each new press."""
        self._bumps += pressed and not self._pressed
        self._pressed = pressed

    def command(self, wall: float) -> tuple[float, float]:
        """The forward and the turning speed to send now."""
        if self._problems(wall) or not self._armed or self.tracker.pose is None:
            return 0.0, 0.0
        return steer(self._base, self.tracker.pose, self._velocity)

    def status(self, wall: float) -> BaseStatus:
        """What to tell the world."""
        position = self.tracker.pose.x if self.tracker.pose else math.nan
        problems = tuple(self._problems(wall))
        return BaseStatus(self._instance, position, self.tracker.velocity, self._bumps, problems)

    def _problems(self, wall: float) -> list[str]:
        found = self.wiring + self.tracker.problems(wall)
        if self._armed and not self._tripped:
            self._tripped = found + (
                ['the world went silent'] if wall - self._heard > STALE else []
            )
        return found or self._tripped
