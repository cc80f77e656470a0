"""Formats that are not read. Each gets a message that says what it is, and what to do."""

import re

from fence_patrol.files.fences.lines import SurveyError
from fence_patrol.files.text import plain_text

_HEAD = 4000  # bytes
_TO_GPX = 'convert it to GPX, for example with GPSBabel'
_TO_GEOJSON = 'convert it to GeoJSON, for example with QGIS'
_BINARY = {
    rb'.{8}\.FIT': ('a Garmin FIT file', _TO_GPX),
    rb'AC10\d\d\0': ('an AutoCAD DWG file', 'save it as DXF'),
    rb'\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!': ('a compressed file', 'unpack it first'),
    rb'\xd0\xcf\x11\xe0': ('a spreadsheet or an office document', 'save it as CSV'),
    rb'\x89PNG|\xff\xd8\xff|%PDF|II\*\0|MM\0\*|P5\s': ('a picture', 'give the points as CSV'),
    rb'\x89MCAP': ('a recording', 'give the points as CSV'),
    rb'SQLite format 3\0': ('an SQLite database, but no GeoPackage', 'give the points as CSV'),
    rb'fgb\x03': ('a FlatGeobuf file', _TO_GEOJSON),
}
_TEXT = {
    r'\A\s*QGC WPL': (
        'a Mission Planner waypoint file',
        'load it in QGroundControl, and save it as a .plan file',
    ),
    r'\A\s*#\s*saved by (Mission|APM) Planner': (
        'a Mission Planner polygon or fence',
        'replace its first line with "latitude longitude", remove any return point, and add '
        '"closed: true"',
    ),
    r'^\W?\$(G[A-Z]|BD)[A-Z]{3},': ('an NMEA log', _TO_GPX),
    r'<(\w+:)?TrainingCenterDatabase': ('a Garmin TCX file', _TO_GPX),
    r'<OGRVRTDataSource': ('a GDAL VRT file', 'name the file that it links to'),
    r'<LandXML': ('a LandXML file', 'export the fence as DXF or CSV'),
    r'\A(?![\s\S]*<(\w+:)?(kml|gpx))[\s\S]*opengis\.net/gml': ('a GML file', _TO_GEOJSON),
    r'"type"\s*:\s*"Topology"': ('a TopoJSON file', _TO_GEOJSON),
    r'"esriGeometry': ('an Esri JSON file', _TO_GEOJSON),
    r'\b(LINESTRING|POLYGON)( ?Z)? ?\(+ ?-?\d': ('geometry in well-known text', _TO_GEOJSON),
}


def refuse(data: bytes) -> None:
    """Raise an error that names the format of a file that could not be read, if it is known."""
    text = plain_text(data[:_HEAD])
    found = [kind for start, kind in _BINARY.items() if re.match(start, data, re.DOTALL)]
    found += [kind for mark, kind in _TEXT.items() if re.search(mark, text, re.MULTILINE)]
    if found:
        name, advice = found[0]
        raise SurveyError('', f'this is {name}, which fence_patrol does not read; {advice}')


def unknown(what: str) -> SurveyError:
    """The error for a file of no known format."""
    return SurveyError(
        '',
        f'this is {what}; use GeoJSON, KML, KMZ, GPX, CSV, Nav2 waypoints, a QGroundControl plan, '
        'GeoPackage, Shapefile, DXF or OSM',
    )
