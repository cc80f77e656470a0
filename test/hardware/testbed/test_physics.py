"""The bases in MuJoCo."""

import math

import pytest
from pytest import approx
from support.fleets import lab_fleet

from fence_patrol.hardware.testbed.site import Site


@pytest.mark.parametrize(('gap', 'driven', 'speed'), [(0.2, 0.12, 0.6), (5.0, 0.24, 0.0)])
def test_bases_do_not_run_off_while_the_testbed_is_held_up(gap, driven, speed):
    """In a long gap a base drives for 0.3 s, and then brakes within 0.06 m."""
    pytest.importorskip('mujoco')
    from fence_patrol.hardware.testbed import physics

    fleet = lab_fleet()
    testbed = physics.Testbed(fleet, Site.of(fleet))
    testbed.command(2, 0.6, 0.0)
    testbed.advance(0.6)
    before = testbed.pose(2)
    testbed.catch_up(0.6 + gap)
    assert testbed.time == approx(0.6 + gap)
    assert math.dist(before[:2], testbed.pose(2)[:2]) == approx(driven, abs=0.02)
    assert math.hypot(*testbed.velocity(2)) == approx(speed, abs=0.02)
