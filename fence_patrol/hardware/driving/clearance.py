"""How far a base can go along the fence without touching something."""

import math

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.fence import Fence
from fence_patrol.model.hardware import Hardware
from fence_patrol.model.robot import Robot
from fence_patrol.model.shape.route import Route

_STEP = 0.01
SPARE = 0.03  # metres beside the base that must be free too
_LOOK_AHEAD = 0.7  # seconds of driving
SHARPEST = 3.0  # times as far apart along the fence as across it; that is a corner of 39 degrees


def limits(
    route: Route, robot: Robot, base: Hardware, position: float, points: Floats
) -> tuple[float, float]:
    """The distances, left and right, at which these points in the map come within its margin."""
    geometry, position = route.line, route.to_line(position)
    reach, radius = robot.margin + _LOOK_AHEAD * robot.walk_speed + SPARE, base.size / 2 + SPARE
    away = np.hypot(*(points - geometry.xy(position)).T)
    points, away = points[away < reach + radius], away[away < reach + radius]
    found = [-math.inf, math.inf]
    steps = np.arange(_STEP, reach, _STEP)
    for index, way in enumerate((-1, 1) if len(points) else ()):
        apart = np.linalg.norm(geometry.xy(position + way * steps)[:, None] - points, axis=2)
        if (hits := ((apart < radius) & (apart < away - _STEP / 4)).any(axis=1)).any():
            room = steps[hits.argmax()] + SPARE - 2 * _STEP - robot.margin
            found[index] = position + way * room
    return route.to_fence(float(found[0])), route.to_fence(float(found[1]))


def would_touch(fence: Fence, left: tuple[Robot, float], right: tuple[Robot, float]) -> bool:
    """Whether two bases, at these distances, have used up their margins across a corner or kinks.

    There they are nearer than along the fence. Neither may stand where the other will leave.
    """
    (first, here), (second, there) = left, right
    geometry, here, there = fence.route.line, *map(fence.route.to_line, (here, there))
    if there - here < (first.body_length + second.body_length) / 2 - _STEP / 10:
        return True
    sizes = [robot.body_length - 2 * robot.margin for robot in (first, second)]
    if there - here > SHARPEST * (sum(sizes) / 2 + SPARE) + first.margin + second.margin:
        return False
    across = math.dist(*geometry.xy(np.array([here, there])))
    if across > sum(sizes) + first.margin + second.margin or across > 0.999 * (there - here):
        return False
    count = min(max(12, math.ceil(5 * max(first.margin, second.margin) / min(sizes))), 300)
    ours = geometry.xy(np.linspace(here - sizes[0], here + first.margin, count))
    theirs = geometry.xy(np.linspace(there - second.margin, there + sizes[1], count))
    return bool(np.linalg.norm(ours[:, None] - theirs, axis=2).min() < sum(sizes) / 2)
