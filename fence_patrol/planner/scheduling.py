"""Turn the best partition into schedules that start from where the robots are."""

from collections.abc import Iterator, Sequence

from fence_patrol.core.visits import RESOLUTION
from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import Section, sections
from fence_patrol.model.ring import unrolled
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Duty, State
from fence_patrol.planner.cycles import Cycle, best_cycles, join
from fence_patrol.planner.losses import as_planned, time_lost
from fence_patrol.planner.planning import Phases
from fence_patrol.planner.schedule import Schedule, round_up
from fence_patrol.planner.transitions.moving_cuts import transition
from fence_patrol.planner.transitions.stretches import Group

STAMP_TICK = 1e-9  # the resolution of a ROS stamp
_PHASES = 8  # of a period, at which robots may enter their cycles


def partition_places(fleet: Fleet, phases: Phases, tick: float) -> list[float]:
    """Where the robots are at the beginning of each period of their schedules."""
    whole = Section(0.0, fleet.fence.length, list(range(len(fleet.robots))))
    cycles = best_cycles(fleet.fence, as_planned(fleet), whole, phases, tick)
    return [cycle.entry for cycle in cycles]


def partition_schedules(
    fleet: Fleet, state: State, phases: Phases, tick: float, ring: bool
) -> dict[int, Schedule]:
    """Return a schedule for each robot on the fence, by index. A `ring` must be blocked.

    Robots that are under way take the best way to their new stretches, and others a direct one.
    With a `tick`, every leg is stretched to a whole number of ticks, so that rounding a time to a
    ROS stamp never asks for more than a robot's speed.
    """
    robots, schedules = as_planned(fleet), standing(state)
    positions = rising(state, fleet.fence.length) if ring else state.positions
    for section in sections(fleet, state, ring):
        cycles = best_cycles(fleet.fence, robots, section, phases, tick)
        group = Group(fleet.fence, robots, section, state, positions)
        if any(group.courses) and any(cycle.stroke for cycle in cycles):
            period = max(cycle.knots[-1][0] for cycle in cycles)
            way = group.forecast.best(_ways(group, cycles, period, state.time, tick), period)
        else:
            way = direct(group, cycles, state.time, tick)
        schedules.update(zip(section.members, way))
    return schedules


def standing(state: State) -> dict[int, Schedule]:
    """The schedules of the stalled robots."""
    return {
        index: Schedule(state.time, (0.0,), (state.positions[index],))
        for index, duty in enumerate(state.duties)
        if duty == Duty.STALLED
    }


def rising(state: State, length: float) -> list[float]:
    """The positions on a ring. Those before the first stalled robot belong to the last section."""
    positions = unrolled(state.positions, state.duties, length)
    first = state.duties.index(Duty.STALLED) if Duty.STALLED in state.duties else 0
    return [position + length * (index < first) for index, position in enumerate(positions)]


def _ways(
    group: Group, cycles: Sequence[Cycle], period: float, now: float, tick: float
) -> Iterator[list[Schedule]]:
    """The gradual way to these cycles, and then the direct ones.

    Those skip ground, and more each time that they are interrupted, so not while that is likely.
    """
    paths = zip(transition(group, cycles, tick), cycles)
    yield [join(now, knots, Cycle(cycle.knots), tick) for knots, cycle in paths]
    for phase in range(0 if group.unsettled else _PHASES):
        later = period * phase / _PHASES
        goals = [Cycle(c.knots, (c.offset + later) % (c.knots[-1][0] or 1.0)) for c in cycles]
        yield direct(group, goals, now, tick)


def direct(group: Group, cycles: Sequence[Cycle], now: float, tick: float) -> list[Schedule]:
    """All go straight to where they enter their cycles, and arrive together, so none collide."""
    trips = list(zip(group.robots, group.positions, (cycle.entry for cycle in cycles)))
    pause = round_up(max((robot.turnaround for robot in group.robots), default=0.0), tick)
    travel, before = round_up(_travel_time(group.fence, trips), tick), pause * (now > 0)
    schedules = []
    for (_, here, there), cycle in zip(trips, cycles):
        approach = [(0.0, here), (before, here)]
        if travel:
            approach += [(before + travel + wait, there) for wait in (0.0, pause)]
        schedules.append(join(now, approach, cycle, tick))
    return schedules


def _travel_time(fence: Fence, trips: Sequence[tuple[Robot, float, float]]) -> float:
    times = (
        abs(there - here) / robot.speed_towards(there - here)
        + time_lost(fence, robot, here, there)
        for robot, here, there in trips
        if abs(there - here) > RESOLUTION * fence.length
    )
    return max(times, default=0.0)
