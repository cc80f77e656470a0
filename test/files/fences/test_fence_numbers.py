"""What a survey file's numbers mean: hemispheres, units, and points without a fix."""

import json
import math

import pytest
from pytest import approx
from support.surveys import DEGREES, EAST, MAKERS, NORTH, crs, geojson, kml, placemark, read, table

from fence_patrol import InputError

SOUTH_WEST = [(33.4, 70.6), (33.4, 70.599), (33.4005, 70.599)]
SIGNED = table('lat,lon', [(-latitude, -longitude) for latitude, longitude in SOUTH_WEST])
CORNER = [(5000, 2000), (5060, 2000), (5060, 2040)]
WALK = [(11.5, 48.2), (11.501, 48.2), (11.501, 48.2005)]


def south_west(header, row):
    return '\n'.join([header, *(row.format(*point) for point in SOUTH_WEST)])


@pytest.mark.parametrize(
    ('header', 'row'),
    [
        ('INDEX,LATITUDE,N/S,LONGITUDE,E/W', '1,{},S,{},W'),
        ('ew,ns,lat,lon', 'w,s,{},{}'),
        ('lat,lat_dir,lon,lon_dir', '{},South,{},West'),
        ('GPS Latitude,GPS Longitude,GPSLatitudeRef,GPSLongitudeRef', '{},{},S,W'),
        ('lat,,lon,', '{},S,{},W'),
        ('lat,lon,Hemisphere', '{},-{},S'),
        ('lat,N/S,lon,E/W', '-{},S,-{},W'),
        ('lat,lon', '{} S,{} W'),
        ('lat,lon', 'S{},W {}°'),
        ('Latitude N/S,Longitude E/W', '{}S,{}W'),
        ('Latitude (°S),Longitude (°W)', '{},{}'),
        ('Latitude South,Longitude West', '{},{}'),
        ('Latitude (°N),Longitude (°E)', '-{},-{}'),
        ('waypoints:', '- {{latitude: {} S, longitude: {}, lon_ref: W}}'),
    ],
)
def test_south_and_west_are_negative(header, row):
    fence = read(south_west(header, row), datum=(-33.4, -70.6))
    assert fence.points == tuple(
        approx(p, abs=0.01) for p in [(0, 0), (93.03, 0), (93.03, -55.46)]
    )
    assert (fence.length, fence.warnings) == (approx(148.485, abs=1e-3), ())


def test_minutes_and_seconds():
    text = "lat;lon\n33°24'00\"S;70°36'W\n33°24'S;70°35'56.4\"W\n33° 24' 1.8\" S;70°35.94'W\n"
    assert read(text).points == read(SIGNED).points


def test_a_column_of_headings_mirrors_nothing():
    fence = read(south_west('lat,lon,heading', '{},{},W'))
    assert fence.points == read(table('lat,lon', SOUTH_WEST)).points
    assert "the column 'heading' is ignored" in fence.warnings[0]


@pytest.mark.parametrize(
    ('header', 'units', 'length'),
    [
        ('Easting (ftUS),Northing (ftUS)', None, 30.48006096),
        ('Easting (U.S. survey feet),Northing (U.S. survey feet)', 'us_ft', 30.48006096),
        ('x_usft,y_usft', None, 30.48006096),
        ('x [ft],y [ft]', None, 30.48),
        ('x in feet,y in feet', None, 30.48),
        ('x [ft],y [ft]', 'us_ft', 30.48006096),
        ('x (mm),y (mm)', None, 0.1),
        ('x (in),y (in)', None, 2.54),
        ('x_km,y_km', None, 100_000),
        ('x in m,y in m', None, 100),
        ('x (map),y (map)', None, 100),
        ('Easting (EPSG:25832),Northing (EPSG:25832)', None, 100),
        ('pose.position.x,pose.position.y', None, 100),
        ('A 6 ft fence in the north\nx,y', None, 100),
        ('x,y', 'Feet', 30.48),
        ('x (yard),y (yard)', 'm', 100),
    ],
)
def test_the_unit_of_a_table(header, units, length):
    fence = read(table(header, CORNER), units=units)
    assert (fence.length, fence.warnings) == (approx(length, rel=1e-9), ())


def test_units_gives_bare_numbers_their_meaning():
    metres = geojson([(0, 0), (1.5, 0), (1.5, 1)])
    assert read(metres, units='m').length == 2.5
    assert read(metres, units='ft').length == approx(0.762)
    assert read(metres, units='degrees').length == approx(277_529, abs=1)
    assert read(table('x,y', DEGREES), units='degrees').length == approx(EAST + NORTH)
    assert read('waypoints: [{x: 0, y: 0}, {x: 10, y: 0}]', units='ft').length == approx(3.048)
    assert read('x,y\n0 ft,0 ft\n10 ft,0 ft', units='ft').length == approx(3.048)
    assert read('x,y,lat,lon\n0,0,5,5\n3,4,5,5.001', units='m').length == 5


@pytest.mark.parametrize(
    ('text', 'units', 'words'),
    [
        (south_west('lat,N/S,lon,E/W', '-{},N,{},W'), None, 'line 2: .* both hemispheres'),
        (south_west('lat,N/S,lon,E/W', '{} N,S,{},W'), None, 'both hemispheres'),
        (south_west('lat,lon', '{} W,{} S'), None, 'can only be E or W'),
        ('lat,N/S,lon\n33.4,S,7\n33.5,,7', None, 'line 3: the hemisphere .* is missing'),
        (south_west('lat (DMS),lon (DMS)', '{},{}'), None, 'or minutes and seconds'),
        (table('x (chains),y (chains)', CORNER), 'm', "the unit 'chains' .* is not known"),
        (table('x [ells],y [ells]', CORNER), None, "the unit 'ells' .* the key units"),
        (table('x (0.1 m),y (0.1 m)', CORNER), None, "the unit '0.1 m'"),
        (table('x (m),y (ft)', CORNER), None, 'mix ft and m'),
        (table('x (ft),y (ft)', CORNER), 'm', 'in ft, but units is m'),
        (table('Coordinates in feet\nx,y', CORNER), None, 'line 1: .* says ft.* the key units'),
        ('x,y,unit\n0,0,ft\n9,9,ft', None, 'says ft'),
        ('x,y\n0 m,0 m\n9 m,9 m', 'ft', 'says m'),
        (table('x,y', [(0, 0), *WALK]), None, 'metres or degrees; add "units: m"'),
        (kml(), 'm', 'in degrees, but units is m'),
        (geojson(**crs('EPSG:4326')), 'ft', 'in degrees, but units is ft'),
        ('waypoints: [{pose: [0, 0]}, {pose: [1, 0]}]', 'ft', 'in m, but units is ft'),
        (geojson([(0, 0), (1.5, 0), (1.5, 1)]), None, 'units: m'),
        (geojson([(1, 1), (1.5, 1)]), None, 'units: m'),
        (geojson([(0, 0), (10, 0)]), None, 'units: m'),
        (geojson([(0, 0), (10, 0), (10, 1)]), None, 'units: m'),
        (geojson([(20, 20), (30, 20)]), None, 'units: m'),
        (geojson([(20, 120), (30, 120)]), None, 'units: m'),
        (geojson(), 'rods', "units is 'rods'"),
        (table('lon,lat', [(1, 9), *WALK]), None, 'the point at latitude 9, longitude 1 is'),
    ],
)
def test_what_is_ambiguous_or_contradictory_is_refused(text, units, words):
    with pytest.raises(InputError, match=words):
        read(text, units=units)


@pytest.mark.parametrize(
    'text',
    [
        geojson([(5, 50), (6, 50)]),
        table('x_ells,y_ells', CORNER),
        'waypoints: [{x: 11.5, y: 48.2}, {x: 11.501, y: 48.2}]',
    ],
)
def test_a_doubtful_unit_draws_a_warning_that_units_settles(text):
    (warning,) = read(text).warnings
    assert 'units' in warning and not read(text, units='m').warnings


@pytest.mark.parametrize('make', MAKERS)
def test_points_without_a_fix_are_dropped(make):
    fence = read(make([(0, 0), *WALK[:2], (0, 0), WALK[2], (0, 0)]), 'log')
    assert (fence.length, fence.points[0]) == (approx(129.934, abs=1e-3), (0, 0))
    (warning,) = fence.warnings
    assert warning.startswith('log: dropped 3 points at 0,0')


@pytest.mark.parametrize('make', MAKERS)
def test_a_fence_that_really_is_at_0_0_keeps_that_point(make):
    fence = read(make([(0, 0), (0.001, 0), (0.001, 0.001)]))
    assert (fence.length, fence.warnings) == (approx(EAST + NORTH), ())


def test_0_0_in_metres_stays():
    assert read(table('x,y', [(0, 0), (300, 400), (300, 401)])).length == 501
    far = read(table('x,y', [(0, 0), (3e5, 4e5), (3e5, 4e5 + 1)]))
    assert far.length == 500_001 and '0,0 is far' in far.warnings[0]


def test_a_table_with_one_hemisphere_of_two_draws_a_warning():
    (warning,) = read(south_west('lat,N/S,lon,E/W', '{},S,{},')).warnings
    assert 'none for the longitude' in warning


def test_a_mark_that_may_be_for_thousands_draws_a_warning():
    for text in ('x;y\n5.000;0\n5.060;0', 'x (m)\ty (m)\n5,000\t0\n5,060\t0'):
        fence = read(text, units='m')
        assert fence.length == approx(0.06) and 'three decimals' in fence.warnings[0]
    assert not read('x;y\n0.000;0\n5.060;0').warnings


@pytest.mark.parametrize(
    'text',
    [
        'x,y,note\n0,0,"6 inch\n60,0,post\n60,40,"gate\n',
        'x,y,note\n0,0,"6 inch\n60,0,"gate\n60,40,2024-02-30\n',
        'x,y,note\n0,0,"two lines:\n3 posts, 2 gates"\n60,0,6" post\n60,40,\n',
        'x,y,note\n0,0,gate\0\n60,0,\n60,40,\n',
        'note,x,y\n"two\nlines",0,0\n,60,0\n,60,40\n',
        geojson(CORNER, properties={'note': 'a tab'}).replace('a tab', 'a\ttab'),
    ],
)
def test_an_odd_remark_hides_no_point(text):
    assert read(text, units='m').length == 100


def test_a_remark_that_is_cut_within_a_character_spoils_no_degree_sign():
    text = 'lat;lon;note\n0°;10°;\n0°;10.001°;北門'
    assert read(text.encode()[:-1]).length == read(text.encode('cp1252', 'replace')).length
    assert read(text.encode()[:-1]).length == approx(EAST)


@pytest.mark.parametrize('closed', [None, False])
def test_a_polygon_without_its_closing_point_keeps_all_its_sides(closed):
    ring = json.dumps({'type': 'Polygon', 'coordinates': [DEGREES]})
    for text in (ring, kml(placemark(kind='LinearRing'))):
        assert read(text, closed=closed).length == approx(EAST + NORTH + math.hypot(EAST, NORTH))
