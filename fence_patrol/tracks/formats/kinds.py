"""Tell a log's format from its contents, since its name often misleads, and read it."""

import importlib
import re
from pathlib import Path

from fence_patrol.extras import missing_extra
from fence_patrol.files.fences.lines import SurveyError
from fence_patrol.files.text import plain_text
from fence_patrol.tracks.formats import gpx, spool, table
from fence_patrol.tracks.formats.source import LogError, NotALogError, Part, Source

_HEAD = 4000  # bytes
# Formats that need an extra, by their first bytes: what each is, its reader, and the extra.
_ROS2 = ('a ROS 2 bag', 'bags.read_ros2', 'record')
_TLOG = ('a MAVLink log', 'mavlink.read_tlog', 'mavlink')
_WITH_EXTRAS = {
    rb'\x89MCAP|SQLite format 3\0.*CREATE TABLE (schema|topics|messages)\b': _ROS2,
    rb'#ROSBAG V': ('a ROS 1 bag', 'bags.read_ros1', 'record'),
    rb'\xa3\x95\x80': ('an ArduPilot log', 'mavlink.read_dataflash', 'mavlink'),
    rb'\0[\0-\x0f].{6}[\xfd\xfe]': _TLOG,
}
_BY_NAME = {r'\.(db3|mcap)(\.zstd)?$': _ROS2, r'\.tlog$': _TLOG}

_TO_GPX = 'convert it to GPX, for example with GPSBabel'
_TO_CSV = 'export the track as CSV or GPX'
_SPREADSHEET = ('a spreadsheet', 'save it as CSV')
# Formats that are not read, by their marks: what each is, and what to do about it.
_BINARY = {
    rb'ULog\x01': (
        'a PX4 log',
        "convert it with pyulog's ulog2csv, and give the table of vehicle_gps_position",
    ),
    rb'.{8}\.FIT': ('a Garmin FIT file', _TO_GPX),
    rb'PK\x03\x04.{26}[^\0]{0,99}\.kml': ('a KMZ file', _TO_CSV),
    rb'PK\x03\x04.*(xl/|opendocument\.spreadsheet)': _SPREADSHEET,
    rb'PK\x03\x04.*\[Content_Types\]|\xd0\xcf\x11\xe0': (
        'a spreadsheet or an office document',
        'save it as CSV',
    ),
    rb'PK\x03\x04|\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!|\x28\xb5\x2f\xfd|.{257}ustar': (
        'an archive or a compressed file',
        'unpack it first',
    ),
    rb'SQLite format 3\0': ('an SQLite database, but no ROS 2 bag', _TO_CSV),
    rb'PAR1': ('a Parquet file', _TO_CSV),
}
_TEXT = {
    r'\AFMT, ?128,': ('an ArduPilot log as text', 'give the .bin file from which it was made'),
    r'(?m)^\W?\$(G[A-Z]|BD)[A-Z]{3},': ('an NMEA log', _TO_GPX),
    r'<(\w+:)?TrainingCenterDatabase': ('a Garmin TCX file', _TO_GPX),
    r'<(\w+:)?kml\b': ('a KML file', _TO_CSV),
    r'\A\s*<': ('XML, but no GPX', _TO_CSV),
    r'\A\s*(\{|\[\s*[\[{])': ('JSON', _TO_CSV),
    r'[\x01-\x08]': ('a binary file of an unknown format', _TO_CSV),
}


def read(source: Source) -> list[Part]:
    """The parts of the guards in a file, or in the folder of a bag."""
    if source.path.is_dir():
        return _read_with_extra(source, *_ROS2)
    if source.path.name == spool.INDEX:
        return spool.read(source)
    if not (head := _head(source.path)):
        raise NotALogError('the file is empty')
    kinds = [kind for start, kind in _WITH_EXTRAS.items() if re.match(start, head, re.DOTALL)]
    kinds += [kind for end, kind in _BY_NAME.items() if re.search(end, source.path.name.lower())]
    if kinds:
        return _read_with_extra(source, *kinds[0])
    text = plain_text(head)
    if re.match(r'\s*<', text) and re.search(r'<(\w+:)?gpx\b', text, re.IGNORECASE):
        return gpx.read(source)
    _refuse([kind for start, kind in _BINARY.items() if re.match(start, head, re.DOTALL)])
    try:
        return table.read(source)
    except SurveyError:
        _refuse([kind for mark, kind in _TEXT.items() if re.search(mark, text)])
        raise


def _head(path: Path) -> bytes:
    with path.open('rb') as file:
        return file.read(_HEAD)


def _read_with_extra(source: Source, what: str, reader: str, extra: str) -> list[Part]:
    module, function = reader.split('.')
    try:
        found = importlib.import_module(f'{__package__}.{module}')
    except ImportError:
        raise LogError(f'reading {what} {missing_extra(extra)}') from None
    parts: list[Part] = getattr(found, function)(source)
    return parts


def _refuse(found: list[tuple[str, str]]) -> None:
    if found:
        name, advice = found[0]
        raise NotALogError(f'this is {name}, from which no track is read; {advice}')
