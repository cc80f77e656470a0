"""Algorithms 2 and 3, the distributed schedule.

1. All robots start at the right end, patrolling left (Algorithm 3). Or two start at opposite
   ends, and patrol towards each other (Algorithm 2).
2. A robot that touches another robot or an end switches its direction, and with it its state:
   from patrolling to walking, or back.

A robot remembers nothing and says nothing. `recurrence` shows why the robots still come to meet
at the cuts of Algorithm 1. `world.kernel.bouncing` handles their contacts in order of time.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

ROUNDING = 4e-15  # relative error allowed in a position or a time


def start_order(patrol_speeds: Sequence[float]) -> list[int]:
    """Step 1: robots that set off together line up with the fastest on the left."""
    return sorted(range(len(patrol_speeds)), key=lambda robot: -patrol_speeds[robot])


def reverse(heading: int, side: int) -> int:
    """Step 2: the new heading after a touch on either side. Left is -1, and right is 1."""
    return -heading


def speed(heading: float, patrol_direction: int, patrol_speed: float, walk_speed: float) -> float:
    """The state follows from the heading: a robot patrols one way, and walks the other."""
    return patrol_speed if heading * patrol_direction > 0 else walk_speed


@dataclass(slots=True)
class Motion:
    """A robot that was at `position` at `time`, and has kept its velocity. An end stands."""

    position: float = 0.0
    velocity: float = 0.0
    time: float = 0.0
    half: float = 0.0  # of the length of its body, which is 0 in the paper


def position_at(motion: Motion, time: float) -> float:
    """Where a robot's centre is at this time."""
    return motion.position + motion.velocity * (time - motion.time)


def contact_time(left: Motion, right: Motion, now: float, length: float) -> float:
    """When two neighbours touch, if ever. The fence's `length` only scales the rounding error."""
    closing = left.velocity - right.velocity
    if closing <= 0:
        return math.inf
    then = max(left.time, right.time)  # Starting from `now` would round differently each time.
    gap = gap_at(left, right, then)
    if gap <= ROUNDING * (length + then * closing):
        return now
    return max(then + gap / closing, now)


# Beyond the paper: bodies, and a second rule.


def gap_at(left: Motion, right: Motion, time: float) -> float:
    """The free length between two neighbours' bodies at this time."""
    return (position_at(right, time) - right.half) - (position_at(left, time) + left.half)


def start_positions(length: float, bodies: Sequence[float]) -> list[float]:
    """Step 1 with bodies: the centres of robots that stand nose to tail at the right end."""
    ends = accumulate(reversed(bodies))
    return [length - end + body / 2 for end, body in zip(ends, reversed(bodies))][::-1]


def retreat(heading: int, side: int) -> int:
    """Step 2, changed: move away from the touch. So one that is struck from behind carries on."""
    return -side
