"""Every lapse of an audit, as CSV and as GeoJSON."""

import csv
import json

import numpy as np
import pytest
from pytest import approx
from support.reported import paused, to_and_fro
from support.surveys import EAST, NORTH

from fence_patrol.errors import InputError
from fence_patrol.views.audit import lapse_file
from fence_patrol.views.audit.lapse_file import COLUMNS, check_lapses_path, save_lapses


def rows_of(audit, folder):
    save_lapses(audit, folder / 'a.csv')
    with (folder / 'a.csv').open(encoding='utf-8-sig', newline='') as file:
        return list(csv.DictReader(file))


def features_of(audit, folder):
    save_lapses(audit, folder / 'a.geojson')
    return json.loads((folder / 'a.geojson').read_text())['features']


def test_a_row_has_the_lapse_and_its_worst_point(tmp_path):
    (row,) = rows_of(paused(), tmp_path)
    times = [row.pop(name) for name in ('unwatched_since', 'since', 'time', 'until')]
    clock = '02:27:30.000+02:00', '02:34:20.000+02:00', '02:03:50.000+01:00', '02:05:40.000+01:00'
    assert times == [f'2026-10-25T{each}' for each in clock]
    assert (row.pop('zone'), row.pop('ongoing')) == ('gate', 'False')
    expected = {'lapse': 1, 'from_position': 250, 'to_position': 150, 'duration': 1880}
    expected |= {'position': 40, 'latitude': 0, 'longitude': 10 + 0.04 / EAST, 'idleness': 2180}
    expected |= {'target_idleness': 420, 'target_ratio': 2180 / 420}
    assert {name: float(cell) for name, cell in row.items()} == approx(expected, abs=1e-5)


def test_only_a_name_that_a_spreadsheet_would_change_gets_an_apostrophe(tmp_path):
    changed = '007', '1-2', '=A1', '@x', '1e5', '3:30 pm', 'Mar 1', 'SEPT2', 'TRUE', '5%', "'a"
    kept = 'gate 1', 'A1', 'E1', '1a', 'Market 1', 'May', 'a, "b"', '北門'
    for name in *changed, *kept:
        (row,) = rows_of(to_and_fro(9.0, 4, [(name, 3.0, ((0.0, 1.0),))]), tmp_path)
        assert row['zone'] == "'" * (name in changed) + name


@pytest.mark.parametrize('longitude', [10.0, 179.9995])
def test_a_line_follows_the_fence_across_its_first_point(tmp_path, longitude):
    (feature,) = features_of(paused(origin=(0.0, longitude)), tmp_path)
    metres = (np.array(feature['geometry']['coordinates']) - (longitude, 0)) * (EAST, NORTH) * 1000
    assert metres == approx(np.array([(50, 100), (0, 100), (0, 0), (100, 0), (100, 50)]), abs=0.01)


@pytest.mark.parametrize('name', ['007', '1-2', '=A1', '北門'])
def test_gdal_reads_lines_in_degrees_and_the_name_as_it_is(tmp_path, name):
    raw = pytest.importorskip('pyogrio.raw')
    save_lapses(paused(name), tmp_path / 'a.geojson')
    about, _, _, fields = raw.read(tmp_path / 'a.geojson')
    assert (about['crs'], about['geometry_type']) == ('EPSG:4326', 'LineString')
    assert tuple(about['fields']) == COLUMNS and fields[1].tolist() == [name]


def test_gdal_takes_a_fence_that_is_not_on_the_earth_in_metres(tmp_path):
    pyogrio = pytest.importorskip('pyogrio')
    second = features_of(to_and_fro(3.0), tmp_path)[1]
    assert second['geometry']['coordinates'] == [[1.5, 0], [2, 0]]
    assert [second['properties'][key] for key in ('latitude', 'since', 'until')] == [None, 5, 6]
    assert pyogrio.read_info(tmp_path / 'a.geojson')['crs'].startswith('LOCAL_CS["map"')


def test_all_lapses_are_written_be_they_many_or_none(tmp_path, monkeypatch):
    monkeypatch.setattr(lapse_file, '_BATCH', 7)
    many, none = to_and_fro(3.0, until=300), to_and_fro(4.0)
    assert [int(row['lapse']) for row in rows_of(many, tmp_path)] == list(range(1, 150))
    starts = [each['geometry']['coordinates'][0][0] for each in features_of(many, tmp_path)]
    assert starts == approx([lapse.from_position for lapse in many.lapses])
    assert features_of(none, tmp_path) == rows_of(none, tmp_path) == []
    assert (tmp_path / 'a.csv').read_text('utf-8-sig').strip() == ','.join(COLUMNS)


def test_a_name_of_another_kind_is_refused():
    for path in None, 'a.CSV', 'a.geojson':
        check_lapses_path(path)
    with pytest.raises(InputError, match=r'a.kml: its name must end in .csv or .geojson'):
        check_lapses_path('a.kml')
