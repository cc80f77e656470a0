"""Hold the line while driving along it."""

import math

from fence_patrol.model.pose import Pose, wrap
from fence_patrol.model.robot import Hardware

_LOOK_AHEAD = 0.3  # metres: the base aims at the line this far ahead
_TURN_GAIN = 4.0  # 1/s
# The base drives at full speed within the first heading error, and not at all beyond the second.
_ALIGNED, _CROSSWISE = 0.15, 0.35


def steer(base: Hardware, pose: Pose, velocity: float) -> tuple[float, float]:
    """Return the forward and the turning speed for a velocity along the fence.

    `pose` is in the fence's frame. A base that cannot reverse first turns on the spot.
    """
    if velocity == 0:
        return 0.0, 0.0
    course = math.atan2(-pose.y, math.copysign(_LOOK_AHEAD, velocity))
    backwards = base.reverses and math.cos(pose.yaw) * velocity < 0
    error = wrap(course + (math.pi if backwards else 0.0) - pose.yaw)
    share = min(max((_CROSSWISE - abs(error)) / (_CROSSWISE - _ALIGNED), 0.0), 1.0)
    turning = min(max(_TURN_GAIN * error, -base.turn_speed), base.turn_speed)
    return share * abs(velocity) * (-1 if backwards else 1), turning
