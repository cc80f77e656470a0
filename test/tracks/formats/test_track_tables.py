"""Tracks in CSV, as other programs export it."""

import random
from datetime import timezone

import numpy as np
import pytest
from pytest import approx
from support.logs import NOON, only, read, refusal, save, walk

from fence_patrol.files import text
from fence_patrol.tracks.formats import source
from fence_patrol.tracks.reading import ReadOptions, read_tracks
from fence_patrol.tracks.track import Frame

PLACES = np.array([[51.5, -6.07], [51.50001, -6.07001], [51.50002, -6.07002]])


def table(header, row, end='\n'):
    lines = [
        row.format(
            n=n,
            iso=f'2026-05-14T12:00:0{n}Z',
            unix=NOON + n,
            lat=lat,
            lon=lon,
            west=-lon,
            lat7=round(lat * 1e7),
            lon7=round(lon * 1e7),
        )
        for n, (lat, lon) in enumerate(PLACES)
    ]
    return end.join([header, *lines, ''])


EXPORTS = {
    'any order': ('lon,note,time,lat', '{lon},,{iso},{lat}'),
    'tabs': ('Timestamp\tLatitude (°)\tLongitude (°)', '{unix}000\t{lat}\t{lon}'),
    'spaces': ('# t lat lon', '  {unix}000000   {lat} {lon}'),
    'title': ('Week 20, by time and position\n\ntime, lat, lng', '{unix}000000000, {lat}, {lon}'),
    'quotes': ('"time","note","lat","lon"', '"{iso}","a ""b"", c","{lat}","{lon}"'),
    'two lines': ('time,note,lat,lon', '{iso},"gate\nopen",{lat},{lon}'),
    'stray quote': ('time,lat,lon,note', '{iso},{lat},{lon},"5 inch'),
    'units below': ('time,lat,lon\nms,deg,deg', '{unix}000,{lat},{lon}'),
    'offset': ('time,Time zone,lat,lon', '2026-05-14 14:00:0{n},+02:00,{lat},{lon}'),
    'letters': ('time,lat,lon', '{iso},{lat}N,{west}W'),
    'hemispheres': ('time,Latitude,N/S,Longitude,E/W', '{iso},{lat},N,{west},W'),
    'phone': (
        'time,lat,lon,speed,provider,timestamp_ms,time_offset,starttimestamp_ms,profile_name',
        '{iso},{lat},{lon},1.5,gps,{unix}000,x,1778750000000,Default',
    ),
    'camel case': (
        'loggingTime(txt),locationTimestamp_since1970(s),locationLatitude(WGS84),'
        'locationLongitude(WGS84),accelerometerAccelerationX(G),accelerometerAccelerationY(G)',
        '2026-05-14T12:07:00Z,{unix},{lat},{lon},0,0',
    ),
    'PX4': (
        'timestamp,time_utc_usec,lat,lon,eph,timestamp_time_relative,fix_type,vel_ned_valid',
        '90{n}000000,{unix}000000,{lat7},{lon7},0.8,0,3,0',
    ),
    'rostopic': (
        '%time,field.header.seq,field.header.stamp,field.header.frame_id,field.status.status,'
        'field.latitude,field.longitude,field.position_covariance0',
        '{unix}500000000,{n},{unix}000000000,gps,0,{lat},{lon},1.0',
    ),
    'Traccar': (
        'id,serverTime,deviceTime,fixTime,valid,latitude,longitude',
        '{n},2026-05-14T13:00:00Z,2026-05-14T12:30:00Z,{iso},true,{lat},{lon}',
    ),
    'GPSBabel': (
        'No,Latitude,Longitude,Name,Date,Time',
        '{n},{lat},{lon},P{n},2026/05/14,12:00:0{n}',
    ),
    'two parts': ('stamp.sec,stamp.nanosec,lat,lon', '1778759999,{n}999999999.9,{lat},{lon}'),
}


@pytest.mark.parametrize('name', EXPORTS)
def test_an_export_gives_its_fixes(name):
    track, warnings = only(table(*EXPORTS[name]), timezone=timezone.utc)
    assert (track.name, track.frame, track.dated) == ('rover', Frame.EARTH, True)
    assert (track.times - NOON, track.no_fix, warnings) == (approx([0, 1, 2], abs=1e-6), 0, '')
    assert track.places == approx(PLACES, abs=1e-9)


@pytest.mark.parametrize('end', ['\n', '\r\n', '\r'])
@pytest.mark.parametrize('encoding', ['utf-8', 'utf-8-sig', 'utf-16', 'utf-16-be', 'cp1252'])
def test_any_encoding_with_semicolons_and_decimal_commas(encoding, end, monkeypatch):
    monkeypatch.setattr(text, '_CHUNK', 50)
    content = table('Zeit;Guard;Lat;Lon', '{unix}.5;Jörg;{lat};{lon}', end).replace('.', ',')
    track, _ = only(content.encode(encoding))
    assert (track.name, (track.times - NOON).tolist()) == ('Jörg', [0.5, 1.5, 2.5])
    assert track.places == approx(PLACES, abs=1e-9)


@pytest.mark.parametrize(
    ('header', 'row', 'frame', 'place'),
    [
        ('t,position', '4/2,7/3', Frame.FENCE, [7 / 3]),
        ('t,x,y', '2,0,0', Frame.MAP, [0, 0]),
        ('Time (ms),X (ft),Y (ft)', '2000,10,20', Frame.MAP, [3.048, 6.096]),
        ('time [min],position (km)', '0.03333333333,1.5', Frame.FENCE, [1500]),
        ('timestamp,timestamp_sample,x,y,vx,delta_xy[0]', '2000000,1,3,4,0,0', Frame.MAP, [3, 4]),
        (
            'field.header.stamp,field.pose.pose.position.x,field.pose.pose.position.y,'
            'field.pose.pose.orientation.x,field.twist.twist.linear.y',
            '2000000000,3,4,0,0',
            Frame.MAP,
            [3, 4],
        ),
    ],
)
def test_places_in_a_map_or_along_the_fence(header, row, frame, place):
    track, _ = only(f'{header}\n{row}')
    assert (track.frame, track.dated, track.times[0]) == (frame, False, approx(2))
    assert track.places[0] == approx(place)


def test_rows_in_any_order_and_in_chunks_of_any_kind_are_sorted_stably(monkeypatch):
    monkeypatch.setattr(text, '_CHUNK', 300)
    rows = [(t // 2, guard, t // 2) for t in range(200) for guard in 'abc']
    random.Random(1).shuffle(rows)
    lines = [f'{t},{guard},{x + n / 1e6},7' for n, (t, guard, x) in enumerate(rows)]
    lines[100:100], lines[300:300] = ['', '# paused'], ['time,guard,x,y']
    tracks, warnings = read(save('all.csv', '\n'.join(['time,guard,x,y', *lines, ''])))
    assert (sorted(tracks), warnings) == (['a', 'b', 'c'], '')
    for track in tracks.values():
        assert track.times.tolist() == [t // 2 for t in range(200)] and not track.no_fix
        assert (np.diff(track.places[:, 0]) > 0).all()


@pytest.mark.parametrize(
    ('labels', 'cells', 'names'),
    [
        ('id,vehicle_id,trip_id', '{n},{guard},{trip}', ['7', '8']),
        ('id,trip_id,note', '{guard},{trip},', ['7', '8']),
        ('id,deviceId,name', '{n},{guard},P{n}', ['7', '8']),
        ('id,trip_id,note', '{n},{guard},', ['all (1)', 'all (2)']),
    ],
)
def test_the_guard_is_not_the_row_or_the_trip(labels, cells, names):
    rows = [
        f'{n // 2},{n},{n % 2 * 50},' + cells.format(n=n, guard=7 + n % 2, trip=n // 10)
        for n in range(40)
    ]
    tracks, _ = read(save('all.csv', '\n'.join([f't,x,y,{labels}', *rows, ''])))
    assert {name: len(track.times) for name, track in tracks.items()} == dict.fromkeys(names, 20)


def test_the_trips_of_one_guard_are_joined():
    assert (
        len(only('trip_id,t,x,y\n' + ''.join(f'{t // 5},{t},{t},0\n' for t in range(20)))[0].times)
        == 20
    )


@pytest.mark.parametrize('north', [12, 500])
def test_guards_that_no_column_tells_apart_are_refused(north):
    both = walk(step=2) + walk(1, north=north, step=2)
    assert 'by a column "guard"' in refusal(save('both.csv', both))


@pytest.mark.parametrize(
    ('label', 'values'),
    [
        ('fix', ['3d', 'none', '2d']),
        ('fix', ['1', '0', '1']),
        ('Fix', ['3', '1', '2']),
        ('fix_type', ['6', '1', '2']),
        ('fix quality', ['1', '0', '4']),
        ('status', ['0', '-1', '2']),
        ('status', ['A', 'V', 'A']),
        ('GPS status', ['OK', 'NO_FIX', '']),
        ('valid', ['true', 'false', 'TRUE']),
    ],
)
def test_a_column_that_says_no_fix(label, values):
    rows = ''.join(f'{t},51.5,6,{value}\n' for t, value in enumerate(values))
    track, _ = only(f'time,lat,lon,{label}\n{rows}')
    assert (track.times.tolist(), track.no_fix) == ([0, 2], 1)


def test_records_without_a_place_or_a_time_are_counted_and_nonsense_is_named():
    bad = [',', 'NaN,NaN', '0,0', '0.0,-0.0', '91,6', 'inf,6', 'null,6']
    rows = [f'{NOON + 30},{place}' for place in bad] + [',51.5,6', '0,51.5,6']
    track, warnings = only(walk() + '\n'.join([*rows, '']))
    assert (len(track.times), track.no_fix, warnings) == (20, 9, '')
    track, warnings = only(walk() + f'{NOON + 30},5x.5,6\n1,2,3,4\n' + '\0' * 5000)
    assert (
        len(track.times) == 20
        and "2 rows that cannot be read, first '5x.5' in line 22" in warnings
    )


@pytest.mark.parametrize('order', [(0, 1, 2, 3), (2, 3, 1, 0), (0, 2, 3, 1)])
@pytest.mark.parametrize('time', ['17787600{:02}', '2026-05-14T12:00:{:02}Z'])
def test_a_last_line_that_is_cut_off_anywhere_loses_only_itself(order, time):
    rows = [('time', 'guard', 'lat', 'lon')]
    rows += [(time.format(t), 'rover', '51.50001', f'16.000{t:02}') for t in range(12)]
    lines = [','.join(row[index] for index in order) for row in rows]
    whole, _ = only('\n'.join(lines))
    assert len(whole.times) == 12
    for size in range(len(lines[-1])):
        track, _ = only('\n'.join([*lines[:-1], lines[-1][:size]]))
        assert (track.times == whole.times[:-1]).all() and (
            track.places == whole.places[:-1]
        ).all()


@pytest.mark.parametrize(
    ('content', 'cause'),
    [
        ('', 'is empty'),
        ('time,lat,lon\n', 'no rows'),
        ('1,51.5,6\n', 'no header'),
        ('lat,lon\n51.5,6\n', 'no column gives the time'),
        ('time,left,right,position\n10.0,"end","r1",0.0\n', "a run's events"),
        ('time,lat,lon\nsoon,51.5,6\n', "but 'soon'"),
        ('time,lat,lon\n1,51,5,6,07\n', 'line 2: this row has more cells'),
        ('time,lat,lon\n1,151.2,-33.9\n', 'swapped'),
        ('time,lat,lon\n1,5130.786,604.212\n', 'decimal degrees'),
        ('time,lat (rad),lon (rad)\n1,0.9,0.1\n', 'is in rad'),
        ('time,lat,lon\n1,north,6\n', "line 2: 'north'"),
        ('time,lat,lon\n1,0,0\n', 'none of its records has both a time and a fix'),
    ],
)
def test_a_table_that_is_no_track_is_refused_with_the_cause(content, cause):
    assert cause in refusal(save('rover.csv', content))


def test_x_and_y_that_look_like_degrees_get_a_warning():
    assert 'call them lon and lat' in only(walk().replace('lat,lon', 'Y,X'))[1]


def test_progress_rises_within_a_file_and_too_much_is_refused_early(monkeypatch):
    path, shares = save('long.csv', walk(count=40_000)), []
    read_tracks([path], ReadOptions(), shares.append)
    assert shares == sorted(shares) and 0 < shares[0] < 0.3 and shares[-1] == 1
    monkeypatch.setattr(source, 'MAX_FIXES', 25_000)
    with pytest.raises(ValueError, match='limit of 25,000'):
        read_tracks([path], ReadOptions(), (shares := []).append)
    assert not shares


def test_too_many_guards_are_refused():
    rows = ''.join(f'0,g{n},1\n' for n in range(1001))
    assert 'limit of 1,000' in refusal(save('all.csv', f'time,guard,position\n{rows}'))


@pytest.mark.parametrize('columns', ['user,device', 'site,operator', 'site,badge_id'])
def test_the_guards_column_is_one_that_tells_them_apart(columns):
    rows = (f'{15 * n},same,{"AB"[n % 2]},{300 * (n % 2)},0\n' for n in range(20))
    assert list(read(save('posts.csv', f'time,{columns},x,y\n' + ''.join(rows)))[0]) == ['A', 'B']
