"""A place and a heading in the plane."""

import math
from typing import NamedTuple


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
        cos, sin = math.cos(frame.yaw), math.sin(frame.yaw)
        x, y = frame.x + cos * self.x - sin * self.y, frame.y + sin * self.x + cos * self.y
        return Pose(x, y, wrap(self.yaw + frame.yaw))


def wrap(angle: float) -> float:
    """The same angle, from -pi to pi."""
    return math.remainder(angle, math.tau)
