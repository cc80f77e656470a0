"""Tracks that give positions are exact."""

import random
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx
from scipy import ndimage
from support import oracle
from support.marks import seeds
from support.sightings import longest, seen_along, site, waits

from fence_patrol import Fence, Zone, audit
from fence_patrol.acceleration import compiling, cost
from fence_patrol.auditing import guards

OVERTAKING = {
    'one': [(0, 0), (4, 4), (8, 0), (12, 4)],
    'other': [(0, 0), (1, 0), (2, 4), (6, 4), (7, 0), (12, 0)],
}
MAY = 1_777_852_800  # a midnight in UTC


def random_tracks(seed, length=6, end=40, fixes=14):
    """Whole numbers make many ties. Guards stand, leave the fence, and come and go."""
    draw = random.Random(seed)
    number = draw.randint if seed % 2 else draw.uniform
    times = [sorted({number(0, end) for _ in range(fixes)}) for _ in range(draw.randint(1, 5))]
    return {f'g{n}': [(t, number(-1, length + 1)) for t in each] for n, each in enumerate(times)}


def test_one_guard_overtakes_another():
    spots = [Zone(f'at {x}', 9, x, x + 1e-7) for x in (1, 2)]
    found = audit(site(4, 5.5, spots), OVERTAKING)
    assert found.worst_idleness == approx(6)
    assert [zone.worst_idleness for zone in found.zones] == approx([11 / 2, 4], abs=1e-6)
    assert (found.target_met, found.target_ratio) == (False, approx(12 / 11))


def test_six_guards_beat_the_best_partition():
    """The schedule of Kawamura and Kobayashi (2015), in sixths of a metre and of a second."""
    turns = {f'even {n}': [(6 * n, 0), (6 * n + 21, 21)] for n in range(4)}
    fast = [21, 14, 21, 14, 21, 14, 7, 0, 7, 0, 7, 0, 7, 14]
    turns['fast'] = [(3 + 3 * n, x) for n, x in enumerate(fast)]
    turns['slow'] = [(10, 14), (17, 14), (31, 7), (38, 7)]
    tracks = {
        name: [(time / 6 + 7 * period, x / 6) for period in range(-1, 4) for time, x in rows]
        for name, rows in turns.items()
    }
    found = audit(site(3.5, 1), tracks, start=0, end=21)
    assert (found.worst_idleness, found.target_met) == (approx(1, abs=1e-12), True)


@pytest.mark.parametrize('seed', range(40))
def test_random_tracks_that_overtake_agree_with_the_oracle(seed):
    tracks = random_tracks(seed)
    found = audit(site(6), tracks, start=0, end=40)
    passes = [(*a, *b, 0) for rows in tracks.values() for a, b in pairwise(rows) if a[1] != b[1]]
    lines = [((t1 - t0) / (b - a), t0, a) for t0, a, t1, b, _ in passes]
    crossings = [
        (t - s + a * x - b * y) / (a - b) for a, s, x in lines for b, t, y in lines if a > b
    ]
    places = {0, 6, *crossings, *(x for rows in tracks.values() for _, x in rows)}
    beside = [x + side for x in {round(x, 12) for x in places} for side in (-1e-9, 1e-9)]
    wanted = max(oracle._largest_age(passes, x, 0, 40) for x in beside if 0 < x < 6)
    assert found.worst_idleness == approx(wanted, abs=1e-6)


def overdue_cells(fleet, tracks, end, lap=None, size=(600, 2000)):
    """For a fine grid of places and times: the age, and that over the target."""
    length = fleet.fence.length
    places, times = ((np.arange(n) + 0.5) * whole / n for n, whole in zip(size, (length, end)))
    ages = []
    for x in places:
        began = waits(seen_along(x, tracks, lap), 0, end)[:, 0]
        ages.append(times - began[np.searchsorted(began, times) - 1])
    limits = fleet.targets.limits[fleet.targets.sections(places)]
    return places, times, np.array(ages), np.array(ages) / limits[:, None]


ZONES = [Zone('gate', 3.1, 1.3, 2.2), Zone('river', None, 4.1, 4.7)]


@pytest.mark.parametrize('seed', range(0, 24, 2))
def test_lapses_are_the_connected_pieces_that_are_overdue(seed):
    tracks, fleet = random_tracks(seed), site(6, 4.3, ZONES)
    found = audit(fleet, tracks, start=0, end=40)
    places, times, _, ratios = overdue_cells(fleet, tracks, 40)
    guarded = (places < 4.1) | (places > 4.7)
    assert found.compliance == approx((ratios[guarded] <= 1).mean(), abs=1e-3)
    labels, count = ndimage.label(ratios > 1, np.ones((3, 3)))
    boxes = ndimage.find_objects(labels)
    worst = ndimage.maximum(ratios, labels, range(1, count + 1))
    large = sorted((-ratio, n) for n, ratio in enumerate(worst) if ratio > 1.1)
    assert large
    for ratio, number in large:
        rows, columns = boxes[number]
        box = np.array([*places[rows][[0, -1]], *times[columns][[0, -1]]])
        assert any(
            abs(box - [x.from_position, x.to_position, x.since, x.until]).max() < 0.3
            and x.target_ratio == approx(-ratio, abs=0.1)
            for x in found.lapses
        )
    assert [x.target_ratio for x in found.lapses] == approx(
        sorted((x.target_ratio for x in found.lapses), reverse=True)
    )
    assert found.lapses[0].target_ratio == approx(found.target_ratio)


@pytest.mark.parametrize('closed', [False, True])
@pytest.mark.parametrize('seed', seeds(6))
def test_batches_and_machine_code_change_nothing(seed, closed, monkeypatch):
    tracks = random_tracks(seed, end=400, fixes=150)
    fleet = site(Fence(6, closed=closed), 2.3, ZONES)
    monkeypatch.setattr(guards, '_BATCH', 10**6)
    whole = audit(fleet, tracks)
    monkeypatch.setattr(guards, '_BATCH', 7)
    monkeypatch.setattr(cost, 'LOADING', 0)
    monkeypatch.setattr(cost, 'cost', lambda *_: 0)
    parts = audit(fleet, tracks)
    assert any(each.__name__ == 'sweep' for each in compiling.twins) == compiling.available()
    assert len(whole.lapses) == len(parts.lapses) > 5
    assert parts.compliance == approx(whole.compliance)
    assert parts.grid.ages == approx(whole.grid.ages, abs=1e-7)
    for field in ('since', 'until', 'from_position', 'to_position', 'idleness'):
        ours, theirs = (sorted(getattr(x, field) for x in each.lapses) for each in (whole, parts))
        assert ours == approx(theirs, abs=1e-7)


def test_a_lapse_passes_the_first_point_of_a_ring():
    found = audit(site(Fence(10, closed=True), 15), {'a': [(0, 2), (6, 8), (12, 2), (18, 8)]})
    (lapse,) = found.lapses
    assert (lapse.from_position, lapse.to_position, lapse.since, lapse.until) == (8, 2, 15, 18)
    assert lapse.ongoing and found.compliance == approx(1 - 4 * 3 / 180)


@pytest.mark.parametrize('wrapped', [False, True])
def test_positions_on_a_ring_may_run_on_or_begin_again(wrapped):
    times = np.arange(0, 50, 0.7)
    track = {'time': times, 'position': times % 10 if wrapped else times}
    found = audit(site(Fence(10, closed=True), 10), {'a': track})
    assert (found.worst_idleness, found.target_met) == (approx(10), True)


def test_a_shuttle_on_a_ring_is_not_taken_for_laps():
    shuttle = [(60 * n, 60 * (n % 3)) for n in range(9)]
    found = audit(site(Fence(200, closed=True), 300), {'a': shuttle})
    assert [(lapse.from_position, lapse.to_position) for lapse in found.lapses] == [(120, 200)]
    assert 'taken the long way' in found.warnings[0]


def test_a_long_schedule_of_short_legs_is_not_taken_for_noise():
    times = np.cumsum([0, *[4, 2] * 500])
    track = {'a': np.column_stack([times, 4 * np.arange(len(times))])}
    found = audit(site(Fence(200, closed=True)), track, max_speed=1.5)
    assert (found.guards[0].time_credited, found.worst_idleness) == approx((2000, 3000))


def test_nothing_is_known_across_a_record_with_no_position():
    found = audit(site(4), {'a': [(0, 0), (1, 1), (2, np.nan), (3, 3), (4, 4)]}, idleness=3.9)
    assert (1, 3) in [(lapse.from_position, lapse.to_position) for lapse in found.lapses]
    assert (found.guards[0].holes, found.guards[0].time_credited) == (1, 2)


def test_two_places_at_one_time_are_a_jump():
    found = audit(site(4), {'a': [(0, 0), (4, 4), (4, 0), (4, 0), (8, 4), (8, 0), (12, 4)]})
    assert found.worst_idleness == approx(4)
    assert found.guards[0].dropped['repeated'] == 1


def test_a_target_that_is_just_held_is_met_in_unix_seconds_too():
    track = [(MAY + 0.1 + 0.3 * n, n % 2) for n in range(50)]
    assert audit(site(1, 0.6), {'a': track}).target_met
    assert audit(site(1, 0.59999), {'a': track}).target_met is False


@pytest.mark.parametrize('seed', range(0, 8, 2))
def test_each_day_and_zone_has_its_own_figures(seed):
    day, zones = 86_400, [Zone('gate', 20_000, 1.3, 2.2), Zone('river', None, 4.1, 4.7)]
    tracks, fleet = random_tracks(seed, end=4 * day), site(6, 30_000, zones)
    dated = {name: np.add(rows, (MAY, 0)) for name, rows in tracks.items()}
    found = audit(fleet, dated, start='2026-05-04', end='2026-05-08')
    places, times, ages, ratios = overdue_cells(fleet, tracks, 4 * day)
    gate, river = (abs(places - middle) < half for middle, half in ((1.75, 0.45), (4.4, 0.3)))
    assert [(each.date, each.zone) for each in found.days] == [
        (f'2026-05-0{n}', zone) for n in range(4, 8) for zone in ('gate', 'river', None)
    ]
    for each in found.days:
        rows = {'gate': gate, 'river': river, None: ~gate & ~river}[each.zone]
        cells = np.ix_(rows, times // day == int(each.date[-1]) - 4)
        assert 0 <= each.worst_idleness - ages[cells].max() < 0.06 * day
        share = None if each.zone == 'river' else approx((ratios[cells] <= 1).mean(), abs=3e-3)
        assert each.compliance == share


def test_days_follow_the_time_zone_and_summer_time():
    start = 1_774_656_000  # 2026-03-28 in UTC
    track = {'a': [(start, 0), (start + 3 * 86_400, 0)]}
    found = audit(site(1), track, timezone='Europe/Berlin')
    assert [each.date[5:] for each in found.days] == ['03-28', '03-29', '03-30', '03-31']
    assert [each.worst_idleness / 3600 for each in found.days] == approx([23, 46, 70, 72])


def test_the_window_cuts_legs_and_ages_count_from_its_start():
    found = audit(site(4), OVERTAKING, start=2.5, end=5)
    assert found.worst_idleness == approx(2.5)
    tracks = random_tracks(2)
    found = audit(site(6), tracks, start=11.5, end=29)
    beside = (found.worst_position + side for side in (-1e-9, 1e-9))
    assert found.worst_idleness == approx(
        max(longest(seen_along(x, tracks), 11.5, 29) for x in beside if 0 < x < 6)
    )
    outside = sum(not 11.5 <= time <= 29 for time, _ in tracks['g0'])
    assert found.guards[0].dropped['outside_window'] == outside > 0


def test_ground_that_needs_no_patrol_is_left_out():
    found = audit(site(6, 8, [Zone('river', None, 4, 6)]), {'a': OVERTAKING['one']})
    assert (found.worst_idleness, found.target_met, found.compliance) == (approx(8), True, 1)
    assert (found.zones[0].worst_idleness, found.zones[0].target_met) == (12, None)


def test_logs_that_are_shorter_than_the_target_prove_nothing():
    found = audit(site(4, 60, [Zone('gate', 7, 0, 1), Zone('shed', 30, 2, 3)]), OVERTAKING)
    assert (found.target_met, found.not_judged) == (
        None,
        'the logs cover 12 s, and a target is 60 s',
    )
    assert [zone.target_met for zone in found.zones] == [True, None]
    assert audit(site(4), OVERTAKING).compliance is None
