"""A place and a heading in the plane."""

import math
from typing import NamedTuple

from fence_patrol.model.fleet import Fence


class Pose(NamedTuple):
    """A place and a heading in a plane."""

    x: float
    y: float
    yaw: float

    def seen_from(self, frame: 'Pose') -> 'Pose':
        """This pose in a frame that is given in the same coordinates."""
        dx, dy = self.x - frame.x, self.y - frame.y
        cos, sin = math.cos(frame.yaw), math.sin(frame.yaw)
        return Pose(cos * dx + sin * dy, cos * dy - sin * dx, wrap(self.yaw - frame.yaw))

    def placed_in(self, frame: 'Pose') -> 'Pose':
        """The inverse of `seen_from`."""
        return self.seen_from(Pose(0.0, 0.0, 0.0).seen_from(frame))


def fence_frame(fence: Fence) -> Pose:
    """The frame whose x runs along the fence from its left end, in the map frame."""
    return Pose(*fence.origin, fence.heading)


def wrap(angle: float) -> float:
    """The same angle, from -pi to pi."""
    return math.remainder(angle, math.tau)
