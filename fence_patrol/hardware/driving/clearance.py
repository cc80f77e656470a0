"""How far a base can go along the fence without touching something."""

import math

import numpy as np

from fence_patrol.model.arrays import Floats
from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.geometry import Geometry
from fence_patrol.model.robot import Hardware, Robot

_STEP = 0.01
_SPARE = 0.03  # metres beside the base that must be free too
_FORESIGHT = 0.7  # seconds of driving
_SHARPEST = 3.0  # times as far apart along the fence as across it; that is a corner of 39 degrees


def limits(
    geometry: Geometry, robot: Robot, base: Hardware, position: float, points: Floats
) -> tuple[float, float]:
    """The distances, left and right, at which these points in the map come within its margin."""
    reach, radius = robot.margin + _FORESIGHT * robot.walk_speed + _SPARE, base.size / 2 + _SPARE
    away = np.hypot(*(points - geometry.xy(position)).T)
    points, away = points[away < reach + radius], away[away < reach + radius]
    found = [-math.inf, math.inf]
    steps = np.arange(_STEP, reach, _STEP)
    for index, way in enumerate((-1, 1) if len(points) else ()):
        apart = np.linalg.norm(geometry.xy(position + way * steps)[:, None] - points, axis=2)
        if (hits := ((apart < radius) & (apart < away - _STEP / 4)).any(axis=1)).any():
            found[index] = position + way * (
                steps[hits.argmax()] + _SPARE - 2 * _STEP - robot.margin
            )
    return float(found[0]), float(found[1])


def would_touch(fence: Fence, left: tuple[Robot, float], right: tuple[Robot, float]) -> bool:
    """Whether two bases, at these distances, have used up their margins across a corner.

    There they are nearer than along the fence. Neither may stand where the other will leave.
    """
    (first, here), (second, there) = left, right
    sizes = [robot.body_length - 2 * robot.margin for robot in (first, second)]
    if there - here > _SHARPEST * (sum(sizes) / 2 + _SPARE) + first.margin + second.margin:
        return False
    geometry = fence.geometry
    across = math.dist(*geometry.xy(np.array([here, there])))
    if across > sum(sizes) + first.margin + second.margin or across > 0.999 * (there - here):
        return False
    ours = geometry.xy(np.linspace(here - sizes[0], here + first.margin, 12))
    theirs = geometry.xy(np.linspace(there - second.margin, there + sizes[1], 12))
    return bool(np.linalg.norm(ours[:, None] - theirs, axis=2).min() < sum(sizes) / 2)


def narrow_place(fleet: Fleet) -> str:
    """Name a place where the fence comes so near to itself that two bases could touch."""
    from scipy.spatial import cKDTree

    fence = fleet.fence
    sizes = sorted(robot.hardware.size for robot in fleet.robots if robot.hardware)
    if len(sizes) < 2 or fence.is_straight:
        return ''
    needed = sum(sizes[-2:]) / 2 + _SPARE
    distances = np.linspace(0, fence.length, min(int(10 * fence.length / needed) + 2, 400_000))
    points = fence.geometry.xy(distances)
    pairs = cKDTree(points).query_pairs(needed, output_type='ndarray')
    along = np.abs(np.diff(distances[pairs]))[:, 0]
    along = np.minimum(along, fence.length - along) if fence.closed else along
    pairs, along = pairs[along > _SHARPEST * needed], along[along > _SHARPEST * needed]
    if not len(pairs):
        return ''
    first, second = sorted(distances[pairs[along.argmin()]].tolist())
    if along.min() < 1.2 * _SHARPEST * needed:
        middle = (first + second + fence.length * (second - first > 2 * along.min())) / 2
        middle %= fence.length
        corners = [at for at, _ in fence.route.corners if abs(at - middle) < 2 * needed]
        middle = min(corners, key=lambda at: abs(at - middle), default=middle)
        x, y = fence.geometry.xy(middle).tolist()
        return (
            f'the corner at {middle:.2f} m ({x:.2f}, {y:.2f}) is too sharp: bases '
            f'on its two sides would touch. Cut it off with a side of {needed:.2f} m or more'
        )
    return (
        f'the fence at {first:.2f} m passes too near to itself at {second:.2f} m: bases need '
        f'{needed:.2f} m between them'
    )
