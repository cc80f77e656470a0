"""From a file's own numbers to metres in the frame `map`."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.files.fences import geodesy, plausibility
from fence_patrol.files.fences.gis import crs
from fence_patrol.files.fences.lines import DEGREES, WEB_MERCATOR, Line, SurveyError
from fence_patrol.files.fences.units import METRES_IN, agree, conflict
from fence_patrol.model.fence import Point

# Nav2 labels its map metres as Web Mercator. This near to its origin, the two agree.
_MAP_REACH = 50_000.0


def standard(line: Line, units: str | None) -> Line:
    """The line in WGS 84 degrees or in metres, or else the error that says why it cannot be."""
    if line.fault:
        raise line.fault
    if units and line.unit and not agree(line.unit, units):
        raise conflict(line.unit, units)
    if line.unit == DEGREES and not units:
        plausibility.check_longitudes(line)
    if line.assumed:
        line = plausibility.check_assumed_unit(line)
    if line.unit == DEGREES:
        line = replace(line, points=[(math.remainder(x, 360), y) for x, y in line.points])
    line = plausibility.without_lost_fixes(line)
    if line.crs == WEB_MERCATOR:
        if np.abs(line.points).max() < _MAP_REACH:
            return line
        return replace(line, points=geodesy.from_web_mercator(line.points), unit=DEGREES)
    if line.crs:
        return crs.in_degrees(line, units)
    unit = units or line.unit
    if unit in (DEGREES, 'm'):
        return line
    scale = line.scale or METRES_IN[unit]
    return replace(line, points=[(x * scale, y * scale) for x, y in line.points], unit='m')


def origin_of(first: Line, datum: Point | None) -> Point | None:
    """The latitude and longitude of the map's origin, if a `standard` line is on the globe."""
    return datum or first.points[0][::-1] if first.unit == DEGREES else None


def in_map(lines: Sequence[Line], datum: Point | None) -> list[Floats]:
    """Put `standard` lines in one map. Its origin defaults to the first point of the first."""
    if len({line.unit for line in lines}) > 1:
        raise SurveyError('some of these lines are on the globe, and some in map metres')
    if origin := origin_of(lines[0], datum):
        return [geodesy.in_metres(line, origin) for line in lines]
    if datum:
        raise SurveyError('its points are in the map already, not on the globe; remove datum')
    return [np.array(line.points) for line in lines]
