"""Fences from survey files, as people save them."""

import io
import json
import math
import random
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from pytest import approx

from fence_patrol import InputError, load_fence, load_fleet, save_fleet
from fence_patrol.cli.main import main

# At the equator a thousandth of a degree is 111.319 m east and 110.574 m north.
EAST, NORTH = 111.3195, 110.5743
DEGREES = [(10.0, 0.0), (10.001, 0.0), (10.001, 0.001)]
ROBOTS = 'robots: [{patrol_speed: 1, walk_speed: 2}]\n'


def geojson(points=DEGREES, **more):
    geometry = {'type': 'LineString', 'coordinates': [[x, y, 12.5] for x, y in points]}
    return json.dumps({'type': 'Feature', 'properties': None, 'geometry': geometry, **more})


def placemark(name='', points=DEGREES, kind='LineString'):
    words = ' '.join(f'{x},{y},3' for x, y in points)
    shape = f'<{kind}><coordinates>{words}</coordinates></{kind}>'
    return f'<Placemark><name>{name}</name>{shape}</Placemark>'


def kml(body=None):
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://earth.google.com/kml/2.0">\n'
        f'<Document><Folder><name>Zäune</name>\n{body or placemark()}</Folder></Document></kml>'
    )


def kmz(text, name='doc.kml', method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(archive := io.BytesIO(), 'w', method) as files:
        files.writestr('files/icon.png', 'x')
        files.writestr(name, text)
    return archive.getvalue()


def gpx(tag='trkpt', around='<trk><trkseg>{}</trkseg><trkseg>{}\n{}</trkseg></trk>'):
    points = (f'<{tag} lat="{y}" lon="{x}"><ele>n/a</ele></{tag}>' for x, y in DEGREES)
    return f'<gpx xmlns="http://www.topografix.com/GPX/1/0">{around.format(*points)}</gpx>'


def crs(name):
    return {'crs': {'type': 'name', 'properties': {'name': name}}}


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


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(content, name='f', **how):
    Path(name).write_bytes(content.encode() if isinstance(content, str) else content)
    return load_fence(name, **how)


@pytest.mark.parametrize('encoding', ['utf-8', 'utf-8-sig', 'utf-16', 'utf-16-be', 'cp1252'])
def test_every_kind_gives_the_same_fence(encoding):
    for files, (x, y) in ((IN_DEGREES, (EAST, NORTH)), (IN_METRES, (4, 3))):
        for name, text in files.items():
            fence = read(text.replace('\n', '\r\n').encode(encoding), name)
            assert fence.points == tuple(approx(p, abs=2e-3) for p in [(0, 0), (x, 0), (x, y)]), (
                name
            )
            assert not fence.closed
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
    'line 1: the unit is ft': 'x (ft),y (ft)\n0,0\n9,9\n',
    'are they swapped?': 'lat,lon\n-122.1,47.6\n',
    'point 2: it is 445 km from the first point': geojson([(0, 0), (4, 0), (4, 3)]),
    'point 1: longitude 500000': geojson([(5e5, 4e6), (5e5, 4.1e6)]),
    "crs: 'EPSG:32631' is not supported": geojson(**crs('EPSG:32631')),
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
    'holds no .kml file': kmz('', 'fence.shp'),
    'packed with deflate': kmz(kml(), method=zipfile.ZIP_BZIP2),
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
