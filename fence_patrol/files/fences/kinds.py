"""Tell a file's format from its contents, since its name often misleads, and read it."""

import re
from pathlib import Path

from fence_patrol.files.fences import archive
from fence_patrol.files.fences.formats import geojson, gpx, kml, plan, table, waypoints, xml_tree
from fence_patrol.files.fences.gis import dxf, geopackage, osm, shapefile
from fence_patrol.files.fences.lines import MAX_BYTES, Line, SurveyError
from fence_patrol.files.text import plain_text, read_bytes

_HEAD = 4000  # bytes
_TO_GPX = 'convert it to GPX, for example with GPSBabel'
_TO_GEOJSON = 'convert it to GeoJSON, for example with QGIS'
# Formats that are not read, by their marks: what each is, and what to do about it.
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


def read_lines(path: Path, units: str | None, spots: bool = False) -> list[Line]:
    """Every line in a file. `units` is what the user says that its bare numbers are.

    Its single points may be left out, unless `spots` asks for them.
    """
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(b'PK\x03\x04'):
        members = archive.unpack(data)
        name, data = next(iter(members.items()))
        if not name.lower().endswith('.kml'):
            return shapefile.read_archive(members, units, spots)
    for format_ in (shapefile, geopackage, dxf, osm):
        if format_.recognises(path, data):
            lines: list[Line] = format_.read(path, data, units, spots)
            return lines
    try:
        lines = _read_text(path.suffix.lower(), plain_text(data), units)
    except SurveyError:
        _refuse_unsupported(data)
        raise
    if not any(line.points or line.fault for line in lines):
        _refuse_unsupported(data)
    return lines


def _read_text(suffix: str, text: str, units: str | None) -> list[Line]:
    first = text.lstrip()[:1]
    if not first:
        raise SurveyError('the file is empty')
    if first == '<':
        root = xml_tree.parse(text)
        lines = gpx.read(root) if root.tag == 'gpx' else kml.read(root)
        if all(line.spot for line in lines) and root.tag not in ('gpx', 'kml'):
            raise _unknown(f'XML that begins with <{root.tag[:40]}>')
        return lines
    if '\0' in text[:1000] and re.search(r'\A.*\x00|[\x01-\x08]', text[:1000]):
        raise _unknown('a binary file of an unknown format')
    if suffix in ('.yaml', '.yml') or re.search('^waypoints:', text[:999], re.M):
        return waypoints.read(text, units)
    if first not in '{[' and not suffix.endswith('json'):
        return table.read(text.replace('\0', ' '), units)
    document = geojson.parse(text)
    if plan.recognises(document):
        return plan.read(document)
    if not re.search(r'"type"\s*:', text, re.IGNORECASE):
        raise _unknown('JSON, but neither GeoJSON nor a QGroundControl plan')
    return geojson.read(document, units)


def _refuse_unsupported(data: bytes) -> None:
    """Raise an error that names the format of a file that could not be read, if it is known."""
    text = plain_text(data[:_HEAD])
    found = [kind for start, kind in _BINARY.items() if re.match(start, data, re.DOTALL)]
    found += [kind for mark, kind in _TEXT.items() if re.search(mark, text, re.MULTILINE)]
    if found:
        name, advice = found[0]
        raise SurveyError(f'this is {name}, which fence_patrol does not read; {advice}')


def _unknown(what: str) -> SurveyError:
    """The error for a file of no known format."""
    return SurveyError(
        f'this is {what}; use GeoJSON, KML, KMZ, GPX, CSV, Nav2 waypoints, a QGroundControl plan, '
        'GeoPackage, Shapefile, DXF or OSM'
    )
