"""GPX tracks and routes."""

from typing import Any
from xml.etree.ElementTree import Element, tostring

import gpxpy
from gpxpy.gpx import GPXException

from fence_patrol.files.fences.lines import Line, SurveyError, point


def read(root: Element) -> list[Line]:
    """Each track, with its segments joined across the pauses, and then each route."""
    for element in root.iter():  # gpxpy would not say where a bad number is.
        place = f'line {element.attrib.pop("line")}'
        if element.tag in ('trkpt', 'rtept'):
            point(place, element.get('lon', ''), element.get('lat', ''), degrees=True)
            element[:] = []
    root[:] = [child for child in root if child.tag in ('trk', 'rte')]
    try:
        found = gpxpy.parse(tostring(root, 'unicode'))
    except GPXException as error:
        raise SurveyError('', f'this is not valid GPX ({error})') from None
    paths: list[tuple[str | None, list[Any]]] = [
        *(
            (track.name, [p for part in track.segments for p in part.points])
            for track in found.tracks
        ),
        *((route.name, route.points) for route in found.routes),
    ]
    return [
        Line(name or '', [(p.longitude, p.latitude) for p in points], True)
        for name, points in paths
    ]
