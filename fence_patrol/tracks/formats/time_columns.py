"""Choose the columns of a table that give the time, and read them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from fence_patrol.core.arrays import Floats, Mask
from fence_patrol.model.times import DAY, HOUR, MINUTE
from fence_patrol.tracks.formats import clocks
from fence_patrol.tracks.formats.cells import Rows, numbers
from fence_patrol.tracks.formats.dates import Dates
from fence_patrol.tracks.formats.source import Source, is_dated

# These are for the words of a label, for a column's name as it is written, or for a cell.
_TIME = re.compile(
    r'\b(\w*time(stamp)?(ms|us|ns)?|stamp|date|day|utc|gmt|epoch|unix|millis|elapsed|\w+ed at'
    r'|datum|\w*zeit\w*|tijd|heure|fecha|hora)\b|^(t|ts|tst|when|sec(ond)?s?)( \w+)?$'
)
_NO_TIME = re.compile(r'\b(zone|offset|delta|diff|uptime|accuracy|sample|nanosec|nsecs?)\b')
_OFFSET = re.compile(r' *(UTC|GMT)?[+-]\d\d:\d\d *')
_NAMED_OFFSET = re.compile(r'(?:utc|gmt|\() ?([-+\u2212]) ?(\d\d?):?(\d\d)?', re.IGNORECASE)
_HHMMSS = re.compile(r'([01]\d|2[0-3])([0-5]\d){2}(\.\d+)?')
_OF_THE_FIX = re.compile(r'fix|gps|gnss|location|header|utc')
_OF_ARRIVAL = re.compile(r'server|receiv|creat|updat|insert|upload|start|\bend')
_TICKS = {
    r'ns|nanos\w*': 1e9,
    r'(time)?us|usecs?|micros\w*': 1e6,
    r'(time)?ms|msecs?|millis\w*': 1e3,
    r's|secs?|seconds?': 1.0,
    r'mins?|minutes?': 1 / MINUTE,
    r'h|hrs?|hours?': 1 / HOUR,
}
# Programs that count in other units than seconds and do not say so, by a label of theirs.
_PROGRAMS = {'field header stamp': 1e9, 'timestamp sample': 1e6, 'eph': 1e6}
_SPREADSHEET_DAYS = (36_526, 73_050)  # from 2000 to 2100
_SPREADSHEET_EPOCH = 25_569


@dataclass
class Times:
    """A table's times. They are Unix seconds if they are `dated` and not `local`."""

    seconds: Floats
    local: Mask
    dated: bool = True
    of_day: bool = False


@dataclass
class TextTimes:
    """A date and a time of day, in one column or two, and maybe one for the zone's offset."""

    indices: tuple[int, ...]
    offset: float | None  # seconds ahead of UTC, if the label says
    zone: tuple[int, ...] = ()
    digits: bool = False  # The time of day is a number, HHMMSS.
    _parts: list[Dates] = field(default_factory=list)

    def add(self, rows: Rows) -> Mask:
        """Take in more rows, and return which are unreadable."""
        first, *others = map(rows.column, self.indices + self.zone)
        if self.digits:
            others[0] = list(map(_with_zeros, others[0]))
        self._parts.append(Dates.of([*map(' '.join, zip(first, *others))] if others else first))
        return self._parts[-1].unreadable()

    def finish(self, source: Source) -> Times:
        """All that was taken in."""
        dates, self._parts = Dates.joined(self._parts), []
        seconds, local = dates.settled(source), dates.local & dates.has_date
        if self.offset is not None:
            seconds, local = seconds - self.offset * local, np.zeros_like(local)
        return Times(seconds, local, dates.has_date, not dates.has_date)


@dataclass
class NumberTimes:
    """A count of `ticks` a second, if that is known. A second column has nanoseconds."""

    indices: tuple[int, ...]
    ticks: float | None
    _parts: list[Floats] = field(default_factory=list)

    def add(self, rows: Rows) -> Mask:
        """Take in more rows, and return which are unreadable."""
        whole, *nanos = (numbers(rows.column(index)) for index in self.indices)
        self._parts.append(whole + nanos[0] / 1e9 if nanos else whole)
        return np.asarray(np.isnan(self._parts[-1]))

    def finish(self, source: Source) -> Times:
        """All that was taken in."""
        values, self._parts = np.concatenate(self._parts), []
        size, local = clocks.typical(values), np.zeros(len(values), bool)
        low, high = _SPREADSHEET_DAYS
        if not self.ticks and low < size < high and 0 < clocks.typical(np.diff(values)) < 0.004:
            source.warn('its times are read as the days of a spreadsheet; if not, add "(s)"')
            return Times(((values - _SPREADSHEET_EPOCH) * DAY).round(3), ~local)
        ticks = self.ticks or clocks.ticks_a_second(values) or 1.0
        values /= ticks
        return Times(values, local, bool(is_dated(np.array(size / ticks))))


def is_time(label: str) -> bool:
    """Whether a column with these words may give the time."""
    return bool(_TIME.search(label)) and not _NO_TIME.search(label)


def choose(labels: list[str], names: list[str], sample: Rows) -> TextTimes | NumberTimes | None:
    """Prefer a date to none, then the time of the fix to that of its arrival, then a zone."""
    ranked = []
    for rank, (dated, zoned, times) in enumerate(_candidates(labels, names, sample)):
        label = labels[times.indices[-1]]
        own = bool(_OF_THE_FIX.search(label)) - bool(_OF_ARRIVAL.search(label))
        ranked.append(((dated, own, zoned, -rank), times))
    return max(ranked)[1] if ranked else None


def _candidates(
    labels: list[str], names: list[str], sample: Rows
) -> Iterator[tuple[int, bool, TextTimes | NumberTimes]]:
    """Each way to read the time, with whether it has a date (-1 if all is 0), and a zone."""
    days, hours, digits = [], [], []
    zones = (index for index, label in enumerate(labels) if re.search('zone|offset|tz', label))
    zone = tuple(n for n in zones if _OFFSET.fullmatch(''.join(sample.column(n)[:1])))[:1]
    for index, label in enumerate(labels):
        cells = sample.column(index)
        if not is_time(label) or not (filled := sum(map(bool, map(str.strip, cells)))):
            continue
        dates, values = Dates.of(cells), numbers(cells)
        utc = _offset(label, names[index])
        zoned = utc is not None or not dates.local.any()
        numeric, size = np.isfinite(values).sum(), clocks.typical(values)
        # 20260504 is a number too, and so is the same with a time of day.
        compact = (dates.has_clock or re.search('date|day', label)) and dates.has_date
        if 2 * np.count_nonzero(~dates.unreadable()) >= filled and (compact or not numeric):
            if dates.has_date and dates.has_clock:
                yield True, zoned, TextTimes((index,), utc, () if zoned else zone)
            elif dates.has_date:
                days.append((index, utc))
            else:
                hours.append((index, utc, zoned))
        elif 2 * numeric >= filled:
            if label in ('date', 'day') and size < _SPREADSHEET_DAYS[1] and size.is_integer():
                continue
            ticks = _ticks(label, labels)
            if not ticks and all(_HHMMSS.fullmatch(_with_zeros(cell)) for cell in cells if cell):
                digits.append((index, utc, utc is not None))
            dated = is_dated(np.array(size / (ticks or clocks.ticks_a_second(values) or 1)))
            finer = re.sub(r'\bsec(s?)$', r'n(ano)?sec\1', label)
            nanos = [n for n, o in enumerate(labels) if o != label and re.fullmatch(finer, o)]
            yield int(dated) if size else -1, True, NumberTimes((index, *nanos[:1]), ticks)
    for index, utc, zoned in hours or digits * bool(days):
        alike = [day for day, its in days if its == utc] or [day for day, _ in days]
        yield (
            bool(days),
            zoned,
            TextTimes((*alike[:1], index), utc, () if zoned else zone, not hours),
        )


def _offset(label: str, name: str) -> float | None:
    """That of a column such as "Time (UTC)" or "Time (GMT-05:00)"."""
    if found := _NAMED_OFFSET.search(name):
        return (int(found[2]) * HOUR + int(found[3] or 0) * MINUTE) * (
            1 if found[1] == '+' else -1
        )
    return 0.0 if re.search(r'\b(utc|gmt)\b', label) else None


def _with_zeros(cell: str) -> str:
    """A time such as 93000, with the zero that a spreadsheet took away."""
    whole, point, fraction = cell.strip().partition('.')
    return whole and whole.zfill(6) + point + fraction


def _ticks(label: str, labels: list[str]) -> float | None:
    stated = (ticks for unit, ticks in _TICKS.items() if re.search(rf'\b({unit})\b', label))
    return next(stated, None) or next((t for mark, t in _PROGRAMS.items() if mark in labels), None)
