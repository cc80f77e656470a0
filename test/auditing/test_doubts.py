"""Tracks and arguments that cannot be what was meant."""

import re
from datetime import date, datetime, timedelta, timezone

import numpy as np
import pytest
from pytest import approx
from support.sightings import site

from fence_patrol import Fence, InputError, audit, load_fleet
from fence_patrol.files.fences.geodesy import in_degrees

DEPOT = load_fleet('depot')
MAY, DAY = 1_777_852_800, 86_400  # 2026-05-04 in UTC


def rover(start=MAY, off=0, interval=10, fixes=300):
    times = np.arange(fixes) * interval
    places = DEPOT.fence.geometry.xy(times * 0.8) + np.array([0, off])
    lat, lon = in_degrees(places, DEPOT.fence.on_earth).T
    return {'time': times + start, 'lat': lat, 'lon': lon}


def warnings(track, **flags):
    return audit(DEPOT, {'good': rover(fixes=400), 'odd': track}, **flags).warnings


def test_a_rover_that_circles_the_depot_gives_no_warning():
    found = audit('depot', {'a': rover(fixes=800)}, idleness=3000)
    assert (found.warnings, found.target_met, found.settings.reach) == ((), True, 10)
    assert found.worst_idleness == approx((DEPOT.fence.length - 20) / 0.8, abs=3)


def test_a_lapse_has_its_latitude_and_longitude():
    lapse = audit(DEPOT, {'a': rover()}).lapses[0]
    there = in_degrees(DEPOT.fence.geometry.xy(np.array([lapse.position])), DEPOT.fence.on_earth)
    assert [lapse.latitude, lapse.longitude] == approx(there[0], abs=1e-9)
    assert 51.51 < lapse.latitude < 51.52 and 6.06 < lapse.longitude < 6.08


@pytest.mark.parametrize(
    ('track', 'cause'),
    [
        (
            {**rover(), 'lat': rover()['lon'], 'lon': rover()['lat']},
            'lat and lon seem to be swapped',
        ),
        ({**rover(), 'lon': -rover()['lon']}, 'its lon seems to have the wrong sign'),
        (
            {**rover(), 'lat': -rover()['lat'], 'lon': rover()['lon'] - 180},
            'km from it; is it a log of another',
        ),
        (rover(off=-30, fixes=40), 'm from it; if it sees farther than 10 m, say so with --reach'),
        ({'time': [MAY, MAY + 9], 'position': [np.nan] * 2}, 'has no fix at all'),
        (rover(fixes=1), 'has only one fix'),
        (rover(interval=90, fixes=30), 'has a fix about every 90 s.*raise --max-gap'),
        (
            rover(MAY + 3 * DAY),
            'another day than the rest: 2026-05-07, not 2026-05-04; if it does not',
        ),
        (rover(MAY - 8 * 3600), '2026-05-03, not 2026-05-04; .*--timezone'),
        (rover(MAY - 29 * DAY), 'day and month seem to be swapped'),
        (
            {key: np.append(each, rover(off=3)[key]) for key, each in rover().items()},
            '300 fixes of 600 that repeat',
        ),
    ],
)
def test_a_warning_names_the_guard_and_the_likely_cause(track, cause):
    (warning,) = warnings(track)
    assert warning.startswith('odd ') and re.search(cause, warning)


@pytest.mark.parametrize(
    ('start', 'cause'), [(MAY - 1024 * 7 * DAY, 'rolled over'), (100, 'not to have been set')]
)
def test_a_clock_that_is_years_off_does_not_stretch_the_window(start, cause):
    track = rover(start)
    track['time'] = track['time'].astype('datetime64[s]')
    found = audit(DEPOT, {'good': rover(fixes=400), 'odd': track})
    assert (found.settings.start, found.settings.end) == (MAY, MAY + 3990)
    assert cause in found.warnings[-1]
    track['time'][50:] = rover()['time'][50:].astype('datetime64[s]')
    assert re.match(f'odd also has fixes on .*{cause}', warnings(track)[0])


def test_one_misdated_log_of_a_guard_is_named():
    days = [rover(MAY), rover(MAY + 3100), rover(MAY + 20 * DAY)]
    (warning,) = warnings({key: np.concatenate([day[key] for day in days]) for key in days[0]})
    assert warning.startswith('odd also has fixes on another day than the rest: 2026-05-24, not')


def test_guards_may_take_a_night_each_and_a_log_may_come_twice():
    assert audit(DEPOT, {night: rover(MAY + night * DAY) for night in range(3)}).warnings == ()
    assert warnings({key: np.repeat(each, 2) for key, each in rover().items()}) == ()


def test_one_wild_fix_does_not_make_a_far_track_seem_mirrored():
    track = np.column_stack([np.arange(99), np.full(99, 50), np.full(99, 80)])
    track[40, 2] = 0
    (warning,) = audit(site(100), {'a': track}, reach=10).warnings
    assert warning.endswith("80.0 m from it; are its x and y metres in the fence's map?")


def test_a_log_that_goes_on_without_a_fix_is_named():
    track = rover()
    track['lat'][100:] = np.nan
    (warning,) = audit(DEPOT, {'a': track}).warnings
    assert warning.startswith('the logs go on for 33 min 20 s after their last fix')
    assert audit(DEPOT, {'a': track}, end=MAY + 3000).warnings == ()


def test_two_guards_in_one_track_are_named():
    posts = [(15 * n, 300 * (n % 2), 0) for n in range(99)]
    (warning,) = audit(site(300), {'a': posts}, reach=10).warnings
    assert warning.startswith('a keeps jumping between places')


@pytest.mark.parametrize(
    'times', [np.array([0, 5000, 10_000], 'm8[ms]'), 1000 * (MAY + np.array([0, 5, 10]))]
)
def test_times_may_be_in_other_units(times):
    assert audit(site(1), {'a': {'time': times, 'position': [0, 1, 0]}}).worst_idleness == 10


def test_shifts_that_follow_each_other_through_a_night_are_no_other_day():
    shifts = {'late': rover(MAY - 3100), 'early': rover(MAY + 60), 'noon': rover(MAY + DAY / 2)}
    assert audit(DEPOT, shifts).warnings == ()


@pytest.mark.parametrize(
    'start',
    [
        MAY + 600,
        '2026-05-04T02:10',
        '2026-05-04 00:10Z',
        datetime(2026, 5, 4, 2, 10),
        datetime(2026, 5, 4, 1, 10, tzinfo=timezone(timedelta(hours=1))),
    ],
)
@pytest.mark.parametrize('zone', ['Europe/Berlin', '+02:00', 'UTC+2'])
def test_the_window_may_be_given_in_any_form_of_time(start, zone):
    found = audit(DEPOT, {'a': rover()}, start=start, end=date(2026, 5, 5), timezone=zone)
    assert (found.settings.start, found.settings.end) == (MAY + 600, MAY + DAY - 7200)


ALONG = {'a': [(0, 0), (9, 4)]}


@pytest.mark.parametrize(
    ('place', 'tracks', 'flags', 'cause'),
    [
        (site(4), {'a': rover()}, {}, 'the fence is not on the Earth'),
        (site(4), {'a': [(0, 0, 0), (1, 1, 1)]}, {}, 'a are x and y; say how far .* --reach'),
        (DEPOT, {'b': rover(), **ALONG}, {}, 'the times of b are dates, but those of a count'),
        (
            DEPOT,
            {'a': rover()},
            {'start': '2026-06-01'},
            'the logs go from 2026-05-04 00:00:00 UTC',
        ),
        (DEPOT, {'a': rover()}, {'start': '2020-06-01'}, 'past the limit of 1,000 days'),
        (DEPOT, {'a': rover()}, {'timezone': 'berlin'}, "did you mean 'Europe/Berlin'"),
        (DEPOT, {'a': rover()}, {'timezone': '../x'}, 'write it as Europe/Berlin or'),
        (DEPOT, {'a': rover()}, {'reach': 0}, 'reach is 0'),
        (site(4), ALONG, {'end': '2026-06-01'}, 'give --from and --until in seconds'),
        (site(4), ALONG, {'direction': 'rigth'}, "did you mean 'right'"),
        (site(4), ALONG, {'max_speed': -1}, 'max_speed is -1'),
        (site(4), ALONG, {'max_gap': '1min'}, 'max_gap'),
        (site(4), ALONG, {'idleness': 0}, 'idleness is 0'),
        (site(4), {'a': [(0, 0)]}, {}, 'no time to judge'),
        (site(4), {'a': [(np.nan, 0)]}, {}, 'the logs have no fix'),
        (site(4), {'a': {'time': [datetime(2026, 5, 4)], 'position': [1]}}, {}, 'no time zone'),
        (site(4), {'a': [1, 2, 3]}, {}, 'track of a: give rows of'),
        (site(4), {'a': {'time': [1, 2], 'x': [1, 2]}}, {}, 'track of a: it needs the columns'),
        (site(4), {'a': {'time': [1, 2], 'position': [1]}}, {}, 'track of a'),
        (site(4), np.zeros((3, 2)), {}, "a mapping from each guard's name"),
        (site(4), {}, {}, 'no tracks'),
        (site(4), dict.fromkeys(range(1001), ALONG['a']), {}, '1,001 guards are past the limit'),
        (Fence(4, closed=True), {'a': [(0, 0), (9, 1e9)]}, {}, 'a goes round over'),
        (4, ALONG, {}, 'a Fleet or a Fence'),
    ],
)
def test_bad_input_is_named(place, tracks, flags, cause):
    with pytest.raises(InputError, match=cause):
        audit(place, tracks, **flags)
