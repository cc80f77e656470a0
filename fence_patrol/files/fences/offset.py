"""Move a fence sideways, to where robots can drive, and say what that cuts off.

The new line begins beside the first point and keeps the direction. Noise can move the ends of an
open line by a few offsets. Each corner stays one corner, but one sharper than 50 degrees is cut
off square, as is a blunter one with sides shorter than the offset. Thinning a line of `_MANY`
corners moves the robots up to 2% further off.
"""

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.errors import FleetError
from fence_patrol.files.fences.shaping import CLOSED_HINT, ends_meet, simplified
from fence_patrol.model import checks
from fence_patrol.model.fence import Fence, leftward, line_length, offset_reach
from fence_patrol.model.shape.geometry import Geometry

MAX_CORNERS = 50_000
_SMALLEST, _LARGEST = 0.01, 1000.0  # metres
_MANY = 1000  # corners; a line with more is thinned first, and no other offset is tried on it
_THINNING = 0.01  # share of the offset
_MOST_PLACES = 200_000  # at which the fence's distance from the robots is measured
_STRAIGHT = 1e-5  # metres; a point this near to the line between its neighbours is no corner


class _UnfitError(Exception):
    """What an offset does to a fence, to follow 'which'."""


def check_offset(offset: float) -> float:
    """Return the metres of an offset, if they are of a size to drive by."""
    if 0 < abs(offset := checks.number('offset', offset, -_LARGEST, _LARGEST)) < _SMALLEST:
        advice = f'write 0, or at least {_SMALLEST:g} m to either side'
        raise FleetError(f'offset is {offset:g}; {advice}', 'offset')
    return offset


def offset_fence(fence: Fence, offset: float) -> Fence:
    """The fence `offset` metres inside this ring, or to the left of this open line."""
    offset = check_offset(offset)
    try:
        points, warnings = _moved(fence, offset)
    except _UnfitError as error:
        message = f'offset is {offset:g}, which {error}; {_way_out(fence, offset)}'
        raise FleetError(message, 'offset') from None
    if CLOSED_HINT in fence.warnings and fence.geometry.clockwise:
        now, then = ('outside', 'inside')[:: 1 if offset > 0 else -1]
        warnings.append(f'the offset is {now} this open fence, and would be {then} a closed one')
    return Fence(
        points=points.tolist(), closed=fence.closed, warnings=(*fence.warnings, *warnings)
    )


def _moved(fence: Fence, offset: float) -> tuple[Floats, list[str]]:
    from fence_patrol.files.fences.parallels import CrossingError, parallels

    way = 1 if leftward(fence.geometry, offset) > 0 else -1
    line, width = _prepared(fence, abs(offset), way)
    reach = offset_reach(offset)
    least = reach / 2 if line.closed else reach  # Noise leaves short pieces on the wrong side.
    try:
        pieces = [piece[::way] for piece in parallels(line, width, least)]
    except CrossingError as error:
        where = _where(fence, error.place)
        raise _UnfitError(f'has no one side to keep to {where}') from None
    points = simplified(pieces[0], _STRAIGHT).round(6) + 0.0 if pieces else np.empty((0, 2))
    if len(np.unique(points, axis=0)) < 2 + line.closed:
        raise _UnfitError('leaves no line to drive')
    if len(pieces) > 1:
        places, gaps = _gaps(line, pieces[:2], reach)
        neck = places[gaps.max(axis=0).argmin()]
        raise _UnfitError(f'cuts the fence into pieces {_where(fence, neck)}')
    return points[: len(points) - fence.closed], _left_out(fence, line, points, reach)


def _prepared(fence: Fence, width: float, way: int) -> tuple[Geometry, float]:
    """The line that has the robots on its left, and the distance to keep from it."""
    from shapely.geometry import Polygon

    points, ring = fence.geometry.points, fence.closed
    if not ring and ends_meet(fence) and Polygon(points).area > _SMALLEST * fence.length:
        points, ring = np.vstack([points[:-1], points[:1]]), True
    if len(points := simplified(points, _STRAIGHT)) > _MANY:
        points, width = simplified(points, _THINNING * width), (1 + _THINNING) * width
    if len(points) > MAX_CORNERS:
        problem = f'offset takes up to {MAX_CORNERS:,} corners, and the fence has {len(points):,}'
        raise FleetError(f'{problem}; add simplify, or raise it', 'offset')
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))][::way]
    if len(points) < 2:
        raise _UnfitError('leaves no line to drive')
    return Geometry(points[: len(points) - ring], line_length(points, False), ring), width


def _left_out(fence: Fence, line: Geometry, points: Floats, reach: float) -> list[str]:
    """Warn of the fence that is more than `reach` from these points, or refuse if most is."""
    places, (gaps,) = _gaps(line, [points], reach)
    if not (share := float(np.mean(gaps > reach))):
        return []
    where = _where(fence, places[gaps.argmax()])
    if share > 0.5:
        raise _UnfitError(f'leaves out most of the fence, as {where}')
    return [
        f'the offset leaves out about {share * line.length:,.0f} m of the fence: no robot comes '
        f'within {gaps.max():,.1f} m of it {where}; make it smaller, or change its sign'
    ]


def _gaps(line: Geometry, others: list[Floats], reach: float) -> tuple[Floats, Floats]:
    """Places all along the line, and a row of their distances from each of the other lines."""
    from scipy.spatial import KDTree

    step = max(reach / 20, line.length / _MOST_PLACES)
    lines = line, *(Geometry(each, line_length(each, False), False) for each in others)
    places, *rest = (x.xy(np.linspace(0.0, x.length, int(x.length / step) + 2)) for x in lines)
    gaps = np.array([KDTree(each).query(places)[0] for each in rest])
    # Less the most that the steps can add. Rounded, so that every machine breaks a tie alike.
    return places, np.sqrt(np.maximum(gaps**2 - step**2 / 4, 0.0)).round(3)


def _where(fence: Fence, place: Floats) -> str:
    from shapely.geometry import LineString, Point

    along = LineString(fence.geometry.points).project(Point(*place))
    x, y = fence.geometry.xy(along).round(1) + 0.0
    return f'at {along:,.1f} m along the surveyed line (x {x:.1f}, y {y:.1f})'


def _way_out(fence: Fence, offset: float) -> str:
    """Name an offset of two digits that works, near the largest, if there is one."""
    from shapely.geometry import LineString

    good, bad = 0.0, abs(offset)
    size = _SMALLEST if len(fence.points) <= _MANY else bad
    while good < size < bad:
        try:
            _moved(fence, size if offset > 0 else -size)
            good = size
        except _UnfitError:
            bad = size
        size = float(f'{(good * bad) ** 0.5:.2g}')
    if good:
        return f'use about {good if offset > 0 else -good:g}, or change its sign'
    if not LineString(fence.geometry.points).is_simple:
        return 'the fence crosses itself, so redraw it, or add simplify if that is noise'
    return 'make it smaller, or change its sign'
