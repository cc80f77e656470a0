"""One guard's fixes."""

import enum
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats, Mask
from fence_patrol.model.checks import LARGEST

MAX_FIXES = 50_000_000  # in one audit
MAX_GUARDS = 1000


class Frame(enum.Enum):
    """What the places of a track are, by the names of their columns."""

    EARTH = 'lat', 'lon'
    MAP = 'x', 'y'
    FENCE = ('position',)


@dataclass(frozen=True, eq=False)
class Track:
    """`times` are in order, and `places` has a row for each, with the columns of the `frame`.

    The times are Unix seconds if they are `dated`, and else count from anywhere. `no_fix` counts
    the records that had no usable time or place, and are not here. `lost` has the times of those
    that lacked only the place.

    A recording of ours knows more than a log: the `reach` of a robot's body, and whether it
    `patrols` from each fix to the next.
    """

    name: str
    times: Floats
    places: Floats
    frame: Frame
    dated: bool = True
    no_fix: int = 0
    files: tuple[Path, ...] = ()
    reach: float = 0.0
    patrols: Mask | None = None
    lost: Floats = field(default_factory=lambda: np.empty(0))


def track_of(name: str, times: Floats, places: Floats, frame: Frame, dated: bool) -> Track:
    """The records that have a time and a place, in order. NaN stands for none."""
    timed = abs(times) <= LARGEST**2
    usable = timed & is_place(places.T, frame)
    lost = times[timed & ~usable]
    if no_fix := len(times) - int(usable.sum()):
        times, places = times[usable], places[usable]
    return Track(name, *in_order(times, places), frame, dated, no_fix, lost=lost)


def is_place(columns: Any, frame: Frame) -> Any:
    """Whether these coordinates are a place: one number for each, or one array."""
    first, last = abs(columns[0]), abs(columns[-1])
    if frame is Frame.EARTH:
        return (first <= 90) & (last <= 360) & (first + last > 0)
    return (first <= LARGEST) & (last <= LARGEST)


def in_order(times: Floats, places: Floats) -> tuple[Floats, Floats]:
    """Sort fixes by time. Those of one time keep their order."""
    if (times[1:] >= times[:-1]).all():
        return times, places
    order = times.argsort(kind='stable')
    return times[order], places.take(order, axis=0)
