"""Tell a file's format from its contents, since its name often misleads, and read it."""

import re
from pathlib import Path

from fence_patrol.files.fences import archive, unsupported
from fence_patrol.files.fences.formats import geojson, gpx, kml, plan, table, waypoints, xml_tree
from fence_patrol.files.fences.gis import dxf, geopackage, osm, shapefile
from fence_patrol.files.fences.lines import MAX_BYTES, Line, SurveyError
from fence_patrol.files.text import plain_text, read_bytes


def read_lines(path: Path, units: str | None) -> list[Line]:
    """Every line in a file. `units` is what the user says that its bare numbers are."""
    data = read_bytes(path, MAX_BYTES)
    if data.startswith(b'PK\x03\x04'):
        members = archive.unpack(data)
        name, data = next(iter(members.items()))
        if not name.lower().endswith('.kml'):
            return shapefile.read_archive(members, units)
    for format_ in (shapefile, geopackage, dxf, osm):
        if format_.recognises(path, data):
            lines: list[Line] = format_.read(path, data, units)
            return lines
    try:
        lines = _read_text(path.suffix.lower(), plain_text(data), units)
    except SurveyError:
        unsupported.refuse(data)
        raise
    if not any(line.points or line.fault for line in lines):
        unsupported.refuse(data)
    return lines


def _read_text(suffix: str, text: str, units: str | None) -> list[Line]:
    first = text.lstrip()[:1]
    if not first:
        raise SurveyError('', 'the file is empty')
    if first == '<':
        root = xml_tree.parse(text)
        lines = gpx.read(root) if root.tag == 'gpx' else kml.read(root)
        if not lines and root.tag not in ('gpx', 'kml'):
            raise unsupported.unknown(f'XML that begins with <{root.tag[:40]}>')
        return lines
    if '\0' in text[:1000]:
        raise unsupported.unknown('a binary file of an unknown format')
    if suffix in ('.yaml', '.yml') or re.search('^waypoints:', text[:999], re.M):
        return waypoints.read(text, units)
    if first not in '{[' and not suffix.endswith('json'):
        return table.read(text, units)
    document = geojson.parse(text)
    if plan.recognises(document):
        return plan.read(document)
    if not re.search(r'"type"\s*:', text, re.IGNORECASE):
        raise unsupported.unknown('JSON, but neither GeoJSON nor a QGroundControl plan')
    return geojson.read(document, units)
