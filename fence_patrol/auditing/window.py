"""The time that an audit covers, and its calendar days."""

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, available_timezones

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.errors import InputError
from fence_patrol.model import checks
from fence_patrol.model.times import DAY
from fence_patrol.tracks.track import Track

MAX_DAYS = 1000
CALENDAR = -DAY, 2.5e11  # Unix seconds, from 1969 to the year 9892
_OFFSET = re.compile(r'(?:UTC|GMT)?([+-])([01]?\d|2[0-3]):?([0-5]\d)?')


def time_zone(zone: str | tzinfo | None) -> tzinfo | None:
    """From a name such as Europe/Berlin, or an offset such as +02:00."""
    if zone is None or isinstance(zone, tzinfo):
        return zone
    checks.instance('timezone', zone, str)
    if zone.upper() in ('UTC', 'Z'):
        return timezone.utc
    if found := _OFFSET.fullmatch(zone):
        offset = timedelta(hours=int(found[2]), minutes=int(found[3] or 0))
        return timezone(-offset if found[1] == '-' else offset)
    try:
        return ZoneInfo(zone)
    except (KeyError, ValueError, OSError):
        word, known = zone.lower().replace(' ', '_'), sorted(available_timezones())
        close = [name for name in known if f'/{name.lower()}'.endswith(f'/{word}')]
        advice = f"did you mean '{close[0]}'?" if close else 'write it as Europe/Berlin or +02:00'
        raise InputError(f'{zone!r} is not a time zone that this system knows; {advice}') from None


def are_dated(tracks: Sequence[Track]) -> bool:
    """Whether all tracks have calendar times. Some with and some without cannot be compared."""
    dated, undated = ([t.name for t in tracks if t.dated == kind] for kind in (True, False))
    if dated and undated:
        raise InputError(
            f'the times of {checks.listed(dated)} are dates, but those of '
            f'{checks.listed(undated)} count from a start of their own; export them with dates, '
            'or audit them apart'
        )
    return bool(dated)


def window(tracks: Sequence[Track], start: float | None, end: float | None) -> tuple[float, float]:
    """As given, or else from the first fix to the last."""
    if not any(len(track.times) for track in tracks):
        raise InputError('the logs have no fix: no record has both a time and a place')
    first, last = extent(tracks)
    start, end = first if start is None else start, last if end is None else end
    dated = tracks[0].dated
    since, until, *logs = (_text(each, dated) for each in (start, end, first, last))
    if dated and not CALENDAR[0] <= min(start, end) <= max(start, end) <= CALENDAR[1]:
        raise InputError(f'{start:g} to {end:g} are not Unix seconds')
    if end - start < checks.SMALLEST:
        raise InputError(
            f'there is no time to judge from {since} until {until}; the logs go from {logs[0]} '
            f'to {logs[1]}'
        )
    if end - start > MAX_DAYS * DAY:
        raise InputError(
            f'{since} to {until} is past the limit of {MAX_DAYS:,} days; set --from and --until'
        )
    return start, end


def _text(seconds: float, dated: bool) -> str:
    moment = datetime.fromtimestamp(np.clip(seconds, *CALENDAR), timezone.utc)
    return f'{moment:%Y-%m-%d %H:%M:%S} UTC' if dated else f'{seconds:g} s'


def extent(tracks: Sequence[Track]) -> tuple[float, float]:
    """The first fix and the last, other than those that a wrong clock put years from the rest."""
    step = 1 + sum(len(track.times) for track in tracks) // 10_000
    sample = np.sort(np.concatenate([track.times[::step] for track in tracks]))
    middle, far = sample[len(sample) // 2], MAX_DAYS * DAY
    kept = [
        t.times[slice(*np.searchsorted(t.times, [middle - far, middle + far]))] for t in tracks
    ]
    return float(min(t[0] for t in kept if len(t))), float(max(t[-1] for t in kept if len(t)))


def days(start: float, end: float, zone: tzinfo | None) -> tuple[list[str | None], Floats]:
    """The dates in a window, and the times at which they begin and end, from its start."""
    if zone is None:
        return [None], np.array([0.0, end - start])
    first, last = (datetime.fromtimestamp(each, zone).toordinal() for each in (start, end - 1e-6))
    dates = list(map(date.fromordinal, range(first, max(last, first) + 1)))
    midnights = [datetime.combine(each, time(), zone).timestamp() for each in dates[1:]]
    return [each.isoformat() for each in dates], np.array([start, *midnights, end]) - start
