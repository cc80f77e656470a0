"""Logs as other programs write them."""

import struct
from pathlib import Path

from fence_patrol.errors import InputError
from fence_patrol.tracks.reading import ReadOptions, read_tracks

NOON = 1_778_760_000  # 2026-05-14 12:00 UTC


def save(name, content):
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read(*paths, **options):
    """The tracks by name, and the warnings as one text."""
    tracks, warnings = read_tracks(paths, ReadOptions(**options))
    assert len({track.name for track in tracks}) == len(tracks)
    return {track.name: track for track in tracks}, '\n'.join(warnings)


def only(content, name='rover.csv', **options):
    """The one track in a file with this content, and the warnings."""
    tracks, warnings = read(save(name, content), **options)
    (track,) = tracks.values()
    return track, warnings


def refusal(*paths, **options):
    try:
        read(*paths, **options)
    except InputError as error:
        return str(error)
    raise AssertionError(f'{paths} was read')


def walk(start=0, count=20, north=0.0, step=1):
    """A table of a walk east at 0.7 m/s, so many metres to the north."""
    times = range(start, start + count * step, step)
    rows = (f'{NOON + t},{51.5 + north / 111_195:.7f},{6 + t / 1e5:.7f}\n' for t in times)
    return 'time,lat,lon\n' + ''.join(rows)


def tlog(rows, version=2, signed=False):
    """A row is the time, the system, the name of a message and those fields that are not 0."""
    from pymavlink.dialects.v20 import common

    data = b''
    for time, system, name, fields in rows:
        kind, link = getattr(common, f'MAVLink_{name}_message'), common.MAVLink(None, system, 1)
        if signed:
            link.signing.secret_key, link.signing.sign_outgoing = bytes(32), True
        message = kind(**dict.fromkeys(kind.fieldnames, 0) | fields)
        data += struct.pack('>Q', round(time * 1e6)) + message.pack(link, version == 1)
    return data


def dataflash(rows):
    """A row is the instance, the status, the week, its milliseconds, latitude and longitude."""

    def described(kind, length, name, letters, columns):
        return struct.pack('<3sBB4s16s64s', b'\xa3\x95\x80', kind, length, name, letters, columns)

    data = described(128, 89, b'FMT', b'BBnNZ', b'Type,Length,Name,Format,Columns')
    data += described(40, 15, b'BARO', b'Qf', b'TimeUS,Alt')
    data += described(46, 27, b'GPS', b'QBBIHLL', b'TimeUS,I,Status,GMS,GWk,Lat,Lng')
    for instance, status, week, millis, *place in rows:
        fields = 5, instance, status, millis, week, *(round(each * 1e7) for each in place)
        data += struct.pack('<3sQf', b'\xa3\x95\x28', 0x2E95A3, 1.5)  # as if a GPS record began
        data += struct.pack('<3sQBBIHii', b'\xa3\x95\x2e', *fields)
    return data
