"""Bases that take metres to speed up and to stop, judged by their true positions."""

import math
from dataclasses import replace

import numpy as np
import pytest
from support.lab import assert_sound, started

from fence_patrol import Fence, Fleet, Hardware, Rehearsal, Robot, load_fleet
from fence_patrol.hardware.safety.file_check import check_file

STUCK = 'its pose does not follow its commands'


def rovers(fence, speed, acceleration, starts, **more):
    """They set off to the right at full speed, with the body_length that the check advises."""
    robots = []
    for name, start in zip('ab', starts):
        keys = {'pose': 'pose', 'size': 1.1, 'acceleration': acceleration} | more
        base = Hardware('cmd_vel', **keys).for_robot(name, 'rover')
        robot = Robot(name, 0.8 * speed, speed, 'left', start, 'walking', 1.1, hardware=base)
        robots.append(robot)
    body = float(check_file(Fleet(fence, robots)).problems[0].split()[-1])
    return Fleet(fence, [replace(robot, body_length=body) for robot in robots])


def bent(side, *turns):
    ends = np.cumsum(side * np.exp(1j * np.cumsum([0, *turns])))
    return Fence(points=[(0, 0), *zip(ends.real, ends.imag)])


def true_speed(rig):
    return math.hypot(*rig.testbed.velocity(0))


def at_full_speed(fleet, **options):
    rig = started(fleet, **options)
    rig.run_until(lambda: true_speed(rig) > 0.99 * fleet.robots[0].walk_speed, 20)
    return rig


@pytest.mark.parametrize(
    ('fleet', 'seconds'),
    [
        (rovers(Fence(12), 1.8, 1, [5]), 12),
        (rovers(Fence(60), 3, 0.3, [22]), 26),
        (rovers(Fence(25), 3, 1, [8], reverses=False, odom='odom'), 16),
        (rovers(bent(7, 0.45, -0.45, 0.1), 3, 1, [8], reverses=False), 20),
        (rovers(bent(9, 1.5), 3, 3, [3, 12], odom='odom', fix_every=0.5), 12),
    ],
)
def test_they_speed_up_turn_back_and_stay_on_the_fence(fleet, seconds):
    rig, robot = started(fleet), fleet.robots[0]
    rig.lag, fastest, path = 2, 0.0, []
    while rig.now < seconds:
        rig.step()
        fastest = max(fastest, true_speed(rig))
        path.append([place.distance for place in rig.truth.places.values()])
    assert_sound(rig)
    assert np.min(path) > 0.55 and np.max(path) < fleet.fence.length - 0.55
    assert path[-1][-1] < np.max(path) - 1
    assert fastest > 0.85 * robot.walk_speed


def test_a_base_may_be_livelier_than_its_file_says_and_have_few_poses():
    def six_a_second(robot, key, reading):
        return reading if round(reading.stamp / 0.02) % 8 < 2 else None

    rig = started(rovers(Fence(60), 3, 0.3, [35]), six_a_second)
    rig.testbed.bases[0] = replace(rig.testbed.bases[0], acceleration=1.5)
    rig.run(9)
    assert_sound(rig)
    assert rig.testbed.velocity(0)[0] < -2


def test_a_base_that_is_turned_back_at_once_has_not_gone_the_wrong_way():
    """The command is late, and until it comes the base goes on speeding up."""
    rig = started(rovers(Fence(20), 3, 3, [10], bumper='bumper'))
    rig.lag = 10
    rig.run_until(lambda: rig.commands[0][0] > 0, 1)
    rig.run(0.2)
    rig.drivers[0].see('bumper', True, rig.now)
    rig.run(1)
    assert_sound(rig)
    assert rig.testbed.velocity(0)[0] < -0.5


@pytest.mark.parametrize(
    ('fleet', 'seconds'),
    [
        (load_fleet('turtlebot3'), 2.3),
        (rovers(Fence(100), 1.8, 1, [30]), 0.85),
        (rovers(Fence(100), 3, 0.2, [30]), 1.8),
        (rovers(Fence(100), 3, 3, [30]), 0.5),
    ],
)
def test_a_base_that_cannot_set_off_is_caught(fleet, seconds):
    rig = started(fleet)
    rig.testbed.stalled.add(0)
    rig.run_until(lambda: rig.session.phase == 'halted', seconds)
    assert STUCK in rig.session.reason


@pytest.mark.parametrize('acceleration', [0.3, 3])
def test_a_pose_that_stops_dead_at_full_speed_is_caught_in_half_a_second(acceleration):
    rig = at_full_speed(rovers(Fence(100), 3, acceleration, [20]))
    frozen = rig.testbed.pose(0)
    rig.sense = lambda robot, pose: frozen
    rig.run_until(rig.stopped, 0.5)
    rig.run(0.1)
    assert STUCK in rig.session.reason


def test_braking_through_a_gap_in_the_odometry_is_no_jump():
    rig = at_full_speed(rovers(Fence(100), 3, 1, [20], pose=None, odom='odom'))
    rig.sense = lambda robot, pose: None
    rig.run(4)
    assert 'stale' in rig.session.reason
    rig.sense = lambda robot, pose: pose
    rig.run(1)
    assert not any('jumped' in each for each in rig.interlock.start(rig.now))
    assert rig.drivers[0].tracker.place.distance == pytest.approx(rig.true_pose(0).x, abs=0.1)


def test_it_stops_before_a_thing_in_the_way_or_says_that_its_lidar_is_too_weak():
    fleet = rovers(Fence(40), 3, 1, [6], scan='scan')
    rig = at_full_speed(replace(fleet, rehearsal=Rehearsal(obstacles=[(20, 0)])))
    rig.run_until(lambda: rig.testbed.velocity(0)[0] < 0, 6)
    assert_sound(rig)
    assert rig.true_pose(0).x > 18 and rig.interlock.health.notices() == []
    rig.spoil = lambda robot, key, seen: seen._replace(range_max=3.5) if key == 'scan' else seen
    rig.run(0.3)
    assert 'beyond 3.5 m, and it needs' in rig.interlock.health.notices()[0]
    (notice,) = started(rovers(Fence(99), 3, 0.2, [30], scan='scan')).interlock.health.notices()
    assert 'may miss a thing of 0.2 m in the way beyond 11.5 m' in notice
