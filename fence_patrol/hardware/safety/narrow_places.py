"""Places where a fence comes so near to itself that two bases could touch."""

import numpy as np

from fence_patrol.hardware.driving.clearance import SHARPEST, SPARE
from fence_patrol.model.checks import counted
from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import Fleet

_MOST = 10  # places are named
_ROUND = 0.75  # share of a fence between two branches, above which they are its two ends


def narrow_places(fleet: Fleet) -> list[str]:
    """Name each place, and say how to mend it."""
    fence = fleet.fence
    sizes = sorted(robot.hardware.size for robot in fleet.robots if robot.hardware)
    if len(sizes) < 2 or fence.is_straight:
        return []
    needed = sum(sizes[-2:]) / 2 + SPARE
    places = _places(fence, needed)
    found = list(dict.fromkeys(_describe(fence, *place, needed) for place in places[:_MOST]))
    if more := len(places[_MOST:]):
        found.append(f'the fence has {counted(more, "more such place")}; mend these first')
    return found


def _places(fence: Fence, needed: float) -> list[tuple[float, float, float]]:
    """For each, the two distances along the bases' line, and the shorter way between them."""
    from scipy import sparse
    from scipy.spatial import cKDTree

    line = fence.route.line
    count = min(int(10 * line.length / needed) + 2, 400_000)
    distances = np.linspace(0, line.length, count)
    pairs = cKDTree(line.xy(distances)).query_pairs(needed, output_type='ndarray')
    along = np.diff(distances[pairs])[:, 0]
    along = np.minimum(along, line.length - along) if fence.closed else along
    pairs, along = pairs[along > SHARPEST * needed], along[along > SHARPEST * needed]
    if not len(pairs):
        return []
    # Pairs that differ by a step or two on either branch are of one place.
    tree = cKDTree(pairs)
    links = tree.query_pairs(2, output_type='ndarray').T
    graph = sparse.coo_matrix((np.ones(links.shape[1]), tuple(links)), (len(pairs), len(pairs)))
    labels = sparse.csgraph.connected_components(graph, directed=False)[1]
    order = np.argsort(along, kind='stable')
    best = order[np.unique(labels[order], return_index=True)[1]]
    return sorted(zip(*distances[pairs[best]].T.tolist(), along[best].tolist()))


def _describe(fence: Fence, first: float, second: float, along: float, needed: float) -> str:
    route = fence.route
    if along < 1.2 * SHARPEST * needed:
        middle = (first + second + route.line.length * (second - first > 2 * along)) / 2
        middle = route.to_fence(middle % route.line.length)
        corners = [(turn, at) for at, turn in route.corners if abs(at - middle) < 2 * needed]
        middle = max(corners, default=(0.0, middle))[1]
        return (
            f'the corner at {_spot(fence, middle)} is too sharp: bases on its two sides would '
            f'touch. Cut it off with a side of {needed:.2f} m or more, or leave out that point'
        )
    mend = 'Move the points there apart'
    if not fence.closed and second - first > _ROUND * route.line.length:
        mend = (
            'If it goes all the way round, end it before it reaches its first point again, and '
            'set closed: true. If not, move its ends apart'
        )
    here, there = (_spot(fence, route.to_fence(each)) for each in (first, second))
    return (
        f'the fence at {here} passes too near to itself at {there}: bases need {needed:.2f} m '
        f'between them. {mend}'
    )


def _spot(fence: Fence, distance: float) -> str:
    x, y = np.round(fence.geometry.xy(distance), 2) + 0.0
    return f'{distance:.2f} m ({x:.2f}, {y:.2f})'
