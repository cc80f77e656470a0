"""Notice a base whose pose does not do what the base is told."""

import math

from fence_patrol.model.hardware import Hardware
from fence_patrol.model.shape.pose import Pose, wrap

# A base is stuck when told to go this many metres without being seen to go the second.
_STUCK, _MOVED = 0.3, 0.02
_LEVER = 0.1  # metres that a radian counts as
_WRONG_WAY = 0.05  # metres, beyond those in which it brakes
_LAG = 0.25  # seconds for which it may go on as before


class MotionCheck:
    """Compares each command with what came of the earlier ones."""

    def __init__(self, base: Hardware) -> None:
        self._base = base
        self._anchor = Pose(math.inf, 0.0, 0.0)
        self._commanded = self._rate = self._then = 0.0
        self._way = self._farthest = self._allowed = 0.0

    def problem(
        self, pose: Pose, travel: float, speed: float, command: tuple[float, float], now: float
    ) -> str:
        """What is wrong, if anything. `travel` adds up the metres that it went forwards."""
        if self._goes_the_wrong_way(travel, speed, command[0]):
            return (
                'it moves against its commands; its body may be defined backwards in the tracker, '
                'so that its pose faces the wrong way'
            )
        if self._is_stuck(pose, command, now):
            clock = ", or its clock is ahead of this computer's, so that it drops stamped commands"
            causes = 'it is blocked, or not tracked' + clock * self._base.stamped
            return f'its pose does not follow its commands; {causes}'
        return ''

    def _goes_the_wrong_way(self, travel: float, speed: float, forward: float) -> bool:
        way = math.copysign(bool(forward), forward)
        if way != self._way:
            braking = speed * _LAG + speed**2 / self._base.acceleration
            self._way, self._farthest, self._allowed = way, way * travel, _WRONG_WAY + braking
        self._farthest = max(self._farthest, way * travel)
        return self._farthest - way * travel > self._allowed

    def _is_stuck(self, pose: Pose, command: tuple[float, float], now: float) -> bool:
        self._commanded += self._rate * (now - self._then)
        self._rate, self._then = abs(command[0]) + _LEVER * abs(command[1]), now
        turned = abs(wrap(pose.yaw - self._anchor.yaw))
        if not self._rate or math.dist(pose[:2], self._anchor[:2]) + _LEVER * turned > _MOVED:
            self._anchor, self._commanded = pose, 0.0
        return self._commanded > _STUCK
