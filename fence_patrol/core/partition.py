"""Algorithm 1, the centralized schedule, which is optimal (Theorem 2.1).

Robot j patrols at the speed p_j and walks at w_j. On a fence of length L:

    r_j = 1 / (1/p_j + 1/w_j)      its patrolling range
    I   = L / sum(r_j)             the optimal idleness
    x_j = x_(j-1) + I r_j          the cuts, from x_0 = 0

Robot j patrols from x_j to x_(j-1), walks back, and repeats that every I seconds.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Protocol

import numpy as np

from fence_patrol.core.arrays import Floats


def patrolling_range(patrol_speed: float, walk_speed: float) -> float:
    """The metres that a robot can patrol and walk back in a second (Corollary 2.4)."""
    return 1 / (1 / patrol_speed + 1 / walk_speed)


def optimal_idleness(length: float, ranges: Floats) -> float:
    """The time in which all robots together can patrol this length and walk back (Lemma 2.2)."""
    return length / _sum(ranges)


def cuts(widths: Sequence[float], low: float, high: float) -> tuple[float, ...]:
    """x_j = x_(j-1) + the width I r_j, from one end to the other (Algorithm 1, lines 1 to 3)."""
    return (*list(accumulate(widths, initial=low))[:-1], high)


def delivery_phases(patrol_times: Sequence[float], period: float) -> list[float]:
    """When each robot must start to patrol, to take over an item as its right neighbour arrives.

    One item then reaches the left end in every period (Proposition 2.5, Lemma 3.1).
    """
    phases = [0.0] * len(patrol_times)
    for j in reversed(range(len(phases) - 1)):
        phases[j] = (phases[j + 1] + patrol_times[j + 1]) % period
    return phases


# Beyond the paper, a robot may have a body, and may stand for a while at each turn.


class Patroller(Protocol):
    """What a partition needs to know of a robot. In the paper, the last two are 0."""

    @property
    def patrolling_range(self) -> float: ...
    @property
    def body_length(self) -> float: ...
    @property
    def turnaround(self) -> float: ...


@dataclass(frozen=True)
class Partition:
    """Robot i keeps its body between cuts i and i + 1, and travels `strokes[i]` each way."""

    period: float
    cuts: tuple[float, ...]
    strokes: tuple[float, ...]


def best_partition(robots: Sequence[Patroller], high: float, low: float = 0.0) -> Partition:
    """Algorithm 1 on [low, high]: give each robot as much as it can patrol in the same period."""
    figures = [(robot.patrolling_range, robot.body_length, robot.turnaround) for robot in robots]
    period = shortest_period(high - low, *np.reshape(figures, (-1, 3)).T)
    strokes = tuple(stroke(robot, period) for robot in robots)
    widths = [each + robot.body_length for each, robot in zip(strokes, robots)]
    return Partition(period, cuts(widths, low, high), strokes)


def stroke(robot: Patroller, period: float) -> float:
    """How far a robot can patrol, and be back, in one period: (T - 2 t) r."""
    return max(period - 2 * robot.turnaround, 0.0) * robot.patrolling_range


def shortest_period(length: float, ranges: Floats, bodies: Floats, turnarounds: Floats) -> float:
    """T = (L - sum(bodies) + 2 sum(t r)) / sum(r), for the turnarounds t.

    Bodies shorten the fence, and each turn costs as much as t r more metres would. A robot that
    cannot turn twice within T gets no stroke, and is left out of the sums.
    """
    free, order = max(length - _sum(bodies), 0.0), turnarounds.argsort(kind='stable')
    ranges, turns = ranges[order], turnarounds[order]
    while len(ranges):
        period = optimal_idleness(_sum(2 * turns * ranges, free), ranges)
        if (able := 2 * turns <= period * (1 + 1e-12)).all():
            return period
        ranges, turns = ranges[able], turns[able]
    return math.inf


def _sum(values: Floats, start: float = 0.0) -> float:
    """Add up from left to right, which rounds alike in every version of Python and numpy."""
    return float(np.concatenate([[start], values]).cumsum()[-1])
