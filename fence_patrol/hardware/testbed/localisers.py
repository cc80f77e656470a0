"""When the testbed's localiser gives a fix: by the rule of AMCL, or by that of slam_toolbox."""

import math

from fence_patrol.model.shape.pose import Pose, wrap

SLAM_TOOLBOX = 0.5  # its minimum_travel_distance; from this fix_every on, it is the one simulated
_AMCL_TURN = 0.2  # update_min_a
_SLAM_INTERVAL = 0.5  # minimum_time_interval


def gives_fix(fix_every: float, then: Pose, now: Pose, seconds: float) -> bool:
    """Whether a scan gives a fix, with the odometry at the last fix and so many seconds later.

    AMCL tests the turn, and each axis of the odometry's frame by itself. slam_toolbox tests the
    distance, and a turn on the spot does not wake it.
    """
    east, north = abs(now.x - then.x), abs(now.y - then.y)
    if fix_every >= SLAM_TOOLBOX:
        return math.hypot(east, north) >= fix_every and seconds >= _SLAM_INTERVAL
    return max(east, north) > fix_every or abs(wrap(now.yaw - then.yaw)) > _AMCL_TURN
