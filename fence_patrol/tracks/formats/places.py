"""Read the columns of a table that give the place, in degrees or metres."""

import re
from functools import partial
from itertools import islice

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.files.fences import plausibility, units
from fence_patrol.files.fences.formats import hemispheres
from fence_patrol.files.fences.formats.table_header import Column
from fence_patrol.files.fences.lines import DEGREES
from fence_patrol.files.values import shown
from fence_patrol.tracks.formats import clocks
from fence_patrol.tracks.formats.cells import Rows, numbers
from fence_patrol.tracks.formats.columns import Header
from fence_patrol.tracks.formats.source import LogError, Source
from fence_patrol.tracks.track import Frame


class PlaceReader:
    """The first rows show whether other columns hold the hemispheres."""

    def __init__(self, header: Header, sample: Rows) -> None:
        self._header = header
        self._letters: dict[str, int] = {}  # the columns of N or S, and of E or W
        if header.frame is Frame.EARTH:
            rows = list(islice(zip(*map(sample.column, range(len(header.cells)))), 500))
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

    def finish(self, places: Floats, source: Source) -> None:
        """Check all places, and turn whole ten-millionths, as autopilots count, into degrees."""
        some, first = np.nan_to_num(places[:: len(places) // 1000 + 1]), self._header.places[0]
        planar = self._header.frame is Frame.MAP and not first.unit
        if planar and plausibility.may_be_degrees(some.tolist()):
            source.warn('x and y are read as metres; if they are degrees, call them lon and lat')
        if self._header.frame is not Frame.EARTH:
            return
        if max(map(clocks.typical, some.T)) > 1e5 and (some == some.round()).all():
            power = re.search(r'e([5-9])\b', self._header.cells[first.index].lower())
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
