"""GeoJSON, in degrees or in Web Mercator."""

import json
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from fence_patrol.files.fences.lines import (
    MAX_DEPTH,
    Line,
    SurveyError,
    check_count,
    point,
    too_deep,
)
from fence_patrol.files.values import shown
from fence_patrol.model.fence import MAX_POINTS

_DEGREES = re.compile(r'CRS:*84|EPSG\D.*\b(4326|4979|4258|4269)$', re.IGNORECASE)
_MERCATOR = re.compile(r'\b(3857|900913)$')
_MERCATOR_RADIUS = 6_378_137.0
# Nav2 labels its map metres as Web Mercator. This near to its origin, the two agree.
_MAP_REACH = 50_000.0
_LEVELS = {'linestring': 0, 'multilinestring': 1, 'polygon': 0, 'multipolygon': 1}


def read(text: str) -> list[Line]:
    """Every line and outer ring, under the name of its feature."""
    check_count(text.count('[') - MAX_POINTS // 2)
    try:
        root = json.loads(text, object_pairs_hook=lambda pairs: {k.lower(): v for k, v in pairs})
    except json.JSONDecodeError as error:
        problem = f'this is not valid JSON ({error.msg})'
        raise SurveyError(f'line {error.lineno}, column {error.colno}', problem) from None
    except RecursionError:
        raise too_deep('') from None
    except ValueError:
        raise SurveyError('', 'it holds a number with thousands of digits') from None
    system = str(_inside(root, 'crs', 'properties', 'name') or 'CRS84')
    if code := _inside(root, 'crs', 'properties', 'code'):
        system = f'EPSG:{code}'
    if _DEGREES.search(system[:200]):
        return list(_lines(root, '', '', True, 0))
    if not _MERCATOR.search(system[:200]):
        advice = 'export it in WGS 84, or as a CSV file of x and y in metres'
        raise SurveyError('crs', f'{shown(system)} is not supported; {advice}')
    return [_from_mercator(line) for line in _lines(root, '', '', False, 0)]


def _inside(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _lines(value: Any, place: str, name: str, degrees: bool, depth: int) -> Iterator[Line]:
    if depth > MAX_DEPTH:
        raise too_deep(place)
    if isinstance(value, list):
        for number, each in enumerate(value, 1):
            yield from _lines(each, place or f'feature {number}', name, degrees, depth + 1)
    elif isinstance(value, dict):
        names = (_inside(value, 'properties', key) for key in ('name', 'title', 'label', 'id'))
        name = next((str(n) for n in (*names, value.get('id')) if isinstance(n, str)), name)
        for key in ('features', 'geometry', 'geometries'):
            yield from _lines(value.get(key), place, name, degrees, depth + 1)
        kind = str(value.get('type')).strip().lower()
        if kind in _LEVELS:
            parts = _list(place, value.get('coordinates') or [])
            for part in parts if _LEVELS[kind] else [parts]:
                polygon = kind.endswith('polygon')
                rows = _list(place, part[0] if polygon and _list(place, part) else part)
                yield Line(name, list(_points(place, rows, degrees)), degrees, polygon)


def _list(place: str, value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise SurveyError(place or 'coordinates', 'the coordinates do not nest as their type says')
    return value


def _points(place: str, rows: list[Any], degrees: bool) -> Iterator[tuple[float, float]]:
    check_count(len(rows))
    for number, row in enumerate(rows, 1):
        here = f'{place}, point {number}'.lstrip(', ')
        if len(_list(here, row)) < 2:
            raise SurveyError(here, 'a point needs two numbers')
        yield point(here, row[0], row[1], degrees)


def _from_mercator(line: Line) -> Line:
    if all(abs(x) < _MAP_REACH and abs(y) < _MAP_REACH for x, y in line.points):
        return line
    angles = (
        (x / _MERCATOR_RADIUS, math.atan(math.sinh(y / _MERCATOR_RADIUS))) for x, y in line.points
    )
    points = [(math.degrees(east), math.degrees(north)) for east, north in angles]
    return replace(line, points=points, degrees=True)
