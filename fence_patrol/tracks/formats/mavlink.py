"""MAVLink telemetry logs and ArduPilot's own logs. They need the extra `mavlink`.

Only pymavlink's parsers are used. Its `mavlink_connection` may take a file's name for an address
or a program.
"""

import mmap
import re
import struct
from array import array
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
from pymavlink.DFReader import DFFormat, DFMessage, null_term
from pymavlink.dialects.v20 import common

from fence_patrol.model.times import DAY
from fence_patrol.tracks.formats.source import LogError, NotALogError, Part, Source, is_dated
from fence_patrol.tracks.track import Frame

# A time, and then the head of a HEARTBEAT, GPS_RAW_INT or GLOBAL_POSITION_INT in version 1 or 2.
_PACKET = rb'(?s)\0[\0-\x0f].{6}(?:\xfe....[\0\x18\x21]|\xfd.[\0\1]....[\0\x18\x21]\0\0)'
_GPS_FORMAT = rb'(?s)\xa3\x95\x80(.)(.)GPS\0(.{16})(.{64})'
_ON_THE_GROUND = {common.MAV_TYPE_GCS, common.MAV_TYPE_ANTENNA_TRACKER}
_LEAST_FIX = common.GPS_FIX_TYPE_2D_FIX
_GPS_EPOCH = 315_964_800  # 6 January 1980
_LEAP_SECONDS = (1_341_100_800, 1_435_708_800, 1_483_228_800)  # the 16th to the 18th since then
_ROWS_A_REPORT = 1000


def read_tlog(source: Source) -> list[Part]:
    """A part for each system, from its GPS or its estimate, whichever it sent more often.

    An estimate counts only while the GPS has a fix. Times are those of the ground station.
    """
    raw, fused = (defaultdict[int, 'array[float]'](lambda: array('d')) for _ in range(2))
    types, lost = defaultdict[int, set[int]](set), dict[int, bool]()
    for time, message in _packets(source):
        system, kind = message.get_srcSystem(), message.get_type()
        if kind == 'HEARTBEAT':
            types[system].add(message.type)
            continue
        if kind == 'GPS_RAW_INT':
            lost[system] = message.fix_type < _LEAST_FIX
        place = np.nan if lost.get(system) else message.lat / 1e7, message.lon / 1e7
        (raw if kind == 'GPS_RAW_INT' else fused)[system].extend((time, *place))
    systems = [s for s in sorted({*raw, *fused}) if not (types[s] and types[s] <= _ON_THE_GROUND)]
    if not systems:
        raise NotALogError(
            'this MAVLink log has no GPS_RAW_INT or GLOBAL_POSITION_INT of a vehicle'
        )
    return [
        _part(source, max(raw[s], fused[s], key=len), f' system {s}' * (systems != [1]))
        for s in systems
    ]


def read_dataflash(source: Source) -> list[Part]:
    """The fixes of the first GPS, with its own times."""
    values = array('d')
    for message in _gps_records(source):
        if not message.get('I'):
            week = message.get('GWk', message.get('Week', 0))
            seconds = message.get('GMS', message.get('TimeMS', 0)) / 1000
            time = _GPS_EPOCH + week * 7 * DAY + seconds - 15
            for leap in _LEAP_SECONDS:
                time -= time > leap
            fixed = week and message.get('Status', 0) >= _LEAST_FIX
            place = message.get('Lat', np.nan), message.get('Lng', np.nan)
            values.extend((time if fixed else np.nan, *place))
    if not values:
        raise NotALogError('this ArduPilot log has no GPS records')
    return [_part(source, values)]


def _part(source: Source, values: 'array[float]', suffix: str = '') -> Part:
    rows = np.reshape(values, (-1, 3))
    times, places = rows[:, 0].copy(), rows[:, 1:].copy()
    dated = bool(is_dated(times).any())
    return Part(source.track('', times, places, Frame.EARTH, dated), suffix=suffix)


def _packets(source: Source) -> Iterator[tuple[float, Any]]:
    """Each packet with its time. Their checksums tell the real ones."""
    parser = common.MAVLink(None)
    with _mapped(source) as log:
        for at in _places_of(_PACKET, log, source):
            start = at + 8
            around = 8 if log[start] == common.PROTOCOL_MARKER_V1 else 12 + 13 * log[start + 2]
            with suppress(common.MAVError):
                message = parser.decode(bytearray(log[start : start + around + log[start + 1]]))
                yield int.from_bytes(log[at:start], 'big') / 1e6, message


def _gps_records(source: Source) -> Iterator[dict[str, Any]]:
    """A real record is followed by another. DFReader_binary may end the process at damage."""
    with _mapped(source) as log:
        if not (found := re.search(_GPS_FORMAT, log)):
            return
        kind, length, letters, columns = found.groups()
        try:
            layout = DFFormat(kind[0], 'GPS', length[0], null_term(letters), null_term(columns))
            record = struct.Struct(layout.msg_struct)
            DFMessage(layout, record.unpack(bytes(length[0] - 3)), True, None).to_dict()
        except Exception:  # The library has no one error for bad bytes.
            raise LogError('it is damaged where it describes its GPS records') from None
        pattern = rb'(?s)\xa3\x95%b(?=.{%d}(?:\xa3\x95|.?\Z))' % (re.escape(kind), record.size)
        for at in _places_of(pattern, log, source):
            yield DFMessage(layout, record.unpack_from(log, at + 3), True, None).to_dict()


def _mapped(source: Source) -> mmap.mmap:
    with source.path.open('rb') as file:
        return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)


def _places_of(pattern: bytes, log: mmap.mmap, source: Source) -> Iterator[int]:
    """Records are searched for, which is quick, and loses only those that are damaged."""
    search, at, count = re.compile(pattern).search, -1, 0
    while found := search(log, at + 1):
        yield (at := found.start())
        if not (count := count + 1) % _ROWS_A_REPORT:
            source.advance(at / len(log), 0)
