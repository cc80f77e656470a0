"""GPX tracks, routes and waypoints."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, tostring

import gpxpy
from gpxpy.gpx import GPXException

from fence_patrol.files.fences.lines import Line, SurveyError, point
from fence_patrol.model.fence import Point


def read(root: Element) -> list[Line]:
    """Each waypoint, each track with its segments joined across the pauses, and each route."""
    return [
        Line(each.findtext('name') or '', spot=tag == 'wpt').through(points(each))
        for tag, points in (('wpt', _waypoint), ('trk', _points), ('rte', _points))
        for each in root.findall(tag)
    ]


def _waypoint(element: Element) -> Iterator[Point]:
    place = f'line {element.get("line")}'
    yield point(place, element.get('lon', ''), element.get('lat', ''), degrees=True)


def _points(path: Element) -> Iterator[Point]:
    for element in path.iter():  # gpxpy would not say where a bad number is.
        place = f'line {element.attrib.pop("line")}'
        if element.tag in ('trkpt', 'rtept'):
            point(place, element.get('lon', ''), element.get('lat', ''), degrees=True)
            element[:] = []
    try:
        found = gpxpy.parse(f'<gpx>{tostring(path, "unicode")}</gpx>')
    except GPXException as error:
        raise SurveyError(f'this is not valid GPX ({error})') from None
    parts: list[Any] = [*(s for track in found.tracks for s in track.segments), *found.routes]
    yield from ((p.longitude, p.latitude) for part in parts for p in part.points)
