"""Notice a base whose pose does not do what the base is told."""

import math

from fence_patrol.hardware.driving.steering import ramp
from fence_patrol.hardware.sensing.pose_stream import STALE
from fence_patrol.model.hardware import Hardware
from fence_patrol.model.shape.pose import Pose, wrap

# A base is stuck when it should have gone this many metres, and was not seen to go the second.
_STUCK, _MOVED = 0.3, 0.02
_PATIENCE = STALE + 0.1  # seconds at least: a fast base goes farther than that between two poses
_LEVER = 0.1  # metres that a radian counts as
_WRONG_WAY = 0.05  # metres, beyond those in which it brakes
_LAG = 0.25  # seconds for which it may go on as before


class MotionCheck:
    """Compares each command with what came of the earlier ones, at the base's acceleration."""

    def __init__(self, base: Hardware) -> None:
        self._base = base
        self._anchor = Pose(math.inf, 0.0, 0.0)
        self._anchor_travel = self._anchored_at = self._then = 0.0
        self._command = 0.0, 0.0
        self._told = 0.0  # the last forward speed that was not zero
        self._ramped = 0.0  # the forward speed by the commands alone
        self._expected = self._due = 0.0  # the same from the last seen motion on, and its metres
        self._way = self._farthest = self._allowed = 0.0

    def problem(
        self, pose: Pose, travel: float, speed: float, command: tuple[float, float], now: float
    ) -> str:
        """What is wrong, if anything. `travel` adds up the metres that it went forwards."""
        self._advance(now)
        self._command = command
        if self._goes_the_wrong_way(travel, speed, command[0]):
            return (
                'it moves against its commands; its body may be defined backwards in the tracker, '
                'so that its pose faces the wrong way'
            )
        if self._is_stuck(pose, travel, speed, now):
            clock = ", or its clock is ahead of this computer's, so that it drops stamped commands"
            causes = 'it is blocked, or not tracked' + clock * self._base.stamped
            return f'its pose does not follow its commands; {causes}'
        return ''

    def _advance(self, now: float) -> None:
        """Carry out the last command up to this time."""
        (forward, turning), seconds, self._then = self._command, now - self._then, now
        most = self._base.acceleration * seconds
        self._ramped = ramp(self._ramped, forward, most)
        self._expected = ramp(self._expected, forward, most)
        self._due += (abs(self._expected) + _LEVER * abs(turning)) * seconds

    def _goes_the_wrong_way(self, travel: float, speed: float, forward: float) -> bool:
        way = math.copysign(bool(forward), forward)
        if way != self._way:
            # While its new command is on the way, a base may still be speeding up.
            gain = self._base.acceleration * _LAG * bool(self._ramped)
            speed = max(speed, abs(self._ramped), abs(ramp(self._ramped, self._told, gain)))
            braking = speed * _LAG + speed**2 / self._base.acceleration
            self._way, self._farthest, self._allowed = way, way * travel, _WRONG_WAY + braking
        self._told = forward or self._told
        self._farthest = max(self._farthest, way * travel)
        return self._farthest - way * travel > self._allowed

    def _is_stuck(self, pose: Pose, travel: float, speed: float, now: float) -> bool:
        turned = abs(wrap(pose.yaw - self._anchor.yaw))
        moved = math.dist(pose[:2], self._anchor[:2]) + _LEVER * turned
        if moved > _MOVED or not any(self._command):
            # By the seen speed, since a base may brake harder than its file says.
            self._expected, self._due = math.copysign(speed, travel - self._anchor_travel), 0.0
            self._anchor, self._anchor_travel, self._anchored_at = pose, travel, now
        return self._due > _STUCK and now - self._anchored_at > _PATIENCE
