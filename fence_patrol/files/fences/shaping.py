"""From points in the map to a fence: simplify them if asked, and say what looks unintended."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.errors import FleetError
from fence_patrol.model import checks
from fence_patrol.model.fence import Fence, Point, line_length

TOUCH = 0.05  # metres; ends that are this near to each other meet

CLOSED_HINT = (
    'the fence ends where it begins, but it is open, so no robot crosses that point; add '
    '"closed: true" to make it a loop, or "closed: false" to keep it open'
)

_BATCH = 2000  # points; the time to simplify can grow with the square of their number
_SHORT_STEP = 5.0  # metres; longer sides were drawn, not logged on foot
_SLIGHT = math.radians(3)
_FEWEST_ZIGZAGS = 10
_EXCESS, _EXCESS_LEFT = 1.03, 1.1  # times the smooth length, without `simplify` and after it


def shaped(
    points: Sequence[Point],
    closed: bool | None = None,
    simplify: float | None = None,
    polygon: bool = False,
) -> Fence:
    """The fence through these points, with its warnings. None is a key that was not given."""
    fence = Fence(points=points, closed=polygon if closed is None else closed)
    table = np.array(fence.points)
    if simplify is not None and checks.number('simplify', simplify):
        kept = simplified(table, simplify)
        if len(np.unique(kept, axis=0)) < 2 + fence.closed:
            raise FleetError(f'simplify is {simplify:g}, which leaves no fence; lower it')
        fence = Fence(points=kept.tolist(), closed=fence.closed)
    warnings = [] if simplify == 0 else _noise_warnings(table, np.array(fence.points), simplify)
    if closed is None and not polygon and ends_meet(fence):
        warnings.append(CLOSED_HINT)
    return replace(fence, warnings=tuple(warnings)) if warnings else fence


def ends_meet(fence: Fence) -> bool:
    """Whether its points go round something, and end where they begin."""
    points = fence.points
    return len(points) > 3 and math.dist(points[0], points[-1]) <= min(TOUCH, fence.length / 100)


def simplified(points: Floats, tolerance: float) -> Floats:
    """Fewer points, with the same ends, on a line that passes within `tolerance` of them all."""
    from shapely.geometry import LineString

    cuts = {*range(0, len(points), _BATCH), len(points) - 1}
    if (points[0] == points[-1]).all():  # GEOS may move the start of a ring.
        cuts.add(int(np.hypot(*(points - points[0]).T).argmax()))
    parts = (LineString(points[first : last + 1]) for first, last in pairwise(sorted(cuts)))
    kept = (np.array(p.simplify(tolerance, preserve_topology=False).coords)[1:] for p in parts)
    return np.vstack([points[:1], *(part.reshape(-1, 2) for part in kept)])


def _noise_warnings(points: Floats, kept: Floats, simplify: float | None) -> list[str]:
    """Noise shows as short steps that turn left and right in turn, and add to the length.

    Right angles do not count, since fences are built with them.
    """
    steps = np.diff(points[:, 0] + 1j * points[:, 1])
    turns = np.angle(steps[1:] / steps[:-1])
    short = np.maximum(abs(steps[1:]), abs(steps[:-1])) < _SHORT_STEP
    odd = short & (abs(turns) > _SLIGHT) & (abs(abs(turns) - np.pi / 2) > _SLIGHT)
    zigzags = np.flatnonzero(odd[:-1] & odd[1:] & (turns[:-1] * turns[1:] < 0))
    if len(zigzags) < _FEWEST_ZIGZAGS:
        return []
    # How far each such point is from the line between its neighbours.
    before, after = steps[zigzags], steps[zigzags + 1]
    offsets = abs((before.conj() * after).imag) / np.maximum(abs(before + after), abs(before))
    first = float(f'{3 * np.percentile(offsets, 90):.1g}')
    tolerance, smooth = first, line_length(simplified(points, first), closed=False)
    wider = line_length(simplified(points, 2 * first), closed=False)
    if smooth > _EXCESS * wider:  # A long log has outliers that the first guess lets through.
        tolerance, smooth = 2 * first, wider
    length = line_length(kept, closed=False)
    if length < (_EXCESS_LEFT if simplify else _EXCESS) * smooth:
        return []
    return [
        f'the points zigzag like GPS noise, which makes the line {length:,.1f} m long; with '
        f'"simplify: {tolerance:g}" it is {smooth:,.1f} m, and "simplify: 0" keeps every point'
    ]
