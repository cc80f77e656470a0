"""GPX, other formats, and how many files become guards."""

import gzip
import io
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from support.logs import NOON, only, read, refusal, save, tlog, walk

from fence_patrol.files import text


def points(seconds, lat=51.5):
    return ''.join(
        f'<trkpt lat="{lat}" lon="{6 + t / 1e5}"><ele>3</ele><name>P</name>\n'
        f'<time> 2026-05-14T12:00:{t:02}Z </time></trkpt>\n'
        for t in seconds
    )


def gpx(*tracks):
    body = ''.join(f'<trk><name>{n}</name><trkseg>{each}</trkseg></trk>' for n, each in tracks)
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n<gpx xmlns="http://www.topografix.com/GPX/1/1">'
        '<metadata><time>2030-01-01T00:00:00Z</time></metadata>'
        f'<wpt lat="1" lon="1"><time>2030-01-01T00:00:00Z</time></wpt>{body}</gpx>'
    )


def zipped(name):
    with zipfile.ZipFile(data := io.BytesIO(), 'w') as archive:
        archive.writestr(zipfile.ZipInfo(name), 'time,lat,lon\n1,2,3\n')
    return data.getvalue()


@pytest.mark.parametrize('encoding', ['utf-8', 'utf-16'])
def test_gpx_joins_its_segments_and_tracks_and_drops_what_is_no_fix(encoding, monkeypatch):
    monkeypatch.setattr(text, '_CHUNK', 100)
    first = points([0, 1]) + '<trkpt lat="51.5" lon="6"/></trkseg><trkseg>' + points([2])
    second = points([3]).replace('<ele>', '<fix>none</fix><ele>') + points([4, 5])
    content = gpx(('ACTIVE LOG #2', second), ('14-MAY-26', first)).encode(encoding)
    track, warnings = only(content, 'rover.txt')
    assert (track.name, (track.times - NOON).tolist(), track.no_fix) == (
        'rover',
        [0, 1, 2, 4, 5],
        2,
    )
    assert track.places[-1].tolist() == [51.5, 6.00005] and 'no times for 1 of its 7' in warnings


def test_the_tracks_of_a_gpx_file_may_be_several_guards():
    both = points(range(9)), points(range(9), 51.6)
    assert list(read(save('a.gpx', gpx(*zip(('North', 'South'), both))))[0]) == ['North', 'South']
    assert list(read(save('a.gpx', gpx(*zip(('', ''), both))))[0]) == ['a (1)', 'a (2)']


def test_gpx_that_is_cut_off_gives_its_whole_points():
    content = gpx(('', points(range(9))))
    track, warnings = only(content[: content.rindex('08Z')], 'rover.gpx')
    assert len(track.times) == 8 and 'cut off' in warnings


@pytest.mark.parametrize(
    ('content', 'said'),
    [
        (gpx(('', '<trkpt lat="1" lon="2"/>')), 'no times for 1 of its 1 point'),
        (gpx(('', '<trkpt lat="1" lon="2"/>' * 50 + points([1]))), 'export the track as it was'),
        (gpx(), 'it has no track'),
        ('<gpx><trk></gpx>', 'line 1: this is not valid XML'),
        ('<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', 'declares an entity'),
        ('<gpx>' + '<a>' * 100, 'nesting'),
        (b'ULog\x01\x12\x35\x01', 'ulog2csv'),
        (b'\x0e\x10\x00\x00\x00\x00\x00\x00.FIT', 'FIT file'),
        ('<?xml version="1.0"?><TrainingCenterDatabase/>', 'TCX file'),
        ('<kml xmlns="http://www.opengis.net/kml/2.2"/>', 'KML file'),
        (zipped('doc.kml'), 'KMZ file'),
        (zipped('xl/workbook.xml'), 'save it as CSV'),
        (zipped('rover.csv'), 'unpack it'),
        (gzip.compress(b'time,lat,lon\n', mtime=0), 'unpack it'),
        ('$GPRMC,120000,A,5130.0,N,00604.2,E,0,0,140526,,*00\n', 'NMEA log'),
        ('[{"time": 1, "lat": 51.5, "lon": 6},\n{"time": 2, "lat": 51.5, "lon": 6}]', 'JSON'),
        ('{"time":1,"lat":51.5,"lon":6}\n{"time":2,"lat":51.5,"lon":6}\n', 'JSON'),
        (
            'FMT, 128, 89, FMT, BBnNZ, Type\nFMT, 9, 9, GPS, QLL, TimeUS,Lat,Lng\nGPS, 1, 2, 3\n',
            '.bin',
        ),
        ('The columns are\ntime, lat, lon\nas of May 2026\n', 'no times that can be read'),
        (bytes(range(1, 256)), 'binary file'),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else 'binary',
)
def test_another_format_is_named_and_in_a_folder_skipped(content, said):
    message = refusal(save('logs/other.dat', content))
    assert message.startswith('logs/other.dat') and said in message
    if '<gpx>' not in str(content):
        save('logs/rover.csv', walk())
        tracks, warnings = read('logs')
        assert (
            list(tracks) == ['rover']
            and 'skipped 1 file that holds no track: logs/oth' in warnings
        )


@pytest.mark.parametrize(
    ('content', 'library', 'module', 'extra'),
    [
        (b'#ROSBAG V2.0\n', 'rosbags', 'bags', 'record'),
        (b'\xa3\x95\x80', 'pymavlink.DFReader', 'mavlink', 'mavlink'),
    ],
)
def test_a_missing_extra_says_how_to_install_it(content, library, module, extra, monkeypatch):
    monkeypatch.setitem(sys.modules, library, None)
    monkeypatch.delitem(sys.modules, f'fence_patrol.tracks.formats.{module}', raising=False)
    save('logs/rover', content)
    assert f'needs the extra {extra}: ' in refusal('logs')


def test_folders_are_searched_and_a_file_counts_once():
    path = save('logs/deep/er/rover.csv', walk())
    for name in ('notes.txt', 'fence.csv', '.hidden.csv'):
        save(f'logs/{name}', walk() if name[0] == '.' else 'lat,lon\n51.5,6\n')
    Path('logs/deep/back').symlink_to('..')
    Path('logs/link.csv').symlink_to(path.resolve())
    tracks, warnings = read('logs', path, path.resolve())
    assert {name: len(track.times) for name, track in tracks.items()} == {'rover': 20}
    assert 'skipped 2 files that hold no track: logs/fence.csv and logs/notes.txt' in warnings
    assert 'no such file' in refusal('gone.csv')
    Path('empty').mkdir()
    assert 'no file in empty' in refusal('empty')


@pytest.mark.parametrize(
    ('files', 'names'),
    [
        ('rover1_2026-05-04.gpx rover1_2026-05-05.csv', 'rover1'),
        ('20260504T0800_Rover-1.csv rover-1_04.05.2026.csv', 'Rover-1'),
        ('rover1_part1.csv rover1_part2.csv', 'rover1'),
        ('r_2026-05-04-10-00-00_0.csv r_2026-05-04-10-05-00_1.csv', 'r'),
        ('rover1/monday.csv rover1/tuesday.csv', 'rover1'),
        ('rover1/00000041.csv rover1/00000042.csv', 'rover1'),
        ('rover1/mon/log.csv rover1/tue/log.csv', 'rover1'),
        ('rover1/logs/monday.csv rover2/logs/monday.csv', 'rover1 rover2'),
        ('rover1/log.csv rover2/log.csv', 'rover1 rover2'),
        ('rover-1.csv rover-2.csv', 'rover-1 rover-2'),
        ('track.csv night.csv', 'track night'),
    ],
)
def test_guards_are_named_after_files_and_folders(files, names):
    paths = [save(name, walk(20 * n)) for n, name in enumerate(files.split())]
    tracks, warnings = read(*paths)
    assert (list(tracks), warnings) == (names.split(), '')
    assert [file for track in tracks.values() for file in track.files] == paths
    assert np.concatenate([t.times for t in tracks.values()]).tolist() == [*range(NOON, NOON + 40)]


@pytest.mark.parametrize(
    ('second', 'joined'),
    [
        (walk(10, step=2), True),  # a second export of the same walk
        (walk(1, step=2), True),
        (walk(86_400, north=900), True),
        (walk(0, north=10, step=2), False),
        (walk(1, north=10, step=2), False),
        (walk(40, north=300), False),  # a moment later, and far away
    ],
    ids=range(6),
)
def test_logs_of_one_name_are_joined_only_if_one_guard_could_have_made_them(second, joined):
    tracks, warnings = read(save('mon/log.csv', walk(step=2)), save('tue/log.csv', second))
    assert list(tracks) == (['site'] if joined else ['site (mon/log.csv)', 'site (tue/log.csv)'])
    assert ('cannot be of one guard' in warnings) != joined
    assert sum(len(track.times) for track in tracks.values()) == 40


def test_a_log_may_fill_the_hole_of_another_and_one_without_a_fix_is_counted():
    save('r/monday.csv', walk() + walk(2000))
    save('r/tuesday.csv', walk(1000))
    save('r/friday.csv', f'time,lat,lon\n{NOON},0,0\n')
    (track,) = read('r')[0].values()
    assert (len(track.times), track.no_fix, len(track.files)) == (60, 1, 3)
    assert (np.diff(track.times) > 0).all()


def test_two_vehicles_that_are_both_system_1_stay_apart():
    pytest.importorskip('pymavlink')
    logs = [
        [
            (NOON + t + n / 2, 1, 'global_position_int', {'lat': 515_000_000 + 2000 * n, 'lon': t})
            for t in range(20)
        ]
        for n in range(2)
    ]
    for n, rows in enumerate(logs):
        save(f'logs/2026-05-14 12-00-0{n}.tlog', tlog(rows))
    assert [np.ptp(track.places[:, 0]) for track in read('logs')[0].values()] == [0, 0]
    assert 'different places at one time' in refusal(save('a.tlog', tlog(logs[0] + logs[1])))


def test_the_lapses_of_an_audit_are_no_guard_in_the_next(cli):
    cli('audit --example --lapses lapses.csv')
    assert "these are an audit's lapses" in refusal('lapses.csv')
