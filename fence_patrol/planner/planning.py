"""The optimal plan: who patrols which stretch, in which phase."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.core.ground import Part
from fence_patrol.core.partition import best_partition
from fence_patrol.model.checks import finite, listed
from fence_patrol.model.circling import Circling, best_circling
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.notebook import ShownAsTables
from fence_patrol.model.partition import lower_bound, zone_bounds
from fence_patrol.model.robot import Columns, Robot
from fence_patrol.model.summary import ZoneReport
from fence_patrol.model.targets import exceeds
from fence_patrol.model.times import time_text
from fence_patrol.planner.losses import as_planned, lost_in_a_lap
from fence_patrol.planner.zones.parts import planned_parts, zone_idleness

Phases = Callable[[Sequence[float], float], list[float]]  # as `Mode.phases`


@dataclass(frozen=True)
class Assignment:
    """The part of the robot with this `name` in a plan.

    It keeps the `stretch` (from, to), and travels `stroke` metres each way in every `period`. It
    starts to patrol, in its `patrol_direction`, at `phase` seconds into the period.
    `patrolling_range` is the metres of fence that it can keep for each second of idleness.

    Stretches leave out unguarded ground between them. One that passes the first point of a ring
    ends beyond the fence's length. In circling, `phase` is when the robot passes the first point.
    """

    name: str
    stretch: tuple[float, float]
    stroke: float
    patrolling_range: float
    patrol_direction: str
    phase: float
    period: float | None = None


@dataclass(frozen=True)
class PlannedZone(ZoneReport):
    """A `ZoneReport` of a plan. Its `target_ratio` is its idleness divided by its target."""

    target_ratio: float | None


@dataclass(frozen=True)
class Plan(ShownAsTables):
    """The result of `plan`. The JSON of the command `plan` has its `dataclasses.asdict`.

    For real bases, it counts the time that they lose in braking, in turning and at corners. It
    leaves out speed noise.
    """

    mode: str  #: The mode that is planned. The plan for `distributed` says `centralized`.
    #: The planned idleness. If zones give each robot its own period, it is the longest. It is None
    #: if a robot is `in_the_way`.
    optimal_idleness: float | None
    #: The n + 1 cuts, which are the start of the first robot's stretch, and the end of each.
    partition: tuple[float, ...]
    robots: tuple[Assignment, ...]  #: Each robot's part.
    #: The robots that get no stretch, or in circling go round without patrolling.
    unused: tuple[str, ...]
    #: The time after which the schedule repeats, which in circling is one lap. It is None if each
    #: robot has its own period.
    period: float | None = None
    #: The robots that have a body and cannot turn twice within a period. They stand still, and
    #: nobody patrols the fence under them, so the idleness grows without limit.
    in_the_way: tuple[str, ...] = ()
    #: The optimal idleness without the robots that are `in_the_way`.
    idleness_without: float | None = None
    #: The idleness that no schedule can beat. It is None for robots with bodies, where none is
    #: proven. On a closed fence, a plan is proven optimal only if it meets this bound.
    lower_bound: float | None = None
    #: The idleness of the best partition, whichever mode is planned.
    partition_idleness: float | None = None
    #: On a closed fence, the best circling, with its `idleness`, `speed`, `direction` and the
    #: names of its `patrollers`.
    circling: Circling | None = None
    #: `'circling'` if that beats the best partition, or else `'centralized'`. With zones, their
    #: target ratios decide.
    recommended: str = 'centralized'
    #: The largest ratio of a point's planned age to its own target. A body keeps the middle of its
    #: stretch a little younger, so a run may stay just below it.
    target_ratio: float | None = None
    #: The target ratio that no schedule can beat. It is None for robots with bodies, and the
    #: command's text then gives that of robots without.
    target_ratio_bound: float | None = None
    #: The target ratio of the best partition, whichever mode is planned.
    partition_ratio: float | None = None
    zones: tuple[PlannedZone, ...] = ()  #: How each zone fares.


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
            best.period if each else None,
        )
        for index, (robot, each, phase) in enumerate(parts)
    )
    unused = tuple(part.name for part in robots if part.stroke == 0)
    names, without = obstruction(fleet, driven)
    idleness = None if names else best.period
    found = Plan(mode, idleness, best.cuts, robots, unused, best.period, names, without)
    return with_ratios(fleet, _compared(fleet, found))


def zoned_plan(fleet: Fleet, mode: str) -> Plan:
    """The best partition for the fleet's zones."""
    planned, length = as_planned(fleet, noisy=False), fleet.fence.length
    parts, robots = planned_parts(fleet, planned), []
    for robot, part in zip(planned, parts):
        lap = (part.low / length + 1e-12) // 1 * length * fleet.fence.closed
        stretch, period = (max(part.low - lap, 0.0), part.high - lap), part.period or None
        figures = part.stroke, robot.patrolling_range, robot.patrol_direction, 0.0, period
        robots.append(Assignment(robot.name, stretch, *figures))
    cuts = robots[0].stretch[0], *(each.stretch[1] for each in robots)
    unused = tuple(each.name for each in robots if not each.stroke)
    found = Plan(mode, max(part.period for part in parts), cuts, tuple(robots), unused)
    return with_ratios(fleet, _compared(fleet, found, parts), zone_idleness(fleet, parts))


def with_ratios(fleet: Fleet, plan: Plan, ages: Floats | None = None) -> Plan:
    """The plan with its target ratio, and that of each zone.

    `ages` has the idleness of each section of the targets, unless that is the same for all.
    """
    targets, zones = fleet.targets, []
    if ages is None:
        ages = np.full(len(targets.limits), plan.optimal_idleness or math.inf)
    for (name, target, _), age in zip(targets.zones, targets.zone_maxima(ages)):
        met, ratio = (not exceeds(age, target), finite(age / target)) if target else (None, None)
        zones.append(PlannedZone(name, target, finite(age), met, ratio))
    guarded = targets.limits < math.inf
    ratio = finite(float((ages[guarded] / targets.limits[guarded]).max())) if targets else None
    return replace(plan, target_ratio=ratio, zones=tuple(zones))


def _compared(fleet: Fleet, plan: Plan, parts: Sequence[Part] = ()) -> Plan:
    """The plan with the bounds, and with what else the robots could do.

    `parts` is the best partition for the zones, if that is known already.
    """
    targets, circling = fleet.targets, planned_circling(fleet) if fleet.fence.closed else None
    least, bound, bounds = targets.strictest or 1.0, lower_bound(fleet), zone_bounds(fleet)
    partition, ratio = plan.optimal_idleness, (plan.optimal_idleness or math.inf) / least
    if targets.vary:
        parts = parts or planned_parts(fleet, as_planned(fleet, noisy=False))
        partition, ratio = max(p.period for p in parts), max(p.ratio for p in parts)
    better = circling and circling.idleness / least < ratio
    return replace(
        plan,
        lower_bound=bounds[0] if bound and targets.vary else bound,
        partition_idleness=partition,
        circling=circling,
        recommended='circling' if better else 'centralized',
        target_ratio_bound=bounds[1] if bound and targets else None,
        partition_ratio=finite(ratio) if targets else None,
    )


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
