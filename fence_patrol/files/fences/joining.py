"""Join the pieces of a fence end to end."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.files.fences import placing
from fence_patrol.files.fences.lines import DEGREES, Line, SurveyError
from fence_patrol.files.fences.shaping import TOUCH
from fence_patrol.model.fence import Point

_MOST_GAPS_LISTED = 5


def join(
    groups: Sequence[dict[int, Line]], datum: Point | None
) -> tuple[Floats, Point | None, list[str]]:
    """The points in the map of numbered lines, its origin on the globe, and warnings of gaps.

    The groups keep their order. The lines within a group are put in the order in which they meet.
    """
    lines = {number: line for group in groups for number, line in group.items()}
    every = list(lines.values())
    if whole := every[0] if sum(map(len, groups)) == 1 else _across_the_antimeridian(every):
        return placing.in_map([whole], datum)[0], placing.origin_of(whole, datum), []
    for number, line in lines.items():
        if line.polygon:
            raise SurveyError(f'feature {number} is a polygon, which has no end to join')
    flat = dict(zip(lines, placing.in_map(every, datum)))
    order = [number for group in groups for number in _in_order({n: flat[n] for n in group})]
    _refuse_repeats(order, flat)
    ways = _directions([flat[number] for number in order])
    # The map's origin is the fence's first point, which is known only now.
    turned = [replace(lines[n], points=lines[n].points[::way]) for n, way in zip(order, ways)]
    pieces = placing.in_map(turned, datum)
    gaps = [math.dist(before[-1], after[0]) for before, after in pairwise(pieces)]
    better = _path({n: flat[n] for n in order}) if max(gaps, default=0) > TOUCH else []
    if better not in ([], order):
        advice = f'write "feature: {better}"'
        raise SurveyError(f'the features do not meet in the order given; {advice}')
    rest = (piece[int(gap <= TOUCH) :] for piece, gap in zip(pieces[1:], gaps))
    origin = placing.origin_of(turned[0], datum)
    return np.vstack([pieces[0], *rest]), origin, _gap_warnings(order, gaps)


def _across_the_antimeridian(lines: list[Line]) -> Line | None:
    """The one polygon that these are the parts of, if GeoJSON's rules cut it at 180 degrees."""
    cut = (len(line.points) > 3 and any(abs(x) == 180 for x, _ in line.points) for line in lines)
    if not (all(line.polygon and line.unit == DEGREES for line in lines) and all(cut)):
        return None
    from shapely.geometry import Polygon
    from shapely.ops import unary_union

    parts = [Polygon([(x % 360, y) for x, y in line.points]) for line in lines]
    whole = unary_union(parts) if all(part.is_valid for part in parts) else None
    if not isinstance(whole, Polygon):
        return None
    return replace(lines[0], points=list(whole.exterior.coords))


def _undirected_key(points: Floats) -> bytes:
    """What a line has in common with its reverse."""
    return min(points.tobytes(), points[::-1].tobytes())


def _refuse_repeats(order: list[int], flat: dict[int, Floats]) -> None:
    seen: dict[bytes, int] = {}
    for number in order:
        if last := seen.get(key := _undirected_key(flat[number])):
            same = f'features {last} and {number} are the same line, in one direction or the other'
            problem = f'feature {number} is named twice' if last == number else same
            raise SurveyError(f'{problem}; name each piece of the fence once')
        seen[key] = number


def _in_order(group: dict[int, Floats]) -> list[int]:
    """Lines that share a name, from end to end. An edge that is there both ways counts once."""
    firsts = {_undirected_key(points): number for number, points in reversed(group.items())}
    distinct = sorted(firsts.values())
    if order := distinct if len(distinct) == 1 else _path({n: group[n] for n in distinct}):
        return order
    raise SurveyError(
        f'features {", ".join(map(str, distinct[:20]))} share a name, but have gaps or branches; '
        'list their numbers in feature, in the order of the fence'
    )


def _path(pieces: dict[int, Floats]) -> list[int]:
    """The order in which pieces make one line, in the direction of the first. Empty if none."""
    ends = {number: points[[0, -1]].round(3).tolist() for number, points in pieces.items()}
    meeting = defaultdict(list)
    for number, pair in ends.items():
        for end in pair:
            meeting[tuple(end)].append(number)
    if any(len(numbers) > 2 for numbers in meeting.values()):
        return []
    first = next(iter(pieces))
    seen = {first}

    def beyond(end: list[float]) -> Iterator[int]:
        while following := [number for number in meeting[tuple(end)] if number not in seen]:
            seen.add(number := following[0])
            yield number
            end = ends[number][ends[number][0] == end]

    after = list(beyond(ends[first][1]))
    order = [*list(beyond(ends[first][0]))[::-1], first, *after]
    return order if len(order) == len(pieces) else []


def _directions(pieces: list[Floats]) -> list[int]:
    """1 for each piece that keeps its direction, and -1 for each that is turned."""
    next_ends = [piece[index] for piece in pieces[1:2] for index in (0, -1)]
    start, end = (min((math.dist(p, q) for q in next_ends), default=0) for p in pieces[0][[0, -1]])
    ways = [-1 if end > start + TOUCH else 1]
    for before, piece in pairwise(pieces):
        reached = before[:: ways[-1]][-1]
        ways.append(-1 if math.dist(reached, piece[-1]) < math.dist(reached, piece[0]) else 1)
    return ways


def _gap_warnings(order: list[int], gaps: list[float]) -> list[str]:
    found = [
        f'{gap:,.2f} m between features {before} and {after}'
        for (before, after), gap in zip(pairwise(order), gaps)
        if gap > TOUCH
    ]
    listed = ', '.join(found[:_MOST_GAPS_LISTED] + ['...'] * (len(found) > _MOST_GAPS_LISTED))
    return [f'the pieces do not meet, so the fence goes straight across {listed}'] * bool(found)
