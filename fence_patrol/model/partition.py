"""Algorithm 1 for a fleet in which some robots may be removed, or stalled in the way."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np

from fence_patrol.core.partition import Partition, best_partition, optimal_idleness
from fence_patrol.core.visits import RESOLUTION
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.ring import unrolled
from fence_patrol.model.robot import Columns
from fence_patrol.model.state import Duties, Duty, State


@dataclass(frozen=True)
class Section:
    """The working robots, by index, between two ends or stalled robots."""

    low: float
    high: float
    members: list[int]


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
    return optimal_idleness(fleet.fence.length, robots.ranges)


def zone_bounds(fleet: Fleet) -> tuple[float, float]:
    """The idleness of the guarded ground, and the target ratio, that no point robots can beat.

    The second is the integral of dx / T(x), over the metres that all can patrol in a second.
    """
    targets, robots = fleet.targets, fleet.columns
    speed = math.fsum((robots.patrol_speeds if fleet.fence.closed else robots.ranges).tolist())
    metres = np.diff(targets.edges)
    guarded = float(metres[targets.weights < math.inf].sum())
    return guarded / speed, float((metres / targets.limits).sum()) / speed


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
    length, indices = fleet.fence.length, np.flatnonzero(stalled).tolist()
    positions = unrolled(state.positions, state.duties, length) if ring else state.positions
    rows, firsts = np.column_stack(fleet.columns)[working], working.cumsum()[stalled].tolist()
    groups = [rows[first:last].tobytes() for first, last in pairwise([0, *firsts, len(rows)])]
    ends = [0.0, *(positions[index] for index in indices), length]
    if ring:  # The robots before the first stalled one belong to the last section.
        ends, groups = [*ends[1:-1], ends[1] + length], [*groups[1:-1], groups[0] + groups[-1]]
    return max(
        (_remembered if len(group) <= _SMALL_SECTION else _section_period)(high - low, group)
        for (low, high), group in zip(pairwise(ends), groups)
        if high - low > RESOLUTION * length
    )


def _section_period(length: float, rows: bytes) -> float:
    robots = Columns(*np.frombuffer(rows).reshape(-1, len(Columns._fields)).T)
    return math.inf if robots.in_the_way(period := robots.period(length)).any() else period


# Many stalled robots make many small sections, and an incident changes only one or two.
_remembered, _SMALL_SECTION = lru_cache(maxsize=8192)(_section_period), 2048  # bytes
