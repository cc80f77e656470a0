"""Bases drive past doors, and notice a missed end. All is judged by their true positions."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from support.fleets import optimum
from support.marks import slow
from support.onboard_rig import STEP, OnboardRig

from fence_patrol import Door, Fence, Incident, Rehearsal, load_fleet
from fence_patrol.hardware.testbed.site import Site

WALL = load_fleet('wall')
LINE = Fence(2.4)
INNER = Fence(points=[(0, 0), (1.4, 0), (1.4, -1.4)])  # The wall's corner is 0.35 m farther on,
OUTER = Fence(points=[(0, 0), (2, 0), (2, 2)])  # and this one comes 0.35 m sooner.


def fleet_of(fence, *doors, starts=(0.2,), **base):
    robots = [
        replace(
            r, patrol_speed=0.2, walk_speed=0.21, start=x, hardware=replace(r.hardware, **base)
        )
        for r, x in zip(WALL.robots, starts)
    ]
    return replace(WALL, fence=fence, robots=robots, rehearsal=Rehearsal(doors=doors))


def rig_with(monkeypatch, fleet, walls=(), posts=True):
    """A rig whose site has more walls, or has lost its posts."""
    site = Site.of(fleet, on_board=True)
    walls = np.vstack([site.walls, np.reshape(walls, (-1, 2, 2))])
    changed = replace(site, walls=walls, discs=site.discs[: 9 * posts])
    monkeypatch.setattr(Site, 'of', lambda *_, **__: changed)
    return OnboardRig(fleet)


def there_and_back(rig, off_line=0.15, more=0.0):
    """Assert that a base reaches both posts without a stop, and return where it has been."""
    path, length = [], rig.fleet.fence.length
    rig.run(2.5)
    while len(rig.contacts[0]) < 4 and rig.now < 10 + more + 2.3 * length / 0.2:
        rig.run(0.2)
        path.append((rig.truth.places[0].distance, *rig.testbed.pose(0)[:2]))
        assert rig.controllers[0].armed, rig.controllers[0].status(rig.now)
    along = [each[0] for each in path]
    far = int(np.argmax(along))
    assert along[far] == approx(length - 0.12, abs=0.1)
    assert min(along[far:]) == approx(0.12, abs=0.1)
    assert rig.testbed.collisions == 0 and rig.truth.off_line < off_line
    return np.array(path)


@pytest.mark.parametrize(
    ('fence', 'doors'),
    [
        (LINE, [Door(1.2, 0.9, swing=1.57)]),
        slow(LINE, [Door(1.2, 0.3, depth=0)]),
        slow(LINE, [Door(1.2, 0.6, depth=0.4)]),
        slow(LINE, [Door(1.2, 1.2, depth=0)]),
        slow(LINE, [Door(1.2, 0.9, swing=0.7, hinge='right')]),
        slow(LINE, [Door(1.2, 0.8, depth=0, swing=0.3)]),
        slow(LINE, [Door(1.2, 0.8, swing=-0.1)]),
        slow(LINE, [Door(1.2, 0.8, swing=-3.1)]),
        slow(LINE, [Door(1.2, 1.1, depth=0.3, alcove=True)]),
        slow(Fence(3.2), [Door(1.0, 0.9), Door(2.2, 0.9)]),
        (INNER, [Door(1.3, 0.9)]),
        slow(INNER, [Door(1.65, 0.9, swing=0.8)]),
        slow(OUTER, [Door(1.2, 0.6)]),
        slow(OUTER, [Door(3.1, 1.2, depth=0)]),
        slow(OUTER, [Door(1.35, 0.6, depth=0)]),
    ],
)
def test_a_base_drives_straight_past_a_gap_both_ways(fence, doors):
    there_and_back(OnboardRig(fleet_of(fence, *doors)))


@pytest.mark.slow
@pytest.mark.parametrize(('swing', 'width'), [(-0.8, 0.9), (-1.57, 0.8), (-2.35, 0.6)])
def test_it_goes_round_a_leaf_across_its_track_and_stays_in_the_room(swing, width):
    rig = OnboardRig(fleet_of(Fence(4), Door(2, width, depth=0, swing=swing, hinge='right')))
    path = there_and_back(rig, off_line=width + 0.15, more=25)
    assert path[:, 2].max() < 0.15


@pytest.mark.slow
def test_a_leaf_and_furniture_that_point_across_a_narrow_corridor_do_not_close_it(monkeypatch):
    across = [(-1, -0.7), (0.6, -0.7), (0.6, -1.3)], [(1.5, -1.6), (1.5, -0.7), (4, -0.7)]
    cupboard = [(2.2, -0.7), (2.2, -0.42), (2.6, -0.42), (2.6, -0.7)]
    walls = [line[i : i + 2] for line in (*across, cupboard) for i in range(len(line) - 1)]
    there_and_back(rig_with(monkeypatch, fleet_of(Fence(3), Door(1.5, swing=1.57)), walls))


@pytest.mark.slow
@pytest.mark.parametrize(('room', 'opening'), [(1.45, 1.2), (1.0, 0.7)])
def test_an_outer_corner_is_taken_if_the_next_wall_is_beyond_opening(monkeypatch, room, opening):
    x, y = 1.65 + room, 0.35 - room
    walls = [[(-1, y), (x, y)], [(x, y), (x, 3)]]
    there_and_back(rig_with(monkeypatch, fleet_of(OUTER, opening=opening), walls))


def test_a_base_starts_in_front_of_a_door_and_is_put_back_there():
    incidents = [Incident(4, 'remove', 'tb1'), Incident(6, 'restore', 'tb1')]
    fleet = fleet_of(LINE, Door(1.2, 1.2, swing=1.2), starts=[1.2])
    rig = OnboardRig(replace(fleet, incidents=incidents))
    rig.run(3.9)
    assert rig.testbed.pose(0).x < 1
    rig.run(0.7)
    assert 'lost the wall' in rig.controllers[0].status(rig.now).text
    rig.run(1.6)
    assert rig.testbed.pose(0).x == approx(1.2, abs=0.01)
    there_and_back(rig)


@pytest.mark.thorough
def test_the_bundled_corridor_settles_with_its_meetings_in_front_of_a_door():
    fleet = load_fleet('corridor')
    rig, door = OnboardRig(fleet), fleet.rehearsal.doors[1]
    rig.run(5 * optimum(fleet))
    assert rig.summary().recent_idleness < 1.15 * optimum(fleet)
    count = len(rig.contacts[1])
    while len(rig.contacts[1]) == count or list(rig.contacts[1].values())[-1] != 'left_front':
        rig.step()
        assert rig.now < 7 * optimum(fleet)
    middle = (rig.testbed.pose(0).x + rig.testbed.pose(1).x) / 2
    assert middle == approx(door.at, abs=door.width / 2)
    assert rig.testbed.collisions == 0 and rig.truth.off_line < 0.15


@pytest.mark.parametrize('reverses', [True, False])
def test_the_odometer_is_the_signed_distance_along_the_wall(reverses):
    rig = OnboardRig(fleet_of(LINE, Door(1.2), starts=[1.0], reverses=reverses))
    found = []
    for _ in range(20):
        rig.run(1)
        found.append(rig.controllers[0].odometer)
        assert found[-1] == approx(rig.testbed.pose(0).x - 1.0, abs=0.06)
    assert min(found) < -0.7 and max(found) > 0.7


def test_a_base_that_misses_an_end_stops_says_so_and_waits_for_its_start(monkeypatch):
    fleet = fleet_of(Fence(1), starts=[0.8])
    rig = rig_with(monkeypatch, fleet, posts=False)
    (controller,), driven = rig.controllers, 0.0
    rig.run(2.5)
    while controller.armed and rig.now < 40:
        rig.step()
        driven += math.hypot(*rig.testbed.velocity(0)) * STEP
    assert 2.2 < driven < 3.0
    rig.run(0.5)
    stood = rig.testbed.pose(0)
    rig.run(5)
    status = controller.status(rig.now)
    assert (status.level, 'missed an end' in status.text, controller.armed) == (
        'ERROR',
        True,
        False,
    )
    assert rig.testbed.pose(0) == approx(stood, abs=0.005)
    rig.testbed.put(0, fleet.fence.geometry.pose(0.8))
    rig.run(2)
    assert not controller.armed and controller.start(rig.now) == []
    rig.run(3)
    assert controller.status(rig.now).text == 'patrolling' and rig.testbed.pose(0).x < 0.4


def test_a_base_that_is_held_for_long_has_missed_no_end():
    incidents = [Incident(3, 'stall', 'tb1'), Incident(25, 'restore', 'tb1')]
    rig = OnboardRig(replace(fleet_of(Fence(1), starts=[0.8]), incidents=incidents))
    rig.run(30)
    assert rig.controllers[0].armed and len(rig.contacts[0]) > 1
