"""Releasing a base and taking it back, simulated by MuJoCo on a virtual clock."""

import math
import re
from dataclasses import replace

import pytest
from pytest import approx
from support.docs import ROOT, blocks
from support.fleets import changed, lab_fleet, nav2_fleet
from support.lab import assert_sound, started
from support.rig import BaseRig

from fence_patrol import Fence, Rehearsal
from fence_patrol.files.fleet_reader import parse_fleet
from fence_patrol.model.shape.pose import Pose
from fence_patrol.model.state import Duty

PAGE = ROOT / 'docs/how-to/docking.md'


def docking(fleet):
    return replace(fleet, rehearsal=replace(fleet.rehearsal, dock_time=6))


def ring():
    fleet = replace(lab_fleet(), fence=Fence(points=[(0, 0), (2, 0), (2, 2), (0, 2)], closed=True))
    tracked = (replace(r.hardware, odom=None, pose=f'{r.name}/pose') for r in fleet.robots)
    return replace(fleet, robots=[replace(r, hardware=b) for r, b in zip(fleet.robots, tracked)])


def carry(rig, robot, along, aside=0.0):
    place = Pose(along, aside, 0.0).placed_in(rig.fleet.fence.geometry.pose(0.0))
    rig.testbed.put(robot, place)
    rig.run(0.7)


def true_places(rig, robot, condition):
    """Where along the fence a base truly is at each step, until the condition holds."""
    places = []
    rig.run_until(lambda: places.append(rig.truth.places[robot].distance) or condition(), 100)
    return places


def test_a_base_that_runs_low_leaves_for_its_dock_and_comes_back():
    fleet = lab_fleet()
    base = replace(fleet.robots[1].hardware, battery='b/battery', release_below=0.8)
    fleet = replace(changed(fleet, 1, hardware=base), rehearsal=Rehearsal(battery_life=60))
    rig = started(docking(fleet))
    rig.run_until(lambda: rig.interlock.released, 10)
    rig.run(0.2)
    (news,) = rig.session.status().bases
    assert news.released and 0.7 < news.charge < 0.8 and 'below release_below, 80%' in news.why
    assert 'below release_below' in rig.interlock.set_on_duty(1, True, rig.now)[0]
    last, patrol = rig.sent[1], rig.patrol
    assert last[1] == (0, 0) and patrol.duties[1] == Duty.STALLED
    stood = rig.truth.places[1].distance
    beside = true_places(rig, 0, lambda: patrol.duties[1] == Duty.REMOVED)
    assert max(beside) < stood - 0.3 and rig.truth.places[1].offset > 0.3
    assert max(true_places(rig, 0, lambda: patrol.duties[1] == Duty.STALLED)) > stood
    assert rig.sent[1] == last
    rig.run_until(lambda: rig.commands[1][0], 20)
    rig.run(2)
    assert_sound(rig)
    actions = [each.action for each in rig.summary().incidents]
    assert actions == ['stall', 'remove', 'stall', 'restore']


@pytest.mark.slow
@pytest.mark.parametrize(
    ('fleet', 'mode', 'robot'),
    [
        (lab_fleet(), 'centralized', 0),
        (lab_fleet(mixed=True), 'delivery', 2),
        (ring(), 'circling', 2),
    ],
)
def test_a_release_and_a_return_under_a_schedule(fleet, mode, robot):
    rig = started(docking(fleet), mode=mode)
    rig.run(5)
    rig.interlock.release(robot, rig.now)
    rig.run_until(lambda: rig.patrol.duties[robot] == Duty.REMOVED, 10)
    rig.run_until(lambda: not rig.interlock.released, 100)
    back_at = rig.truth.places[robot].distance
    # It may wait for its turn in the transition first.
    rig.run_until(lambda: abs(rig.truth.places[robot].distance - back_at) > 0.15, 60)
    rig.run(5)
    assert_sound(rig)


def test_nothing_follows_the_last_zero_and_no_fault_of_a_released_base_halts_the_others():
    rig = started(lab_fleet())
    rig.run_until(lambda: rig.commands[1][0])
    rig.interlock.release(1, released_at := rig.now)
    rig.run(0.3)
    rig.interlock.halt('fence/stop', rig.now)
    rig.run(0.3)
    assert rig.interlock.start(rig.now) == []
    rig.sense = lambda robot, pose: None if robot == 1 else pose
    rig.run(0.6)
    assert rig.interlock.set_on_duty(1, True, rig.now)[0].startswith('its pose on b/pose is stale')
    rig.kept_waiting.add(1)
    rig.run(0.6)
    assert rig.sent[1] == (approx(released_at, abs=0.1), (0, 0))
    assert rig.interlock.set_on_duty(1, False, rig.now) == []
    assert rig.patrol.duties[1] == Duty.REMOVED
    assert_sound(rig)


def test_the_world_releases_a_base_whose_driver_died():
    rig = started(lab_fleet())
    rig.kept_waiting.add(0)
    rig.run_until(lambda: rig.session.phase == 'halted', 1)
    rig.interlock.release(0, released_at := rig.now)
    assert rig.interlock.start(rig.now) == []
    rig.run(0.6)
    assert rig.sent[0] == (approx(released_at, abs=0.1), (0, 0))
    assert_sound(rig)


def test_a_base_is_taken_back_only_on_the_line_and_between_its_neighbours():
    rig = BaseRig(lab_fleet())

    def refusal(*place):
        carry(rig, 1, *place)
        return ' '.join(rig.interlock.set_on_duty(1, True, rig.now))

    rig.run(0.2)
    rig.interlock.release(1, rig.now)
    assert rig.interlock.set_on_duty(1, False, rig.now) == [
        'its pose shows that it is still on the line'
    ]
    assert 'off the line by 1.00 m' in refusal(2, 1)
    for aside in (0.13, 0.25):
        assert re.search('bring it within 0.1 m .*xy_goal_tolerance to 0.05', refusal(2, aside))
    assert 'out of order, at 0.30 m; it belongs right of a (now at 1.00 m)' in refusal(0.3)
    assert rig.interlock.start(rig.now) == []
    until = rig.now + 2
    assert min(true_places(rig, 0, lambda: rig.now > until)) == approx(0.82, abs=0.1)
    rig.interlock.halt('fence/stop', rig.now)
    rig.run(0.5)
    middle = (rig.truth.places[0].distance + rig.truth.places[2].distance) / 2
    assert refusal(middle) == ''
    assert rig.stopped() and rig.interlock.start(rig.now) == []
    rig.run_until(lambda: rig.commands[1][0], 2)
    assert_sound(rig)


@pytest.mark.parametrize('yaw', [0, 1.6, -1.6, 3])
def test_a_base_is_taken_back_where_nav2_leaves_it_with_the_tolerance_of_the_docs(yaw):
    (tolerance,) = set(re.findall(r'xy_goal_tolerance.* \| ([\d.]+) \|', PAGE.read_text()))
    rig = started(nav2_fleet(Fence(4), [0.5, 3]))
    rig.interlock.release(1, rig.now)
    rig.run(0.3)

    def drive(forward, turning, until):
        rig.testbed.command(1, forward, turning)
        rig.run_until(lambda: until(rig.true_pose(1)), 20)

    drive(0, 1, lambda pose: pose.yaw > 1.5)
    drive(0.2, 0, lambda pose: pose.y > 0.45)
    drive(-0.1, 0, lambda pose: pose.y < float(tolerance) + 0.005)
    drive(0, 1, lambda pose: abs(math.remainder(pose.yaw - yaw, math.tau)) < 0.1)
    rig.testbed.command(1, 0, 0)
    rig.run(0.5)
    left_at = rig.true_pose(1)
    assert left_at.y == approx(float(tolerance), abs=0.01)
    assert rig.interlock.set_on_duty(1, True, rig.now) == []
    rig.run_until(lambda: abs(rig.true_pose(1).x - left_at.x) > 0.4, 15)
    assert_sound(rig, within=0.1)


def test_the_docs_release_a_turtlebot3_well_before_its_firmware_cuts_the_motors():
    (text,) = (text for language, text in blocks(PAGE) if language == 'yaml')
    volts = [10.5 + 1.8 * r.hardware.release_below for r in parse_fleet(text, 'docks').robots]
    assert min(volts) > 11.0 + 0.2
