"""One guard's fixes."""

import enum
from dataclasses import dataclass
from pathlib import Path

from fence_patrol.core.arrays import Floats, Mask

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
    the records that had no usable time or place, and are not here.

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
