"""A place and a heading in the plane."""

import math
from typing import NamedTuple

import numpy as np

from fence_patrol.core.arrays import Floats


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


def blend(first: Pose, second: Pose, share: float) -> Pose:
    """The pose this share of the way from one to another."""
    x, y = first.x + share * (second.x - first.x), first.y + share * (second.y - first.y)
    return Pose(x, y, wrap(first.yaw + share * wrap(second.yaw - first.yaw)))


def frame_of(pose: Pose, true: Pose) -> Pose:
    """The frame in which `pose` is given, if `true` is the same pose in the outer one."""
    return Pose(0.0, 0.0, 0.0).seen_from(pose).placed_in(true)


def moved(points: Floats, frame: Pose) -> Floats:
    """Points that are given in this frame, in the outer one."""
    cos, sin = math.cos(frame.yaw), math.sin(frame.yaw)
    return np.asarray(points @ np.array([[cos, sin], [-sin, cos]]) + frame[:2])
