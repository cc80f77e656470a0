"""What one base's driver decides. It stops the base by itself, whatever the world says."""

import math
import uuid
from dataclasses import dataclass

from fence_patrol.hardware.steering import steer
from fence_patrol.hardware.tracking import STALE, Tracker
from fence_patrol.model.fence import Fence
from fence_patrol.model.pose import Pose, wrap
from fence_patrol.model.robot import Hardware, Robot

# A base is stuck when told to go this many metres without being seen to go the second.
_STUCK, _MOVED = 0.3, 0.02
_LEVER = 0.1  # metres that a radian counts as
_SILENCE = 'the world went silent: it ended, is cut off, or its computer is overloaded'


@dataclass(frozen=True)
class BaseStatus:
    """A driver's word to the world. `position` is NaN until there is a pose."""

    instance: str
    position: float
    velocity: float
    bumps: int
    problems: tuple[str, ...]


class _Progress:
    """Notices a pose that stays put while the base is told to move."""

    def __init__(self) -> None:
        self._anchor = Pose(math.inf, 0.0, 0.0)
        self._commanded = self._rate = self._wall = 0.0

    def is_stuck(self, pose: Pose, command: tuple[float, float], wall: float) -> bool:
        self._commanded += self._rate * (wall - self._wall)
        self._rate, self._wall = abs(command[0]) + _LEVER * abs(command[1]), wall
        turned = abs(wrap(pose.yaw - self._anchor.yaw))
        if not self._rate or math.dist(pose[:2], self._anchor[:2]) + _LEVER * turned > _MOVED:
            self._anchor, self._commanded = pose, 0.0
        return self._commanded > _STUCK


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
        self._progress = _Progress()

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
        pose = self.tracker.pose
        driving = self._armed and not self._problems(wall)
        command = steer(self._base, pose, self._velocity) if pose and driving else (0.0, 0.0)
        if pose and self._progress.is_stuck(pose, command, wall):
            self._tripped = [
                'its pose does not follow its commands; it is blocked, or not tracked'
            ]
            return 0.0, 0.0
        return command

    def status(self, wall: float) -> BaseStatus:
        """What to tell the world."""
        position = self.tracker.pose.x if self.tracker.pose else math.nan
        problems = tuple(self._problems(wall))
        return BaseStatus(self._instance, position, self.tracker.velocity, self._bumps, problems)

    def _problems(self, wall: float) -> list[str]:
        found = self.wiring + self.tracker.problems(wall)
        if self._armed and not self._tripped:
            self._tripped = found + ([_SILENCE] if wall - self._heard > STALE else [])
        return found or self._tripped
