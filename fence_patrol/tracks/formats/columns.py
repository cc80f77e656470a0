"""What the header of a table says: which columns hold the place, the guard and the fix."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from fence_patrol.core.arrays import Floats, Mask
from fence_patrol.files.fences import units
from fence_patrol.files.fences.formats import hemispheres, table, table_header
from fence_patrol.files.fences.formats.table_header import Column
from fence_patrol.files.fences.lines import DEGREES, SurveyError
from fence_patrol.files.values import shown
from fence_patrol.tracks.formats import clocks, time_columns
from fence_patrol.tracks.formats.cells import Rows, numbers
from fence_patrol.tracks.formats.source import LogError, NotALogError
from fence_patrol.tracks.track import Frame

# All patterns are for the words of a label.
_NO_PLACE = re.compile(
    r'\b(orientation|twist|vel\w*|speed|acc\w*|gyro\w*|mag\w*|cov\w*|err\w*|std\w*|sigma|delta'
    r'|home|target|origin|ref|reset|valid|time)\b'
)
_POSITION = re.compile(r'(fence )?(position|pos|chainage)( along( the)?( fence)?)?')
_ID = r' ?(id|name|no|nr|number|ref|label)?'
_GUARDS = (
    rf'guard{_ID}',
    rf'(robot|rover|vehicle|drone|uav|agent|officer|patroller|person){_ID}',
    rf'(device|tracker|asset|user|employee|phone){_ID}|(unit|sys|system) ?(id|name)|imei|callsign',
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
    lacks = 'no header names its columns'
    for row, delimiter, cells in table.possible_headers(lines):
        labels = [_words(cell) for cell in cells]
        timed = any(map(time_columns.is_time, labels))
        try:
            found = _places(f'line {row + 1}', cells, labels)
        except SurveyError:
            if timed:
                raise
            continue
        if found and timed:
            return Header(row, delimiter, cells, labels, *found)
        if found:
            lacks = 'no column gives the time'
    raise NotALogError(
        f'{lacks}; a track needs "time", and "lat" and "lon", or "x" and "y", or "position"'
    )


def guard_column(header: Header, sample: Rows) -> int | None:
    """The column that names the guard. One such as "id" counts only if its values come again."""
    for index in _matching(_GUARDS, header):
        if any(map(str.strip, sample.column(index))):
            return index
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


class PlaceReader:
    """Reads the columns of the place, in degrees or metres."""

    def __init__(self, header: Header, sample: Rows) -> None:
        self._header = header
        self._letters: dict[str, int] = {}  # the columns of N or S, and of E or W
        if header.frame is Frame.EARTH:
            rows = list(zip(*map(sample.column, range(len(header.cells)))))[:200]
            indices = [column.index for column in header.places[::-1]]
            self._letters, _ = hemispheres.find_columns(header.cells, rows, indices)
        for column in header.places:
            planar = header.frame is not Frame.EARTH
            wrong = column.unit if column.unit and (column.unit == DEGREES) == planar else ''
            if unit := units.unsupported(' '.join(column.others)) or wrong:
                advice = 'give "lat" and "lon" in degrees, or "x" and "y" in metres'
                raise LogError(f'{shown(header.cells[column.index])} is in {unit}; {advice}')

    def read(self, rows: Rows) -> Floats:
        """A row for each, with NaN where there is no number."""
        return np.column_stack([self._column(column, rows) for column in self._header.places])

    def scale(self, places: Floats) -> None:
        """Turn all places from whole ten-millionths, as autopilots count, into degrees."""
        if self._header.frame is not Frame.EARTH:
            return
        some = np.nan_to_num(places[:: len(places) // 1000 + 1])
        if clocks.typical(some) > 1e5 and (some == some.round()).all():
            power = re.search(
                r'e([5-9])\b', self._header.cells[self._header.places[0].index].lower()
            )
            places /= 10 ** int(power[1] if power else 7)
        latitude, longitude = map(clocks.typical, places.T)
        if latitude > 90 or longitude > 360:
            problem = f'latitude {latitude:g} and longitude {longitude:g} are not on Earth'
            raise LogError(f'{problem}; are they swapped, or not in decimal degrees?')

    def _column(self, column: Column, rows: Rows) -> Floats:
        cells = rows.column(column.index)
        if self._header.frame is not Frame.EARTH:
            return numbers(cells) * units.METRES_IN[column.unit or 'm']
        values = numbers(cells, partial(hemispheres.angle, '', column.axis))
        if column.axis in self._letters:
            letters = rows.column(self._letters[column.axis])
            signs = {letter: hemispheres.sign_of(column.axis, letter) for letter in set(letters)}
            return np.where([signs[letter] < 0 for letter in letters], -abs(values), values)
        return -abs(values) if column.hemisphere else values


def _words(label: str) -> str:
    return ' '.join(units.words(re.sub(r'(?<=[a-z]{2})(?=[A-Z])', ' ', label[:100])))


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
