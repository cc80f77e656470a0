"""Lidars that are blind, see nothing, see their own posts, or are too near to a thing."""

import math
from dataclasses import replace

import numpy as np
import pytest
from support.fleets import nav2_fleet
from support.lab import assert_halts, assert_sound, of, started
from support.onboard_rig import OnboardRig

from fence_patrol import Fence, Hardware, load_fleet
from fence_patrol.hardware.sensing.lidar import Lidar
from fence_patrol.hardware.sensing.samples import Scan

POSTS = [44, 45, 46, 135, 224, 225, 315, 316, 317, 318]
AHEAD = list(range(-20, 21))


class Scanner:
    """A lidar in a room, with 1 cm of noise, on a base of 0.18 m."""

    def __init__(self, range_min=0.05, seed=0, **more):
        self.lidar = Lidar(Hardware('cmd_vel', odom='odom', scan='scan', size=0.18, **more))
        self.now, self._range_min, self._random = 0.0, range_min, np.random.default_rng(seed)

    def send(self, ranges):
        self.now += 0.2
        self.lidar.see(Scan(self.now, 0, math.tau / 360, ranges, self._range_min, 3.5), self.now)
        return ' '.join(self.lidar.problems(self.now))

    def near(self, *things):
        """The degrees at which it shows something near, once it is ready."""
        while True:
            ranges = np.full(360, 2.0)
            for rays, distance in things:
                ranges[rays] = distance
            ranges += self._random.normal(0, 0.01, 360)
            if not self.send(np.where(ranges < self._range_min, -math.inf, ranges)):
                near = np.hypot(*self.lidar.points.T) < 0.5
                return set(np.degrees(self.lidar.angles[near]).round().astype(int).tolist())
            assert self.now < 1


@pytest.mark.parametrize('open_space', [False, True])
@pytest.mark.parametrize('value', [0.12, 0.03, 1.0, -math.inf])
def test_one_range_on_every_ray_is_blind_even_in_open_space(value, open_space):
    problem = Scanner(0.12, open_space=open_space).send(np.full(360, value))
    assert problem == f'its lidar is blind: every ray on scan reads {value:g} m'


@pytest.mark.parametrize('value', [math.inf, math.nan, 0.0, 3.5, 65.535])
def test_no_return_in_any_spelling_is_healthy_only_in_open_space(value):
    assert 'open_space: true' in Scanner().send(np.full(360, value))
    assert Scanner(open_space=True).send(np.full(360, value)) == ''


@pytest.mark.parametrize('range_min', [0.05, 0.088, 0.12, 0.16])
def test_its_own_posts_are_not_seen_and_a_thing_just_beyond_them_is(range_min):
    for seed in range(5):
        scanner = Scanner(range_min, seed)
        assert not any(scanner.near((POSTS, 0.088)) for _ in range(60))
        assert len(scanner.near((POSTS, 0.088), (AHEAD, 0.11))) > 25
        assert not scanner.near((POSTS, 0.088))


@pytest.mark.parametrize('range_min', [0.05, 0.16])
@pytest.mark.parametrize('rays', [AHEAD, [0, 1, 2, 3], [179, 180, 181], list(range(30, 80))])
def test_a_thing_that_is_there_from_the_start_is_no_post(rays, range_min):
    scanner = Scanner(range_min)
    assert all(scanner.near((POSTS, 0.088), (rays, 0.12)) for _ in range(40))
    assert bool(scanner.lidar.notices()) == (range_min > 0.12)
    assert not [scanner.near((POSTS, 0.088)) for _ in range(20)][-1]


@pytest.mark.parametrize('range_min', [0.03, 0.12])
def test_one_new_ray_that_is_too_near_to_measure_is_a_thing(range_min):
    scanner = Scanner(range_min)
    assert not scanner.near((POSTS, -math.inf))
    assert scanner.near((POSTS, -math.inf), ([30], -math.inf)) == {30}


def test_a_wall_close_behind_its_posts_does_not_make_things_of_them():
    scanner, wall = Scanner(), (list(range(30, 150)), 0.16)
    assert not any(scanner.near(wall, (POSTS[:3], 0.088)) & set(POSTS[:3]) for _ in range(60))


def too_near_ahead(scan):
    ahead = np.cos(scan.first_angle + scan.step * np.arange(360)) > 0.95
    return scan._replace(ranges=np.where(ahead, -math.inf, scan.ranges))


def test_noisy_posts_turn_no_base_back_and_a_thing_too_near_to_measure_does():
    rig = started(nav2_fleet(Fence(9), [6]))
    rig.run(25)
    assert rig.patrol.world.contacts == 0
    rig.run_until(lambda: rig.commands[0][0] > 0.1)
    rig.run(3)
    rig.spoil = of(0, 'scan', too_near_ahead)
    rig.run_until(lambda: rig.commands[0][0] < 0, 0.3)
    assert_sound(rig)


def test_on_board_a_thing_too_near_to_measure_turns_it_back():
    fleet = load_fleet('wall')
    rig = OnboardRig(replace(fleet, robots=fleet.robots[:1]))
    while rig.commands[0][0] < 0.1:
        rig.step()
        assert rig.now < 20
    rig.run(2)
    assert rig.commands[0][0] > 0.1
    rig.spoil = lambda robot, scan: too_near_ahead(scan)
    rig.run(0.3)
    assert rig.commands[0][0] <= 0
    rig.run(1)
    assert rig.commands[0][0] < 0


@pytest.mark.parametrize('field', ['range_max', 'range_min'])
def test_a_lidar_that_goes_blind_halts_the_fleet(field):
    rig = started(nav2_fleet(Fence(3), [2]))
    rig.spoil = of(0, 'scan', lambda s: s._replace(ranges=np.full(360, getattr(s, field))))
    assert_halts(rig, 'a: its lidar is blind: every ray on a/scan')


def test_a_base_patrols_a_field():
    empty = of(0, 'scan', lambda scan: scan._replace(ranges=np.full(360, math.inf)))
    rig = started(nav2_fleet(Fence(3), [2], open_space=True), empty)
    rig.run(5)
    assert_sound(rig)
    assert rig.true_pose(0).x < 1.4
