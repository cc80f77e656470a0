"""What a base's sensors deliver, apart from ROS."""

from typing import NamedTuple

from fence_patrol.core.arrays import Floats
from fence_patrol.model.shape.pose import Pose


class Late(str):
    """A problem that is only a message which has not come in time."""


class Sample(NamedTuple):
    """A pose. `ahead` is its stamp less our own clock when it came, and `tilt` is in radians."""

    stamp: float
    pose: Pose
    ahead: float = 0.0
    height: float = 0.0
    tilt: float = 0.0
    frame: str = ''


class Scan(NamedTuple):
    """A lidar's ranges, from `first_angle` on in steps of `step`."""

    stamp: float
    first_angle: float
    step: float
    ranges: Floats
    range_min: float
    range_max: float
    ahead: float = 0.0


class BatteryReading(NamedTuple):
    """The fields of a BatteryState, as its driver filled them in."""

    percentage: float
    present: bool = True


Sensed = Sample | Scan | BatteryReading | bool
