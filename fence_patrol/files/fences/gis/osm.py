"""OpenStreetMap's ways, in XML or PBF.

GDAL skips the nodes that a file lacks, so each way that needs one gets a fault here.
"""

import math
import re
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from fence_patrol.files.fences.formats import xml_tree
from fence_patrol.files.fences.gis import extra, gdal
from fence_patrol.files.fences.lines import Line, SurveyError
from fence_patrol.files.text import plain_text

Faults = dict[tuple[str, str], SurveyError]  # by 'way' or 'relation', and id

_RELATIONS = ('relations', 'multilinestrings')  # the layers that are not of ways
_WHAT = 'an OpenStreetMap (OSM) file'
_LACKS_NODES = 'some nodes of this way are not in the file; export the whole way'
_MAY_USE_ONE = (
    'some ways in the file lack nodes, and this area may be made of one; export whole ways, or '
    'save the file as .osm'
)
_XML = re.compile(r'\s*(<[?!][^>]*>\s*){0,20}<osm[\s>]')
_FAR_LONGITUDE = re.compile(r"""(\slon=["'])(-?\d{3,9}(?:\.\d*)?)(?=["'])""")
_COMMENT = re.compile(r'<!--.*?-->', re.DOTALL)
# A closed way with one of these tags is an area. Ways without any tag are lines too.
_AREAS = 'closed_ways_are_polygons=amenity,boundary,building,landuse,leisure,military,natural\n'
_SETTINGS = """report_all_ways=yes
[points]
osm_id=yes
attributes=name,barrier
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


def read(path: Path, data: bytes, units: str | None, spots: bool) -> list[Line]:
    """Each way and each area, under its name, or else under its kind of barrier."""
    extra.require(_WHAT, 'pyogrio', 'pyproj')
    lines, faults = _read_pbf(data, spots) if _is_pbf(data) else _read_xml(plain_text(data), spots)
    return [replace(line, layer='', fault=faults.get(_key(line), line.fault)) for line in lines]


def _is_pbf(data: bytes) -> bool:
    return data[4:15] == b'\n\tOSMHeader'


def _key(line: Line) -> tuple[str, str]:
    kind = 'node' if line.spot else 'relation' if line.layer in _RELATIONS else 'way'
    return kind, str(line.identifier)


def _lines(name: str, data: bytes, spots: bool) -> list[Line]:
    import pyogrio

    head = '[general]\n' * (pyogrio.__gdal_version__ >= (3, 10))
    settings = {'osm.ini': head + _AREAS + _SETTINGS, 'lines.ini': head + _SETTINGS}
    files = {name: data, **{file: text.encode() for file, text in settings.items()}}
    return gdal.read(_WHAT, 'OSM', files, Line(''), spots=spots)


def _read_xml(text: str, spots: bool) -> tuple[list[Line], Faults]:
    root = xml_tree.parse(text)
    nodes = {node.get('id', '') for node in root.iter('node')}
    faults, deleted = Faults(), Faults()
    for way in root.iter('way'):
        key, place = ('way', way.get('id', '')), f'line {way.get("line")}'
        if any(each.get('ref', '') not in nodes for each in way.iter('nd')):
            faults[key] = SurveyError(_LACKS_NODES, place)
        if way.get('action') == 'delete':
            deleted[key] = SurveyError('this way was deleted in the editor', place)
    for relation in root.iter('relation'):
        for member in relation.iterfind('member[@type="way"]'):
            if fault := faults.get(('way', member.get('ref', ''))):
                faults.setdefault(('relation', relation.get('id', '')), fault)
    # GDAL refuses a longitude past 180.
    text = _FAR_LONGITUDE.sub(
        lambda lon: f'{lon[1]}{math.remainder(float(lon[2]), 360):.9f}', text
    )
    body = text[text.index('<osm') :].encode('utf-8', 'replace')
    return _lines('fence.osm', body, spots), faults | deleted


def _read_pbf(data: bytes, spots: bool) -> tuple[list[Line], Faults]:
    """GDAL does not list the ways of a relation.

    So its area is refused if an incomplete way lies along the outline. If all such ways lie
    elsewhere it gets a warning, since one may be of a ring that GDAL could not close.
    """
    lines, faults, by_start = [], Faults(), defaultdict(list)
    for line in _lines('fence.pbf', data, spots):
        if line.layer != 'incomplete':
            lines.append(line)
            continue
        faults[_key(line)] = SurveyError(_LACKS_NODES, f'way {line.identifier}')
        by_start[next(iter(line.points), None)].append(line)
    for index, line in enumerate(lines):
        if faults and line.layer == 'relations':
            lines[index], points = line.warning(_MAY_USE_ONE), set(line.points)
            for way in (way for point in line.points for way in by_start[point]):
                if points.issuperset(way.points):
                    faults.setdefault(_key(line), faults[_key(way)])
    return lines, faults
