"""Turn the best partition into schedules that start from where the robots are."""

from collections.abc import Sequence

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


def partition_places(fleet: Fleet, phases: Phases, tick: float) -> list[float]:
    """Where the robots are at the beginning of each period of their schedules."""
    whole = Section(0.0, fleet.fence.length, list(range(len(fleet.robots))))
    cycles = best_cycles(fleet.fence, as_planned(fleet), whole, phases, tick)
    return [cycle.entry for cycle in cycles]


def partition_schedules(
    fleet: Fleet, state: State, phases: Phases, tick: float, ring: bool
) -> dict[int, Schedule]:
    """Return a schedule for each robot on the fence, by index. A `ring` must be blocked.

    Robots that are under way `transition` to their new stretches. Others first move there along
    straight lines that all take the same time, so none can reach another. With a `tick`, every leg
    is stretched to a whole number of ticks, so that rounding a time to a ROS stamp never asks for
    more than a robot's speed.
    """
    robots, length = as_planned(fleet), fleet.fence.length
    schedules = {
        index: Schedule(state.time, (0.0,), (state.positions[index],))
        for index, duty in enumerate(state.duties)
        if duty == Duty.STALLED
    }
    positions = list(state.positions)
    if ring:  # Those before the first stalled robot belong to the last section.
        positions, first = unrolled(positions, state.duties, length), min(schedules)
        positions[:first] = [position + length for position in positions[:first]]
    for section in sections(fleet, state, ring):
        cycles = best_cycles(fleet.fence, robots, section, phases, tick)
        under_way = any(index in state.courses for index in section.members)
        if under_way and any(cycle.stroke for cycle in cycles):
            group = Group(fleet.fence, robots, section, state, positions)
            paths = transition(group, cycles, tick)
            for index, cycle, knots in zip(section.members, cycles, paths):
                schedules[index] = join(state.time, knots, Cycle(cycle.knots), tick)
            continue
        trips = [
            (robots[index], positions[index], cycle.entry)
            for index, cycle in zip(section.members, cycles)
        ]
        pause = round_up(max((robot.turnaround for robot, *_ in trips), default=0.0), tick)
        travel = round_up(_travel_time(fleet.fence, trips), tick)
        for index, cycle in zip(section.members, cycles):
            here = positions[index]
            before = pause if state.time > 0 else 0.0
            approach = [(0.0, here), (before, here)]
            if travel:
                approach += [(before + travel + wait, cycle.entry) for wait in (0.0, pause)]
            schedules[index] = join(state.time, approach, cycle, tick)
    return schedules


def _travel_time(fence: Fence, trips: Sequence[tuple[Robot, float, float]]) -> float:
    times = (
        abs(there - here) / robot.speed_towards(there - here)
        + time_lost(fence, robot, here, there)
        for robot, here, there in trips
        if abs(there - here) > RESOLUTION * fence.length
    )
    return max(times, default=0.0)
