"""When each point was last patrolled, and where the items are."""

from dataclasses import dataclass
from typing import NamedTuple

from fence_patrol.acceleration.compiling import Table

NONE = -1
POSITION, NUMBER, SINCE = range(3)  # the columns of `items`


@dataclass(slots=True)
class Motion:
    """A robot's motion, accounted for up to `time`, when it was at `position`."""

    half: float  # half the length that it covers
    direction: int
    fastest: float  # moving in its direction at up to this speed is patrolling
    left: int = NONE
    right: int = NONE
    time: float = 0.0
    position: float = 0.0
    velocity: float = 0.0
    patrolling: bool = False
    piece: int = 0  # the piece that it wrote last, to search from
    load: int = NONE  # the number of the item that it carries
    load_since: float = 0.0
    changed: bool = False  # it began or ceased to patrol at the instant `changed_at`
    next_changed: int = NONE


@dataclass(slots=True)
class Piece:
    """A stretch whose time of last patrol is linear: `time + slope * (x - low)`."""

    low: float = 0.0
    high: float = 0.0
    time: float = 0.0
    slope: float = 0.0
    previous: int = NONE
    next: int = NONE
    owner: int = NONE


@dataclass(slots=True)
class Totals:
    """Constants and counters."""

    length: float
    resolution: float
    carrying: bool
    ring: bool  # robots may pass 0 and `length`
    circling: bool = False  # and none blocks the way round
    time: float = 0.0  # up to which all are accounted for, while they circle
    free_piece: int = NONE  # head of the unused pieces, which are chained by `next`
    free_pieces: int = 0
    gap_rows: int = 0
    delivery_rows: int = 0
    changed: int = NONE  # head of the traces that changed, from right to left
    changed_at: float = 0.0
    lying: int = 0
    taken: int = 0
    delivered: int = 0


class CoverageState(NamedTuple):
    """The pieces form a linked list from piece 0 that covers the fence exactly."""

    traces: list[Motion]
    pieces: list[Piece]
    items: Table  # on the fence, by position: that, their number, when they left the right end
    totals: Totals
    gaps: Table  # closed gaps, linear between two ends: time, age, time, age, oldest place, width
    deliveries: Table  # time, transit time, item number
