"""The faults of real labs. Bases are judged by their true positions."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support.fleets import lab_fleet, nav2_fleet
from support.lab import assert_halts, assert_sound, of, started
from support.marks import slow, thorough
from support.rig import BaseRig

from fence_patrol import Fence, Rehearsal
from fence_patrol.hardware.sensing.samples import Sample, Scan
from fence_patrol.model.shape.pose import Pose
from fence_patrol.monitor.report import make_report
from fence_patrol.views.text.results import summary_text

LINE = Fence(3)
ZED = Fence(points=[(0, 0), (1.5, 0), (1.5, 1.5), (3, 1.5)])


@pytest.mark.slow
def test_drift_is_announced_and_the_rehearsal_shows_what_the_base_does_not_know():
    rig = started(
        replace(nav2_fleet(LINE, [1], pose=None, scan=None), rehearsal=Rehearsal(flaws=3))
    )
    assert any('a: nothing corrects the drift' in line for line in rig.log)
    rig.run(150)
    truth = rig.truth.report()
    assert truth.believed_off_line < 0.03 < 0.2 < truth.true_off_line
    assert truth.true_idleness > 1.5 * rig.summary().idleness


@pytest.mark.thorough
def test_a_localiser_keeps_the_same_base_on_the_line():
    fleet = nav2_fleet(LINE, [1], scan=None)
    rig = started(replace(fleet, rehearsal=Rehearsal(flaws=1.5)))
    rig.run(150)
    assert_sound(rig, 0.1)
    assert not any('drift' in line for line in rig.log)


@pytest.mark.thorough
def test_half_an_hour_round_two_corners_on_drifting_odometry():
    rig = started(nav2_fleet(ZED, [0.6, 2.2, 3.9]))
    rig.run(1800)
    assert_sound(rig, 0.1)
    summary = rig.summary()
    assert rig.truth.report().true_idleness < 1.5 * summary.measured_optimal_idleness
    assert 'at a corner' in summary_text(summary)


@pytest.mark.parametrize(('skew', 'fix_skew'), [(0, 0), (1.2, 1.2), (-5, -5), (1.2, 0)])
def test_a_late_fix_corrects_the_odometry_of_its_own_stamp(skew, fix_skew):
    late, fleet = [], replace(nav2_fleet(Fence(9), [8], scan=None), rehearsal=Rehearsal(flaws=0))

    def spoil(robot, key, reading):
        shift = skew if key == 'odom' else fix_skew
        reading = reading._replace(stamp=reading.stamp + 100 + shift, ahead=reading.ahead + shift)
        return (
            reading if key == 'odom' else late.append(reading._replace(ahead=reading.ahead - 0.4))
        )

    rig = BaseRig(fleet, start=True)
    rig.spoil = spoil
    for _ in range(1000):
        rig.step()
        if late and rig.now >= late[0].stamp - 100 - fix_skew + 0.55:
            rig.drivers[0].see('pose', late.pop(0), rig.now)
    assert rig.true_pose(0).x < 6
    assert rig.drivers[0].status(rig.now).position == approx(rig.true_pose(0).x, abs=0.015)
    assert rig.drivers[0].skew == approx(skew, abs=0.01)
    assert any('its clock is' in line for line in rig.log) == bool(skew)


def test_a_localiser_may_be_silent_only_while_the_base_stands():
    rig = BaseRig(nav2_fleet(LINE, [2.5]))
    rig.run(20)
    assert rig.interlock.start(rig.now) == []
    rig.spoil = of(0, 'pose', lambda fix: None)
    rig.run(1)
    assert_halts(rig, 'its localiser was silent on a/pose', 6)
    assert rig.true_pose(0).x > 1.6


@pytest.mark.parametrize('frames', [5, 1000])
def test_zeros_from_motion_capture_are_dropped_until_the_pose_is_stale(frames):
    rig, left = started(lab_fleet()), [frames]
    rig.run(2)

    def hidden(sample):
        left[0] -= 1
        return sample._replace(pose=Pose(0.0, 0.0, 0.0)) if left[0] >= 0 else sample

    rig.spoil = of(1, 'pose', hidden)
    if frames > 5:
        assert_halts(rig, 'b: its pose on b/pose is stale')
    else:
        rig.run(3)
        assert_sound(rig)


def y_up(height):
    def seen(sample):
        x, y, yaw = sample.pose
        pose = Pose(x, height, 0.0 if math.cos(yaw) > 0 else math.pi)
        return sample._replace(pose=pose, height=-y, tilt=abs(yaw))

    return of(0, 'pose', seen)


def captured(fence, start=2.5):
    return nav2_fleet(fence, [start], odom=None, scan=None)


@pytest.mark.parametrize(('fence', 'height'), [(LINE, 0.3), (Fence(3, (0, 0), 0.7), 0.1)])
def test_a_y_up_tracker_is_refused_where_the_pose_shows_it(fence, height):
    rig = BaseRig(captured(fence))
    rig.spoil = y_up(height)
    rig.run(1)
    assert 'Y-up' in rig.interlock.start(rig.now)[0]


@pytest.mark.parametrize('height', [0.0, 0.01, 0.1])
def test_a_y_up_tracker_that_looks_right_at_first_is_caught_on_the_way(height):
    rig = started(captured(Fence(9), 8.5), y_up(height))
    rig.run_until(lambda: rig.session.phase == 'halted', 60)
    assert_halts(rig, 'Y-up')
    assert rig.truth.off_line < 0.15


@pytest.mark.parametrize(
    'fleet', [lab_fleet(), nav2_fleet(LINE, [1, 2], odom=None, reverses=False)]
)
def test_a_body_that_is_defined_backwards_is_caught(fleet):
    turned = of(1, 'pose', lambda s: s._replace(pose=Pose(0, 0, math.pi).placed_in(s.pose)))
    rig = started(fleet, turned)
    rig.run_until(lambda: rig.session.phase == 'halted', 5)
    assert_halts(rig, 'defined backwards')
    assert rig.true_pose(1).x == approx(2, abs=0.2)


@pytest.mark.parametrize('after', [0.1, 6])
@pytest.mark.parametrize('localised', [False, True])
def test_odometry_whose_frame_turns_has_lost_its_place(after, localised):
    rig = started(nav2_fleet(LINE, [2], pose='a/pose' if localised else None))
    rig.run(after)
    turned = of(0, 'odom', lambda s: s._replace(pose=s.pose.placed_in(Pose(0, 0, 0.5))))
    rig.spoil = lambda robot, key, reading: None if key == 'pose' else turned(robot, key, reading)
    rig.run(0.1)
    assert_halts(rig, 'lost its place')
    rig.run(10)
    assert 'lost its place' in rig.interlock.start(rig.now)[0]
    if localised:
        rig.spoil = turned
        rig.drivers[0].see('pose', Sample(rig.now, rig.testbed.pose(0)), rig.now)
        rig.run(1)
        assert rig.interlock.start(rig.now) == []
        rig.run(30)
        assert_sound(rig, 0.1)


def test_a_base_that_drops_its_commands_has_its_clock_named():
    rig = started(captured(LINE))
    rig.pushed = {0: (0.0, 0.0)}
    rig.run(1)
    assert_halts(rig, 'its clock is ahead', 2)


@pytest.mark.parametrize('mode', ['distributed', slow('centralized')])
@pytest.mark.parametrize('mount', [thorough((0, 0, 0)), (-0.032, 0, math.pi / 2)])
def test_what_stands_on_the_line_is_a_contact_and_cuts_off_a_stretch(mode, mount):
    obstacles = [(0.8, 0.05), (2.2, 0.3)]  # The second is beside the line.
    rig = started(nav2_fleet(LINE, [1.6, 2.6], obstacles=obstacles, scan_pose=mount), mode=mode)
    rig.run(75)
    assert_sound(rig)
    report = make_report(rig.observer, rig.session.status(), rig.options)
    assert report.summary.cut_off == (approx((0, 0.88), abs=0.07),)
    assert (report.level, 'is cut off' in report.message) == ('WARN', True)
    assert rig.patrol.world.contacts > 5


@pytest.mark.parametrize(
    ('how', 'words'),
    [
        (lambda scan: None, 'its scan on b/scan is stale'),
        (lambda scan: scan._replace(stamp=1.0), 'its scan on b/scan is stale'),
        *(
            (lambda scan, x=x: scan._replace(ranges=np.full(360, x)), 'its lidar is dead')
            for x in (0.0, math.inf, math.nan)
        ),
    ],
)
def test_a_dead_or_stale_lidar_is_a_halt(how, words):
    rig = started(nav2_fleet(LINE, [1.5, 2.7]))
    rig.run(2)
    rig.drivers[1].see(
        'scan', Scan(1.0, 0, math.tau / 360, np.linspace(2, 3, 360), 0.1, 9), rig.now
    )
    rig.spoil = of(1, 'scan', how)
    assert_halts(rig, words)
