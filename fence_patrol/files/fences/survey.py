"""Read a fence from a survey file of any kind."""

import os
import re
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from fence_patrol.errors import FleetError, InputError
from fence_patrol.files.fences import geodesy, geojson, gpx, kml, table, waypoints, xml_tree
from fence_patrol.files.fences.lines import MAX_BYTES, Line, SurveyError
from fence_patrol.files.text import plain_text, read_bytes
from fence_patrol.files.values import shown
from fence_patrol.model import checks
from fence_patrol.model.fence import Fence, Point, Survey, line_length

_MOST_LISTED = 30


def load_fence(
    file: str | Path,
    feature: str | int | None = None,
    datum: Point | None = None,
    closed: bool | None = None,
) -> Fence:
    """Read a fence from a GeoJSON, KML, KMZ, GPX, CSV or Nav2 waypoint file.

    `feature` is a line's name, or its number from 1. `datum` is the latitude and longitude of the
    map's origin, by default the first point. Unless `closed` is given, only a polygon is closed.
    """
    checks.instance('file', file, str, PathLike)
    checks.instance('feature', feature, str, int, type(None))
    datum = None if datum is None else _check_datum(datum)
    path, wanted = Path(os.path.expanduser(file)), None if feature is None else str(feature)
    if not os.path.isfile(path):
        raise FleetError(f'cannot read {path}: there is no such file', 'file')
    try:
        line = _choose(_read_lines(path), wanted)
        if datum and not line.degrees:
            raise SurveyError('', 'its points are metres in the map already; leave out datum')
        points: Any = geodesy.in_metres(line.points, datum) if line.degrees else line.points
        fence = Fence(points=points, closed=line.polygon if closed is None else closed)
    except InputError as error:
        place = getattr(error, 'place', '')
        message = f'{path}{", " * bool(place)}{place}: {error}'.replace(
            f'{path}: {path}', str(path)
        )
        raise FleetError(message, 'file') from None
    object.__setattr__(fence, 'survey', Survey(path.resolve(), wanted, datum, fence.points))
    return fence


def _check_datum(datum: Point) -> Point:
    latitude, longitude = checks.pair('datum', datum, '[latitude, longitude]')
    if abs(latitude) > 90 or abs(longitude) > 360:
        message = f'datum is {list(datum)}, which is not on Earth; write [latitude, longitude]'
        raise FleetError(message, 'datum')
    return latitude, longitude


def _read_lines(path: Path) -> list[Line]:
    """A file's contents say what kind it is, since its name often does not."""
    data = read_bytes(path, MAX_BYTES)
    text = plain_text(kml.unpack(data) if data.startswith(b'PK\x03\x04') else data)
    first = text.lstrip()[:1]
    if not first:
        raise SurveyError('', 'the file is empty')
    if first == '<':
        root = xml_tree.parse(text)
        return gpx.read(root) if root.tag == 'gpx' else kml.read(root)
    if '\0' in text[:1000]:
        raise SurveyError('', 'this is no GeoJSON, KML, KMZ, GPX, CSV or Nav2 waypoint file')
    if path.suffix.lower() in ('.yaml', '.yml') or re.search('^waypoints:', text[:999], re.M):
        return waypoints.read(text)
    is_json = first in '{[' or path.suffix.lower().endswith('json')
    return geojson.read(text) if is_json else table.read(text)


def _choose(found: list[Line], feature: str | None) -> Line:
    lines = [line for line in found if len(line.points) > 1]
    if not lines:
        raise SurveyError('', 'it holds no line, polygon, track or route of two points or more')
    if feature is None and len(lines) == 1:
        return lines[0]
    problem = f'it holds {len(lines)} lines'
    if feature is not None:
        named = [line for line in lines if _plain(line.name) == _plain(feature)]
        if len(named) == 1:
            return named[0]
        if re.fullmatch('[0-9]{1,9}', feature) and 1 <= int(feature) <= len(lines):
            return lines[int(feature) - 1]
        problem = f'{len(named) or "no"} line{"s are" if named else " is"} called {shown(feature)}'
    advice = 'choose one with the key feature, by its number or its name'
    raise SurveyError('', f'{problem}; {advice}:\n{_listing(lines)}')


def _plain(name: str) -> str:
    return ' '.join(name.casefold().split())


def _listing(lines: Sequence[Line]) -> str:
    rows = []
    for number, line in enumerate(lines[:_MOST_LISTED], 1):
        name = shown(' '.join(line.name.split())) if line.name.strip() else 'unnamed'
        try:
            points = (
                geodesy.in_metres(line.points, None) if line.degrees else np.array(line.points)
            )
            size = f'{line_length(points, line.polygon):,.1f} m'
        except SurveyError:
            size = 'too large'
        kind = 'polygon' if line.polygon else 'line'
        count = len(line.points) - (line.polygon and line.points[0] == line.points[-1])
        rows.append(f'  {number}: {name}, a {kind} of {count:,} points, {size}')
    more = len(lines) - _MOST_LISTED
    return '\n'.join(rows + [f'  and {more:,} more'] * (more > 0))
