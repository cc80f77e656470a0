"""From what a clock showed to Unix seconds: units, time zones and summer time."""

from datetime import datetime, timedelta, tzinfo

import numpy as np

from fence_patrol.core.arrays import Floats, Mask
from fence_patrol.model.times import DAY, HOUR, MINUTE
from fence_patrol.tracks.formats.source import LogError, Source, is_dated

_EPOCH = datetime(1970, 1, 1)
_QUARTER = 15 * MINUTE  # Clocks are changed only at such times.
_STEP_BACK = 5 * MINUTE  # A smaller one is only a row out of order.


def typical(values: Floats) -> float:
    """The median size of some of the values, other than zero and NaN."""
    sizes = abs(values[:: len(values) // 10_000 + 1])
    sizes = sizes[sizes > 0]
    return float(np.sort(sizes)[len(sizes) // 2]) if len(sizes) else 0.0


def ticks_a_second(values: Floats) -> float | None:
    """1 for Unix seconds, 1,000 for milliseconds and so on, or None if these are no Unix times."""
    ticks = np.array([1, 1e3, 1e6, 1e9])
    return next(iter(ticks[is_dated(typical(values) / ticks)].tolist()), None)


def in_utc(seconds: Floats, local: Mask, source: Source) -> Floats:
    """One guard's times, in the order of its log. The `local` ones are those on its clock."""
    local, zone = local & np.isfinite(seconds), source.options.timezone
    if not local.any():
        return seconds
    if zone is None:
        source.warn('times that name no zone are read as UTC; if they are local, give --timezone')
        return seconds
    shown = seconds[local]
    first, second = _both_readings(shown, zone)
    if (skipped := second < first).any():
        raise LogError(
            f'there is no {_text(shown[skipped][0])} in {zone}, where the clocks skip that hour; '
            'give --timezone the zone that this clock kept, such as UTC'
        )
    if (repeated := second > first).any():
        first = np.where(_in_second_hour(shown, repeated, source), second, first)
    result = seconds.copy()
    result[local] = first
    return result


def check_within_a_day(seconds: Floats) -> None:
    """Refuse one guard's times of day if they may be of several days."""
    steps = np.diff(seconds[np.isfinite(seconds)])
    if len(steps) and (min(steps.max(), -steps.min()) > _STEP_BACK or max(abs(steps)) > DAY / 2):
        raise LogError('its times have no date, and may pass midnight; add a column "date"')


def _both_readings(shown: Floats, zone: tzinfo) -> tuple[Floats, Floats]:
    """By the offset before and after a change of the clocks. They differ only during one."""
    quarters, which = np.unique(np.floor(shown / _QUARTER), return_inverse=True)
    moments = [_EPOCH + timedelta(seconds=each * _QUARTER) for each in quarters.tolist()]
    offsets = [[zone.utcoffset(each.replace(fold=fold)) for each in moments] for fold in (0, 1)]
    before, after = np.array(offsets, 'timedelta64[s]').astype(float)
    return shown - before[which], shown - after[which]


def _in_second_hour(shown: Floats, repeated: Mask, source: Source) -> Mask:
    """A log that is in order, oldest or newest first, steps back once where the clocks did."""
    way = -1 if np.sign(np.diff(shown)).sum() < 0 else 1
    shown, repeated = shown[::way], repeated[::way]
    backs = np.flatnonzero(np.diff(shown) < -_STEP_BACK) + 1
    in_order, second = (repeated[backs] & repeated[backs - 1]).all(), np.zeros(len(shown), bool)
    while repeated.any():
        example = shown[repeated][0]
        night = repeated & (abs(shown - example) < 3 * HOUR)
        own = backs[night[backs]]
        if in_order and len(own) == 1:
            second[own[0] :] |= night[own[0] :]
        elif source.options.repeated_hour:
            second[night] = source.options.repeated_hour == 'second'
        else:
            raise LogError(
                f'{_text(example)} comes twice in {source.options.timezone}, where the clocks go '
                'back; give --repeated-hour first or second'
            )
        repeated = repeated & ~night
    return second[::way]


def _text(seconds: float) -> str:
    return f'{_EPOCH + timedelta(seconds=float(seconds)):%Y-%m-%d %H:%M:%S}'
