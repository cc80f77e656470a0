"""GPX tracks and routes."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, tostring

import gpxpy
from gpxpy.gpx import GPXException

from fence_patrol.files.fences.lines import Line, SurveyError, point
from fence_patrol.model.fence import Point


def read(root: Element) -> list[Line]:
    """Each track, with its segments joined across the pauses, and then each route."""
    return [
        Line(path.findtext('name') or '').through(_points(path))
        for tag in ('trk', 'rte')
        for path in root.findall(tag)
    ]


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
