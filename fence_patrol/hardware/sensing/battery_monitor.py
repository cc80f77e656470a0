"""From a base's battery messages to its charge."""

import math
from dataclasses import dataclass

from fence_patrol.hardware.sensing.samples import BatteryReading

_PER_CENT = 1.5  # A full battery may read a little above 1, but no share is as high as this.
_FULLEST = 1.5  # times full; a higher reading is no charge at all
_JUMP = 0.1  # share of a full charge between two readings
_OLDEST = 60.0  # seconds for which a reading counts
_SAG = 2.0  # seconds for which a start may pull the readings down, or a glitch may last
_FIRST_GAP, _LONGEST_GAP = 10.0, 30.0  # seconds that we expect between two readings
_LEAST_LEAD = 30.0  # seconds of shares that it takes to give up per cent


@dataclass
class _Series:
    """Readings with no jump between them. They are `per_cent` if one was too high for a share."""

    since: float
    heard: float = math.nan
    value: float = math.nan
    per_cent: bool = False
    low_since: float = math.inf


class BatteryMonitor:
    """BatteryState's percentage is a share of 1, but a TurtleBot3 or a Kobuki counts to 100.

    Readings after a jump are believed only once they have lasted. One that no other follows, as
    on a latched topic, has lasted once the next is overdue: after 1.5 times the last interval,
    from 2 to 45 s, or 15 s after the first. Readings that fit both scales are read in the one
    that the base has used for longer.

    A TurtleBot3 reports 10.5 to 12.3 V as 0 to 100, and cuts its motors at 11.0 V.
    """

    def __init__(self, level: float | None) -> None:
        self._level = level or 0.0
        self._believed: _Series | None = None
        self._latest: _Series | None = None
        self._gap = _FIRST_GAP
        self._lead = 0.0  # seconds of per cent, less those of shares

    def see(self, reading: BatteryReading, now: float) -> None:
        """Take in a message. Skip one that is NaN or negative, or 0 with `present` false."""
        value = reading.percentage
        if not (0 <= value <= 100 * _FULLEST and (value or reading.present)):
            return
        self._believed, last = self._standing(now), self._latest
        new = _Series(now)
        if last:
            self._gap = min(now - last.heard, _LONGEST_GAP)
            if last is self._believed:
                self._weigh(last)
            else:  # Readings that jump about may still stay low.
                new.heard, new.low_since = last.heard, last.low_since
        known = (each for each in (self._believed, last) if each and self._continues(each, value))
        self._latest = series = next(known, new)
        if now - series.heard > _OLDEST:
            series.low_since = math.inf
        series.value, series.heard = value, now
        series.per_cent |= value > _PER_CENT
        low = self._share(series, value) < self._level
        series.low_since = min(series.low_since, now) if low else math.inf

    def charge(self, now: float) -> float:
        """The share of a full charge, or NaN if that is not known."""
        for series in filter(None, (self._standing(now), self._latest)):
            if now - series.heard <= _OLDEST:
                return self._share(series, series.value)
        return math.nan

    def is_low(self, now: float) -> bool:
        """Whether the charge has stayed below the level."""
        series = self._standing(now)
        lasted = series and self._has_lasted(series, series.low_since, now)
        return bool(lasted) and self.charge(now) < self._level

    def _standing(self, now: float) -> _Series | None:
        latest = self._latest
        lasted = latest and self._has_lasted(latest, min(latest.since, latest.low_since), now)
        return latest if lasted else self._believed

    def _has_lasted(self, series: _Series, since: float, now: float) -> bool:
        """A base that publishes only changes repeats nothing, so an overdue reading counts too."""
        overdue = series is self._latest and now - series.heard >= max(_SAG, 1.5 * self._gap)
        return series.heard - since >= _SAG or (overdue and since <= series.heard)

    def _continues(self, series: _Series, value: float) -> bool:
        if value <= _PER_CENT < series.value:  # Only per cent that run out come down this gently.
            return self._lead >= 0 and series.value - value <= _PER_CENT
        if value > _PER_CENT and self._full(series) == 1:
            return False
        return abs(self._share(series, value) - self._share(series, series.value)) <= _JUMP

    def _weigh(self, series: _Series) -> None:
        self._lead += self._gap if series.per_cent else -self._gap
        if series.per_cent and self._lead > 0:
            self._lead = max(self._lead, _LEAST_LEAD)

    def _full(self, series: _Series) -> int:
        return 100 if series.per_cent or self._lead > 0 else 1

    def _share(self, series: _Series, value: float) -> float:
        return min(round(value / self._full(series), 5), 1.0)


def low_text(charge: float, level: float | None) -> str:
    """Why a base cannot patrol."""
    per_cent = math.floor(100 * charge + 1e-4)  # Rounded up, it might equal the level.
    return f'its charge of {per_cent}% is below release_below, {level or 0:.0%}'
