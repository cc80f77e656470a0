"""A plan for real bases counts what they lose, and comes near to what they truly do."""

import pytest
from pytest import approx
from support.fleets import nav2_fleet
from support.lab import assert_sound, started
from support.marks import thorough

from fence_patrol import Fence, longest_fence, plan

RECTANGLE = Fence(points=[(0, 0), (2, 0), (2, 1.5), (0, 1.5)], closed=True)
ZED = Fence(points=[(0, 0), (1.5, 0), (1.5, 1.5), (3, 1.5)])


@pytest.mark.slow
@pytest.mark.parametrize(
    ('fence', 'mode', 'reverses'),
    [
        thorough(RECTANGLE, 'circling', True),
        thorough(ZED, 'distributed', False),
        (ZED, 'centralized', True),
        thorough(ZED, 'delivery', False),
    ],
)
def test_bases_come_within_a_tenth_of_their_plan(fence, mode, reverses):
    fleet = nav2_fleet(fence, [1, 3.5], scan=None, odom=None, reverses=reverses)
    rig, planned = started(fleet, mode=mode), plan(fleet, mode).optimal_idleness
    rig.run((10 if mode == 'distributed' else 5) * planned)
    assert_sound(rig)
    assert rig.truth.observer.summary(0).recent_idleness == approx(planned, rel=0.1)


@pytest.mark.parametrize('mode', ['distributed', 'centralized', 'delivery', 'circling'])
def test_corners_cost_bases_time_and_ideal_robots_none(mode):
    square, round_ = (nav2_fleet(fence, [1, 3.5]) for fence in (RECTANGLE, Fence(7, closed=True)))
    planned = plan(square, mode).optimal_idleness
    assert planned > plan(round_, mode).optimal_idleness + 3
    assert longest_fence(square, planned, mode) == approx(7)
    ideal = [plan(fleet.simulated(), mode).optimal_idleness for fleet in (square, round_)]
    assert ideal[0] == approx(ideal[1])
