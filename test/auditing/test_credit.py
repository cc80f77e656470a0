"""No credit that was not earned, and none lost to noise."""

import numpy as np
import pytest
from pytest import approx
from scipy.signal import lfilter
from support.marks import slow
from support.sightings import site

from fence_patrol import Fence, audit

LENGTH, PATROL, WALK = 600, 0.5, 2.5  # a period of 24 minutes


def two_speeds(noise=0.0, rate=1, seed=0, along=False):
    times = np.arange(0, 4 * 1440, 1 / rate)
    phase = times % 1440
    places = np.column_stack([np.minimum(PATROL * phase, WALK * (1440 - phase)), 0 * times])
    places += np.random.default_rng(seed).normal(0, noise, places.shape)
    return np.column_stack([times, places[:, : 2 - along]])


def one(track, **flags):
    return audit(site(LENGTH), {'a': track}, **{'reach': 10, **flags})


@pytest.mark.parametrize(
    'flags', [{'max_speed': PATROL}, {'max_speed': 1}, {'direction': 'right'}]
)
@pytest.mark.parametrize(
    ('noise', 'rate'), [(0, 1), (0.02, 1), slow(0.02, 10), slow(0.5, 1), (2, 1)]
)
def test_noise_does_not_decide_what_is_a_patrol(noise, rate, flags):
    found = one(two_speeds(noise, rate), **flags)
    assert found.worst_idleness == approx(1440 - 10 / PATROL, abs=1 + 15 * noise)
    assert found.guards[0].time_credited == approx(4 * 1200, abs=5 + 40 * noise)
    assert found.guards[0].fixes_dropped == 0


@pytest.mark.parametrize('seed', range(3))
def test_nor_does_an_error_that_drifts_by_metres(seed):
    track, keeps = two_speeds(), np.exp(-1 / 60)
    steps = np.random.default_rng(seed).normal(0, 2 * (1 - keeps**2) ** 0.5, (len(track), 2))
    track[:, 1:] += lfilter([1], [1, -keeps], steps, axis=0)
    found = one(track, max_speed=PATROL, direction='right')
    assert found.worst_idleness == approx(1420, abs=20)
    assert found.guards[0].time_credited == approx(4 * 1200, abs=40)


@pytest.mark.parametrize('rate', [1, 10])
def test_nor_does_it_along_the_fence(rate):
    track = two_speeds(0.02, rate, along=True)
    track[:, 1] = track[:, 1] * 1.001 - 0.3  # so that it reaches both ends
    found = audit(site(LENGTH), {'a': track}, max_speed=0.6)
    assert found.worst_idleness == approx(1440, abs=2)
    assert found.guards[0].time_credited == approx(4 * 1200, rel=0.005)


RING = Fence(points=[(0, 0), (80, 0), (80, 80), (0, 80)], closed=True)


def circling(speed, noise, interval=1, drifts=False):
    times = np.arange(0, 3600, interval)
    errors = np.random.default_rng(0).normal(0, noise, (len(times), 2))
    if drifts:
        keeps = np.exp(-interval / 60)
        errors = lfilter([(1 - keeps**2) ** 0.5], [1, -keeps], errors, axis=0)
    return np.column_stack([times, RING.geometry.xy(speed * times) + errors])


@pytest.mark.parametrize('error', [(1, 1), (3, 1), (3, 0.2), (3, 5), (2, 1, True)])
def test_noise_and_corners_hide_no_guard_who_is_always_too_fast_or_goes_the_wrong_way(error):
    def share(speed, **flags):
        guard = audit(site(RING), {'a': circling(speed, *error)}, reach=20, **flags).guards[0]
        return guard.time_credited / guard.time_near_fence

    assert share(1.4, max_speed=1) < 0.02 and share(-0.7, direction='right') < 0.05
    assert share(1, max_speed=1, direction='right') > 0.99


def test_a_quiet_receiver_may_turn_noisy():
    parked = np.column_stack([np.arange(-6000, 0), circling(0, 0.05, 0.6)[:, 1:]])
    track = {'a': np.vstack([parked, circling(1, 2)])}
    guard = audit(site(RING), track, reach=20, max_speed=1.5, start=0).guards[0]
    assert (guard.time_credited, guard.dropped['wild']) == (approx(3599), 0)


def test_a_short_patrol_between_two_walks_counts():
    times = np.arange(0, 600, 0.2)
    along = np.cumsum(np.where(times % 30 < 6, 0.5, 2.5)) * 0.2
    errors = np.random.default_rng(0).normal(0, 0.02, (len(times), 2))
    track = {'a': np.column_stack([times, RING.geometry.xy(along) + errors])}
    guard = audit(site(RING), track, reach=5, max_speed=1).guards[0]
    assert guard.time_credited == approx(120, abs=5)


@pytest.mark.parametrize('count', [2, 3])
def test_a_few_wild_fixes_in_a_sparse_log_are_dropped(count):
    track = np.column_stack([np.arange(0, 600, 10), np.full(60, 20), np.zeros(60)])
    track[20 : 20 + count, 1] = 220
    assert one(track).guards[0].dropped['wild'] == count


def test_the_walk_counts_unless_it_is_ruled_out():
    assert one(two_speeds()).guards[0].time_credited == approx(4 * 1440 - 1)
    assert one(two_speeds(), direction='left').guards[0].time_credited == approx(4 * 240 - 1)
    slow = one(two_speeds(), max_speed=0.4)
    assert slow.worst_idleness == 4 * 1440 - 1
    assert 'check --max-speed' in slow.warnings[0]


def test_a_guard_who_stands_goes_neither_way():
    track = np.column_stack([np.arange(600), np.random.default_rng(0).normal(0, 1, (600, 2))])
    assert one(track, direction='left', max_speed=0.3).guards[0].time_credited == approx(599)


def test_nothing_is_watched_across_a_hole():
    track = two_speeds()[:1201]
    track = track[(track[:, 0] <= 400) | (track[:, 0] >= 500)]
    found = audit(site(LENGTH, 1190), {'a': track}, reach=10)
    assert [(x.from_position, x.to_position) for x in found.lapses] == [approx((210, 240))]
    guard = found.guards[0]
    assert (guard.holes, guard.time_in_holes, guard.longest_hole) == (1, 100, (400, 500))
    assert guard.time_near_fence == approx(1100)
    assert audit(site(LENGTH, 1190), {'a': track}, reach=10, max_gap=100).target_met


@pytest.mark.parametrize('interval', [slow(0.2), 1, 10, 30])
@pytest.mark.parametrize('where', [0, 20, -1])
def test_a_lone_wild_fix_watches_nothing(interval, where):
    times = np.arange(40) * interval
    track = np.column_stack([times, times / 20, 0 * times])
    wild = track.copy()
    wild[where, 1] = 500
    found, clean = one(wild), one(np.delete(track, where, axis=0), start=0, end=times[-1])
    assert (found.guards[0].dropped['wild'], found.guards[0].fixes_used) == (1, 39)
    assert found.grid.ages == approx(clean.grid.ages)


@pytest.mark.parametrize('places', [[300, 300], [300, 500], [300, 301, 302], [300] * 10])
def test_nor_do_the_jumps_to_several(places):
    track = np.column_stack([np.arange(60.0), np.full(60, 20), np.zeros(60)])
    track[20 : 20 + len(places), 1] = places
    found = audit(site(LENGTH, 58), {'a': track}, reach=10)
    unwatched = sorted((lapse.from_position, lapse.to_position) for lapse in found.lapses)
    beyond = [(30, 290), (310, 600)] if len(places) > 3 else [(30, 600)]
    assert np.array(unwatched) == approx(np.array([(0, 10), *beyond]))


def test_a_car_that_sets_off_and_turns_is_not_wild():
    speeds = np.concatenate(
        [
            np.zeros(30),
            np.arange(0, 30, 3),
            np.arange(30, -30, -3),
            np.arange(-30, 1, 3),
            np.zeros(30),
        ]
    )
    track = np.column_stack([np.arange(len(speeds)), speeds.cumsum(), 0 * speeds])
    guard = one(track).guards[0]
    assert (guard.fixes_dropped, guard.time_credited) == (0, approx(guard.time_near_fence))


def test_every_record_is_used_or_dropped_for_a_cause():
    track = two_speeds()[:100]
    track[10, 1], track[20, 0], track[30, 2] = np.nan, 19, 900
    guard = one(track[::-1], end=89).guards[0]
    assert guard.dropped == {'no_fix': 1, 'repeated': 1, 'wild': 1, 'outside_window': 10}
    assert (guard.fixes_used, guard.fixes_dropped, guard.last_fix) == (87, 13, 89)
