"""QGroundControl's plan files, which give latitude before longitude."""

from collections.abc import Iterator
from typing import Any

from fence_patrol.files.fences import geodesy
from fence_patrol.files.fences.formats.geojson import inside
from fence_patrol.files.fences.lines import Line, SurveyError, check_count, number, point
from fence_patrol.model.fence import Point

# MAVLink's commands that go to a place: waypoints, loiters, take-offs and landings.
_MOVES = (16, 17, 18, 19, 21, 22, 31, 82, 84, 85)
_JUMP = 177
_GLOBAL_FRAMES = (None, 0, 3, 5, 6, 10, 11)


def recognises(document: Any) -> bool:
    """Whether a JSON document is a plan."""
    return str(inside(document, 'filetype')).strip().lower() == 'plan'


def read(document: Any) -> list[Line]:
    """The geofence's zones, the mission's waypoints, and the outlines of its scan patterns.

    The fence is the inclusion zone, or the mission if there is none, unless another is asked for.
    """
    zones = list(_zones(document.get('geofence')))
    items = _entries(document, 'mission', 'items')
    fenced = any(not zone.on_request for zone in zones)
    lines = [*zones, Line('mission', on_request=fenced).through(_waypoints(items))]
    for count, item in enumerate(items, 1):
        name, place = str(inside(item, 'complexitemtype')), f'mission item {count}'
        for key in ('polygon', 'polyline'):
            if rows := inside(item, key):
                line = Line(name, polygon=key == 'polygon', on_request=True)
                lines.append(line.through(_points(place, rows)))
    return lines


def _entries(value: Any, *keys: str) -> list[Any]:
    found = inside(value, *keys)
    return found if isinstance(found, list) else []


def _zones(geofence: Any) -> Iterator[Line]:
    # Version 1 has a single polygon, in the geofence itself.
    polygons = _entries(geofence, 'polygons') or [geofence] * bool(inside(geofence, 'polygon'))
    circles = _entries(geofence, 'circles')
    check_count(geodesy.CIRCLE_SIDES * len(circles))
    for shape, zones in (('polygon', polygons), ('circle', circles)):
        for count, zone in enumerate(zones, 1):
            place, outside = f'{shape} {count}', inside(zone, 'inclusion') in (False, 'false')
            name = f'{"exclusion" if outside else "inclusion"} {shape}'
            line = Line(name, polygon=True, on_request=outside)
            if shape == 'circle':
                yield line.through(_circle(place, zone))
            else:
                yield line.through(_points(place, inside(zone, 'polygon')))


def _point(place: str, row: Any) -> Point:
    if not isinstance(row, list) or len(row) < 2:
        raise SurveyError('a point must be [latitude, longitude]', place)
    return point(place, row[1], row[0], degrees=True)


def _points(place: str, rows: Any) -> Iterator[Point]:
    if not isinstance(rows, list):
        raise SurveyError('it has no list of points', place)
    for count, row in enumerate(rows, 1):
        yield _point(f'{place}, point {count}', row)


def _circle(place: str, zone: Any) -> Iterator[Point]:
    if inside(zone, 'homecentered'):
        raise SurveyError("it is centred on the vehicle's home; give it a fixed centre", place)
    radius = number(place, 'radius', inside(zone, 'circle', 'radius'))
    if not 0 < radius < geodesy.MAX_REACH / 2:
        limit = f'{geodesy.MAX_REACH / 2:,.0f} m'
        raise SurveyError(f'the radius is {radius:g}; it must be above 0 and under {limit}', place)
    yield from geodesy.circle(_point(place, inside(zone, 'circle', 'center')), radius)


def _waypoints(items: list[Any]) -> Iterator[Point]:
    moves = (n for n, item in enumerate(items, 1) if inside(item, 'command') in _MOVES)
    last = max(moves, default=0)
    for count, item in enumerate(items, 1):
        place, command = f'mission item {count}', inside(item, 'command')
        if inside(item, 'complexitemtype'):
            raise SurveyError('this is a flight pattern; a fence needs plain waypoints', place)
        if command == _JUMP and count < last:
            raise SurveyError('this jump changes the order of the waypoints; remove it', place)
        row = _entries(item, 'coordinate')[:2] or _entries(item, 'params')[4:6]
        # A command whose place is null or 0,0 means "where the vehicle is".
        if command in _MOVES and any(row):
            if inside(item, 'frame') not in _GLOBAL_FRAMES:
                raise SurveyError('its frame is not one of latitude and longitude', place)
            yield _point(place, row)
