"""How well real bases patrol, played by MuJoCo on a virtual clock."""

import math
import random

import pytest
from pytest import approx
from support.fleets import flawless, lab_fleet, optimum
from support.lab import started
from support.marks import slow, thorough
from support.rig import BaseRig

from fence_patrol import load_fleet


@pytest.mark.slow
@pytest.mark.parametrize(
    'fleet',
    [
        lab_fleet(),
        lab_fleet(mixed=True),
        *(
            thorough(flawless(load_fleet(name)))
            for name in ['turtlebot3', 'turtlebot4', 'diff_drive']
        ),
    ],
    ids=['three', 'mixed', 'turtlebot3', 'turtlebot4', 'diff_drive'],
)
def test_bases_come_near_the_best_partition_without_touching_or_straying(fleet):
    rig = started(fleet)

    def settled():
        rig.run(2 * optimum(fleet))
        summary = rig.summary()
        best = summary.measured_optimal_idleness
        return summary.duration > 15 * optimum(fleet) and summary.idleness < 1.08 * best

    rig.run_until(settled, 50 * optimum(fleet))
    summary = rig.summary()
    assert summary.idleness == approx(summary.measured_optimal_idleness, rel=0.1)
    assert (rig.testbed.collisions, rig.session.phase) == (0, 'running')
    assert 0 < rig.farthest_off < 0.05
    robots = {robot.name: robot for robot in fleet.robots if robot.hardware}
    assert [base.name for base in summary.measured] == list(robots)
    for base in summary.measured:
        robot = robots[base.name]
        assert (base.patrol_speed, base.walk_speed) == approx(robot.speeds, rel=0.03)
        braking = sum(robot.speeds) / robot.hardware.acceleration
        spin = 0 if robot.hardware.reverses else math.pi / robot.hardware.turn_speed
        assert max(braking / 2, spin) < base.turnaround < braking + spin + 0.6


@pytest.mark.parametrize('lag', [0, 2, 5])
def test_a_quick_spin_ends_on_the_line_though_commands_come_late(lag):
    rig = started(lab_fleet(mixed=True))
    rig.lag = lag
    rig.run(40)
    assert (rig.testbed.collisions, rig.session.phase) == (0, 'running')
    assert 0 < rig.farthest_off < 0.025


@pytest.mark.thorough
def test_noisy_motion_capture_changes_little():
    rig, noise = started(lab_fleet()), random.Random(1)
    rig.sense = lambda _, pose: type(pose)(*(value + noise.gauss(0, 0.001) for value in pose))
    rig.run(120)
    summary = rig.summary()
    assert summary.idleness == approx(summary.measured_optimal_idleness, rel=0.1)


@pytest.mark.parametrize(
    ('mode', 'mixed'),
    [
        ('centralized', True),
        slow('delivery', False),
        thorough('centralized', False),
        thorough('delivery', True),
    ],
)
def test_followers_hold_their_schedule_by_the_poses(mode, mixed):
    rig = started(lab_fleet(mixed), mode=mode)
    rig.run(100)
    summary, schedule = rig.summary(), rig.schedules[0]
    period = schedule.times[-1] - schedule.times[schedule.loop]
    assert summary.idleness < 1.05 * period
    assert summary.delivery_interval == approx(period, rel=0.02)
    assert (rig.testbed.collisions, rig.session.phase) == (0, 'running')
    assert rig.farthest_off < 0.05


def test_the_testbed_shows_a_collision_and_an_unsteered_base_strays():
    rig = BaseRig(lab_fleet())
    rig.pushed = {0: (0.3, 0.0), 2: (0.3, 0.0)}
    rig.run(5)
    assert rig.testbed.collisions > 0
    assert abs(rig.true_pose(2).y) > 0.05
