"""GeoPackage, Shapefile and DXF, as GDAL reads them for us."""

import math
import sqlite3
import struct
import sys
import zipfile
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
from support.gis import LENGTH, SITE, pbf, projected, raw, write
from support.marks import slow
from support.surveys import ROBOTS, crs, geojson, read

from fence_patrol import InputError
from fence_patrol.cli.main import main
from fence_patrol.files.fences.gis import gdal, sidecars, wkb
from fence_patrol.files.fences.survey import read_fence


def drawing(unit, *entities, before=''):
    words = f'0 SECTION 2 HEADER 9 $INSUNITS 70 {unit} 0 ENDSEC 0 SECTION 2 ENTITIES '
    return before + '\r\n'.join(f'{words} {" ".join(entities)} 0 ENDSEC 0 EOF'.split()) + '\r\n'


def segment(start, end, layer='Fence'):
    return '0 LINE 8 {} 10 {} 20 {} 11 {} 21 {}'.format(layer, *start, *end)


TRIANGLE = '0 LWPOLYLINE 8 Yard 90 3 70 1 10 0 20 0 10 40 20 0 10 40 20 30'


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
        found = wkb.outlines(dumps(shape, big_endian=big_endian))
        assert found == [(False, [(5, 5)]), (True, ring), (False, line)]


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
