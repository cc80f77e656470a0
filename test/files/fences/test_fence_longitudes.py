"""Longitudes that are off by a multiple of 360, and fences that cross the antimeridian."""

import json

import pytest
from pytest import approx
from support.surveys import (
    DEGREES,
    EAST,
    MAKERS,
    NORTH,
    crs,
    geojson,
    plan,
    read,
    table,
    waypoint,
)

from fence_patrol import InputError

WRITERS = [
    *MAKERS,
    lambda points: geojson(points, **crs('EPSG:4326')),
    lambda points: plan([waypoint(*point) for point in points]),
]


@pytest.mark.parametrize('write', WRITERS)
@pytest.mark.parametrize(
    'longitudes',
    [
        (-350, -349.999, -349.999),
        (3610, 3610.001, 3610.001),
        (10, 370.001, -709.999),
        (179.9995, -179.9995, -179.9995),
        (179.9995, 180.0005, 180.0005),
        (-180.0005, -179.9995, -179.9995),
        (359.9995, 0.0005, 360.0005),
    ],
)
def test_only_the_place_on_earth_counts(write, longitudes):
    fence = read(write([(x, y) for x, (_, y) in zip(longitudes, DEGREES)]))
    assert fence.points == tuple(approx(p, abs=1e-3) for p in [(0, 0), (EAST, 0), (EAST, NORTH)])
    assert not fence.warnings


def test_a_datum_may_be_off_too():
    assert read(geojson(), datum=(0, 730.001)).points[0] == approx((-EAST, 0), abs=1e-3)


def test_0_0_is_no_lost_fix_beside_359():
    assert read(geojson([(0, 0), (359.999, 0), (359.999, 0.001)])).length == approx(EAST + NORTH)


@pytest.mark.parametrize('west', [-353.938, 366.062, 270.0, 359.9995])
def test_x_and_y_that_may_be_such_degrees_make_no_fence_of_a_millimetre(west):
    text = table('x,y', [(west, 51.512), (round((west + 0.001) % 360, 6), 51.512)])
    with pytest.raises(InputError, match='could be metres or degrees'):
        read(text)
    assert read(text, units='degrees').length == approx(69.422, abs=1e-3)


@pytest.mark.parametrize('points', [[(400, 10), (401, 10)], [(20, 5), (380, 5)]])
def test_metres_are_not_taken_for_such_degrees(points):
    with pytest.raises(InputError, match='add "units: m" if they are metres'):
        read(geojson(points))
    length = points[1][0] - points[0][0]
    assert read(geojson(points), units='m').length == read(table('x,y', points)).length == length


def test_a_lost_decimal_point_is_not_taken_for_turns_round_the_earth():
    text = table('lon,lat', [(6062, 0), (6063, 0)])
    with pytest.raises(InputError, match=r'longitude 6062 .* span 1 degrees; correct it'):
        read(text)
    assert read(text, units='degrees').length == approx(1000 * EAST, rel=1e-4)


@pytest.mark.parametrize(('kind', 'length'), [('LineString', 1), ('Polygon', 2)])
def test_the_halves_of_a_shape_that_is_cut_at_the_antimeridian_are_joined(kind, length):
    halves = [
        [(s * 180, 0.001), (s * 179.9995, 0.001), (s * 179.9995, 0), (s * 180, 0)] for s in (1, -1)
    ]
    parts = [[half] for half in halves] if kind == 'Polygon' else [halves[0][1:], halves[1][2:]]
    fence = read(json.dumps({'type': f'Multi{kind}', 'coordinates': parts}), feature=[1, 2])
    assert (fence.length, fence.closed) == (approx(length * (EAST + NORTH)), kind == 'Polygon')
