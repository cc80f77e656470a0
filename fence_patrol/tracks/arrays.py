"""Tracks from arrays."""

from datetime import datetime
from typing import Any

import numpy as np

from fence_patrol.errors import InputError
from fence_patrol.tracks.formats.clocks import ticks_a_second
from fence_patrol.tracks.track import Frame, Track, track_of

_FORMS = 'time, and lat and lon, x and y, or position'


def from_arrays(name: str, data: Any) -> Track:
    """From named columns, as in a dict, or from rows of (time, position) or (time, x, y)."""
    try:
        columns = _named(data)
        frame = next((each for each in Frame if {'time', *each.value} <= set(columns)), None)
        if frame is None:
            raise ValueError(f'it needs the columns {_FORMS}')
        times, dated = _seconds(np.asarray(columns['time']))
        table = np.column_stack([times, *(np.asarray(columns[key], float) for key in frame.value)])
        if table.shape[1] != 1 + len(frame.value):
            raise ValueError('each column must be one number for each fix')
    except (TypeError, ValueError) as error:
        raise InputError(f'cannot use the track of {name}: {error}') from None
    return track_of(name, table[:, 0], table[:, 1:], frame, dated)


def _named(data: Any) -> Any:
    if hasattr(data, 'keys'):
        return data
    rows = np.asarray(data)
    if rows.dtype.names:
        return {name: rows[name] for name in rows.dtype.names}
    if rows.ndim != 2 or rows.shape[1] not in (2, 3):
        raise ValueError(f'give rows of (time, position) or (time, x, y), or the columns {_FORMS}')
    frame = Frame.FENCE if rows.shape[1] == 2 else Frame.MAP
    return dict(zip(('time', *frame.value), rows.T))


def _seconds(times: Any) -> tuple[Any, bool]:
    """The seconds, and whether they are dated."""
    if times.dtype.kind == 'O' and all(isinstance(each, datetime) for each in times):
        if not all(each.tzinfo for each in times):
            raise ValueError('its datetimes name no time zone; give them one')
        return np.array([each.timestamp() for each in times]), True
    if times.dtype.kind in 'mM':
        since = times - np.zeros(1, times.dtype)
        return since / np.timedelta64(1, 's'), times.dtype.kind == 'M'
    times = times.astype(float)
    if ticks := ticks_a_second(times):
        return times / ticks, True
    return times, False
