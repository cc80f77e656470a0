"""An audit's figures as people read them. Rounding never hides a lapse, or makes one."""

import math
import re
from collections.abc import Sequence

import numpy as np

from fence_patrol.auditing.result import Audit
from fence_patrol.model.fence import Fence
from fence_patrol.model.targets import Stretch
from fence_patrol.model.times import DAY, MINUTE, in_units

# Controls, what a file's name has for bytes that are no text, and what turns a line round.
_UNPRINTABLE = re.compile('[\0-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]')
_FINEST = 9  # decimals of a second


def printable(text: str) -> str:
    """A user's text, on one line."""
    return _UNPRINTABLE.sub('?', text)


def decimal(value: float, digits: int) -> str:
    """A number with up to so many decimals."""
    text = f'{round(value, digits) + 0.0:,.{digits}f}'
    return text.rstrip('0').rstrip('.') if digits else text


def duration(seconds: float, digits: int | None = None) -> str:
    """Such as '4.25 s', '3 min' or '2 h 5 min 10 s'."""
    digits = _digits(seconds) if digits is None else digits
    whole, rest = divmod(round(seconds, digits), MINUTE)
    parts = [in_units(whole * MINUTE)] * bool(whole)
    return ' '.join(parts + [f'{decimal(rest, digits)} s'] * bool(rest or not whole))


def target_text(target: float | None) -> str:
    """A target as it was given."""
    return 'none' if target is None else duration(target, _FINEST)


def wait_text(wait: float, target: float | None, met: bool | None) -> str:
    """A wait, with the digits that it takes to show on which side of its target it is."""
    if target is None:
        return duration(wait)
    shown, over = round(target, _FINEST), met is False
    wait = wait if over else min(wait, shown)
    enough = (n for n in range(_digits(wait), _FINEST) if (round(wait, n) > shown) == over)
    return duration(wait, next(enough, _FINEST))


def percent(compliance: float, met: bool) -> str:
    """A compliance, rounded down. It is 100% only without a lapse."""
    if met:
        return '100%'
    for digits in (1, 2, 3):
        shown = math.floor(compliance * 10 ** (digits + 2) + 1e-9) / 10**digits
        if 100 * compliance < 100 - 10**-digits / 2:
            return f'{shown:.{digits}f}%'
    return 'over 99.999%'


def joined(stretches: Sequence[Stretch], fence: Fence) -> list[Stretch]:
    """In order, with the two that meet at the first point of a ring as one."""
    found = sorted(stretches)
    if fence.closed and len(found) > 1 and (found[0][0], found[-1][1]) == (0, fence.length):
        return [*found[1:-1], (found[-1][0], found[0][1])]
    return found


def _digits(seconds: float) -> int:
    """The decimals of a time: none from a minute on, and else those of three figures."""
    return 2 - math.floor(math.log10(seconds)) if 0 < seconds < MINUTE else 0


class Formatter:
    """Places and times, as fine as the audit's fence and period call for."""

    def __init__(self, audit: Audit) -> None:
        self._settings = settings = audit.settings
        self._fence = audit.site.fence
        self._metre_digits = max(0, 2 - math.floor(math.log10(self._fence.length / 2)))
        self._second_digits = _digits((settings.end - settings.start) / 10)
        days = np.append(np.arange(settings.start, settings.end, DAY), settings.end).tolist()
        moments = list(filter(None, map(settings.calendar, days)))
        self._new_year = len({moment.year for moment in moments}) > 1
        self._clock_changes = len({moment.utcoffset() for moment in moments}) > 1

    def metres(self, position: float) -> str:
        """A distance along the fence."""
        return f'{decimal(position, self._metre_digits)} m'

    def stretch(self, first: float, last: float) -> str:
        """Such as '300 to 320 m'. On a ring, `last` is the lower if it passes the first point."""
        start, end = self.metres(first), self.metres(last)
        if last < first:
            return f'{start} on past 0 m to {end}'
        return end if start == end else f'{start[:-2]} to {end}'

    def interval(self, since: float, until: float, year: bool = False) -> str:
        """Two calendar times, or plain seconds if the tracks are undated.

        The year, and summer or winter time, are named if they change within the period.
        """
        first, last = (self._settings.calendar(round(each)) for each in (since, until))
        if not (first and last):
            return ' until '.join(f'{decimal(at, self._second_digits)} s' for at in (since, until))
        month = '%b %Y' if year or self._new_year else '%b'
        days = [f'{each:%a} {each.day} {each:{month}} ' for each in (first, last)]
        names = [f' {each:%Z}' * self._clock_changes for each in (first, last)]
        return (
            f'{days[0]}{first:%H:%M:%S}{names[0] * (names[0] != names[1])} until '
            f'{days[1] * (days[0] != days[1])}{last:%H:%M:%S}{names[1]}'
        )
