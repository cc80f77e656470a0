"""Where the missions go, judged from their files alone."""

import itertools
import json
import math
from dataclasses import replace

import numpy as np
import pymap3d
import pytest
from pytest import approx
from shapely.geometry import LineString, Point
from support import rover
from support.sites import HOME, surveyed

from fence_patrol import Fleet, Hardware, Robot, Zone, export, plan

pytest.importorskip('pymavlink')

ROVER = Robot('r', 0.5, 1.5, body_length=1.2, turnaround=3)
SQUARE = [(0, 0), (100, 0), (100, 100), (0, 100)]


class Lap:
    """From the first waypoint back to it: `points` in metres, and the speed of each leg."""

    def __init__(self, path, home=HOME):
        rows = rover.load(path)
        count = sum(row.command == rover.WAYPOINT for row in rows[1:])
        lat, lon, speeds, holds = np.array(
            list(itertools.islice(rover.waypoints(rows), count + 1))
        ).T
        self.points = np.column_stack(pymap3d.geodetic2enu(lat, lon, 0 * lat, *home, 0)[:2])
        self.speeds, self.hold = speeds[1:], holds[0]
        self.legs = np.hypot(*np.diff(self.points, axis=0).T)
        self.moving = (self.legs / self.speeds).sum()
        self.line = LineString(self.points)

    def at(self, speed):
        """The legs that it drives at this speed."""
        return [LineString(self.points[i : i + 2]) for i in np.flatnonzero(self.speeds == speed)]


def laps_of(fleet, folder, home=HOME, **options):
    found = export(fleet, folder / 'missions', **options)
    return found, [Lap(path, home) for path in found.files if path.suffix == '.waypoints']


def random_fleet(seed, folder):
    """A fence with sharp corners, mixed robots, and in two cases of three zones."""
    rng = np.random.default_rng(seed)
    corners = int(rng.integers(3, 12))
    angles = (np.arange(corners) + rng.uniform(0, 0.8, corners)) * math.tau / corners
    spokes = rng.uniform(60, 400, corners) * np.exp(1j * angles)
    points = np.column_stack([spokes.real, spokes.imag])
    closed, returns = seed % 4 > 1, seed % 4 == 1
    fence = surveyed(folder, [*points, *points[:1][: int(returns)]], closed)
    robots = [
        Robot(
            f'r{index}',
            *np.cumsum(rng.uniform(0.3, 1.2, 2)).round(2),
            str(rng.choice(['left', 'right'])),
            body_length=rng.uniform(0.4, 3),
            turnaround=rng.uniform(0, 6),
        )
        for index in range(rng.integers(1, 9))
    ]
    edges = np.sort(rng.uniform(0, fence.length, 6)).reshape(3, 2)
    zones = [Zone(f'z{n}', t, *edges[n]) for n, t in enumerate(rng.permutation([None, 400, None]))]
    return Fleet(fence, robots, target_idleness=1200, zones=zones * bool(seed % 3))


@pytest.mark.parametrize('seed', range(36))
def test_bodies_stay_apart_and_all_guarded_ground_is_patrolled_in_time(seed, tmp_path):
    fleet, firmware = random_fleet(seed, tmp_path), ('ardupilot', 'px4')[seed // 12 % 2]
    found, laps = laps_of(fleet, tmp_path, firmware=firmware)
    robots = [robot for robot in fleet.robots if robot.name not in found.unused]
    radius, fence = found.firmware.waypoint_radius, fleet.fence
    narrow = {place.robots: place.gap for place in found.narrow_places}
    for (one, own), (other, theirs) in itertools.combinations(zip(robots, laps), 2):
        gap = own.line.distance(theirs.line) - (one.body_length + other.body_length) / 2
        assert gap > 0
        assert gap >= 2 * radius or gap == approx(narrow[one.name, other.name], abs=0.02)
    line = LineString(fence.geometry.points).buffer(0.06)
    for robot, mission, lap in zip(robots, found.missions, laps):
        assert line.contains(lap.line) and lap.legs.min() > 0.03
        assert mission.period == approx(lap.moving + 2 * max(robot.turnaround, lap.hold), abs=0.3)
    ratio, patrols = 0.0, [lap.at(robot.patrol_speed) for robot, lap in zip(robots, laps)]
    for x in np.linspace(0, fence.length, 500):
        targets = [z.target_idleness for z in fleet.zones if z.from_ <= x <= z.to] or [1200]
        if targets[0]:
            point = Point(fence.geometry.xy(x))
            sees = (
                min(map(point.distance, legs)) <= found.reach - radius + 0.01 for legs in patrols
            )
            period = min(m.period for m in itertools.compress(found.missions, sees))
            ratio = max(ratio, period / targets[0])
    assert ratio <= found.target_ratio + 1e-9
    assert ('target is missed' in str(found.warnings)) == (found.target_ratio > 1)


@pytest.mark.parametrize(('direction', 'ends'), [('right', [0.6, 99.4]), ('left', [99.4, 0.6])])
def test_a_robot_patrols_its_own_way_and_stays_on_an_open_fence(direction, ends, tmp_path):
    fence = surveyed(tmp_path, [(0, 0), (100, 0)])
    found, (lap,) = laps_of(Fleet(fence, [replace(ROVER, patrol_direction=direction)]), tmp_path)
    assert lap.points[:2, 0] == approx(ends, abs=0.01) and list(lap.speeds) == [0.5, 1.5]
    assert found.missions[0].period == approx(98.8 / 0.5 + 98.8 / 1.5 + 2 * 3, abs=0.01)


@pytest.mark.parametrize('direction', ['left', 'right'])
def test_it_walks_over_ground_that_needs_no_patrol(direction, tmp_path):
    robots = [replace(ROVER, patrol_direction=direction)]
    fleet = Fleet(surveyed(tmp_path, SQUARE), robots, zones=[Zone('pond', None, 80, 150)])
    found, (lap,) = laps_of(fleet, tmp_path)
    assert [speed for speed, _ in itertools.groupby(lap.speeds)] == [0.5, 1.5, 0.5, 1.5]
    assert lap.legs[lap.speeds == 0.5].sum() == approx(300 - 70, abs=0.05)
    assert found.missions[0].period == approx(plan(fleet).robots[0].period)


@pytest.mark.parametrize(('target', 'further'), [(600, 2), (112, 0)])
def test_a_free_end_goes_a_radius_further_if_there_is_time(target, further, tmp_path):
    zones = [Zone('gate', target, 380, 20)]
    fleet = Fleet(surveyed(tmp_path, SQUARE, True), [ROVER], zones=zones)
    found, (lap,) = laps_of(fleet, tmp_path)
    far = 20 - 0.6 + further
    assert lap.points[:3] == approx(np.array([(far, 0), (0, 0), (0, far)]), abs=0.02)
    assert not found.warnings


@pytest.mark.parametrize('width', [1.3, 3, 7])
def test_neighbours_make_room_for_the_robot_of_a_short_zone(width, tmp_path):
    fence, gate = (
        surveyed(tmp_path, [(0, 0), (200, 0)]),
        Zone('gate', 2 * width + 9, 99, 99 + width),
    )
    fleet = Fleet(fence, [replace(ROVER, count=3)], target_idleness=300, zones=[gate])
    found, (left, own, right) = laps_of(fleet, tmp_path)
    stroke = plan(fleet).robots[1].stroke
    assert stroke < 8 and own.legs == approx([min(max(stroke, 0.2), 4)] * 2, abs=0.02)
    assert [own.line.distance(each.line) for each in (left, right)] == approx([5.24] * 2, abs=0.02)
    assert not found.warnings


def test_one_robot_on_a_ring_goes_all_the_way_round_and_back(tmp_path):
    _, (lap,) = laps_of(Fleet(surveyed(tmp_path, SQUARE, True), [ROVER]), tmp_path)
    assert len(lap.legs) == 8 and lap.legs.sum() == approx(2 * (400 - 1.2), abs=0.1)


@pytest.mark.parametrize(('degrees', 'room'), [(180, 4), (90, 4), (30, 4), (4, 0)])
def test_neighbours_give_up_no_more_of_a_corner_than_they_must(degrees, room, tmp_path):
    other = 200 * np.exp(1j * math.radians(degrees))
    fence = surveyed(tmp_path, [(200, 0), (0, 0), (other.real, other.imag)])
    found, (one, two) = laps_of(Fleet(fence, [replace(ROVER, count=2)]), tmp_path)
    assert room < one.line.distance(two.line) - 1.2 < room + 0.2
    assert len(found.narrow_places) == (room == 0)
    assert found.reach == approx(one.line.distance(Point(0, 0)) + 2, abs=0.05)


@pytest.mark.parametrize(
    ('width', 'words'), [(1, 'can collide at'), (3, 'pass with 1.8'), (6, '')]
)
def test_a_narrow_place_is_named(width, words, tmp_path):
    waist = [(0, -50), (100, -width / 2), (200, -50), (200, 50), (100, width / 2), (0, 50)]
    fleet = Fleet(surveyed(tmp_path, [(0, 0), *waist], True), [replace(ROVER, count=2)])
    found, _ = laps_of(fleet, tmp_path)
    assert len(found.warnings) == len(found.narrow_places) == bool(words)
    for each, warning in zip(found.narrow_places, found.warnings):
        assert warning.startswith(f'r1 and r2 {words}')
        assert pymap3d.geodetic2enu(*each.place, 0, *HOME, 0)[:2] == approx((100, 0), abs=0.1)


def test_a_fence_across_the_antimeridian(tmp_path):
    home = -16.8, 179.9995
    fleet = Fleet(surveyed(tmp_path, [(0, 0), (200, 0)], home=home), [ROVER])
    found, (lap,) = laps_of(fleet, tmp_path, home)
    assert lap.legs == approx([198.8] * 2, abs=0.02)
    assert -180 < found.missions[0].first_waypoint[1] < -179.99
    (feature,) = json.loads(found.files[-1].read_text())['features']
    assert np.ptp(feature['geometry']['coordinates'], axis=0).max() < 0.01


def test_points_that_nearly_coincide_give_one_waypoint(tmp_path):
    fence = surveyed(tmp_path, [(0, 0), (0.61, 0), (50, 0), (50.01, 0.01), (50, 50)])
    _, (lap,) = laps_of(Fleet(fence, [ROVER]), tmp_path)
    assert lap.legs == approx([49.4] * 4, abs=0.05)


def test_a_real_base_has_its_own_speeds_and_the_time_that_it_loses(tmp_path):
    base = replace(
        ROVER, hardware=Hardware('cmd_vel', pose='pose', acceleration=0.5), turnaround=0
    )
    found, (lap,) = laps_of(Fleet(surveyed(tmp_path, SQUARE), [base]), tmp_path)
    log = rover.drive(found.files[0], 2000, noise=0, start=0, acceleration=0.5)
    there = np.flatnonzero(np.hypot(*(log[:, 1:] - log[0, 1:]).T) < 1e-6)
    driven = there[there > 100][0]
    assert set(lap.speeds) == {0.5, 1.5} and not found.warnings
    assert lap.moving + 10 < driven < found.missions[0].period < driven * 1.05
