"""Robots that patrol a wall from their own lidars, judged by their true positions."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support.fleets import optimum
from support.onboard_rig import OnboardRig

from fence_patrol import Fence, Incident, Rehearsal, load_fleet
from fence_patrol.model.shape.pose import Pose
from fence_patrol.world.rule_server import Reply

WALL = load_fleet('wall')


def changed(fleet=WALL, base=(), **fields):
    robots = [
        replace(r, hardware=replace(r.hardware, **dict(base)), **fields) for r in fleet.robots
    ]
    return replace(fleet, robots=robots)


def worst_ratio(rig, periods, without=()):
    """The largest recent idleness over so many more periods, against the plan."""
    period, found = optimum(rig.fleet, without), []
    for _ in range(periods):
        rig.run(period)
        found.append(rig.summary().recent_idleness / period)
    return max(found)


def assert_safe(rig):
    assert rig.testbed.collisions == 0
    assert rig.truth.off_line < 0.15


def seeded(seed):
    draw = random.Random(seed)
    robots = [replace(r, start=r.start + draw.uniform(-0.4, 0.2)) for r in WALL.robots]
    return replace(WALL, robots=robots, rehearsal=Rehearsal(seed))


@pytest.mark.thorough
def test_three_bases_settle_along_a_wall_with_corners():
    settled = 0
    for seed in range(20):
        rig = OnboardRig(seeded(seed))
        rig.run(130)
        settled += worst_ratio(rig, 4) < 1.25 and rig.truth.off_line < 0.15
        assert rig.testbed.collisions == 0, seed
    assert settled >= 19


@pytest.mark.slow
def test_both_robots_of_every_meeting_turn():
    rig = OnboardRig(WALL)
    rig.run(100)
    assert worst_ratio(rig, 2) < 1.25
    for left, right in ((0, 1), (1, 2)):
        ours = [t for t, name in rig.contacts[left].items() if t and name == 'right_front']
        theirs = [t for t, name in rig.contacts[right].items() if t and name == 'left_front']
        assert len(ours) > 5 and ours[:6] == approx(theirs[:6], abs=0.6)
    assert_safe(rig)


@pytest.mark.thorough
@pytest.mark.parametrize(
    'fleet',
    [
        changed(base={'reverses': False, 'scan_pose': (0.02, 0, math.pi / 2)}, turnaround=2.4),
        replace(WALL, fence=Fence(points=[(0, 0), (2.2, 0), (2.2, 2.3)])),
    ],
    ids=['turning', 'a sharp outer corner'],
)
def test_other_bases_and_walls(fleet):
    rig = OnboardRig(fleet)
    rig.run(220)
    assert worst_ratio(rig, 3) < 1.25
    assert_safe(rig)


@pytest.mark.thorough
@pytest.mark.parametrize('body_length', [0.36, 0.55])
@pytest.mark.parametrize('seed', range(3))
def test_a_meeting_in_an_inner_corner_leaves_no_strip_out(body_length, seed):
    fence = Fence(points=[(-0.53, 0), *WALL.fence.points[1:-1], (2.47, -1.5)])
    rig = OnboardRig(
        changed(replace(WALL, fence=fence, rehearsal=Rehearsal(seed)), body_length=body_length)
    )
    rig.run(220)
    assert worst_ratio(rig, 3) < 1.25
    assert_safe(rig)


@pytest.mark.thorough
def test_the_others_adapt_when_one_is_lifted_out_and_put_back():
    incidents = [Incident(100, 'remove', 'tb2'), Incident(330, 'restore', 'tb2')]
    rig = OnboardRig(replace(WALL, incidents=incidents))
    rig.run(100.5)
    assert rig.commands[1] == (0, 0) and 'lost the wall' in rig.controllers[1].status(rig.now).text
    rig.run(150)
    assert worst_ratio(rig, 2, ['tb2']) < 1.25
    rig.run(500 - rig.now)
    assert worst_ratio(rig, 3) < 1.25
    assert_safe(rig)


def with_strays(robot, scan):
    """Each diagonal ray has the range of the next one, as at the seams of Gazebo's lidar."""
    ranges = scan.ranges.copy()
    ranges[45::90] = np.roll(ranges[45::90], -1)
    return scan._replace(ranges=ranges)


@pytest.mark.slow
def test_a_stray_return_neither_splits_the_wall_nor_makes_a_neighbour_a_part_of_it():
    rig = OnboardRig(WALL)
    rig.spoil = with_strays
    rig.run(3)
    for _ in range(350):
        rig.run(0.2)
        assert all(controller.armed for controller in rig.controllers)
    assert_safe(rig)


def test_the_wall_may_be_on_either_side():
    rig = OnboardRig(replace(WALL, fence=Fence(3), robots=WALL.robots[:1]))
    rig.testbed.put(0, Pose(1.0, 0.0, math.pi))  # Its right is now the map's left.
    rig.run(4)
    assert rig.testbed.pose(0)[:2] == approx((1.3, 0), abs=0.1)


def ranges(value):
    return lambda robot, scan: scan._replace(ranges=np.full(360, value))


@pytest.mark.parametrize(
    ('spoil', 'mute', 'words'),
    [
        (lambda robot, scan: None, set(), 'is stale'),
        *((ranges(value), set(), 'its lidar is dead') for value in (0.0, math.inf, math.nan)),
        (ranges(np.linspace(2, 3, 360)), set(), 'lost the wall'),
        (lambda robot, scan: scan, {0}, 'node does not answer'),
    ],
)
@pytest.mark.parametrize('eager', [True, False])
def test_it_stops_within_half_a_second_and_says_why(spoil, mute, words, eager):
    rig = OnboardRig(replace(WALL, robots=WALL.robots[:1]), eager)
    (controller,), sound = rig.controllers, rig.spoil
    rig.run(2.5)
    assert any(rig.commands[0]) == eager
    assert controller.start(rig.now) == []
    rig.run(0.3)
    rig.spoil, rig.mute = spoil, mute
    rig.run(0.48)
    for _ in range(50):
        assert rig.commands == [(0, 0)]
        rig.step()
    status = controller.status(rig.now)
    assert status.level == 'ERROR' and words in status.text
    assert words in controller.start(rig.now)[0]
    rig.spoil, rig.mute = sound, set()
    rig.run(2)
    assert controller.armed == eager
    controller.stop()
    rig.run(3)
    assert rig.commands == [(0, 0)]


def test_a_node_that_answers_wrongly_cannot_make_it_ram_anything():
    rig = OnboardRig(replace(WALL, robots=WALL.robots[:1]))
    answer = rig.controllers[0].rule_client.on_reply
    rig.controllers[0].rule_client.on_reply = lambda echo, _, now: answer(echo, Reply(-100.0), now)
    rig.run(15)
    assert rig.testbed.collisions == 0 < rig.testbed.pose(0).x < 0.2


def test_a_turnaround_or_a_margin_that_is_too_small_is_named_before_the_start():
    hasty, tight, sound = (
        OnboardRig(f, False) for f in (changed(turnaround=0.2), changed(body_length=0.22), WALL)
    )
    for rig in (hasty, tight, sound):
        rig.run(2)
    assert 'too short for 5 scans a second' in hasty.controllers[0].status(2).text
    assert 'raise body_length from 0.22' in tight.controllers[0].start(2)[0]
    assert [controller.status(2).text for controller in sound.controllers] == [
        'ready; waiting for its start'
    ] * 3
