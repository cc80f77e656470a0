"""The best division of a fence among robots (Algorithm 1, with bodies and turnarounds)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.fleet import RESOLUTION, Fleet
from fence_patrol.model.ring import unrolled
from fence_patrol.model.robot import Columns, Robot
from fence_patrol.model.state import Duties, Duty, State


@dataclass(frozen=True)
class Partition:
    """Robot i keeps its body between cuts i and i + 1, and travels `strokes[i]` each way."""

    period: float
    cuts: tuple[float, ...]
    strokes: tuple[float, ...]


@dataclass(frozen=True)
class Section:
    """The working robots, by index, between two ends or stalled robots."""

    low: float
    high: float
    members: list[int]


def best_partition(robots: Sequence[Robot], high: float, low: float = 0.0) -> Partition:
    """Divide [low, high] so that all robots have one period, the shortest possible."""
    period = shortest_period(Columns.of(robots), high - low)
    strokes = tuple(stroke(robot, period) for robot in robots)
    widths = (each + robot.body_length for each, robot in zip(strokes, robots))
    cuts = (*list(accumulate(widths, initial=low))[:-1], high)
    return Partition(period, cuts, strokes)


def shortest_period(robots: Columns, length: float) -> float:
    """The period of the best partition of this length."""
    return float(_periods(robots, np.zeros(len(robots.ranges), int), np.array([length]))[0])


def _periods(robots: Columns, section: Any, lengths: Floats) -> Floats:
    """The best period of each section, given its length and the section of each robot.

    With ranges r, turnarounds t and free length L', that is T = (L' + 2 sum(t r)) / sum(r), and
    a robot travels (T - 2 t) r. One that cannot turn twice within T gets no stroke.
    """
    count = len(lengths)
    free = np.maximum(lengths - np.bincount(section, robots.bodies, count), 0.0)
    order = robots.turnarounds.argsort(kind='stable')
    while True:
        ranges, turns, parts = robots.ranges[order], robots.turnarounds[order], section[order]
        weights = np.bincount(
            np.append(np.arange(count), parts), np.append(free, 2 * turns * ranges)
        )
        total = np.bincount(parts, ranges, count)
        periods = np.divide(weights, total, out=np.full(count, math.inf), where=total > 0)
        able = 2 * turns <= periods[parts] * (1 + 1e-12)
        if able.all():
            return np.asarray(periods)
        order = order[able]


def stroke(robot: Robot, period: float) -> float:
    """How far a robot can patrol, and be back, in one period."""
    return max(period - 2 * robot.turnaround, 0.0) * robot.patrolling_range


def optimal_partition(fleet: Fleet, duties: Duties | None = None) -> Partition:
    """The best partition of the whole fence among the working robots."""
    robots = fleet.robots
    if duties is not None:
        robots = [robot for robot, duty in zip(robots, duties) if duty == Duty.WORKING]
    return best_partition(robots, fleet.fence.length)


def lower_bound(fleet: Fleet, duties: Duties | None = None) -> float | None:
    """The idleness that no schedule can beat. None is proven for robots with bodies.

    On a ring, robots cover at most the sum of their patrol speeds. On an open fence they must
    also walk back (Theorem 2.1). Turnarounds can only make it worse.
    """
    robots = fleet.columns.chosen(fleet.working(duties))
    if not len(robots.bodies) or robots.bodies.any():
        return None
    if fleet.fence.closed:
        return fleet.fence.length / math.fsum(robots.patrol_speeds.tolist())
    return shortest_period(robots._replace(turnarounds=0 * robots.turnarounds), fleet.fence.length)


def in_the_way(robots: Sequence[Robot], partition: Partition) -> list[Robot]:
    """The robots that get no stroke, and so stand for ever on fence that nobody can patrol."""
    return [r for r, each in zip(robots, partition.strokes) if r.body_length and not each]


def sections(fleet: Fleet, state: State, ring: bool = False) -> list[Section]:
    """Split the fence at its stalled robots, which act as ends.

    On a `ring`, which must have one, the last section goes on into the next lap.
    """
    length, low = fleet.fence.length, 0.0
    positions = unrolled(state.positions, state.duties, length) if ring else state.positions
    found: list[Section] = []
    members: list[int] = []
    for index, (robot, duty) in enumerate(zip(fleet.robots, state.duties)):
        if duty == Duty.WORKING:
            members.append(index)
        elif duty == Duty.STALLED:
            found.append(Section(low, positions[index] - robot.body_length / 2, members))
            low, members = positions[index] + robot.body_length / 2, []
    if ring:
        return [*found[1:], Section(low, found[0].high + length, members + found[0].members)]
    return [*found, Section(low, length, members)]


def reachable_idleness(fleet: Fleet, state: State, ring: bool = False) -> float:
    """The best period with the stalled robots where they are; infinite if a stretch is cut off."""
    stalled, working = state.duty_codes == Duty.STALLED, state.duty_codes == Duty.WORKING
    if fleet.columns.bodies[stalled].any():
        return math.inf
    length, robots = fleet.fence.length, fleet.columns.chosen(working)
    section = stalled.cumsum()[working]
    positions = unrolled(state.positions, state.duties, length) if ring else state.positions
    ends = [positions[index] for index in np.flatnonzero(stalled).tolist()]
    if ring:  # The robots before the first stalled one belong to the last section.
        section, lengths = (section - 1) % len(ends), np.diff([*ends, ends[0] + length])
    else:
        lengths = np.diff([0.0, *ends, length])
    periods = _periods(robots, section, lengths)
    periods[section[(robots.bodies > 0) & (2 * robots.turnarounds >= periods[section])]] = math.inf
    return float(periods[lengths > RESOLUTION * length].max())
