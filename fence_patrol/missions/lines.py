"""The points of the fence between two distances, in any lap of a ring."""

from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.fence import Fence


def corners_between(fence: Fence, low: float, high: float) -> Floats:
    """The distances of the corners that lie strictly between the two, at most a lap apart."""
    corners, lap = fence.geometry.distances, low // fence.length * fence.length * fence.closed
    inner = (
        corners[corners.searchsorted(low - x, 'right') : corners.searchsorted(high - x)] + x
        for x in (lap, lap + fence.length)[: 1 + fence.closed]
    )
    return np.unique(np.concatenate(list(inner)))


def points_between(fence: Fence, low: float, high: float) -> Floats:
    """The points in the map of both ends, and of every corner between them."""
    return fence.geometry.xy(np.r_[low, corners_between(fence, low, high), high])


def line_between(fence: Fence, low: float, high: float) -> Any:
    """The same as a line of shapely."""
    from shapely.geometry import LineString

    return LineString(points_between(fence, low, high))
