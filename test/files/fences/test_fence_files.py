"""Fences from survey files, as people save them."""

import json
import math
import random
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx
from support.surveys import (
    DEGREES,
    EAST,
    NORTH,
    ROBOTS,
    crs,
    geojson,
    gpx,
    kml,
    kmz,
    placemark,
    plan,
    read,
    waypoint,
)

from fence_patrol import InputError, load_fleet, save_fleet
from fence_patrol.cli.main import main

TRACK = ''.join(f'<gx:coord>{x} {y} 0</gx:coord>' for x, y in DEGREES)
MERCATOR = [(1113194.908, 0), (1113306.227, 0), (1113306.227, 111.319)]
IN_DEGREES = {
    'a.geojson': geojson(),
    'capitals.JSON': geojson().upper().replace('NULL', 'null'),
    'repeats.json': geojson(
        [DEGREES[0], *DEGREES, DEGREES[2]], **crs('urn:ogc:def:crs:EPSG::4326')
    ),
    'mercator.json': geojson(MERCATOR, **crs('EPSG:3857')),
    'date line.json': geojson([(179.9995, 0), (-179.9995, 0), (-179.9995, 0.001)]),
    'a.kml': kml(),
    'spaces.kml': '\n ' + kml().replace(',', ', ').upper(),
    'prefix.kml': kml().replace('<', '<k:').replace('<k:/', '</k:').replace('<k:?', '<?'),
    'track.kml': kml(f'<Placemark><gx:Track>{TRACK}</gx:Track></Placemark>'),
    'a.gpx': gpx(),
    'route.GPX': gpx('rtept', '<wpt lat="5" lon="5"/><trk/><rte>{}{}{}</rte>'),
    'a.csv': 'lat,lon\n0,10\n0,10.001\n0.001,10.001\n',
    'sheet.csv': 'Our fence;;\n;;\nNr;Longitude (°);LATITUDE (°)\n'
    '1;10;0\n;;\n2;10,001;0\n3;10,001;0,001',
    'both.tsv': 'X\tY\tlatitude\tlng\n1\t1\t0 N\t10° E\n2\t2\t0\t10.001\n3\t3\t0.001\t10.001\n',
    'letters.csv': 'lat,N/S,lon,E/W\n0,N,10,E\n0,N,10.001,E\n0.001,N,10.001,E\n',
    'mission.plan': plan(items=[waypoint(*p) for p in DEGREES]),
    'gps.yaml': 'waypoints:\n'
    + ''.join(f'- {{latitude: {y}, longitude: {x}, yaw: 0}}\n' for x, y in DEGREES),
}
IN_METRES = {
    'a.csv': 'x,y\n0,0\n4,0\n4,3\n',
    'swapped.csv': 'sep=;\n"y [m]";"x [m]";z\n0,0;0,0;1\n0,0;4,0;1\n3,0;4,0;1\n',
    'spaces.txt': 'the x and y of it\n# x y\n0  0\n4 0\n4 3\n',
    'graph.geojson': geojson([(0, 0), (4, 0), (4, 3)], **crs('urn:ogc:def:crs:EPSG::3857')),
    'panel.yaml': 'waypoints:\n  waypoint10: {pose: [4, 3, 0]}\n  waypoint0:\n'
    '    pose: [0, 0, 0]\n    orientation: [1, 0, 0, 0]\n  waypoint9: {pose: [4, 0, 0]}\n',
}


@pytest.mark.parametrize('encoding', ['utf-8', 'utf-8-sig', 'utf-16', 'utf-16-be', 'cp1252'])
def test_every_kind_gives_the_same_fence(encoding):
    for files, (x, y) in ((IN_DEGREES, (EAST, NORTH)), (IN_METRES, (4, 3))):
        for name, text in files.items():
            fence = read(text.replace('\n', '\r\n').encode(encoding), name)
            assert fence.points == tuple(approx(p, abs=2e-3) for p in [(0, 0), (x, 0), (x, y)]), (
                name
            )
            assert not fence.closed and not fence.warnings
    assert read(kmz(kml().encode(encoding), 'Site/FENCE.KML')).length == approx(
        EAST + NORTH, abs=1e-3
    )


def test_a_length_far_from_the_equator_and_a_datum():
    # A degree of longitude at 60 degrees north is 55,800 m, and one of latitude 111,412 m.
    fence = read(geojson([(5, 60), (5.01, 60), (5.01, 60.01)]), datum=(59.99, 5))
    assert (fence.length, *fence.points[0]) == approx((558.0 + 1114.1, 0, 1114.1), abs=0.2)


def test_a_polygon_is_closed_and_its_holes_are_not_fences():
    ring, hole = [*DEGREES, DEGREES[0]], [(10.0008, 0.0001), (10.0009, 0.0001), (10.0009, 0.0002)]
    rings = (placemark(points=each, kind='LinearRing')[24:-12] for each in (ring, hole))
    sides = (f'<{side}BoundaryIs>{{}}</{side}BoundaryIs>' for side in ('outer', 'inner'))
    polygon = f'<Polygon>{"".join(sides)}</Polygon>'
    for text in (
        json.dumps({'type': 'MultiPolygon', 'coordinates': [[ring, hole]]}),
        kml(f'<Placemark><MultiGeometry>{polygon.format(*rings)}</MultiGeometry></Placemark>'),
    ):
        fence = read(text)
        assert (fence.closed, fence.length) == (
            True,
            approx(EAST + NORTH + math.hypot(EAST, NORTH)),
        )
        assert not read(text, closed=False).closed


def test_several_lines_are_listed_and_one_is_chosen():
    text = kml(placemark('North') + placemark('Süd', DEGREES[:2]))
    with pytest.raises(
        InputError, match=r"(?s)feature.*1: 'North'.*2: 'Süd', a line of 2 points, 111.3 m"
    ):
        read(text)
    assert read(text, feature=2) == read(text, feature='süd') != read(text, feature='1')
    with pytest.raises(InputError, match="no line is called 'west'"):
        read(text, feature='west')


LAUGHS = '<!DOCTYPE kml [<!ENTITY a "ha"><!ENTITY b "&a;&a;&a;">]>\n<kml>&b;</kml>'
OUTSIDE = '<!DOCTYPE gpx [<!ENTITY e SYSTEM "fleet.yaml">]><gpx>&e;</gpx>'
REFUSALS = {
    'line 1: no header says': '52.1,5.2\n52.2,5.3\n',
    'line 1: x and y could be metres or degrees': 'X,Y\n5.2001,52.1\n5.2003,52.1\n',
    'line 2: this row has more cells': 'x,y\n0,5,1,5\n',
    "line 3: y is 'n/a'": 'x,y\n0,0\n1,n/a\n',
    'line 2: the comma in': 'x,y\n"1,234",0\n',
    "line 1: the unit 'px'": 'x (px),y (px)\n0,0\n9,9\n',
    'are they swapped?': 'lat,lon\n-122.1,47.6\n',
    'add "units: m" if they are metres': geojson([(0, 0), (4, 0), (4, 3)]),
    'point 1: longitude 500000': geojson([(5e5, 4e6), (5e5, 4.1e6)]),
    "crs: '+init=other' is not known": geojson(**crs('+init=other')),
    'line 1, column 9: this is not valid JSON': '{"type":',
    'deeper than the limit of 64': '[' * 100_000,
    'line 1: the nesting is deeper': '<a>' * 100_000,
    'line 1: it declares an entity': LAUGHS,
    'an entity or an outside document': OUTSIDE,
    'only links to another file': kml('<NetworkLink><href>other.kml</href></NetworkLink>'),
    "line 4: '10,0,0,0,3' is not": kml().replace('10.0,0.0', '10,0,0,0'),
    "line 2: latitude is '0,001'": gpx().replace('lat="0.001"', 'lat="0,001"'),
    'holds no line': '{"type": "Point", "coordinates": [1, 2]}',
    'the file is empty': '',
    'more points than the limit of 500,000': '<gpx>' + '<trkpt/>' * 500_001,
    'holds no .kml file': kmz('', 'fence.txt'),
    'packed with deflate': kmz(kml(), method=zipfile.ZIP_BZIP2),
    'a Mission Planner waypoint file': 'QGC WPL 110\n0\t1\t0\t16\t0\t0\t0\t0\t48.2\t11.5\t5\t1\n',
    'an NMEA log': '0,M,,*47\n$GNRMC,101010,A,4812.000,N,01130.000,E,0.1,0,010126,,*1F\n',
    'a Garmin TCX file': '<TrainingCenterDatabase><Track/></TrainingCenterDatabase>',
    'a Garmin FIT file': b'\x0e\x10\0\0\0\0\0\0.FIT\0\0',
    'an AutoCAD DWG file': b'AC1032\0\0\0\0',
    'a GDAL VRT file': '<OGRVRTDataSource/>',
    'a TopoJSON file': '{"type": "Topology", "arcs": []}',
    'a spreadsheet': kmz('', 'xl/workbook.xml'),
    'a compressed file': b'\x1f\x8b\x08\0\0\0',
    'XML that begins with <svg>': '<svg><path d="M0 0"/></svg>',
    'JSON, but neither GeoJSON nor': '{"points": [[0, 0], [1, 1]]}',
    'line 2: a waypoint needs': 'waypoints:\n- [1, 2]\n',
}


@pytest.mark.parametrize('words', REFUSALS)
def test_what_cannot_be_read_is_refused_with_the_file_and_the_place(words, capsys):
    content = REFUSALS[words]
    Path('site').write_bytes(content.encode() if isinstance(content, str) else content)
    Path('fleet.yaml').write_text('fence: {file: site}\n' + ROBOTS)
    assert main(['plan', 'fleet.yaml']) == 2
    message = capsys.readouterr().err
    assert words in message and 'fleet.yaml, line 1: ' in message and '/site' in message


def test_an_archive_that_multiplies_is_refused():
    with pytest.raises(InputError, match='unpacks past the limit of 64 MiB'):
        read(kmz(b' ' * 65 * 2**20))


@pytest.mark.parametrize(
    ('fence', 'words'),
    [
        ('{length: 3, points: [[0, 0], [3, 0]]}', 'length does not go with points'),
        ('{points: [[0, 0], [3, 0]], datum: [1, 2]}', 'datum does not go with points'),
        ('{closed: true}', 'lacks length, points or file'),
        ('\n  points:\n  - [0, 0]\n  - [1,5, 2]', 'line 4: point 2 must be'),
        ('{file: nowhere.kml}', 'no such file'),
        ('{file: a.kml, datum: [120, 10]}', 'not on Earth'),
        ('{file: a.kml, datum: [10, 0]}', 'is the datum'),
    ],
)
def test_a_bad_fence_in_a_fleet_file(fence, words):
    Path('a.kml').write_text(kml())
    Path('f.yaml').write_text(f'fence: {fence}\n{ROBOTS}')
    with pytest.raises(InputError, match=words):
        load_fleet('f.yaml')


def test_a_fleet_that_is_written_elsewhere_still_finds_its_fence():
    for folder in ('site', 'out/deep'):
        Path(folder).mkdir(parents=True)
    Path('site/my: yard.kml').write_text(kml(placemark('a') + placemark('b', DEGREES[:2])))
    fence = 'fence: {file: "my: yard.kml", feature: a, datum: [0, 10.001], closed: true}  # ours\n'
    Path('site/f.yaml').write_text(fence + ROBOTS)
    fleet = load_fleet('site/f.yaml')
    assert main(['tune', 'site/f.yaml', '-o', 'out/deep/t.yaml']) == 0
    save_fleet(fleet, 'out/s.yaml')
    assert load_fleet('out/deep/t.yaml') == load_fleet('out/s.yaml') == fleet
    assert '# ours' in Path('out/deep/t.yaml').read_text()
    assert '../site/my: yard.kml' in Path('out/s.yaml').read_text()
    moved = replace(
        fleet, fence=replace(fleet.fence, length=None, points=[(0, 0), (1, 0), (1, 1)])
    )
    save_fleet(moved, 'out/m.yaml')
    assert load_fleet('out/m.yaml') == moved
    assert main(['simulate', 'site/f.yaml', '--events', 'site/my: yard.kml']) == 2


def mutated(data, draw):
    pieces = [
        b'',
        b',',
        b';',
        b'"',
        b'\n',
        b'<',
        b'[',
        b']',
        b'{}',
        b'-',
        b'e999',
        b'nan',
        b'\0',
        b'\xff',
    ]
    pieces += [b'null', b'[]', b'9' * 400, b'&', b': ', b'true']
    for _ in range(draw.randint(1, 3)):
        at, other = draw.randrange(len(data) + 1), draw.randrange(len(data) + 1)
        piece = draw.choice([*pieces, data[other : other + draw.randrange(40)], draw.randbytes(1)])
        data = data[:at] + piece + data[at + draw.choice([0, 0, 1, 1, 3, 20]) :]
    return data


@pytest.mark.filterwarnings('ignore::fence_patrol.errors.FenceWarning')
@pytest.mark.parametrize('seed', range(3))
def test_a_damaged_file_gives_a_fence_or_a_message(seed):
    draw, refused = random.Random(seed), 0
    texts = [(name, text.encode()) for name, text in [*IN_DEGREES.items(), *IN_METRES.items()]]
    for name, data in draw.choices([*texts, ('a.kmz', kmz(kml()))], k=600):
        try:
            assert 0 < read(mutated(data, draw), name).length < math.inf
        except InputError as error:
            refused += 1
            assert name in str(error)
    assert 100 < refused < 590
