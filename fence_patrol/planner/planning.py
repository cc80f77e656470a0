"""The optimal plan: who patrols which stretch, in which phase."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from fence_patrol.model import checks
from fence_patrol.model.circling import Circling, best_circling, formation, longest_ring
from fence_patrol.model.directions import DIRECTIONS
from fence_patrol.model.fleet import Fleet, check_fleet
from fence_patrol.model.modes import CIRCLING, SCHEDULED_MODES, check_mode, lower_bound
from fence_patrol.model.partition import best_partition, in_the_way, stroke
from fence_patrol.model.summary import finite


@dataclass(frozen=True)
class Assignment:
    """One robot's part. At `phase` seconds into each period it starts to patrol, or passes 0."""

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

    On a closed fence, `circling` competes with `partition_idleness`, and the better one is the
    `recommended` mode. Neither is proven optimal unless it meets `lower_bound`.
    """

    mode: str
    optimal_idleness: float | None
    partition: tuple[float, ...]
    robots: tuple[Assignment, ...]
    unused: tuple[str, ...]
    period: float | None = None
    in_the_way: tuple[str, ...] = ()
    idleness_without: float | None = None
    lower_bound: float | None = None
    partition_idleness: float | None = None
    circling: Circling | None = None
    recommended: str = 'centralized'


def plan(fleet: Fleet, mode: str = 'centralized') -> Plan:
    """Return Algorithm 1's plan, or that of the mode `'delivery'` or `'circling'`."""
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
    found = Plan(mode, idleness, best.cuts, robots, unused, best.period, names, without)
    found = replace(found, lower_bound=lower_bound(fleet), partition_idleness=idleness)
    return _with_circling(fleet, found) if fleet.fence.closed else found


def _with_circling(fleet: Fleet, found: Plan) -> Plan:
    length = fleet.fence.length
    best = best_circling(fleet.robots, length)
    better = best.idleness < (found.partition_idleness or math.inf)
    found = replace(found, circling=best, recommended=CIRCLING if better else found.recommended)
    if found.mode != CIRCLING:
        return found
    patrollers, way = set(best.patrollers), DIRECTIONS[best.direction]
    robots = tuple(
        replace(
            part,
            stretch=(0.0, length),
            stroke=length * (part.name in patrollers),
            patrolling_range=best.speed * (part.name in patrollers),
            phase=-way * place % length / best.speed,
        )
        for part, place in zip(found.robots, formation(fleet.robots, length, best))
    )
    return replace(
        found,
        optimal_idleness=best.idleness,
        robots=robots,
        unused=tuple(part.name for part in robots if not part.stroke),
        period=length / best.speed,
        in_the_way=(),
        idleness_without=None,
    )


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


def longest_fence(fleet: Fleet, idleness: float, mode: str = 'centralized') -> float:
    """Return the metres of fence that the robots can hold at this idleness (Corollary 2.4)."""
    check_fleet(fleet)
    idleness = checks.number('idleness', idleness, checks.SMALLEST)
    check_mode(fleet, mode)
    if mode == CIRCLING:
        return longest_ring(fleet.robots, idleness)
    useful = [robot for robot in fleet.robots if stroke(robot, idleness) > 0]
    return math.fsum(stroke(robot, idleness) + robot.body_length for robot in useful)


def phases(mode: str, patrol_times: Sequence[float], period: float) -> list[float]:
    """When each robot starts to patrol: all at once, or as its right neighbour arrives."""
    result = [0.0] * len(patrol_times)
    if mode == 'delivery':
        for index in reversed(range(len(result) - 1)):
            result[index] = (result[index + 1] + patrol_times[index + 1]) % period
    return result
