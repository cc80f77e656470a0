"""The state of the event-driven world."""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

from fence_patrol.core.arrays import Table
from fence_patrol.core.bouncing import Motion, gap_at
from fence_patrol.world.kernel.event_queue import Entry


@dataclass(slots=True)
class Body(Motion):
    """A robot, or an end of the fence, and the gap on its left.

    Its position is kept for the time of its last event, so that stopping to look changes nothing.
    """

    left: int = 0
    right: int = 0
    leftward: float = 0.0
    rightward: float = 0.0
    turnaround: float = 0.0
    random: int = 1
    heading: int = 0  # of its latest command
    inert: bool = True  # it feels no contact: an end, or turning, stalled or not yet commanded
    pending: float = 0.0  # the velocity to take when its turnaround is over
    lifted: bool = False
    needed: float = 0.0  # the room that it waits for, if it is to return
    origin: float = 0.0  # where its odometer shows 0
    leg: float = math.inf  # the metres after which its rule is asked again
    # Contacts across the gap on its left, as `jams` counts them.
    last_hit: float = -1.0
    burst_start: float = -1.0
    burst_hits: int = 0
    spaced_hits: int = 0
    instant_hits: int = 0


@dataclass(slots=True)
class Common:
    """Constants and counters."""

    length: float
    top_speed: float
    period: float
    speed_noise: float
    reaction_delay: float
    loss: float  # the chance that a contact has to be repeated, at a cost of `repeat_time`
    repeat_time: float
    ring: bool = False  # robots may pass 0 and `length`
    callback: int = 0  # the address of a rule in plain Python, asked in place of `rules`
    speaks: bool = False
    failed: bool = False
    returning: int = 0  # how many robots wait for room
    now: float = 0.0
    contacts: int = 0
    gap: int = 0  # of the latest contact
    arrived: int = 0  # the body whose leg ended last
    move_rows: int = 0
    contact_rows: int = 0


class WorldState(NamedTuple):
    """Bodies 1 to n are the robots; 0 and n + 1 are the ends.

    Queue slot i ends body i's turnaround or leg, and slot n + 2 + i closes the gap on its left.
    At one instant, turnarounds therefore end first, and contacts follow from left to right.
    """

    bodies: list[Body]
    queue: list[Entry]
    rooms: list[Entry]  # slot i is due when there is room for body i to return
    common: Common
    moves: Table  # time, robot from 0, position, velocity
    contacts: Table  # time, left body, right body, position, 1 for a catch-up
    rules: list[Any]  # each body's rule, as from `Rule.record`
    reply: Table  # the callback's velocity and distance


@dataclass(slots=True)
class Follower:
    """Where a robot's schedule is in the tables, and the leg that it was last cued for."""

    start: float = 0.0
    first: int = 0
    last: int = 0
    again: int = -1
    end: float = math.inf
    origin: float = 0.0
    target: float = 0.0
    cued: int = 0  # not its own: the followers' entries list those who are cued together


class FollowState(NamedTuple):
    """Followers and the slots of `cues` are numbered as the bodies are."""

    followers: list[Follower]
    cues: list[Entry]
    times: Table
    positions: Table


def width(state: WorldState, gap: int) -> float:
    """The free length now between body `gap` and its left neighbour."""
    right = state.bodies[gap]
    return gap_at(state.bodies[right.left], right, state.common.now)
