"""The report of an audit as text, and the wording that all its forms share."""

from datetime import datetime

import numpy as np
import pytest
from rich.cells import cell_len
from support.reported import ZONE, crowded, paused, square, to_and_fro, walked

from fence_patrol.auditing.audit import audit
from fence_patrol.model.fence import Fence
from fence_patrol.tracks.track import Frame, Track
from fence_patrol.views.audit.formatting import duration, percent, printable, wait_text
from fence_patrol.views.text.audit import audit_report


def words(result):
    return ' '.join(audit_report(result).split())


def test_a_lapse_says_where_when_how_long_unwatched_and_how_long_overdue():
    text = words(paused())
    assert text.startswith('Target missed: the fence went unwatched for too long, in 1 lapse.')
    assert 'Compliance: 91.0%.' in text
    assert (
        '1. At 40 m in the zone "gate" (latitude 0.00000, longitude 10.00036) Unwatched for '
        '36 min 20 s, from Sun 25 Oct 02:27:30 CEST until 02:03:50 CET. The target is 7 min, so '
        'it was overdue for 29 min 20 s. The whole lapse covered 250 m on past 0 m to 150 m, and '
        'lasted from Sun 25 Oct 02:34:20 CEST until 02:05:40 CET.'
    ) in text
    assert 'gate 40 to 60 m 7 min 36 min 20 s MISSED' in text
    assert 'river 150 to 250 m none 36 min 30 s needs no patrol' in text
    assert '(rest of fence) 10 min 36 min 20 s MISSED' in text
    assert 'anna 1,601 none 1 (30 min 10 s) 4 h 26 min 30 s' in text
    assert 'Settings: Target 10 min outside the zones; a guard sees 10 m; fixes may be 1' in text


def test_undated_times_are_seconds_and_a_lapse_at_the_end_says_so():
    text = words(to_and_fro(3.0))
    assert '2. At 2 m Unwatched for 4 s, from 2 s until 6 s. The target is 3 s' in text
    assert '3. At 0 m Unwatched for 4 s, from 4 s until 8 s, when the period ended.' in text
    assert 'latitude' not in text
    assert 'The 5 worst of 9 lapses' in (text := words(to_and_fro(3.0, until=20)))
    assert '5. At' in text and '6. At' not in text


@pytest.mark.parametrize(
    ('target', 'opening'),
    [
        (4.0, 'Target met: no part of the fence went unwatched for too long. Compliance: 100%.'),
        (30.0, 'Target not judged: no lapse was seen, but '),
        (None, 'No target was set'),
    ],
)
def test_without_a_lapse_only_a_target_that_was_met_has_a_compliance(target, opening):
    text = words(to_and_fro(target))
    assert text.startswith(opening) and ('%' in text) == (target == 4)
    assert 'Longest wait for a guard: 4 s, at 0 m, from 0 s until 4 s.' in text


def test_the_least_miss_is_not_rounded_away():
    text = words(to_and_fro(3.9999))
    assert 'Compliance: over 99.999%' in text
    assert 'Unwatched for 4 s' in text and 'is 3.9999 s, so it was overdue for 0.0001 s' in text


@pytest.mark.parametrize(
    ('wait', 'target', 'met', 'text'),
    [
        (900.3, 900, False, '15 min 0.3 s'),
        (7200.00002, 7200, False, '2 h 0.00002 s'),
        (1.0241, 1.024, False, '1.0241 s'),
        (0.6666668, 2 / 3, False, '0.667 s'),
        (179.7, 179.8, True, '2 min 59.7 s'),
        (42 / 41 + 1e-9, 42 / 41, True, '1.02 s'),
        (900 + 9e-7, 900, True, '15 min'),
        (899.9, 900, True, '15 min'),
        (2097.4, None, None, '34 min 57 s'),
    ],
)
def test_a_wait_is_shown_on_its_own_side_of_the_target(wait, target, met, text):
    assert wait_text(wait, target, met) == text


def test_a_compliance_is_rounded_down_and_a_time_carries_over():
    shares = 0.0, 0.29, 0.98765, 0.99949, 0.9996, 0.99996, 1.0
    texts = ['0.0%', '29.0%', '98.7%', '99.9%', '99.96%', '99.996%', 'over 99.999%']
    assert [percent(share, False) for share in shares] == texts
    assert list(map(duration, (0, 59.99, 3599.6, 262_800))) == ['0 s', '1 min', '1 h', '3 d 1 h']


def test_each_guard_has_the_causes_of_its_dropped_fixes_and_the_time_that_counted():
    times = np.arange(0.0, 301)
    there_and_back = np.column_stack([100 - abs(times - 100), 0 * times])
    tracks = [
        Track('anna', times, there_and_back, Frame.MAP, dated=False, no_fix=3),
        Track('bert', times[:9], np.full((9, 2), (50.0, 700.0)), Frame.MAP, dated=False),
    ]
    text = words(audit(Fence(100.0), tracks, reach=5, direction='right', max_speed=2, end=200))
    assert 'anna 201 103 in all: none 3 min 20 s 3 no fix (1 min 4' in text
    assert '100 out of period bert 9 none none never; at best 700 m away' in text
    assert 'speeds up to 2 m/s count; only moving towards the end of the fence counts' in text


def test_years_are_named_if_the_period_has_two():
    start = datetime(2026, 12, 31, 21, 20, tzinfo=ZONE).timestamp()
    text = words(walked(square(), 600.0, start=start, pause=1800))
    assert 'from Thu 31 Dec 2026 23:43:40 until Fri 1 Jan 2027 00:20:10.' in text


def test_it_fits_80_columns_and_names_stay_as_they_are():
    text = audit_report(crowded())
    assert max(map(cell_len, text.splitlines())) <= 80
    assert text.count('[red]$x^$:smile:') == text.count('Север') == 2
    assert text.count('北') == 18 and '…' not in text
    assert printable('a\x1b[2J\nb\udcff') == 'a?[2J?b?'
