"""Fast bases on board, judged by their true positions."""

import math
from dataclasses import replace

import pytest
from support.onboard_rig import OnboardRig

from fence_patrol import Fence, Fleet, Hardware, Robot
from fence_patrol.hardware.onboard.overrun import Overrun


def rover(fence, speed, body, **more):
    base = Hardware('cmd_vel', scan='scan', size=1.1, wall=1.3, reverses=False)
    base = replace(base, **more)
    robot = Robot('a', 0.7 * speed, speed, 'left', body, 'walking', body, 0.6, hardware=base)
    return OnboardRig(Fleet(fence, [robot]))


@pytest.mark.parametrize('points', [[(0, 0), (12, 0)], [(0, 0), (8, 0), (8, 4)]])
def test_it_holds_its_track_round_a_corner_and_while_it_brakes(points):
    rig = rover(Fence(points=points), 1.8, 3.0)
    path = []
    while rig.now < 18:
        rig.step()
        path.append(rig.truth.places[0].distance)
    assert rig.controllers[0].status(rig.now).text == 'patrolling'
    assert rig.testbed.collisions == 0 and max(path) > 10.5 and path[-1] < 8
    assert rig.truth.off_line < 0.1


def test_it_says_when_it_must_look_farther_than_its_lidar_shows_the_wall():
    rig = rover(Fence(20), 3, 5.3, size=0.5, wall=0.7)
    rig.run(1)
    assert 'shows the wall for only 3.7 m' in rig.controllers[0].notices()[0]


def test_the_metres_between_two_scans_count_towards_a_missed_end():
    overrun = Overrun(Fence(10), 3.0)
    for step in range(1, 300):
        driven = 0.12 * step
        room = 100 - 0.6 * math.floor(driven / 0.6)
        if overrun.is_due(driven) and overrun.check(driven, room):
            break
    assert 16 < driven < 17.5
