"""Bases on clicked and planned paths, judged by their true distance from the file's own points."""

import numpy as np
import pytest
from pytest import approx
from support.lab import assert_sound, started
from support.marks import slow, thorough

from fence_patrol import Fence, Fleet, Hardware, Robot, load_fleet

BOX = [(0, 0), (1.5, 0), (1.5, 1.2), (0, 1.2)]


def noisy(corners, spacing, noise, closed=False, seed=1):
    line = Fence(points=corners, closed=closed).geometry
    points = line.xy(np.arange(0, line.length, spacing))
    points += np.random.default_rng(seed).normal(0, noise, points.shape)
    return Fence(points=points, closed=closed)


def u_turn(radius):
    angles = np.linspace(0, np.pi, 30)
    bend = np.column_stack([1 + radius * np.sin(angles), radius * (1 - np.cos(angles))])
    return Fence(points=[(0, 0), *bend.tolist(), (0, 2 * radius)])


FENCES = {
    'step back': Fence(points=[(0, 0), (1.5, 0), (1.47, 0.02), (3, 0)]),
    'long step back': Fence(points=[(0, 0), (1.5, 0), (1.1, 0), (2.5, 0)]),
    'step aside': Fence(points=[(0, 0), (1.2, 0), (1.2, 0.1), (2.5, 0.1)]),
    'small spur': Fence(points=[(0, 0), (1.2, 0), (1.2, 0.08), (1.2, 0), (2.5, 0)]),
    'spur': Fence(points=[(0, 0), (1.2, 0), (1.2, 0.4), (1.2, 0), (2.5, 0)]),
    'hooks': Fence(points=[(0.05, 0.02), (0, 0), (2.5, 0), (2.47, 0.03)]),
    'loop': Fence(points=[(0, 0), (1.3, 0), (1.3, 0.07), (1.23, 0.07), (1.23, -1.2)]),
    'tight bend': u_turn(0.22),
    'noise': noisy([(0, 0), (1.5, 0), (1.5, 1.2)], 0.03, 0.015),
    'much noise': noisy([(0, 0), (2.5, 0)], 0.03, 0.03),
    'closed past its start': Fence(points=[*BOX, (0, 0), (0.06, 0.01)], closed=True),
    'closed noise': noisy(BOX, 0.05, 0.02, closed=True),
}


def fleet_on(fence, count, reverses=True, sensors=('pose',)):
    robots = []
    for number, speeds in enumerate([(0.16, 0.18), (0.12, 0.2)][:count]):
        topics = {key: f'b{number}/{key}' for key in ('cmd_vel', *sensors)}
        base = Hardware(**topics, size=0.18, reverses=reverses)
        start = (0.2 + 0.6 * number) * fence.length
        robots.append(Robot(f'b{number}', *speeds, start=start, body_length=0.3, hardware=base))
    return Fleet(fence, robots)


def distances_to(points, places):
    """From each place to the line through these points."""
    points, places = np.array(points) @ [1, 1j], np.array(places) @ [1, 1j]
    away, steps = places[:, None] - points[:-1], np.diff(points)
    return np.abs(away - np.clip((away / steps).real, 0, 1) * steps).min(axis=1)


def drive(fleet, mode, seconds):
    """The rig, how far a base got from the fence, and how near they came to all of it lately."""
    rig, places = started(fleet, mode=mode), []
    for _ in range(seconds * 5):
        rig.run(0.2)
        places += [rig.testbed.pose(robot)[:2] for robot in rig.drivers]
    line = fleet.fence.geometry
    wanted = line.xy(np.arange(0.3, line.length - 0.3, 0.02))
    lately = np.array(places[len(places) // 3 :])
    missed = np.linalg.norm(wanted[:, None] - lately, axis=2).min(axis=1).max()
    return rig, distances_to(line.points, places).max(), missed


@pytest.mark.parametrize('way', [1, -1])
def test_a_true_position_does_not_lag_at_the_points_of_a_bend(way):
    fence = load_fleet('wall').fence
    distances = np.arange(2.0, 3.2, 0.005)[::way]
    place = fence.route.find(*fence.geometry.xy(distances[0]), distances[0], 0.1)
    for distance in distances:
        place = fence.route.follow_exactly(place.side, *fence.geometry.xy(distance))
        assert place.distance == approx(distance, abs=0.003)


@pytest.mark.parametrize(
    ('name', 'count', 'mode', 'reverses'),
    [
        ('step back', 1, 'distributed', True),
        slow('spur', 1, 'distributed', False),
        thorough('step back', 2, 'centralized', False),
        slow('long step back', 1, 'distributed', True),
        thorough('step aside', 1, 'centralized', True),
        thorough('small spur', 2, 'distributed', True),
        thorough('hooks', 1, 'distributed', False),
        thorough('loop', 1, 'distributed', True),
        thorough('tight bend', 1, 'distributed', True),
        slow('noise', 2, 'delivery', False),
        thorough('much noise', 2, 'centralized', True),
        thorough('closed past its start', 2, 'circling', True),
        thorough('closed noise', 2, 'distributed', False),
    ],
)
def test_bases_keep_to_a_rough_fence_and_patrol_all_of_it(name, count, mode, reverses):
    rig, off, missed = drive(fleet_on(FENCES[name], count, reverses), mode, 100)
    assert_sound(rig, 0.1)
    assert off < 0.1
    assert missed < 0.2  # Where two meet, each stops half a body short.
    true = rig.truth.observer.summary(0)
    # The optimum allows nothing for the stops at corners.
    assert true.cut_off == () and true.recent_idleness < 2.2 * true.optimal_idleness


@pytest.mark.parametrize('name', FENCES)
def test_the_sides_keep_near_the_fence_and_convert_its_distances(name):
    fence = FENCES[name]
    route, distances = fence.route, np.linspace(0, fence.length, 300)
    driven = np.array([route.to_line(each) for each in distances])
    assert [route.to_fence(each) for each in driven] == approx(distances)
    assert distances_to(fence.geometry.points, route.line.xy(driven)).max() < 0.05
    assert np.hypot(*(route.line.xy(driven) - fence.geometry.xy(distances)).T).max() < 0.15


@pytest.mark.parametrize(
    ('name', 'corners'), [('step back', 0), ('much noise', 0), ('noise', 1), ('spur', 3)]
)
def test_a_base_stops_for_corners_and_not_for_kinks(name, corners):
    assert len(FENCES[name].route.corners) == corners


def test_a_base_is_put_down_along_a_noisy_fence_and_not_along_its_noise():
    fence = noisy([(0, 0), (3, 0)], 0.03, 0.015)
    assert max(abs(fence.route.start_pose(at).yaw) for at in np.arange(0.3, 3, 0.1)) < 0.05
    circle = Fence(5, closed=True)
    assert circle.route.start_pose(1.3) == circle.geometry.pose(1.3)
