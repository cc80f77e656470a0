"""Coordinate systems: projected ones, older degrees and local grids."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from shapely.geometry import (
    LineString,
)
from support.gis import LENGTH, SITE, projected, pyproj, raw, write
from support.surveys import crs, geojson, read

from fence_patrol import InputError
from fence_patrol.files.fences.gis.crs import blank_line
from fence_patrol.files.fences.placing import standard
from fence_patrol.files.fences.survey import read_fence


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
