"""The best division of a fence among robots (Algorithm 1, with bodies and turnarounds)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

from fence_patrol.model.fleet import RESOLUTION, Fleet
from fence_patrol.model.ring import unrolled
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Duty, State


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
    """Divide [low, high] so that all robots have one period, the shortest possible.

    With ranges r, turnarounds t and free length L', that is T = (L' + 2 sum(t r)) / sum(r), and
    a robot travels (T - 2 t) r. One that cannot turn twice within T gets no stroke.
    """
    weighted = max(high - low - sum(robot.body_length for robot in robots), 0.0)
    period, total_range = math.inf, 0.0
    for robot in sorted(robots, key=lambda robot: robot.turnaround):
        if 2 * robot.turnaround >= period:
            break
        weighted += 2 * robot.turnaround * robot.patrolling_range
        total_range += robot.patrolling_range
        period = weighted / total_range
    strokes = tuple(stroke(robot, period) for robot in robots)
    widths = (each + robot.body_length for each, robot in zip(strokes, robots))
    cuts = (*list(accumulate(widths, initial=low))[:-1], high)
    return Partition(period, cuts, strokes)


def stroke(robot: Robot, period: float) -> float:
    """How far a robot can patrol, and be back, in one period."""
    return max(period - 2 * robot.turnaround, 0.0) * robot.patrolling_range


def optimal_partition(fleet: Fleet, duties: Sequence[Duty] | None = None) -> Partition:
    """The best partition of the whole fence among the working robots."""
    robots = fleet.robots
    if duties is not None:
        robots = [robot for robot, duty in zip(robots, duties) if duty == Duty.WORKING]
    return best_partition(robots, fleet.fence.length)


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
    pairs = zip(fleet.robots, state.duties)
    if any(duty == Duty.STALLED and robot.body_length for robot, duty in pairs):
        return math.inf
    periods = []
    for part in sections(fleet, state, ring):
        if part.high - part.low > RESOLUTION * fleet.fence.length:
            robots = [fleet.robots[index] for index in part.members]
            best = best_partition(robots, part.high, part.low)
            periods.append(math.inf if in_the_way(robots, best) else best.period)
    return max(periods)
