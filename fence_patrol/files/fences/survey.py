"""Read a fence from a survey file of any kind."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any

from fence_patrol.errors import FleetError, InputError, warn_about_fence
from fence_patrol.files.fences import choosing, joining, kinds, placing, shaping
from fence_patrol.files.fences.gis.sidecars import sidecars
from fence_patrol.files.fences.landmarks import SurveyLandmarks
from fence_patrol.files.fences.lines import check_count, in_file
from fence_patrol.files.fences.offset import check_offset, offset_fence
from fence_patrol.files.fences.units import check_key
from fence_patrol.model import checks
from fence_patrol.model.fence import MOST_PIECES, Fence, Point, Survey, check_feature


def load_fence(
    file: str | Path,
    feature: str | int | Sequence[str | int] | None = None,
    datum: Point | None = None,
    closed: bool | None = None,
    units: str | None = None,
    simplify: float | None = None,
    offset: float | None = None,
) -> Fence:
    """Read a fence from a survey file, such as GeoJSON, KML, GPX, CSV or a GeoPackage.

    Any doubt about it is issued as a Python warning, and is kept in the fence's `warnings`.

    Args:
        feature: A line's name or its number from 1, or a list of those to join end to end.
        datum: The latitude and longitude of the map's origin. The default is the first point.
        closed: Whether the fence is a ring. By default only a polygon is.
        units: The unit of numbers that have none.
        simplify: The metres by which the fence may depart from the file's points.
        offset: Move it this many metres into a ring, or to the left of an open line.
    """
    shape = {'closed': closed, 'simplify': simplify, 'offset': offset}
    fence = read_fence(file, feature=feature, datum=datum, units=units, **shape)
    warn_about_fence(fence.warnings)
    return fence


def read_fence(file: str | Path, **keys: Any) -> Fence:
    """As `load_fence`, with its other arguments by name. The caller shows the warnings."""
    checks.instance('file', file, str, PathLike)
    wanted, datum, units, simplify, offset = (
        None if keys.get(key) is None else check(keys[key]) for key, check in _CHECKS.items()
    )
    path = Path(os.path.expanduser(file))
    if not os.path.isfile(path):
        raise FleetError(f'cannot read {path}: there is no such file', 'file')
    try:
        found = kinds.read_lines(path, units)
        chosen = choosing.choose(found, wanted, units)
        if sum(map(len, chosen)) > MOST_PIECES:
            raise InputError(f'feature names more lines than the limit of {MOST_PIECES:,}')
        check_count(sum(len(line.points) for group in chosen for line in group.values()))
        groups = [
            {number: placing.standard(line, units) for number, line in group.items()}
            for group in chosen
        ]
        lines = [line for group in groups for line in group.values()]
        points, origin, gaps = joining.join(groups, datum)
        drawn = shaping.shaped(points.tolist(), keys.get('closed'), simplify, lines[0].polygon)
    except InputError as error:
        raise FleetError(in_file(path, error), 'file') from None
    fence = offset_fence(drawn, offset) if offset else drawn
    said = dict.fromkeys([*(w for line in lines for w in line.warnings), *gaps, *fence.warnings])
    beside = tuple(each.resolve() for each in sidecars(path).values())
    file = path.resolve()
    rest = SurveyLandmarks(file, units, origin)
    survey = Survey(file, wanted, datum, fence.points, units, simplify, beside, origin, rest)
    if offset:
        survey = replace(survey, offset=offset, line=drawn.geometry)
    return replace(fence, survey=survey, warnings=tuple(f'{path.name}: {w}' for w in said))


def _check_datum(datum: Point) -> Point:
    latitude, longitude = checks.pair('datum', datum, '[latitude, longitude]')
    if abs(latitude) > 90:
        message = f'datum is {list(datum)}, which is not on Earth; write [latitude, longitude]'
        raise FleetError(message, 'datum')
    return latitude, longitude


_CHECKS: dict[str, Callable[[Any], Any]] = {
    'feature': check_feature,
    'datum': _check_datum,
    'units': check_key,
    'simplify': partial(checks.number, 'simplify'),
    'offset': check_offset,
}
