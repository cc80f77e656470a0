"""The optimal plan: who patrols which stretch, in which phase."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from fence_patrol.model import checks
from fence_patrol.model.fleet import Fleet, check_fleet
from fence_patrol.model.modes import SCHEDULED_MODES, check_mode
from fence_patrol.model.partition import best_partition, in_the_way, stroke
from fence_patrol.model.summary import finite


@dataclass(frozen=True)
class Assignment:
    """One robot's part. It starts to patrol at `phase` seconds into each period."""

    name: str
    stretch: tuple[float, float]
    stroke: float
    patrolling_range: float
    patrol_direction: str
    phase: float


@dataclass(frozen=True)
class Plan:
    """The best partition with phases. `unused` names the robots that get no stretch.

    Nobody patrols under an unused robot's body. The schedule then achieves no idleness at all:
    `optimal_idleness` is None, and `idleness_without` is the optimum without those `in_the_way`.
    """

    mode: str
    optimal_idleness: float | None
    partition: tuple[float, ...]
    robots: tuple[Assignment, ...]
    unused: tuple[str, ...]
    period: float | None = None
    in_the_way: tuple[str, ...] = ()
    idleness_without: float | None = None


def plan(fleet: Fleet, mode: str = 'centralized') -> Plan:
    """Return Algorithm 1's plan, or with `mode='delivery'` the synchronised one."""
    check_fleet(fleet)
    check_mode(fleet, checks.choice('mode', mode, SCHEDULED_MODES))
    best = best_partition(fleet.robots, fleet.fence.length)
    patrols = [each / robot.patrol_speed for each, robot in zip(best.strokes, fleet.robots)]
    parts = zip(fleet.robots, best.strokes, phases(mode, patrols, best.period))
    robots = tuple(
        Assignment(
            robot.name,
            (best.cuts[index], best.cuts[index + 1]),
            each,
            robot.patrolling_range,
            robot.patrol_direction,
            phase,
        )
        for index, (robot, each, phase) in enumerate(parts)
    )
    unused = tuple(part.name for part in robots if part.stroke == 0)
    names, without = obstruction(fleet)
    idleness = None if names else best.period
    return Plan(mode, idleness, best.cuts, robots, unused, best.period, names, without)


def obstruction(fleet: Fleet) -> tuple[tuple[str, ...], float | None]:
    """The robots in the way of any schedule, and the optimal idleness without them."""
    length = fleet.fence.length
    names = {r.name: r for r in in_the_way(fleet.robots, best_partition(fleet.robots, length))}
    rest = [robot for robot in fleet.robots if robot.name not in names]
    return tuple(names), finite(best_partition(rest, length).period) if names else None


def obstruction_text(fleet: Fleet) -> str:
    """Why no schedule works, and what to do about it, or else nothing."""
    names, without = obstruction(fleet)
    if not names:
        return ''
    who = ', '.join(names[:5]) + (f' and {len(names) - 5} more' if len(names) > 5 else '')
    metres = sum(robot.body_length for robot in fleet.robots if robot.name in names)
    text = (
        f'{who} cannot turn twice within a period, and so would stand for ever on {metres:g} m of '
        'fence that nobody patrols: a schedule achieves no idleness at all'
    )
    return text + (f'. Without {who} the optimal idleness is {without:.6g} s' if without else '')


def longest_fence(fleet: Fleet, idleness: float) -> float:
    """Return the metres of fence that the robots can hold at this idleness (Corollary 2.4)."""
    check_fleet(fleet)
    idleness = checks.number('idleness', idleness, checks.SMALLEST)
    useful = [robot for robot in fleet.robots if stroke(robot, idleness) > 0]
    return math.fsum(stroke(robot, idleness) + robot.body_length for robot in useful)


def phases(mode: str, patrol_times: Sequence[float], period: float) -> list[float]:
    """When each robot starts to patrol: all at once, or as its right neighbour arrives."""
    result = [0.0] * len(patrol_times)
    if mode == 'delivery':
        for index in reversed(range(len(result) - 1)):
            result[index] = (result[index + 1] + patrol_times[index + 1]) % period
    return result
