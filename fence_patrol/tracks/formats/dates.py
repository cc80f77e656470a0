"""Read dates and times of day, many at once.

Texts that differ only in their digits have one *shape*. Each shape is parsed once, which tells
in which columns of those texts the year, the hour and so on are.
"""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats, Mask
from fence_patrol.files.values import shown
from fence_patrol.model.times import DAY, HOUR, MINUTE
from fence_patrol.tracks.formats.cells import Cells, Codes, groups
from fence_patrol.tracks.formats.source import DATE_ORDERS, LogError, Source

_MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec']
MONTH = f'(?:{"|".join(_MONTHS)})[a-z]*'
_DATES = (
    r'(?P<a>0000)(?P<b>00)(?P<c>00)',
    r'(?P<a>0000|00?)(?P<mark>[-/.:]) ?(?P<b>00?)(?P=mark) ?(?P<c>0000|00?)(?!0)\.?',
    rf'(?P<a>0000|00?)[-/. ]*(?P<month>{MONTH})[-/., ]*(?P<c>0000|00?)(?!0)',
    rf'(?P<month>{MONTH})\.? (?P<a>00?),? (?P<c>0000)',
)
_CLOCK = (
    r'(?P<h>00?)[:.-]?(?P<m>00)(?:[:.-]?(?P<s>00)(?:[.,:](?P<f>0{1,9})0*)?)?'
    r' ?(?P<half>[ap]\.?m\.?)?'
    r' ?(?P<zone>z|utc|gmt)? ?(?:(?P<sign>[+-])(?P<zh>00?)(?::?(?P<zm>00))?(?: ?[(\[a-z].*)?)?'
)
_WEEKDAY = r'(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?'
_SHAPES = [
    re.compile(rf"[\s']*{shape}\s*")
    for shape in (
        rf'(?=00?:){_CLOCK}',
        *(rf'{_WEEKDAY}{date}(?:(?:[t_]|,? *|,? at ){_CLOCK})?' for date in _DATES),
    )
]
_NO_DIGITS = bytes.maketrans(b'123456789', b'0' * 9)


@dataclass
class Dates:
    """The seconds since 1970 that texts give, or NaN, under each order of day, month and year.

    They are `local` where a text names no zone. `example` is one whose order matters.
    """

    seconds: dict[str, Floats]
    local: Mask
    has_date: bool = False
    has_clock: bool = False
    example: str = ''

    @classmethod
    def of(cls, cells: Cells) -> 'Dates':
        """Read texts, none of which has a line's end in it."""
        count, data = len(cells), '\n'.join([*cells, '']).encode('ascii', 'replace').lower()
        shapes, characters = data.translate(_NO_DIGITS), np.frombuffer(data, np.uint8)
        if count and shapes == shapes[: shapes.index(b'\n') + 1] * count:
            return _read(shapes[: len(cells[0])].decode(), characters.reshape(count, -1), cells[0])
        starts = np.append(0, np.flatnonzero(characters == ord('\n')) + 1)
        rows = list(groups((known := Codes()).of(shapes.decode().split('\n')[:-1])))
        found = [
            _read(shape, characters[starts[own, None] + np.arange(len(shape))], cells[own[0]])
            for shape, (_, own) in zip(known, rows)
        ]
        dates = cls.joined(found)
        back = np.concatenate([np.empty(0, int), *(own for _, own in rows)]).argsort(kind='stable')
        dates.seconds = {order: seconds[back] for order, seconds in dates.seconds.items()}
        dates.local = dates.local[back]
        return dates

    @classmethod
    def joined(cls, parts: list['Dates']) -> 'Dates':
        """One after the other. Where some have a date, all need one."""
        has_date, has_clock = any(p.has_date for p in parts), any(p.has_clock for p in parts)
        example = next((part.example for part in parts if part.example), '')
        seconds = {
            order: np.concatenate(
                [np.empty(0)]
                + [p.under(order) + (0 if p.has_date == has_date else np.nan) for p in parts]
            )
            for order in (DATE_ORDERS if example else [''])
        }
        local = np.concatenate([np.empty(0, bool), *(part.local for part in parts)])
        return cls(seconds, local, has_date, has_clock, example)

    def under(self, order: str) -> Floats:
        """The seconds, if dates are written in this order."""
        return self.seconds[order if self.example else '']

    def unreadable(self) -> Mask:
        """Which are no time in any order."""
        return np.asarray(np.logical_and.reduce([np.isnan(s) for s in self.seconds.values()]))

    def settled(self, source: Source) -> Floats:
        """The seconds, in the order that is given, or else the only one that fits."""
        if not self.example:
            return self.seconds['']
        misses = {order: np.isnan(seconds).sum() for order, seconds in self.seconds.items()}
        fits = [order for order in DATE_ORDERS if misses[order] == min(misses.values())]
        if given := source.options.date_order:
            if given in fits:
                return self.seconds[given]
            raise LogError(f'its dates do not fit --date-order {given}; they fit {fits[0]}')
        first = self.seconds[fits[0]]
        if not all(np.array_equal(first, self.seconds[o], equal_nan=True) for o in fits):
            if fits[0] != 'dmy' or not re.match(r'\D*\d+\. ?\d+\. ?\d{4}', self.example):
                problem = f'the date in {shown(self.example)} can be read in more than one way'
                raise LogError(f'{problem}; give --date-order {" or ".join(fits)}')
            source.warn('dates with dots are read day first; if not, give --date-order mdy')
        return first


def _read(shape: str, characters: Any, example: str) -> Dates:
    """Read texts of one shape, given as rows of characters."""
    count = len(characters)
    match = next(filter(None, (each.fullmatch(shape[:80]) for each in _SHAPES)), None)
    if not match:
        return Dates({'': np.full(count, np.nan)}, np.zeros(count, bool))
    has = {name: text for name, text in match.groupdict().items() if text}

    def field(name: str) -> Floats:
        value = np.zeros(count)
        for column in range(*match.span(name)) if name in has else ():
            value = 10 * value + (characters[:, column] - ord('0'))
        return value

    hours, minutes, seconds = field('h'), field('m'), field('s')
    valid = (minutes < 60) & (seconds <= 60) & (hours <= (12 if 'half' in has else 24))
    if 'half' in has:
        hours = hours % 12 + 12 * has['half'].startswith('p')
    offsets = (field('zh') * HOUR + field('zm') * MINUTE) * (-1 if has.get('sign') == '-' else 1)
    seconds += hours * HOUR + minutes * MINUTE - offsets + field('f') / 10 ** len(has.get('f', ''))
    seconds[~valid] = np.nan
    local = np.full(count, not {'zone', 'sign'} & set(has))
    if 'a' not in has:
        return Dates({'': seconds}, local, False, True)
    a, c = field('a'), field('c')
    b = np.full(count, _MONTHS.index(has['month'][:3]) + 1.0) if 'month' in has else field('b')
    if len(has['a']) == 4:
        return Dates({'': _midnights(a, b, c) + seconds}, local, True, 'h' in has)
    year = c + 2000 * (len(has['c']) == 2)
    if 'month' in has:
        return Dates({'': _midnights(year, b, a) + seconds}, local, True, 'h' in has)
    orders = {'dmy': (year, b, a), 'mdy': (year, a, b), 'ymd': (a + 2000, b, c)}
    readings = {order: _midnights(*date) + seconds for order, date in orders.items()}
    return Dates(readings, local, True, 'h' in has, example)


def _midnights(year: Floats, month: Floats, day: Floats) -> Floats:
    """The Unix seconds at which these days begin in UTC, or NaN if there is no such day."""
    key = (year * 100 + month) * 10_000 + day
    changes = np.flatnonzero(np.diff(key, prepend=-1))  # Most rows have the day of the last.
    year, month, day = year[changes], month[changes], day[changes]
    months = ((year - 1970) * 12 + month - 1).astype(np.int64).astype('datetime64[M]')
    first, after = ((months + n).astype('datetime64[D]').astype(np.int64) for n in (0, 1))
    valid = (year >= 1900) & (year < 2200) & (month >= 1) & (month <= 12)
    valid &= (day >= 1) & (day <= after - first)
    seconds = np.where(valid, (first + day - 1) * DAY, np.nan)
    return np.repeat(seconds, np.diff(changes, append=len(key)))
