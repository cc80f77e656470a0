"""OpenStreetMap's ways, in XML or PBF."""

import re
from dataclasses import replace
from pathlib import Path

from fence_patrol.files.fences.formats import xml_tree
from fence_patrol.files.fences.gis import extra, gdal
from fence_patrol.files.fences.lines import Line, SurveyError
from fence_patrol.files.text import plain_text

_WHAT = 'an OpenStreetMap (OSM) file'
_XML = re.compile(r'\s*(<[?!][^>]*>\s*){0,20}<osm[\s>]')
_COMMENT = re.compile(r'<!--.*?-->', re.DOTALL)
# A closed way with one of these tags is an area. Ways without any tag are lines too.
_SETTINGS = """closed_ways_are_polygons=amenity,boundary,building,landuse,leisure,military,natural
report_all_ways=yes
[lines]
osm_id=yes
attributes=name,barrier
[multipolygons]
osm_id=yes
attributes=name,barrier
"""


def recognises(path: Path, data: bytes) -> bool:
    """Whether this begins as either form does."""
    return _is_pbf(data) or bool(_XML.match(_COMMENT.sub('', plain_text(data[:4000]))))


def read(path: Path, data: bytes, units: str | None) -> list[Line]:
    """Each way and each area, under its name, or else under its kind of barrier."""
    extra.require(_WHAT, 'pyogrio', 'pyproj')
    import pyogrio

    settings = '[general]\n' * (pyogrio.__gdal_version__ >= (3, 10)) + _SETTINGS
    name, faults = 'fence.pbf', {}
    if not _is_pbf(data):
        text = plain_text(data)
        name, faults = 'fence.osm', _faults(text)
        data = text[text.index('<osm') :].encode('utf-8', 'replace')
    lines = gdal.read(_WHAT, 'OSM', {name: data, 'osm.ini': settings.encode()}, Line(''))
    return [
        replace(line, layer='', fault=faults.get(str(line.identifier), line.fault))
        for line in lines
    ]


def _is_pbf(data: bytes) -> bool:
    return data[4:15] == b'\n\tOSMHeader'


def _faults(text: str) -> dict[str, SurveyError]:
    """By their ids, the ways that GDAL would misread: it skips missing nodes without a word."""
    root = xml_tree.parse(text)
    nodes = {node.get('id') for node in root.iter('node')}
    faults = {}
    for way in root.iter('way'):
        place, identifier = f'line {way.get("line")}', way.get('id', '')
        if way.get('action') == 'delete':
            faults[identifier] = SurveyError(place, 'this way was deleted in the editor')
        elif not nodes.issuperset(each.get('ref') for each in way.iter('nd')):
            problem = 'some nodes of this way are not in the file; export the whole way'
            faults[identifier] = SurveyError(place, problem)
    return faults
