"""Which stretches of a line lie within some distance of a point, a line or a polygon."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.core.visits import RESOLUTION
from fence_patrol.model.shape.geometry import Geometry
from fence_patrol.model.targets import Stretch


class Shape(NamedTuple):
    """One point in the map, or a line. A polygon ends where it begins, and has an inside."""

    points: Floats
    polygon: bool = False


def stretches_near(line: Geometry, shapes: Sequence[Shape], radius: float) -> tuple[Stretch, ...]:
    """The stretches within `radius` of any of these shapes, from left to right."""
    found: list[Stretch] = []
    for shape in shapes:
        found += (near := _near_outline(line, shape.points, radius))
        if shape.polygon and len(shape.points) > 3:
            # What lies between those stretches is all inside, or all outside.
            ends = [0.0, *(end for stretch in sorted(near) for end in stretch), line.length]
            area, between = _shapely(shape), zip(ends[::2], ends[1::2])
            found += (s for s in between if area.intersects(_shapely(_middle(line, s))))
    tiny = RESOLUTION * line.length
    return tuple((low, high) for low, high in merged(found, tiny) if high - low > tiny)


def distance_to(line: Geometry, shapes: Sequence[Shape]) -> float:
    """The metres between the line and the nearest of these shapes."""
    whole = _shapely(Shape(line.points))
    return min(float(whole.distance(_shapely(shape))) for shape in shapes)


def merged(stretches: Iterable[Stretch], gap: float = 0.0) -> list[Stretch]:
    """The same ground from left to right, where those at most `gap` apart have become one."""
    found: list[Stretch] = []
    for low, high in sorted(stretches):
        if found and low <= found[-1][1] + gap:
            low, high = found[-1][0], max(high, found.pop()[1])
        found.append((low, high))
    return found


def _middle(line: Geometry, stretch: Stretch) -> Shape:
    return Shape(line.xy(np.array([sum(stretch) / 2])))


def _shapely(shape: Shape) -> Any:
    from shapely.geometry import LineString, Point, Polygon

    if len(shape.points) == 1:
        return Point(*shape.points[0])
    return (Polygon if shape.polygon and len(shape.points) > 3 else LineString)(shape.points)


def _near_outline(line: Geometry, points: Floats, radius: float) -> list[Stretch]:
    """What is near one edge is convex, so each side of the line passes through it only once."""
    starts, ends = line.points[:-1], line.points[1:]
    reaches = np.minimum(starts, ends) <= points.max(axis=0) + radius
    reaches &= np.maximum(starts, ends) >= points.min(axis=0) - radius
    sides = np.flatnonzero(reaches.all(axis=1))
    origins, ways = starts[sides] @ [1, 1j], np.exp(1j * line.headings[sides])
    first, last = line.distances[sides], line.distances[sides + 1]
    corners, found = (points @ [1, 1j]).tolist(), list[Stretch]()
    for one, other in pairwise(corners + corners[:1] * (len(corners) == 1)):
        with np.errstate(divide='ignore', invalid='ignore'):
            parts = [_through_disc((end - origins) / ways, radius) for end in (one, other)]
            if one != other:
                turn = abs(other - one) / (other - one)
                strip = (origins - one) * turn, ways * turn, abs(other - one), radius
                parts.append(_through_strip(*strip))
        enters, leaves = first + np.swapaxes(parts, 0, 1)
        lows = np.maximum(np.fmin.reduce(enters), first)
        highs = np.minimum(np.fmax.reduce(leaves), last)
        found += zip(lows[lows <= highs].tolist(), highs[lows <= highs].tolist())
    return merged((low, min(high, line.length)) for low, high in found)


def _through_disc(centres: Any, radius: float) -> Floats:
    """Where the real axis enters and leaves a disc round each of these points, or else NaN."""
    half = np.sqrt(radius**2 - centres.imag**2)
    return np.array([centres.real - half, centres.real + half])


def _through_strip(origins: Any, ways: Any, length: float, radius: float) -> Floats:
    """The same for rays and the ground within `radius` of the real axis, from 0 to `length`."""
    along = np.sort([-origins.real, length - origins.real] / ways.real, axis=0)
    across = np.sort([-radius - origins.imag, radius - origins.imag] / ways.imag, axis=0)
    across[:, (ways.imag == 0) & (abs(origins.imag) <= radius)] = [[-np.inf], [np.inf]]
    ends = np.array([np.maximum(along[0], across[0]), np.minimum(along[1], across[1])])
    return np.where(ends[0] <= ends[1], ends, np.nan)
