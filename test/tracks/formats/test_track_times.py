"""Dates, zones and summer time."""

import random
from datetime import datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import pytest
from pytest import approx
from support.logs import NOON, only, read, refusal, save

from fence_patrol.errors import InputError
from fence_patrol.tracks.reading import ReadOptions, parse_time

BERLIN = ZoneInfo('Europe/Berlin')
AUTUMN = 1_792_890_000  # 2026-10-25 01:00 UTC, when Berlin's clocks go from 3 back to 2


def table(times, label='time'):
    return f'{label};position\n' + ''.join(f'{time};{n}\n' for n, time in enumerate(times))


def on_the_clock(seconds):
    return [f'{datetime.fromtimestamp(each, BERLIN):%Y-%m-%d %H:%M:%S}' for each in seconds]


@pytest.mark.parametrize(
    ('text', 'after_noon'),
    [
        ('2026-05-14T12:00:00Z', 0),
        ('2026-05-14 14:00', 0),
        ('2026-05-14T12:00:01.250000000Z', 1.25),
        ('2026-05-14 14:00:01,5', 1.5),
        ('2026-05-14T08:30:00-03:30', 0),
        ('2026-05-14 17:45:00.000 +0545', 0),
        ('2026-05-14 13:00:00+01', 0),
        ('2026-05-14 12:00:00 UTC', 0),
        ('20260514T120000Z', 0),
        ('20260514140000', 0),
        ('14.05.2026 14:00:00', 0),
        ('5/14/2026 2:00:00 PM', 0),
        ('5/14/2026, 12:30 pm', -5400),
        ('5/14/2026 12:30\u202fAM', -48_600),
        ('14-May-26 14:00', 0),
        ('Thu, 14 May 2026 12:00:00 GMT', 0),
        ('May 14, 2026 2:00 PM', 0),
        ('1778760000.5', 0.5),
        ('1778760000500', 0.5),
    ],
)
def test_a_time_in_a_table_and_in_a_flag(text, after_noon):
    track, warnings = only(table([text]), timezone=BERLIN)
    assert (track.times.tolist(), track.dated, warnings) == ([NOON + after_noon], True, '')
    assert parse_time(text, ReadOptions(BERLIN)) == (NOON + after_noon, True)


def test_a_flag_may_be_a_date_or_seconds():
    assert parse_time('2026-05-14', ReadOptions(BERLIN)) == (NOON - 14 * 3600, True)
    assert parse_time('2026-05-14', ReadOptions()) == (NOON - 12 * 3600, True)
    assert [parse_time(text, ReadOptions()) for text in ('0', '-1.5')] == [
        (0, False),
        (-1.5, False),
    ]
    for text in ('', 'soon', 'nan', '14:00', '2026-02-30', '2026-05-14 25:00', '4/5/2026'):
        with pytest.raises(InputError, match=r'write one like|--date-order'):
            parse_time(text, ReadOptions())


def test_random_times_of_mixed_shapes_are_those_of_the_standard_library():
    draw, moments = random.Random(2), []
    for _ in range(2000):
        zone = timezone(timedelta(minutes=15 * draw.randrange(-48, 48)))
        seconds = draw.randrange(10**9, 4 * 10**9) + draw.choice([0, 0.125])
        moments.append(datetime.fromtimestamp(seconds, zone))
    track, _ = only(table(each.isoformat() for each in moments))
    assert track.times.tolist() == [moments[int(n)].timestamp() for n in track.places[:, 0]]
    assert len(track.times) == 2000


def test_times_without_a_zone_are_utc_with_one_warning_unless_the_label_says_so():
    for name in 'ab':
        save(f'{name}.csv', table(['2026-05-14 12:00']))
    tracks, warnings = read('.')
    assert tracks['a'].times[0] == NOON and warnings.startswith('a.csv and b.csv: ')
    assert warnings.count('--timezone') == 1
    track, warnings = only(table(['2026-05-14 12:00'], 'Time (UTC)'), timezone=BERLIN)
    assert (track.times[0], warnings) == (NOON, '')


def test_a_date_that_can_be_read_two_ways_needs_the_flag_or_a_later_day():
    path = save('rover.csv', table(['05/06/2026 12:00Z']))
    assert "'05/06/2026 12:00Z'" in refusal(path) and '--date-order dmy or mdy' in refusal(path)
    for order, days in (('dmy', 22), ('mdy', -8)):
        assert read(path, date_order=order)[0]['rover'].times[0] == NOON + days * 86_400
    settled = table(['05/06/2026 12:00Z', '5/14/2026 12:00Z'])
    assert only(settled)[0].times.tolist() == [NOON - 8 * 86_400, NOON]
    assert 'they fit mdy' in refusal(save('rover.csv', settled), date_order='dmy')
    assert 'dmy or ymd' in refusal(save('rover.csv', table(['26/05/14 12:00Z'])))
    assert only(table(['26/05/14 12:00Z']), date_order='ymd')[0].times[0] == NOON
    track, warnings = only(table(['05.06.2026 12:00Z']))
    assert track.times[0] == NOON + 22 * 86_400 and '--date-order' in warnings
    assert 'date_order' in refusal(path, date_order='dym')


@pytest.mark.parametrize('way', [1, -1])
def test_a_log_that_runs_through_both_repeated_hours_settles_them(way):
    seconds = range(AUTUMN - 7200, AUTUMN + 7200, 600)
    rows = ''.join(
        f'{time},{guard},1\n' for time in on_the_clock(seconds)[::way] for guard in 'ab'
    )
    tracks, _ = read(save('all.csv', f'time,guard,position\n{rows}'), timezone=BERLIN)
    assert [track.times.tolist() for track in tracks.values()] == [list(seconds)] * 2


@pytest.mark.parametrize('offsets', [[-4000, -1200, -600], [-600, -4000, -1200, -3000, 4000]])
def test_another_log_in_the_repeated_hour_needs_the_flag(offsets):
    path = save('rover.csv', table(on_the_clock(AUTUMN + each for each in offsets)))
    assert 'comes twice in Europe/Berlin' in (message := refusal(path, timezone=BERLIN))
    assert '--repeated-hour' in message
    for hour, shift in (('first', 0), ('second', 3600)):
        track = read(path, timezone=BERLIN, repeated_hour=hour)[0]['rover']
        wanted = sorted(each + shift * (-3600 <= each < 0) for each in offsets)
        assert (track.times - AUTUMN).tolist() == wanted


def test_spring_has_no_hole_and_a_time_that_it_skips_is_refused():
    track, _ = only(table(['2026-03-29 01:59:59', '2026-03-29 03:00:00']), timezone=BERLIN)
    assert track.times[1] - track.times[0] == 1
    path = save('rover.csv', table(['2026-03-29 02:30:00']))
    assert 'there is no 2026-03-29 02:30:00 in Europe/Berlin' in refusal(path, timezone=BERLIN)


def test_times_of_day_are_undated_and_must_not_pass_midnight():
    track, warnings = only(table(['9:59:59', '10:00:01']))
    assert (track.times.tolist(), track.dated, warnings) == ([35_999, 36_001], False, '')
    assert 'midnight' in refusal(save('rover.csv', table(['23:59:59', '00:00:01'])))


def test_the_days_of_a_spreadsheet_are_not_taken_for_seconds():
    track, warnings = only(table([46_156.5, 46_156.5 + 1 / 86_400]), timezone=timezone.utc)
    assert track.times - NOON == approx([0, 1]) and 'spreadsheet' in warnings
    assert only(table([46_156.5, 46_157.5]))[0].times.tolist() == [46_156.5, 46_157.5]


@pytest.mark.parametrize(('label', 'hours'), [('UTC+2', 2), ('GMT-05:30', -5.5), ('+0100', 1)])
def test_a_columns_name_may_give_its_offset(label, hours):
    text = f'Time ({label}),lat,lon\n2026-05-14 12:00:00,51.5,6\n2026-05-14 12:00:30,51.5,6\n'
    track, warnings = only(text)
    assert ((track.times - NOON + 3600 * hours).tolist(), warnings) == ([0, 30], '')


@pytest.mark.parametrize('form', ['20260514,{:06}', '2026-05-14,{}', '20260514,{}.0'])
def test_a_time_of_day_beside_a_date_may_be_only_digits(form):
    rows = (f'{form.format(time)},51.5,6\n' for time in (95955, 100000, 120000))
    track, _ = only('date,time,lat,lon\n' + ''.join(rows))
    assert (track.dated, (track.times - NOON).tolist()) == (True, [-7205, -7200, 0])
