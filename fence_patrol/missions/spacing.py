"""Where each rover turns, so that no two touch, whatever their timing.

A rover counts as at a waypoint anywhere within the waypoint radius r, so it may turn r early, and
cut a corner by r. Each therefore gets r of room around its body. The paths of two centres keep

    (body + other body) / 2 + 2 r

apart in the map. An end with free ground beyond it goes up to r further instead.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.files.fences.geodesy import in_degrees
from fence_patrol.model.fence import Fence, Point

ROUNDING = 0.01  # metres by which a point moves, at most, when it is rounded to 1e-7 degrees

_LEAST_PATH = 0.2  # metres
_INWARDS = np.array([1.0, -1.0])
_MOST_FOR_ROOM = 3  # times the distance to keep. That clears a corner of 20 degrees.
_MOST_SHARE = 0.4  # of a path, at each end


@dataclass(frozen=True)
class NarrowPlace:
    """Two robots' bodies come within `gap` metres at this latitude and longitude, or overlap."""

    robots: tuple[str, str]
    gap: float
    place: Point


def line_between(fence: Fence, low: float, high: float) -> Any:
    """A stretch as a line of shapely."""
    from shapely.geometry import LineString

    return LineString(fence.geometry.stretch(low, high))


def ends_along(
    fence: Fence, stretches: Floats, bodies: Floats, radius: float, further: Floats
) -> Floats | None:
    """Rows of the two distances at which the centres turn, were the fence straight.

    Over free ground, each may go its metres `further`. Neighbours give up the same, unless one
    would have less than 2 r left: then it keeps that, or its whole stroke, and the other gives up
    more. Return None if that leaves either too little.
    """
    lows, highs = stretches.T
    # Rounding may put a stretch a hair before the end of the last.
    free = np.maximum((np.roll(lows, -1) - highs + ROUNDING) % fence.length - ROUNDING, 0.0)
    after = free / 2 - (radius + 2 * ROUNDING) * (len(free) > 1)
    spare = np.column_stack([np.roll(after, 1), after])
    if not fence.closed:
        spare[0, 0], spare[-1, 1] = lows[0], fence.length - highs[-1]
    beyond, strokes = np.minimum(spare, further[:, None]), highs - lows - bodies
    least = np.maximum(np.minimum(strokes, 2 * radius), _LEAST_PATH)
    short = strokes + beyond.sum(axis=1) < least
    beyond[short] = (least - strokes)[short, None] / 2
    left = spare - beyond  # of each one's half of the ground between two
    theirs = np.column_stack([np.roll(left[:, 1], 1), np.roll(left[:, 0], -1)])
    if not fence.closed:
        theirs[0, 0] = theirs[-1, 1] = np.inf
    lack = np.maximum(-left - theirs, 0.0)
    beyond[~short] -= lack[~short]
    crowded = short & np.roll(short, -1) & (lack[:, 1] > 0)
    if crowded.any() or (strokes + beyond.sum(axis=1) < least - 1e-9).any():
        return None
    return np.asarray(stretches + (bodies[:, None] / 2 - beyond) * _INWARDS)


def ends_apart(fence: Fence, ends: Floats, bodies: Floats, radius: float) -> Floats:
    """Those ends, moved back where they come near another path in the map, as at a sharp corner.

    They give up much for the bodies, and only a little for the room around those.
    """
    ends = ends.copy()
    for pair in _near_pairs(fence, ends, bodies / 2 + radius + ROUNDING):
        touch = float(bodies[pair].mean()) + 2 * ROUNDING
        room = touch + 2 * radius
        for distance, most in (touch, np.inf), (room, _MOST_FOR_ROOM * room):
            length = np.maximum(np.diff(ends[pair]) - _LEAST_PATH, 0.0)
            limits = np.minimum(_MOST_SHARE * length, np.full((2, 2), most))
            ends[pair] = _moved_back(fence, ends[pair], distance, limits)
    return ends


def narrow_places(
    fence: Fence, names: Sequence[str], ends: Floats, bodies: Floats, radius: float
) -> Iterator[NarrowPlace]:
    """For each two paths that are still too near, the place where they are nearest."""
    from shapely.ops import nearest_points

    origin = fence.on_earth
    assert origin
    for pair in _near_pairs(fence, ends, bodies / 2 + radius + ROUNDING):
        paths = [line_between(fence, *each) for each in ends[pair]]
        gap = paths[0].distance(paths[1]) - float(bodies[pair].mean())
        if gap < 2 * radius + 1.9 * ROUNDING:
            middle = np.mean([point.coords for point in nearest_points(*paths)], axis=0)
            latitude, longitude = in_degrees(middle, origin)[0].round(7).tolist()
            yield NarrowPlace((names[pair[0]], names[pair[1]]), gap, (latitude, longitude))


def _near_pairs(fence: Fence, ends: Floats, margins: Floats) -> Iterator[list[int]]:
    """The paths whose bounding boxes overlap, with these margins around them."""
    boxes = np.array([line_between(fence, *each).bounds for each in ends])
    lows, highs = boxes[:, :2] - margins[:, None], boxes[:, 2:] + margins[:, None]
    for one in range(len(ends)):
        near = ((lows[:one] <= highs[one]) & (lows[one] <= highs[:one])).all(axis=1)
        yield from ([other, one] for other in np.flatnonzero(near).tolist())


def _moved_back(fence: Fence, ends: Floats, distance: float, limits: Floats) -> Floats:
    """The ends of two paths, each at `distance` from the other path.

    An end that would have to move more than its limit stays where it is.
    """
    from shapely.geometry import Point as Spot

    moved, movable = np.zeros((2, 2)), np.ones((2, 2), bool)
    while True:
        now = np.asarray(ends + moved * _INWARDS)
        others = (line_between(fence, *each) for each in now[::-1])
        spots = zip(others, fence.geometry.xy(now))
        lack = distance - np.array([[path.distance(Spot(p)) for p in own] for path, own in spots])
        if not (near := movable & (lack > 0)).any():
            return now
        moved += near * np.maximum(lack / 2, ROUNDING + moved / 50)
        if (moved > limits).any():
            movable &= moved <= limits
            moved[:] = 0.0
