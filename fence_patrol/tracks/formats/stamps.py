"""Whether to believe the stamps on topics, or else the times at which they were recorded.

A topic has rows of the time of recording, the stamp, and a place.
"""

import math
from collections.abc import Sequence

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.times import MINUTE, time_text
from fence_patrol.tracks.formats.source import is_dated

SKEW = 2.0  # seconds by which clocks that are set may differ
DELAY = 10.0  # and that every fix of a guard may take to arrive
_DRIFT = 0.02  # by which the paces of two clocks that both keep real time may differ
_UNUSABLE = 'are unusable'


def stamp_faults(topics: Sequence[Floats]) -> list[str]:
    """For each topic, what is wrong with its stamps, if anything.

    Clocks that agree with each other are believed, whatever the recorder's says. Of those that do
    not, only the ones that agree with the recorder are.
    """
    faults = list(map(_own_fault, topics))
    dated = [bool(is_dated(rows[:, int(not f)]).any()) for rows, f in zip(topics, faults)]
    end = min((rows[-1, 0] for rows in topics if len(rows)), default=0.0)
    leads = [0.0 if fault else _lead(rows, end) for rows, fault in zip(topics, faults)]
    known = [lead for lead in leads if not math.isnan(lead)]
    for index, (rows, lead) in enumerate(zip(topics, leads)):
        if len(set(dated)) > 1 and dated[index] != is_dated(rows[:, 0]).any():
            faults[index] = _UNUSABLE
        elif (lead > SKEW or lead < -DELAY) and max(known) - min(known) > SKEW:
            faults[index] = f'are {lead_text(lead)}'
    return faults


def lead_text(seconds: float) -> str:
    """Such as '2 h ahead'."""
    return f'{time_text(abs(seconds), ".0f")} {"ahead" if seconds > 0 else "behind"}'


def _own_fault(rows: Floats) -> str:
    recorded, stamps = rows.T[:2]
    if not _are_usable(stamps, recorded):
        return _UNUSABLE
    rows = rows[stamps > 0] if not stamps.all() else rows
    recorded, stamps = rows.T[:2]
    if not _keeps_pace(stamps, recorded):
        return ''
    steps = np.diff(stamps)
    began = np.maximum.accumulate(np.where(steps != 0, recorded[1:], recorded[:1]))
    moves = (rows[1:, 2:] != rows[:-1, 2:]).any(axis=1) & np.isfinite(rows[1:, 2])
    if (moves & (recorded[1:] - began > SKEW)).any():
        return 'stand still at times'
    # A fix may come late, but never early. So a delay is no jump, and nor is catching up with it.
    leads, slack = stamps - recorded, SKEW + _DRIFT * abs(steps)
    early = leads[1:] > np.maximum.accumulate(leads)[:-1] + slack
    forward = early & (steps > np.median(steps) + SKEW)
    return 'jump' * bool((forward | (steps < -SKEW)).any())


def _are_usable(stamps: Floats, recorded: Floats) -> bool:
    """Not if they are zero, stand still, jump back, or count a real clock's time since its boot.

    Those of a simulation do not keep pace with the clock of the recorder.
    """
    if len(stamps) < 2:
        return bool(stamps.all())
    steps, dated = np.diff(stamps), is_dated(stamps)
    mostly_zero = 2 * np.count_nonzero(stamps) < len(stamps)
    if not np.ptp(stamps) or (steps < -MINUTE).any() or mostly_zero:
        return False
    if dated.any() or not is_dated(recorded).all():
        return bool(dated.all() or not dated.any())
    return bool(abs(np.ptp(stamps) - np.ptp(recorded)) > _DRIFT * np.ptp(recorded))


def _keeps_pace(stamps: Floats, recorded: Floats) -> bool:
    """Whether the two clocks mostly go on alike, over steps of about a second."""
    new = np.flatnonzero(np.diff(stamps, prepend=math.inf))
    if len(new) < 2 or (usual := np.median(np.diff(stamps[new]))) <= 0:
        return False
    new = new[:: min(math.ceil(1 / usual), len(new) - 1)]
    steps = np.diff(stamps[new])
    return bool(abs(np.median(steps - np.diff(recorded[new]))) <= _DRIFT * np.median(steps))


def _lead(rows: Floats, end: float) -> float:
    """By how much its clock is ahead of the recorder's. NaN unless both keep real time.

    Clocks drift, so all are read in the minute up to the `end`, or as soon after it as they can.
    """
    recorded, stamps = rows.T[:2]
    if not (is_dated(recorded).all() and _keeps_pace(stamps, recorded)):
        return math.nan
    last = max(int(np.searchsorted(recorded, end, 'right')), 1)
    first = np.searchsorted(recorded, recorded[last - 1] - MINUTE)
    return float((stamps - recorded)[min(first, last - 1) : last].max())
