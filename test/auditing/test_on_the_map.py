"""Guards who see some way, against a brute force."""

import numpy as np
import pytest
from pytest import approx
from support.marks import seeds
from support.sightings import longest, seen_on_map, site, waits

from fence_patrol import Fence, audit

SQUARE = [(0, 0), (100, 0), (100, 100), (0, 100)]
WIGGLE = np.random.default_rng(0).normal(0, 0.3, 300)
FENCES = {
    'corners': Fence(points=[(0, 0), (80, 0), (80, 60), (30, 20), (10, 90)]),
    'ring': Fence(points=SQUARE, closed=True),
    'yard': Fence(points=[(0, 0), (150, 0), (150, 8), (0, 8)]),
    'circle': Fence(300, closed=True),
    'surveyed': Fence(points=np.column_stack([np.arange(300) / 2, WIGGLE])),
}


def random_guards(fence, seed, interval):
    """They go up and down at their own paces, drift off the fence and back, and have holes."""
    draw, tracks = np.random.default_rng(seed), {}
    for name in range(draw.integers(1, 4)):
        times = np.cumsum(draw.uniform(0.5, 1, int(2000 / interval)) * interval)
        knots = np.linspace(0, times[-1], 12)
        along = np.interp(times, knots, draw.uniform(-0.2, 1.2, 12) * fence.length)
        drift = [np.interp(times, knots, draw.normal(0, 4, 12)) for _ in 'xy']
        rows = np.column_stack([times, fence.geometry.xy(along) + np.transpose(drift)])
        tracks[f'g{name}'] = rows[abs(times - draw.uniform(0, 1500)) > 50]
    return tracks


@pytest.mark.parametrize('interval', [2, 30])
@pytest.mark.parametrize('seed', seeds(3))
@pytest.mark.parametrize('shape', FENCES)
def test_every_point_waits_as_long_as_the_brute_force_says(shape, seed, interval):
    fence, reach, target = FENCES[shape], (10, 4, 25)[seed], 120
    tracks = random_guards(fence, seed, interval)
    found = audit(site(fence, target), tracks, reach=reach, start=0, end=1400)
    assert not any(guard.dropped['wild'] for guard in found.guards)

    def seen(x, reach=reach):
        return seen_on_map(fence.geometry.xy(x), tracks, reach)

    places = (np.arange(400) + 0.5) * fence.length / 400
    spans = [np.diff(waits(seen(x), 0, 1400))[:, 0] for x in places]
    beside = np.clip(found.worst_position + np.array([-0.05, 0, 0.05]), 0, fence.length)
    worst = max(
        *(each.max(initial=0) for each in spans), *(longest(seen(x), 0, 1400) for x in beside)
    )
    assert found.worst_idleness == approx(worst, rel=0.01, abs=interval)
    late = sum(np.maximum(each - target, 0).sum() for each in spans) / 400 / 1400
    assert found.compliance == approx(1 - late, abs=0.004)
    # No point gets credit that it did not earn.
    rows = found.grid.ages.max(axis=1)[np.searchsorted(found.grid.places, places) - 1]
    assert all(
        row >= longest(seen(x, reach * 1.002), 0, 1400) - 1e-6 for x, row in zip(places, rows)
    )


def test_a_guard_who_cuts_a_corner_watches_it():
    fence, way = Fence(points=SQUARE[:3]), [(0, 0), (90, 0), (100, 10), (100, 100)]
    track = {'a': [(60 * n, *place) for n, place in enumerate(way + way[-2::-1])]}
    assert audit(site(fence, 359), track, reach=7.1).target_met
    (lapse,) = audit(site(fence, 359), track, reach=7).lapses
    assert (lapse.from_position, lapse.to_position) == approx((90 + 7 * 2**0.5, 110 - 7 * 2**0.5))


def test_a_guard_in_a_narrow_yard_watches_both_sides():
    track = {'a': [(60 * n, 150 * (n % 2), 1) for n in range(9)]}
    near, far = (audit(site(FENCES['yard']), track, reach=reach) for reach in (6.9, 7.1))
    assert near.worst_idleness == 480
    assert far.worst_idleness == approx(120 - 0.8 * (7.1**2 - 49) ** 0.5, abs=0.5)


def test_a_guard_who_stands_at_a_rings_first_point_watches_both_ways():
    found = audit(site(FENCES['ring'], 30), {'a': [(0, 0, 0), (60, 0, 0)]}, reach=10)
    assert [(x.from_position, x.to_position) for x in found.lapses] == [approx((10, 390))]
    assert found.guards[0].time_near_fence == approx(60)


def test_time_near_the_fence_is_counted_once_and_only_in_reach():
    found = audit(site(FENCES['ring']), {'a': [(0, -30, 5), (40, 130, 5)]}, reach=10)
    assert found.guards[0].time_near_fence == approx(30)
    found = audit(site(FENCES['ring']), {'a': [(0, -30, 50), (40, 130, 50)]}, reach=10)
    assert found.guards[0].time_near_fence == approx(10)


def test_guards_on_the_map_and_along_the_fence_count_together():
    tracks = {'along': [(0, 0), (10, 40), (20, 0)], 'map': [(0, 90, 18), (20, 90, 18)]}
    assert audit(site(100), tracks, reach=30).worst_idleness == approx(9)  # at 66 m
