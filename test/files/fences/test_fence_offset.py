"""The line that robots drive beside the surveyed one."""

import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from shapely.geometry import LinearRing, LineString, Point, Polygon
from support.surveys import EAST, NORTH, ROBOTS, geojson, read, table

from fence_patrol import load_fence, save_fleet
from fence_patrol.errors import InputError
from fence_patrol.files.fences.shaping import CLOSED_HINT
from fence_patrol.files.fleet_editor import revised
from fence_patrol.files.fleet_reader import parse_fleet, read_fleet
from fence_patrol.files.perimeter import load_perimeter
from fence_patrol.files.recording.label import Label

BOX = [(0, 0), (40, 0), (40, 30), (0, 30)]
INSIDE = [(2, 2), (38, 2), (38, 28), (2, 28)]
OUTSIDE = [(-2, -2), (42, -2), (42, 32), (-2, 32)]
INLET = [*BOX[:2], (40, 9), (70, 9), (70, 12), (40, 12), *BOX[2:]]
NECK = [*INLET[:3], (50, 9), (50, 0), (90, 0), (90, 30), (50, 30), (50, 12), *INLET[5:]]


def other_way(ring):
    return ring[:1] + ring[:0:-1]


def fleet_of(fence):
    return parse_fleet(f'fence:\n  {fence}\n{ROBOTS}', 'f.yaml')


def moved(points, offset, closed=None, more=''):
    listed = np.array(points).tolist()
    more += '' if closed is None else f'\n  closed: {closed}'
    return fleet_of(f'points: {listed}\n  offset: {offset}{more}').fence


def from_table(points, offset, closed=True):
    return read(table('x,y', points), closed=closed, offset=offset, simplify=0)


def rows(points):
    return np.column_stack([points.real, points.imag]).round(6)


@pytest.mark.parametrize(
    ('points', 'closed', 'offset', 'expected'),
    [
        (BOX, True, 2, INSIDE),
        (BOX, True, '-2 m', OUTSIDE),
        (other_way(BOX), True, 2, other_way(INSIDE)),
        (other_way(BOX), True, -2, other_way(OUTSIDE)),
        ([(9, 0), *BOX[1:], (0, 0)], True, 2, [(9, 2), *INSIDE[1:], (2, 2)]),
        (BOX[:3], False, 2, [(0, 2), (38, 2), (38, 30)]),
        (BOX[:3], False, -2, [(0, -2), (42, -2), (42, 30)]),
        ([(0, 0), (1, 0), (2, 0)], False, 50, [(0, 50), (2, 50)]),
        ([*BOX, (0, 1)], False, 2, [*INSIDE, (2, 2)]),
        ([*BOX, (0, 0.02)], False, -2, [*OUTSIDE, (-2, -2)]),
        ([(0, 0), (20, 0), (0, 0)], False, 2, [(0, 2), (22, 2), (22, -2), (0, -2)]),
        ([(0, 0), (20, 0), (9, 0), (0, 0)], False, -2, [(0, -2), (22, -2), (22, 2), (0, 2)]),
        ([(0, 0), (50, 0), (50, 1), (45, 1)], False, 2, [(0, 2), (43, 2)]),
        ([(0, 0), (20, 0), (19.9, 0)], False, 2, [(0, 2), (22, 2), (22, 0)]),
        ([(0, 0), (10, 0), (10.01, 0.5), (10.02, 0), *BOX[1:]], True, -2, OUTSIDE),
    ],
)
def test_the_robots_line(points, closed, offset, expected):
    fence = moved(points, offset, closed)
    assert (list(fence.points), fence.closed, fence.warnings) == (expected, closed, ())


def test_sharp_corners_and_tiny_spikes_grow_no_spike():
    wedge = moved([(0, 0), (100, -2), (100, 2)], -2, True)
    assert wedge.geometry.bounds[0][0] == pytest.approx(-2)
    spiked = moved([(0, 0), (10, 0), (10.01, -0.02), (10.02, 0), *BOX[1:]], -2, True)
    assert spiked.geometry.bounds[0][1] == pytest.approx(-2.02)


def test_it_is_applied_after_simplify():
    bumpy = [(0, 0), (20, 0.4), *BOX[1:]]
    assert list(moved(bumpy, 2, True, '\n  simplify: 1').points) == INSIDE


def test_an_offset_of_zero_changes_nothing():
    points = [(0, 0), (0.1234567891, 0), (9, 0)]
    assert list(moved(points, 0).points) == points
    assert from_table(points, 0, False).survey == from_table(points, None, False).survey
    assert fleet_of('{length: 5, offset: 0}') == fleet_of('{length: 5}')


def test_ends_that_meet_keep_their_hint():
    assert moved([*BOX, (0, 0)], 2).warnings == (CLOSED_HINT,)
    clockwise = moved([*other_way(BOX), (0, 0)], 2)
    assert list(clockwise.points) == [*other_way(OUTSIDE), (-2, -2)]
    assert 'outside this open fence, and would be inside a closed one' in clockwise.warnings[1]


@pytest.mark.parametrize(
    ('points', 'closed', 'offset', 'said'),
    [
        (NECK, True, 2, r'into pieces at .* \(x 4[45]\.\d, y (9|12)\.0\); use about 1\.4,'),
        ([*NECK, (0, 9)], False, 2, r'into pieces at .* \(x 4[45]\.\d, y (9|12)\.0\)'),
        (BOX, True, 15, 'leaves no line to drive; use about 14,'),
        ([(0, 3), (50, 3), (50, 0), (0, 0)], False, -2, 'no line to drive; use about -1.4,'),
        ([*INLET[:3], (400, 9), (400, 12), *INLET[5:]], True, 2, r'most of the fence.*x 400'),
        ([(0, 0), (50, 40), (50, 0), (0, 40)], True, 2, 'no one side.*crosses itself'),
        ([(0, 0), (60, 0), (60, 30), (30, 30), (30, -30)], False, -2, 'pieces.*crosses itself'),
        (BOX, True, '.nan', 'not a number'),
        (BOX, True, '1e9', 'must be from -1000 to 1000'),
        (BOX, True, '1e-9', 'at least 0.01 m'),
        (BOX, True, '6ft', 'convert it to m'),
    ],
)
def test_an_offset_that_cannot_be_is_refused_at_its_line(points, closed, offset, said):
    with pytest.raises(InputError, match=f'^f.yaml, line 3: offset is .*{said}') as caught:
        moved(points, offset, closed)
    if advised := re.search('use about (.*?),', str(caught.value)):
        assert moved(points, advised[1], closed).warnings == ()


def test_other_refusals():
    with pytest.raises(InputError, match=r'line 3: offset does not go with length; give the'):
        fleet_of('length: 5\n  offset: 1')
    Path('neck.csv').write_text(table('x,y', NECK))
    with pytest.raises(InputError, match=r'f.yaml, line 4: offset is 2, which cuts'):
        fleet_of('file: neck.csv\n  closed: true\n  offset: 2')
    for bad in math.nan, True, '2':
        with pytest.raises(InputError, match=r'offset is .*, which is not a number'):
            load_fence('neck.csv', offset=bad)


def test_an_inlet_that_robots_pass_by_is_named():
    fence = from_table(INLET, 2)
    assert list(fence.points) == INSIDE
    (warning,) = fence.warnings
    assert re.match(r'f: the offset leaves out about 51 m .* within 32.0 m .*\(x 70.0, y', warning)
    assert from_table(INLET, 1.4).warnings == from_table(INLET, -2).warnings == ()


@pytest.mark.parametrize('seed', range(12))
def test_a_random_ring_keeps_its_distance_its_side_and_its_direction(seed):
    random, offset = np.random.RandomState(seed), (3, -3, -8)[seed % 3]
    angles = (np.arange(14) + random.uniform(0, 0.8, 14)) * math.tau / 14 * (-1) ** seed
    points = rows(random.uniform(50, 100, 14) * np.exp(1j * angles))
    fence = from_table(points, offset)
    ring, path = LinearRing(points), LinearRing(fence.points)
    assert ring.distance(path) == pytest.approx(abs(offset), abs=1e-4)
    assert max(ring.distance(Point(each)) for each in fence.points) < 2.4 * abs(offset)
    assert Polygon(ring).contains(path) == (offset > 0)
    assert path.is_simple
    assert path.is_ccw == ring.is_ccw
    assert math.dist(points[0], fence.points[0]) < 4 * abs(offset)
    assert len(fence.points) <= 20


@pytest.mark.parametrize('seed', range(8))
def test_a_noisy_walk_gives_one_line_on_one_side(seed):
    random, offset = np.random.RandomState(seed), (2, -2, 5, -5)[seed % 4]
    points = rows(np.arange(101) + 0j) + random.normal(0, 0.4, (101, 2))
    path = np.array(from_table(points, offset, closed=False).points)
    assert LineString(points).distance(LineString(path)) == pytest.approx(abs(offset), abs=1e-4)
    assert path[[0, -1], 0] == pytest.approx([0, 100], abs=1.5 * abs(offset))
    beside = path[(path[:, 0] > 5) & (path[:, 0] < 95), 1]
    assert abs(beside - offset).max() < 2


def test_a_dense_line_is_thinned_and_still_keeps_its_distance(monkeypatch):
    points = rows(100 * np.exp(1j * np.arange(5000) * math.tau / 5000))
    fence = from_table(points, -2)
    assert len(fence.points) < 300
    assert 2 <= LinearRing(points).distance(LinearRing(fence.points)) <= 2.04
    monkeypatch.setattr('fence_patrol.files.fences.offset.MAX_CORNERS', 100)
    with pytest.raises(InputError, match=r'up to 100 corners, .*; add simplify'):
        from_table(points, -2)


def degrees(x, y):
    return 10 + x / EAST / 1000, y / NORTH / 1000


def site(zone, points=BOX, keys='closed: true, offset: 5'):
    Path('f.json').write_text(geojson([degrees(*each) for each in points]))
    zones = f'zones: [{{name: gate, target_idleness: 60, {zone}}}]\n'
    Path('site.yaml').write_text(f'fence: {{file: f.json, {keys}}}\n{zones}{ROBOTS}')
    return read_fleet('site.yaml')


def near(x, y, radius):
    return f'near: {list(degrees(x, y)[::-1])}, radius: {radius}'


@pytest.mark.parametrize(
    ('zone', 'points', 'keys', 'expected'),
    [
        ('from: 1, to: 9', BOX, 'closed: true, offset: 5', [(1, 9)]),
        (near(20, 0, 3), BOX, 'closed: true, offset: 5', [(12, 18)]),
        (near(20, 0, 3), other_way(BOX), 'closed: true, offset: 5', [(82, 88)]),
        (near(0, 0, 8), BOX, 'closed: true, offset: 5', [(0, 3), (97, 100)]),
        (near(0, 0, 3), BOX, 'closed: true, offset: -5', [(0, 8), (172, 180)]),
        (near(0, 3, 4), BOX, 'closed: true, offset: 5', [(98, 100)]),
        (near(20, 15, 17), BOX, 'closed: true, offset: 5', [(7, 23), (57, 73)]),
        ('feature: 1, radius: 1', [*BOX, (0, 0)], 'closed: true, offset: 5', [(0, 100)]),
        (near(0, 0, 8), [*BOX, (0, 0)], 'closed: false, offset: 5', [(0, 3), (97, 100)]),
        (near(40, 30, 3), BOX[:3], 'offset: -5', [(77, 80)]),
        (near(10, 0, 3), [*BOX[:2], (0, 0)], 'offset: 5', [(7, 13), (87, 93)]),
    ],
)
def test_a_radius_is_measured_to_the_surveyed_line(zone, points, keys, expected):
    found = site(zone, points, keys).targets.zones[0].stretches
    assert np.array(found) == pytest.approx(np.array(expected), abs=0.01)


def test_a_zone_that_robots_cut_off_is_refused():
    for place, points in (BOX[0], BOX), (BOX[1], BOX), ((70, 10), INLET):
        with pytest.raises(InputError, match=r'line 2: .*gate.* offset 5, .*; raise radius'):
            site(near(*place, 3), points)


def test_every_round_trip_moves_the_fence_once():
    fleet = site(near(20, 0, 3))
    assert fleet.fence.length == pytest.approx(100, abs=0.01)
    assert fleet.fence.on_earth == (0, 10)
    assert load_fence('f.json', None, None, True, None, None, 5) == fleet.fence
    assert load_perimeter('site.yaml').fence == fleet.fence
    text = Path('site.yaml').read_text()
    assert revised(text, Path('tuned.yaml'), fleet) == text
    replayed = Label.from_record(Label(fleet, 'centralized').to_record(), Path('run.mcap')).fleet
    assert (replayed.fence, replayed.targets.zones) == (fleet.fence, fleet.targets.zones)
    cut_open = replace(fleet, fence=replace(fleet.fence, closed=False), zones=())
    listed = replace(fleet, fence=moved(BOX, 2, True), zones=())
    for each in cut_open, listed, fleet:
        save_fleet(each, 'saved.yaml')
        assert read_fleet('saved.yaml') == each
    assert 'offset: 5' in Path('saved.yaml').read_text()
