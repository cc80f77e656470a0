"""GeoPackage, Shapefile, DXF, OSM and projected coordinates."""

import math
import sqlite3
import struct
import sys
import zipfile
import zlib
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from shapely.geometry import (
    GeometryCollection,
    LineString,
    MultiLineString,
    MultiPolygon,
    Point,
    Polygon,
)
from shapely.wkb import dumps
from support.marks import slow
from support.surveys import DEGREES, EAST, NORTH, ROBOTS, crs, geojson, read

from fence_patrol import InputError
from fence_patrol.cli.main import main
from fence_patrol.files.fences.gis import gdal, sidecars, wkb
from fence_patrol.files.fences.gis.crs import blank_line
from fence_patrol.files.fences.placing import standard
from fence_patrol.files.fences.survey import read_fence

pyproj = pytest.importorskip('pyproj')
raw = pytest.importorskip('pyogrio.raw')

SITE = [(-74.0, 40.7), (-73.999, 40.7), (-73.999, 40.7005)]
LENGTH = pyproj.Geod(ellps='WGS84').line_length(*zip(*SITE))


def projected(code):
    return list(pyproj.Transformer.from_crs(4326, code, always_xy=True).itransform(SITE))


def write(file, code, layer=None, **shapes):
    geometry = np.array([shape.wkb for shape in shapes.values()], object)
    names, kind = np.array(list(shapes), object), next(iter(shapes.values())).geom_type
    raw.write(
        file, geometry, [names], ['Name'], layer=layer, geometry_type=kind, crs=f'EPSG:{code}'
    )


def drawing(unit, *entities, before=''):
    words = f'0 SECTION 2 HEADER 9 $INSUNITS 70 {unit} 0 ENDSEC 0 SECTION 2 ENTITIES '
    return before + '\r\n'.join(f'{words} {" ".join(entities)} 0 ENDSEC 0 EOF'.split()) + '\r\n'


def segment(start, end, layer='Fence'):
    return '0 LINE 8 {} 10 {} 20 {} 11 {} 21 {}'.format(layer, *start, *end)


TRIANGLE = '0 LWPOLYLINE 8 Yard 90 3 70 1 10 0 20 0 10 40 20 0 10 40 20 30'


# UTM, US survey feet, two Mercators, a grid far from its own country, and older degrees.
@pytest.mark.parametrize('code', [32618, 2263, 3857, 3395, 2154, 4267])
def test_lengths_are_metres_on_the_ground_in_any_system(code):
    fence = read(geojson(projected(code), **crs(f'urn:ogc:def:crs:EPSG::{code}')))
    assert fence.length == approx(LENGTH, abs=5e-3)
    assert fence.points[1] == approx((84.52, 0), abs=0.01)


def test_a_system_with_northing_first_and_a_lost_fix():
    east = [(0, 0), (3_500_000, 5_400_000), (3_500_100, 5_400_000)]
    fence = read(geojson(east, **crs('EPSG:31467')))
    assert fence.points[1] == approx((100, 0), abs=0.02) and 'dropped 1' in fence.warnings[0]


def test_a_system_that_does_not_fit_the_numbers_or_the_key():
    with pytest.raises(InputError, match='look like degrees'):
        read(geojson(SITE, **crs('EPSG:32618')))
    with pytest.raises(InputError, match=r'US survey foot\), but units is m'):
        read(geojson(projected(2263), **crs('EPSG:2263')), units='m')
    with pytest.raises(InputError, match='not a known coordinate system'):
        read(geojson(SITE, **crs('EPSG:999999')))


def test_proj_is_offline_while_it_converts(monkeypatch):
    switches = []
    monkeypatch.setattr(pyproj.network, 'is_network_enabled', lambda: True)
    monkeypatch.setattr(pyproj.network, 'set_network_enabled', switches.append)
    read(geojson(projected(32618), **crs('EPSG:32618')))
    assert switches == [False, True]


def test_a_geopackage_has_layers_in_systems_of_their_own():
    write('a.gpkg', 32618, 'wire', south=LineString(projected(32618)[:2]))
    write('a.gpkg', 2263, 'wall', east=LineString(projected(2263)[:0:-1]))
    write('a.gpkg', 3857, 'plots', yard=Polygon(projected(3857)))
    Path('a.gpkg').rename('odd!name.zip')
    assert read_fence('odd!name.zip', feature=['south', 'wall']).length == approx(LENGTH, abs=5e-3)
    with pytest.raises(InputError, match="3: 'yard', in the layer 'plots', a polygon of 3"):
        read_fence('odd!name.zip')


def test_a_shapefile_zipped_or_without_some_of_its_parts(monkeypatch):
    write('a.shp', 2263, north=LineString(projected(2263)))
    with zipfile.ZipFile('site.zip', 'w') as archive:
        for part in Path().glob('a.*'):
            archive.write(part, f'../Survey/Wire{part.suffix.upper()}')
    assert read_fence('site.zip', feature='wire').length == approx(LENGTH, abs=5e-3)
    with pytest.raises(InputError, match=r'name a\.shp instead'):
        read_fence('a.dbf')
    Path('f.yaml').write_text('fence: {file: a.shp}\n' + ROBOTS)
    assert main(['simulate', 'f.yaml', '--events', 'a.prj']) == 2
    for ending in ('shx', 'dbf', 'prj'):
        Path(f'a.{ending}').unlink()
    with pytest.raises(InputError, match=r'no \.prj file.*the key units'):
        read_fence('a.shp')
    assert read_fence('a.shp', units='us_ft').length == approx(LENGTH, abs=5e-3)
    assert not Path('a.shx').exists()
    with pytest.raises(InputError, match='cut short'):
        read(Path('a.shp').read_bytes()[:-8], 'b.shp')
    monkeypatch.setattr(sidecars, 'MAX_BYTES', Path('a.shp').stat().st_size)
    with pytest.raises(InputError, match='together, its files are larger'):
        read_fence('a.shp')


def write_with_remarks(file, **columns):
    """Two lines, of which the first is the site."""
    lines = [LineString(SITE).wkb, LineString(SITE[:2]).wkb]
    cells = [np.array([each] * 2) for each in columns.values()]
    raw.write(
        file,
        np.array(lines, object),
        [np.array(['north 北門', 'south'], object), *cells],
        ['Name', *columns],
        geometry_type='LineString',
        crs='EPSG:4326',
        **({'encoding': 'UTF-8'} if file.endswith('.shp') else {'SPATIAL_INDEX': 'NO'}),
    )


@pytest.mark.parametrize(
    ('good', 'bad', 'name'),
    [
        ('柵'.encode(), b'\xe6\x9f ', 'north 北門'),
        (b'20240131', b'20240231', 'north 北門'),
        slow(b'remark', b'remar\xe6', 'north 北門'),
        ('門'.encode(), b'\xe9\x96 ', 'north 北'),
    ],
)
def test_a_bad_cell_in_a_shapefile_does_no_harm(good, bad, name):
    write_with_remarks('a.shp', remark='柵', built=np.datetime64('2024-01-31'))
    cells = Path('a.dbf').read_bytes()
    assert good in cells
    Path('a.dbf').write_bytes(cells.replace(good, bad))
    assert read_fence('a.shp', feature=name).length == approx(LENGTH, abs=5e-3)


def test_a_table_that_is_cut_short_hides_no_line_of_a_shapefile():
    write_with_remarks('a.shp')
    Path('a.dbf').write_bytes(Path('a.dbf').read_bytes()[:-20])
    with pytest.raises(InputError, match='it holds 2 lines'):
        read_fence('a.shp')


@pytest.mark.parametrize(
    'change',
    [
        "built = '2024-02-31', label = '0000-01-01T25:00:00Z', remark = CAST(x'e69f' AS TEXT)",
        "Name = Name || CAST(x'e69f' AS TEXT)",
    ],
)
def test_a_bad_cell_in_a_geopackage_does_no_harm(change):
    day = np.datetime64('2024-01-31')
    write_with_remarks('a.gpkg', remark='柵', built=day, label=day.astype('M8[ms]'))
    with closing(sqlite3.connect('a.gpkg')) as database, database:
        database.execute(f'UPDATE a SET {change}')
    assert read_fence('a.gpkg', feature='north 北門').length == approx(LENGTH, abs=5e-3)


@pytest.mark.filterwarnings('ignore:Non closed ring')
@pytest.mark.parametrize('file', ['a.shp', 'a.gpkg'])
def test_rings_without_their_closing_points(file):
    rings = [[(0, 0), (0, 50), (100, 50), (100, 0)], [(10, 10), (20, 10), (20, 20), (10, 20)]]
    shape = struct.pack('<BII', 1, 3, 2)
    shape += b''.join(struct.pack('<I8d', 4, *np.ravel(ring)) for ring in rings)
    raw.write(file, np.array([shape], object), [], [], geometry_type='Polygon', crs='EPSG:3857')
    fence, cut_open = read_fence(file), read_fence(file, closed=False)
    assert (fence.length, fence.closed, cut_open.length) == (300, True, 300)


def test_every_kind_of_shape_gives_its_outlines():
    line, ring = [(0, 0), (1, 2)], [(0, 0), (4, 0), (4, 4), (0, 0)]
    holed = Polygon(ring, [[(2, 1), (3, 1), (3, 2)]])
    shape = GeometryCollection([Point(5, 5), MultiPolygon([holed]), MultiLineString([line])])
    for big_endian in (False, True):
        assert wkb.outlines(dumps(shape, big_endian=big_endian)) == [(True, ring), (False, line)]


def local_grid(unit):
    return f'LOCAL_CS["Site",LOCAL_DATUM["Site",0],UNIT[{unit}],AXIS["X",EAST],AXIS["Y",NORTH]]'


US_FOOT, METRE = '"Foot_US",0.3048006096012192', '"Meter",1'


@pytest.mark.parametrize(
    ('file', 'unit', 'length'),
    [('a.shp', US_FOOT, 45.7200914), ('a.gpkg', '"link",0.201168', 30.1752)],
)
def test_a_local_grid_states_its_unit(file, unit, length):
    line = np.array([LineString([(0, 0), (100, 0), (100, 50)]).wkb], object)
    raw.write(file, line, [], [], geometry_type='LineString', crs=local_grid(unit))
    fence = read_fence(file)
    assert (fence.length, fence.warnings) == (approx(length, abs=1e-7), ())
    with pytest.raises(InputError, match='but units is m'):
        read_fence(file, units='m')


def test_a_prj_file_in_a_code_page_or_without_a_unit():
    write('a.shp', 2263, north=LineString([(0, 0), (100, 0)]))
    Path('a.prj').write_text('LOCAL_CS["Gelände",UNIT["Foot",0.3048]]', 'cp1252')
    assert read_fence('a.shp').length == approx(30.48)
    Path('a.prj').write_text('LOCAL_CS["Site"]')
    with pytest.raises(InputError, match='none that gives a known unit'):
        read_fence('a.shp')


@pytest.mark.parametrize('unit', ['"unknown",1', '"Degree",0.0174532925199433'])
def test_a_local_grid_may_state_no_length(unit):
    assert blank_line(local_grid(unit), None) is None


@pytest.mark.parametrize(
    ('unit', 'units', 'metres', 'warns'),
    [
        (METRE, None, 1, False),
        (METRE, 'ft', 0.3048, True),
        ('"Foot",0.3048', None, 0.3048, False),
        ('"Foot",0.3048', 'us_ft', 1200 / 3937, False),
        (US_FOOT, 'ft', 0.3048, False),
        ('"Millimeter",0.001', None, 0.001, False),
    ],
)
def test_the_key_units_with_a_local_grid(unit, units, metres, warns):
    line = standard(blank_line(local_grid(unit), units).through([(0, 0), (1, 0)]), units)
    assert (line.points[1][0], bool(line.warnings)) == (metres, warns)


@pytest.mark.parametrize('code', [4326, 4267])
def test_longitudes_that_are_off_by_720_in_any_system(code):
    write('a.gpkg', code, north=LineString([(x - 720, y) for x, y in projected(code)]))
    assert read_fence('a.gpkg').length == approx(LENGTH, abs=5e-3)


@pytest.mark.parametrize(
    ('unit', 'units', 'length', 'warns'),
    [
        (21, None, 36.57607, False),
        (1, None, 3.048, True),
        (1, 'm', 120, True),
        (0, 'm', 120, False),
    ],
)
def test_the_unit_of_a_drawing(unit, units, length, warns):
    on_paper = segment((0, 0), (9, 9)) + ' 67 1'
    fence = read(drawing(unit, TRIANGLE, on_paper), units=units)
    assert fence.length == approx(length)
    assert ['$INSUNITS' in text for text in fence.warnings if 'closed' not in text] == [
        True
    ] * warns


def test_a_drawing_without_a_unit_asks_for_one():
    with pytest.raises(InputError, match=r'\$INSUNITS gives no known unit.*the key units'):
        read(drawing(0, TRIANGLE))


def test_the_lines_and_arcs_of_a_layer_are_joined():
    arc = '0 ARC 8 Fence 10 10 20 5 40 5 50 270 51 90'
    text = drawing(6, segment((0, 0), (10, 0)), TRIANGLE, segment((0, 10), (10, 10)), arc)
    assert read(text, feature=['fence']).length == approx(20 + 5 * math.pi, abs=1e-3)


def test_no_other_driver_gets_a_file(tmp_path):
    Path('other.json').write_text(geojson())
    source = f'<SrcDataSource>{tmp_path}/other.json</SrcDataSource>'
    link = f'<OGRVRTDataSource><OGRVRTLayer name="other">{source}</OGRVRTLayer></OGRVRTDataSource>'
    assert len(raw.read(link.encode())[2]) == 1
    with pytest.raises(InputError, match='not recognized'):
        gdal.read('a drawing', 'DXF', {'fence.dxf': link.encode()}, gdal.bare_line('m', ''))
    with pytest.raises(InputError, match='no such file'):
        read_fence('/vsimem/other.json')


def test_gdal_is_given_only_so_long(monkeypatch):
    monkeypatch.setattr(gdal, '_SECONDS', 0.01)
    with pytest.raises(InputError, match='longer than the limit'):
        read(drawing(6, TRIANGLE))


def test_osm_ways_as_an_editor_saves_them():
    nodes = ''.join(
        f'<node id="-{n}" lon="{x + 360 * (n - 2)}" lat="{y}"/>'
        for n, (x, y) in enumerate(DEGREES, 1)
    )
    ways = {101: '12', 102: '32', 103: '193'}
    body = ''.join(
        '<way id="{}">{}</way>'.format(way, ''.join(f'<nd ref="-{n}"/>' for n in refs))
        for way, refs in ways.items()
    )
    text = f'<?xml version="1.0"?>\n<osm version="0.6">{nodes}{body}</osm>'
    assert read(text, feature=[101, 102]).length == approx(EAST + NORTH)
    with pytest.raises(InputError, match='some nodes of this way are not in the file'):
        read(text, feature=3)


def varint(value):
    return bytes([value]) if value < 128 else bytes([value % 128 + 128]) + varint(value // 128)


def field(number, value):
    """A field of a protocol buffer."""
    if isinstance(value, int):
        return varint(8 * number) + varint(value)
    return varint(8 * number + 2) + varint(len(value)) + value


def pbf(steps=b'\2\2\2', dense=False, tag=(b'barrier', b'fence'), more=b''):
    """Three nodes, the way 70 with one tag, and `more` groups. Ids are in zigzag steps."""

    def block(kind, data):
        blob = field(2, len(data)) + field(3, zlib.compress(data)) if dense else field(1, data)
        header = field(1, kind) + field(3, len(blob))
        return len(header).to_bytes(4, 'big') + header + blob

    nodes = b''.join(
        field(1, field(1, 2 * n) + field(8, 2 * round(y * 1e7)) + field(9, 2 * round(x * 1e7)))
        for n, (x, y) in enumerate(DEGREES, 1)
    )
    if dense:
        lons, lats = (
            b''.join(varint(2 * step) for step in np.diff([0, *axis]).tolist())
            for axis in np.round(np.array(DEGREES).T * 1e7).astype(int)
        )
        nodes = field(2, field(1, b'\2\2\2') + field(8, lats) + field(9, lons))
    way = field(3, field(1, 70) + field(2, b'\1') + field(3, b'\2') + field(8, steps))
    words = b''.join(field(1, word) for word in (b'', *tag, b'type', b'multipolygon', b'outer'))
    data = field(1, words) + field(2, nodes) + field(2, way) + more
    return block(b'OSMHeader', field(4, b'OsmSchema-V0.6')) + block(b'OSMData', data)


@pytest.mark.parametrize('dense', [slow(False), True])
def test_osm_in_pbf(dense):
    assert read(pbf(dense=dense), feature='fence').length == approx(EAST + NORTH)
    with pytest.raises(InputError, match='way 70: some nodes of this way are not in the file'):
        read(pbf(b'\2\2\2\2', dense), feature='fence')


RING, RING_WITH_A_MISSING_NODE = b'\2\2\2\3', b'\2\2\2\2\5'


@pytest.mark.parametrize('tag', [slow((b'landuse', b'farmyard')), (b'area', b'yes')])
def test_an_area_in_pbf_is_refused_if_it_lacks_nodes(tag):
    assert read(pbf(RING, tag=tag)).closed
    with pytest.raises(InputError, match='way 70: some nodes of this way are not in the file'):
        read(pbf(RING_WITH_A_MISSING_NODE, tag=tag))


@pytest.mark.slow
def test_a_relation_in_pbf_is_never_read_silently_beside_incomplete_ways():
    tags = field(2, b'\1\3') + field(3, b'\2\4')
    member = field(8, b'\5') + field(9, varint(2 * 70)) + field(10, b'\1')
    relation = field(2, field(4, field(1, 90) + tags + member))
    stub = field(2, field(3, field(1, 71) + field(8, b'\2\20')))
    assert not read(pbf(RING, more=relation), feature='id 90').warnings
    (warning,) = read(pbf(RING, more=stub + relation), feature='id 90').warnings
    assert 'some ways in the file lack nodes' in warning
    with pytest.raises(InputError, match='way 70: some nodes of this way are not in the file'):
        read(pbf(RING_WITH_A_MISSING_NODE, more=relation), feature='id 90')


def test_a_pbf_file_that_is_cut_short_is_refused():
    with pytest.raises(InputError, match='cannot be read'):
        read(pbf()[:-3])


@pytest.mark.slow
def test_an_osm_area_is_refused_only_for_its_own_missing_nodes():
    corners = enumerate(DEGREES, 1)
    body = ''.join(f'<node id="{n}" lon="{x}" lat="{y}"/>' for n, (x, y) in corners)
    for way, refs in {7: '12391', 8: '1231'}.items():
        body += '<way id="{}">{}</way>'.format(way, ''.join(f'<nd ref="{n}"/>' for n in refs))
    for relation, way, name in ((7, 8, 'whole'), (8, 7, 'cut')):
        tags = f'<tag k="type" v="multipolygon"/><tag k="name" v="{name}"/>'
        tags += '<tag k="landuse" v="farmyard"/>'
        body += f'<relation id="{relation}"><member type="way" ref="{way}" role="outer"/>{tags}'
        body += '</relation>'
    assert read(f'<osm version="0.6">{body}</osm>', feature='whole').closed
    with pytest.raises(InputError, match='some nodes of this way are not in the file'):
        read(f'<osm version="0.6">{body}</osm>', feature='cut')


WITHOUT_THE_EXTRA = {
    'a GeoPackage': b'SQLite format 3\0'.ljust(68, b'\0') + b'GPKG',
    'a Shapefile': (9994).to_bytes(4, 'big'),
    'a DXF drawing': drawing(6, TRIANGLE),
    r'an OpenStreetMap \(OSM\) file': pbf(),
    'GeoJSON in EPSG:32618': geojson(**crs('EPSG:32618')),
}


@pytest.mark.parametrize('kind', WITHOUT_THE_EXTRA)
def test_without_the_extra_the_message_names_it_and_the_format(kind, monkeypatch):
    for library in ('pyogrio', 'pyproj'):
        monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(InputError, match=f'this is {kind}, which needs the extra gis'):
        read(WITHOUT_THE_EXTRA[kind])
    assert read(geojson([(0, 0), (3, 4)], **crs('EPSG:3857'))).length == 5
