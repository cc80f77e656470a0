"""GeoJSON: in degrees, in the coordinate system that it names, or in the user's `units`."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from fence_patrol.files.fences import lines
from fence_patrol.files.fences.gis import crs, extra
from fence_patrol.files.fences.lines import DEGREES, Line, SurveyError, check_count, point
from fence_patrol.files.values import shown
from fence_patrol.model.fence import MAX_POINTS, Point

_DEGREES = re.compile(r'CRS:*84|EPSG\D.*\b(4326|4979|4258|4269)$', re.IGNORECASE)
_MERCATOR = re.compile(r'\b(3857|900913)$')
_CODE = re.compile(r'\b(EPSG|ESRI)\b.*?\b(\d{4,6})$', re.IGNORECASE)
_LEVELS = {'linestring': 0, 'multilinestring': 1, 'polygon': 0, 'multipolygon': 1}


def parse(text: str) -> Any:
    """Any JSON document, within the limits, with its keys in lower case."""
    check_count(text.count('[') - MAX_POINTS // 2)
    try:
        return json.loads(
            text, strict=False, object_pairs_hook=lambda pairs: {k.lower(): v for k, v in pairs}
        )
    except json.JSONDecodeError as error:
        problem = f'this is not valid JSON ({error.msg})'
        raise SurveyError(problem, f'line {error.lineno}, column {error.colno}') from None
    except RecursionError:
        raise lines.too_deep('') from None
    except ValueError:
        raise SurveyError('it holds a number with thousands of digits') from None


def inside(value: Any, *keys: str) -> Any:
    """What these keys lead to in a JSON value, or None."""
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def read(root: Any, units: str | None) -> list[Line]:
    """Every point, line and outer ring, under the name of its feature."""
    return list(_lines(root, '', _blank_line(root, units), 0))


def _blank_line(root: Any, units: str | None) -> Line:
    """A line without points, in the file's coordinate system."""
    system = str(inside(root, 'crs', 'properties', 'name') or '')[:200]
    if code := inside(root, 'crs', 'properties', 'code'):
        system = f'EPSG:{code}'[:200]
    if not system:
        return Line('', unit=units or DEGREES, assumed=not units)
    if _DEGREES.search(system):
        return Line('')
    if _MERCATOR.search(system):
        return Line('', unit='m', crs=lines.WEB_MERCATOR)
    # Only a code is passed on: other text could name a file or an address for PROJ to open.
    if not (found := _CODE.search(system)):
        advice = 'export the file in WGS 84, or give the EPSG code of its coordinate system'
        raise SurveyError(f'{shown(system)} is not known; {advice}', 'crs')
    system = f'{found[1].upper()}:{found[2]}'
    extra.require(f'GeoJSON in {system}', 'pyproj')
    return crs.blank_line(system, units) or Line('', unit=units or 'm')


def _lines(value: Any, place: str, line: Line, depth: int) -> Iterator[Line]:
    if depth > lines.MAX_DEPTH:
        raise lines.too_deep(place)
    if isinstance(value, list):
        for number, each in enumerate(value, 1):
            yield from _lines(each, place or f'feature {number}', line, depth + 1)
    elif isinstance(value, dict):
        labels = [inside(value, 'properties', key) for key in ('name', 'title', 'label', 'id')]
        labels.append(value.get('id'))
        line = replace(
            line,
            name=next((each for each in labels if isinstance(each, str)), line.name),
            identifier=next((n for n in labels[-2:] if type(n) is int), line.identifier),
        )
        for key in ('features', 'geometry', 'geometries'):
            yield from _lines(value.get(key), place, line, depth + 1)
        kind = str(value.get('type')).strip().lower()
        if kind in ('point', 'multipoint') and (rows := value.get('coordinates')):
            for row in rows if kind == 'multipoint' and isinstance(rows, list) else [rows]:
                yield replace(line, spot=True).through(_points(place, [row], line))
        if kind in _LEVELS:
            line, parts = replace(line, polygon='polygon' in kind), value.get('coordinates') or []
            for part in parts if _LEVELS[kind] and isinstance(parts, list) else [parts]:
                yield line.through(_points(place, part, line))


def _list(place: str, value: Any) -> list[Any]:
    if not isinstance(value, list):
        raise SurveyError('the coordinates do not nest as their type says', place or 'coordinates')
    return value


def _points(place: str, part: Any, line: Line) -> Iterator[Point]:
    rows = _list(place, part[0] if line.polygon and _list(place, part) else part)
    check_count(len(rows))
    for number, row in enumerate(rows, 1):
        here = f'{place}, point {number}'.lstrip(', ')
        if len(_list(here, row)) < 2:
            raise SurveyError('a point needs two numbers', here)
        yield point(here, row[0], row[1], line.unit == DEGREES, line.assumed)
