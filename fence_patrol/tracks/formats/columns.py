"""What the header of a table says: which columns hold the place, the guard and the fix."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from fence_patrol.core.arrays import Mask
from fence_patrol.files.fences import units
from fence_patrol.files.fences.formats import table, table_header
from fence_patrol.files.fences.formats.table_header import Column
from fence_patrol.files.fences.lines import SurveyError
from fence_patrol.tracks.formats import time_columns
from fence_patrol.tracks.formats.cells import Rows, numbers, split_line
from fence_patrol.tracks.formats.source import NotALogError
from fence_patrol.tracks.track import Frame

# All patterns are for the words of a label.
_NO_PLACE = re.compile(
    r'\b(orientation|twist|vel\w*|speed|acc\w*|gyro\w*|mag\w*|cov\w*|err\w*|std\w*|sigma|delta'
    r'|home|target|origin|ref|reset|valid|time)\b'
)
_OUR_OUTPUTS = {  # They have times and places too.
    ('left', 'right', 'position'): "a run's events",
    ('lapse', 'idleness'): "an audit's lapses",
}
_POSITION = re.compile(r'(fence )?(position|pos|chainage)( along( the)?( fence)?)?')
_ID = r' ?(id|name|no|nr|number|ref|label)?'
_GUARDS = (
    rf'guard{_ID}',
    rf'(robot|rover|vehicle|drone|uav|agent|officer|patroller|person|operator){_ID}',
    rf'(device|tracker|asset|user|employee|phone){_ID}|(unit|sys|system) ?(id|name)|imei|callsign',
    rf'(badge|serial){_ID}',
)
_MAYBE_GUARDS = ('name', 'id|unit|tid')  # or else of the row
_TRIPS = (rf'(track|trip|trajectory|traj|session){_ID}|track fid',)
_FIX = re.compile(r'(\w+ )*status|(gps |gnss )?(fix( ?type| quality| mode)?|valid)|gps qual(ity)?')
_NO_FIX = re.compile(r'(\w+ )*no ?(fix|gps|signal)|none|no|false|f|invalid|v|void|lost')


@dataclass(frozen=True)
class Header:
    """The first row of a table. `labels` has the words of each cell."""

    row: int
    delimiter: str
    cells: list[str]
    labels: list[str]
    frame: Frame
    places: tuple[Column, ...]


def find_header(lines: list[str]) -> Header:
    """The first line that names a time and a place."""
    lacks = 'no header names a time and a place'
    for row, delimiter, cells in table.possible_headers(lines):
        labels = [_words(cell) for cell in cells]
        if ours := [what for marks, what in _OUR_OUTPUTS.items() if set(marks) <= set(labels)]:
            raise NotALogError(f'these are {ours[0]}, and no track')
        timed = any(map(time_columns.is_time, labels))
        try:
            found = _places(f'line {row + 1}', cells, labels)
        except SurveyError:
            if timed:
                raise
            continue
        if found and timed:
            return _with_units(Header(row, delimiter, cells, labels, *found), lines)
        if found:
            lacks = 'no column gives the time'
    raise NotALogError(
        f'{lacks}; a track needs "time", and "lat" and "lon", or "x" and "y", or "position"'
    )


def guard_column(header: Header, sample: Rows) -> int | None:
    """The column that names the guard. One such as "id" counts only if its values come again."""
    filled = [n for n in _matching(_GUARDS, header) if any(map(str.strip, sample.column(n)))]
    if filled:  # One user may have several devices.
        return next(
            (n for n in filled if 1 < len(set(sample.column(n))) <= len(sample.lines) / 2),
            filled[0],
        )
    for index in _matching(_MAYBE_GUARDS, header):
        cells = sample.column(index)
        if 2 * len(set(cells)) <= len(cells) and 2 * sum(map(bool, cells)) > len(cells):
            return index
    return None


def trip_column(header: Header, sample: Rows) -> int | None:
    """The column that numbers the outings. A "track" with many values is a heading."""
    found = (i for i in _matching(_TRIPS, header) if header.labels[i] != 'track')
    return next((i for i in found if 2 * len(set(sample.column(i))) <= len(sample.lines)), None)


def fix_columns(header: Header) -> list[int]:
    """The columns that may say that there was no fix."""
    return [index for index, label in enumerate(header.labels) if _FIX.fullmatch(label)]


def says_no_fix(header: Header, index: int, values: list[str]) -> Mask:
    """Which of a column's different values do so.

    ROS has a fix from status 0 on, NMEA from quality 1, and autopilots from type 2. Those are
    known by their 3, for three dimensions.
    """
    label, codes = header.labels[index], numbers(values)
    least = 2 if 'type' in label or (3 in codes and 'qual' not in label) else 1
    if label.endswith('status') and not re.search('gps|fix', label) and 'gwk' not in header.labels:
        least = 0
    if label.endswith('status status') or (codes < 0).any():
        least = 0
    said = [bool(_NO_FIX.fullmatch(' '.join(units.words(value)))) for value in values]
    return np.asarray((codes < least) | said)


def _words(label: str) -> str:
    return ' '.join(units.words(re.sub(r'(?<=[a-z]{2})(?=[A-Z])', ' ', label[:100])))


def _with_units(header: Header, lines: list[str]) -> Header:
    """Take in the row below the header, if that gives the units."""
    below = split_line(''.join(lines[header.row + 1 : header.row + 2]), header.delimiter)
    if len(below) != len(header.cells) or any(re.match(r'\W*\d', cell) for cell in below):
        return header
    labels = [f'{label} {_words(unit)}'.strip() for label, unit in zip(header.labels, below)]
    labels = [new if time_columns.is_time(old) else old for old, new in zip(header.labels, labels)]
    places = (replace(c, unit=c.unit or units.split(below[c.index])[0]) for c in header.places)
    return replace(header, row=header.row + 1, labels=labels, places=tuple(places))


def _places(
    place: str, cells: list[str], labels: list[str]
) -> tuple[Frame, tuple[Column, ...]] | None:
    short = [re.sub(r'.*\b(pose|position) (?=[xy]\b)', '', label) for label in labels]
    short = [re.sub(r'^(gps|pos)(?=lat|lon|lng|[xy]\b)', '', label) for label in short]
    names = [
        '' if _NO_PLACE.search(label) else cell if own == ' '.join(units.words(cell)) else own
        for cell, label, own in zip(cells, labels, short)
    ]
    if pair := table_header.find_columns(place, names, None):
        return (Frame.MAP, pair) if pair[0].axis == 'x' else (Frame.EARTH, pair[::-1])
    for index, cell in enumerate(cells):
        unit, rest = units.split(cell[:100])
        if _POSITION.fullmatch(rest):
            return Frame.FENCE, (Column(index, cell, 'position', unit, ()),)
    return None


def _matching(patterns: Iterable[str], header: Header) -> list[int]:
    """The columns whose labels match, those of the first pattern first."""
    labels = list(enumerate(header.labels))
    return [index for each in patterns for index, label in labels if re.fullmatch(each, label)]
