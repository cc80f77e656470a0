"""OpenStreetMap's ways, in XML or PBF."""

import re
from dataclasses import replace
from pathlib import Path

from fence_patrol.files.fences.formats import xml_tree
from fence_patrol.files.fences.gis import extra, gdal, pbf
from fence_patrol.files.fences.lines import Line, SurveyError
from fence_patrol.files.text import plain_text

Faults = dict[tuple[str, str], SurveyError]  # by 'way' or 'relation', and id

_RELATIONS = ('relations', 'multilinestrings')  # the layers that are not of ways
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
    if _is_pbf(data):
        lines = _lines('fence.pbf', data, settings)
        faults = _faults(_pbf_inventory(data), {})
    else:
        text = plain_text(data)
        faults = _xml_faults(text)
        lines = _lines(
            'fence.osm', text[text.index('<osm') :].encode('utf-8', 'replace'), settings
        )
    kinds = ('relation' if line.layer in _RELATIONS else 'way' for line in lines)
    return [
        replace(line, layer='', fault=faults.get((kind, str(line.identifier)), line.fault))
        for kind, line in zip(kinds, lines)
    ]


def _lines(name: str, data: bytes, settings: str) -> list[Line]:
    return gdal.read(_WHAT, 'OSM', {name: data, 'osm.ini': settings.encode()}, Line(''))


def _is_pbf(data: bytes) -> bool:
    return data[4:15] == b'\n\tOSMHeader'


def _pbf_inventory(data: bytes) -> pbf.Inventory:
    try:
        return pbf.inventory(data)
    except ValueError:
        raise SurveyError('', f'this is {_WHAT}, but it is damaged; download it again') from None


def _xml_faults(text: str) -> Faults:
    root = xml_tree.parse(text)
    found = pbf.Inventory({node.get('id', '') for node in root.iter('node')}, {}, {})
    places, deleted = {}, {}
    for way in root.iter('way'):
        identifier = way.get('id', '')
        places[identifier] = place = f'line {way.get("line")}'
        found.ways[identifier] = [each.get('ref', '') for each in way.iter('nd')]
        if way.get('action') == 'delete':
            deleted['way', identifier] = SurveyError(place, 'this way was deleted in the editor')
    for relation in root.iter('relation'):
        members = (each for each in relation.iter('member') if each.get('type') == 'way')
        found.relations[relation.get('id', '')] = [each.get('ref', '') for each in members]
    return _faults(found, places) | deleted


def _faults(found: pbf.Inventory, places: dict[str, str]) -> Faults:
    """The ways and relations that GDAL would misread: it skips missing nodes without a word."""
    problem = 'some nodes of this way are not in the file; export the whole way'
    faults = {
        ('way', way): SurveyError(places.get(way, f'way {way}'), problem)
        for way, nodes in found.ways.items()
        if not found.nodes.issuperset(nodes)
    }
    for relation, ways in found.relations.items():
        if fault := next(filter(None, (faults.get(('way', way)) for way in ways)), None):
            faults['relation', relation] = fault
    return faults
