"""The optimal plan: who patrols which stretch, in which phase."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import compress

from fence_patrol.core.partition import best_partition
from fence_patrol.model.checks import finite, listed
from fence_patrol.model.circling import Circling, best_circling
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import lower_bound
from fence_patrol.model.robot import Columns, Robot
from fence_patrol.model.times import time_text
from fence_patrol.planner.losses import as_planned, lost_in_a_lap

Phases = Callable[[Sequence[float], float], list[float]]  # as `Mode.phases`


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


def partition_plan(fleet: Fleet, driven: list[Robot], mode: str, phases: Phases) -> Plan:
    """The plan of the mode with this name, for the fleet's robots as they are `driven`."""
    best = best_partition(driven, fleet.fence.length)
    patrols = [each / robot.patrol_speed for each, robot in zip(best.strokes, driven)]
    parts = zip(driven, best.strokes, phases(patrols, best.period))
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
    names, without = obstruction(fleet, driven)
    idleness = None if names else best.period
    found = Plan(mode, idleness, best.cuts, robots, unused, best.period, names, without)
    found = replace(found, lower_bound=lower_bound(fleet), partition_idleness=idleness)
    if not fleet.fence.closed:
        return found
    circling = planned_circling(fleet)
    better = circling.idleness < (idleness or math.inf)
    return replace(found, circling=circling, recommended='circling' if better else 'centralized')


def planned_circling(fleet: Fleet) -> Circling:
    """The best circling, with the time that real bases lose."""
    planned = as_planned(fleet, noisy=False)
    best = best_circling(planned, fleet.fence.length)
    lost = lost_in_a_lap(fleet.fence, planned) / len(best.patrollers)
    return replace(best, idleness=best.idleness + lost)


def obstruction(
    fleet: Fleet, robots: Sequence[Robot] = ()
) -> tuple[tuple[str, ...], float | None]:
    """The robots in the way of any schedule, and the optimal idleness without them."""
    length, robots = fleet.fence.length, robots or fleet.robots
    columns = Columns.of(robots)
    stuck = compress(robots, columns.in_the_way(columns.period(length)))
    names = dict.fromkeys(robot.name for robot in stuck)
    rest = [robot for robot in robots if robot.name not in names]
    return tuple(names), finite(best_partition(rest, length).period) if names else None


def obstruction_text(fleet: Fleet, robots: Sequence[Robot] = ()) -> str:
    """Why no schedule works, and what to do about it, or else nothing."""
    names, without = obstruction(fleet, robots)
    if not names:
        return ''
    who = listed(names)
    metres = sum(robot.body_length for robot in fleet.robots if robot.name in names)
    text = (
        f'{who} cannot turn twice within a period, and so would stand for ever on {metres:g} m of '
        'fence that nobody patrols: under a schedule, the idleness grows without limit'
    )
    return text + (
        f'. Without {who} the optimal idleness is {time_text(without)}' if without else ''
    )
