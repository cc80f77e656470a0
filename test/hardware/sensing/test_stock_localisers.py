"""AMCL and slam_toolbox at their stock settings."""

import math
from dataclasses import replace
from itertools import pairwise

import pytest
from pytest import approx
from support.fleets import changed, nav2_fleet
from support.lab import assert_halts, assert_sound, of, started

from fence_patrol import Fence, Hardware, load_fleet, save_fleet
from fence_patrol.errors import FleetError
from fence_patrol.hardware.sensing.samples import Sample
from fence_patrol.hardware.sensing.tracking import Tracker
from fence_patrol.hardware.testbed.sensors import gives_fix
from fence_patrol.model.shape.pose import Pose


def amcl(heading):
    def rule(travelled):
        return abs(travelled) * max(abs(math.cos(heading)), abs(math.sin(heading))) > 0.25

    return rule


def to_and_fro(rule, stroke, start, heading=0.0, fix_every=0.25):
    """The problems of a base whose localiser speaks when `rule` likes the way since a fix."""
    fleet = nav2_fleet(Fence(9), [1], fix_every=fix_every)
    tracker = Tracker(fleet.fence, fleet.robots[0], fleet.robots[0].hardware)
    at_fix, found = None, set()
    for step in range(1, round(6 * stroke / 0.01)):
        now, x = step * 0.06, abs((start + step * 0.01) % (2 * stroke) - stroke)
        if not step % 3 and (at_fix is None or rule(x - at_fix)):
            at_fix = x
            tracker.see('pose', Sample(now, Pose(1 + x, 0, 0)), now)
        tracker.see('odom', Sample(now, Pose(x, 0, 0).placed_in(Pose(3, -2, heading))), now)
        found.update(tracker.problems(now) if at_fix is not None else ())
    return ' '.join(found)


@pytest.mark.parametrize('degrees', [0, 30, 45, 135, -50])
def test_amcl_is_never_too_silent_whatever_the_heading_and_the_stretch(degrees):
    heading = math.radians(degrees)
    for stroke in (0.34, 0.6, 0.68, 1.03, 1.4):
        assert to_and_fro(amcl(heading), stroke, stroke / 2, heading) == ''


@pytest.mark.parametrize('spacing', [0.5, 0.92])  # It can miss every other fix.
def test_slam_toolbox_needs_fix_every_and_the_halt_says_so(spacing):
    def rule(travelled):
        return abs(travelled) >= spacing

    assert 'fix_every' in to_and_fro(rule, 1.9 * spacing, 0.95 * spacing)
    for stroke in (0.6, 0.97, 1.4, 2.7):
        assert to_and_fro(rule, stroke, stroke / 2, fix_every=0.5) == ''


@pytest.mark.parametrize(
    ('fix_every', 'pose', 'seconds', 'expected'),
    [
        (0.25, Pose(0.24, 0.24, 0.19), 9, False),
        (0.25, Pose(0, -0.26, 0), 0.2, True),
        (0.25, Pose(0, 0, 0.21), 0.2, True),
        (0.5, Pose(0.36, 0.36, 0), 9, True),
        (0.5, Pose(0.49, 0, 3), 9, False),
        (0.5, Pose(0.6, 0, 0), 0.4, False),
    ],
)
def test_the_testbed_has_the_rules_of_both(fix_every, pose, seconds, expected):
    assert gives_fix(fix_every, Pose(0, 0, 0), pose, seconds) == expected


@pytest.mark.slow
@pytest.mark.parametrize(('fix_every', 'widest'), [(0.25, 0.31), (0.5, 0.5)])
def test_two_bases_patrol_on_drifting_odometry_whose_axes_lie_any_way(fix_every, widest):
    fleet = nav2_fleet(Fence(2.4, (0, 0), 0.8), [0.6, 1.8], scan=None, fix_every=fix_every)
    fixes = [[], []]
    rig = started(fleet, lambda r, key, seen: (key == 'pose' and fixes[r].append(seen)) or seen)
    rig.run(60)
    assert_sound(rig, 0.1)
    gaps = [math.dist(a.pose[:2], b.pose[:2]) for each in fixes for a, b in pairwise(each)]
    assert widest < max(gaps) < widest + 0.13


def test_a_slam_toolbox_that_dies_is_still_a_halt():
    rig = started(nav2_fleet(Fence(4), [3.5], scan=None, fix_every=0.5))
    rig.spoil = of(0, 'pose', lambda fix: None)
    assert_halts(rig, 'raise fix_every', 10)
    assert rig.true_pose(0).x == approx(2.15, abs=0.1)


@pytest.mark.parametrize(('frame', 'warned'), [('map', 0), ('/map', 0), ('', 0), ('world', 1)])
def test_a_pose_in_another_frame_draws_one_warning_and_forbids_nothing(frame, warned):
    in_frame = of(0, 'pose', lambda sample: sample._replace(frame=frame))
    rig = started(nav2_fleet(Fence(3), [2], odom=None, scan=None), in_frame)
    rig.run(1)
    assert_sound(rig)
    assert sum(f"a: its pose on a/pose is in the frame '{frame}'" in x for x in rig.log) == warned


def test_the_keys_are_stored_and_checked(tmp_path):
    base = Hardware('a/cmd_vel', pose='a/pose', fix_every=0.5, open_space=True)
    save_fleet(changed(nav2_fleet(Fence(3), [2]), 0, hardware=base), path := tmp_path / 'f.yaml')
    assert load_fleet(path).robots[0].hardware == base
    for key, value in (('fix_every', 0), ('open_space', 'yes')):
        with pytest.raises(FleetError, match=key):
            replace(base, **{key: value})
