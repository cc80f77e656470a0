"""Where the monitor has followed each robot to, and where the items are."""

from dataclasses import dataclass
from typing import NamedTuple

from fence_patrol.core.arrays import Table
from fence_patrol.core.bouncing import Motion
from fence_patrol.core.visits import NONE

POSITION, NUMBER, SINCE = range(3)  # the columns of `items`


@dataclass(slots=True)
class Guard(Motion):
    """A robot, whose passes are recorded up to the `time` at which it was at `position`."""

    direction: int = 0
    fastest: float = 0.0  # moving in its direction at up to this speed is patrolling
    left: int = NONE
    right: int = NONE
    patrolling: bool = False
    piece: int = 0  # the piece that it wrote last, to search from
    load: int = NONE  # the number of the item that it carries
    load_since: float = 0.0
    changed: bool = False  # it began or ceased to patrol at the instant `changed_at`
    next_changed: int = NONE


@dataclass(slots=True)
class Totals:
    """Constants and counters."""

    length: float
    resolution: float
    carrying: bool
    ring: bool  # robots may pass 0 and `length`
    circling: bool = False  # and none blocks the way round
    time: float = 0.0  # up to which all are accounted for, while they circle
    delivery_rows: int = 0
    changed: int = NONE  # head of the guards that changed, from right to left
    changed_at: float = 0.0
    lying: int = 0
    taken: int = 0
    delivered: int = 0


class CoverageState(NamedTuple):
    """All that the kernel needs beside the meter's `Visits`."""

    guards: list[Guard]
    items: Table  # on the fence, by position: that, their number, when they left the right end
    totals: Totals
    deliveries: Table  # time, transit time, item number
