"""Bases on fences with corners, judged by their true positions."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support.fleets import nav2_fleet
from support.lab import assert_sound, started
from support.marks import slow, thorough
from support.rig import BaseRig

from fence_patrol import Fence

ZED = Fence(points=[(0, 0), (1.5, 0), (1.5, 1.5), (3, 1.5)])
SQUARE = Fence(points=[(0, 0), (1.5, 0), (1.5, 1.2), (0, 1.2)], closed=True)


@pytest.mark.parametrize(
    ('fence', 'mode', 'reverses'),
    [
        thorough(ZED, 'distributed', False),
        thorough(ZED, 'delivery', False),
        slow(SQUARE, 'circling', True),
        thorough(SQUARE, 'distributed', True),
        thorough(ZED, 'centralized', True),
        thorough(SQUARE, 'centralized', False),
        thorough(SQUARE, 'circling', False),
        thorough(Fence(5, closed=True), 'circling', True),
    ],
)
def test_bases_follow_bent_and_closed_fences(fence, mode, reverses):
    rig = started(nav2_fleet(fence, [1, 3.5], reverses=reverses), mode=mode)
    rig.run(200)
    assert_sound(rig, 0.12)
    summary, true = rig.summary(), rig.truth.observer.summary(0)
    assert (len(summary.measured), true.cut_off) == (2, ())
    assert true.recent_idleness < 2.2 * summary.optimal_idleness
    for base in summary.measured if fence.points else ():
        assert 0.5 < base.corner_time < 2  # It takes 1.05 s to turn by a right angle.


def test_a_base_keeps_to_its_branch_of_a_hairpin():
    hairpin = Fence(points=[(0, 0), (1.5, 0), (1.5, 0.12), (0, 0.12)])
    rig, seen = started(nav2_fleet(hairpin, [2.8], scan=None)), []
    for _ in range(2500):
        rig.step()
        seen.append(rig.patrol.world.position(0))
    assert_sound(rig)
    assert (min(seen), max(seen)) == approx((0.18, 2.94), abs=0.08)
    assert np.abs(np.diff(seen)).max() < 0.08


@pytest.mark.parametrize('degrees', [slow(45), thorough(90)])
def test_bases_on_the_two_sides_of_a_sharp_corner_do_not_touch(degrees):
    tip = 1.2 - 1.2 * math.cos(math.radians(degrees)), 1.2 * math.sin(math.radians(degrees))
    fleet = nav2_fleet(Fence(points=[(0, 0), (1.2, 0), tip]), [0.4, 1.8], scan=None)
    rig = started(replace(fleet, robots=[replace(r, body_length=0.28) for r in fleet.robots]))
    rig.run(120)
    assert_sound(rig)
    assert rig.patrol.world.contacts > 15


@pytest.mark.parametrize(
    ('points', 'words'),
    [
        ([(0, 0), (2, 0), (0, 0.6)], 'the corner at 2.00 m (2.00, 0.00) is too sharp'),
        ([(0, 0), (3, 0), (3, 1), (1, 1), (1, 0.1)], 'passes too near to itself'),
    ],
)
def test_the_check_names_a_place_that_bases_cannot_take(points, words):
    rig = BaseRig(nav2_fleet(Fence(points=points), [0.5, 3.5]))
    rig.run(1)
    assert words in rig.interlock.start(rig.now)[0]
