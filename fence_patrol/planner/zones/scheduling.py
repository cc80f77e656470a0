"""Turn the best partition for the zones into schedules that start from where the robots are."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.core.ground import Part
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import Section, sections
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Duty, State
from fence_patrol.planner.cycles import Cycle
from fence_patrol.planner.losses import as_planned
from fence_patrol.planner.schedule import Schedule
from fence_patrol.planner.scheduling import direct, rising, standing
from fence_patrol.planner.transitions.prediction import Forecast
from fence_patrol.planner.transitions.stretches import Group
from fence_patrol.planner.zones.cycles import own_cycle
from fence_patrol.planner.zones.entries import enter
from fence_patrol.planner.zones.handovers import Handovers
from fence_patrol.planner.zones.parts import fence_parts, ground_of, planned_parts, section_parts


def zoned_sections(
    fleet: Fleet, robots: Sequence[Robot], state: State
) -> Iterator[tuple[Section, list[Part]]]:
    """Each section that some of these robots divide, and their parts.

    A robot that is crowded out gets a part too, which stays empty until it is back.
    """
    roster = _with_the_crowded_out(state)
    blocked, positions = Duty.STALLED in state.duties, _positions(fleet, roster)
    for section in sections(fleet, roster, fleet.fence.closed and blocked):
        members = [robots[index] for index in section.members]
        if blocked:
            parts = section_parts(fleet, members, section.low, section.high)
        else:
            parts = fence_parts(fleet, members, [positions[i] for i in section.members])
        present = [index not in state.crowded_out for index in section.members]
        section = replace(section, members=list(compress(section.members, present)))
        yield section, list(compress(parts, present))


def zoned_places(fleet: Fleet, tick: float) -> list[float]:
    """Where the robots begin their patrols."""
    robots = as_planned(fleet)
    return [each.entry for each in _cycles(fleet, robots, planned_parts(fleet, robots), tick)]


def zoned_schedules(fleet: Fleet, state: State, tick: float) -> dict[int, Schedule]:
    """Return a schedule for each robot on the fence, by index.

    Robots that are under way hand their ground over, unless the direct way keeps the ratio lower.
    """
    fence, planned, schedules = fleet.fence, as_planned(fleet), standing(state)
    ring, positions, now = fence.closed and not schedules, _positions(fleet, state), state.time
    for section, parts in zoned_sections(fleet, planned, state):
        if not parts:
            continue
        group = Group(fence, planned, section, state, positions)
        robots = group.robots
        cycles, ratio = _cycles(fleet, robots, parts, tick), max(part.ratio for part in parts)
        bounds = section.low, section.high
        forecast = Forecast(robots, state.passes, now, bounds, fence.length, fleet.targets, ratio)
        way = enter(group, fleet.targets, cycles, forecast, now, tick, ring)
        way = way or direct(group, cycles, now, tick)
        if ratio and len(robots) > 1 and any(group.courses):
            gradual = Handovers(fleet, group, cycles, ring, tick).schedules(ratio, now)
            period = max(part.period for part in parts)
            way = forecast.best(iter([gradual, way]), period) if gradual else way
        schedules.update(zip(section.members, way))
    return schedules


def _with_the_crowded_out(state: State) -> State:
    """As if each of them stood where a neighbour does."""
    duties, positions = list(state.duties), list(state.positions)
    for index in state.crowded_out:
        beside = (state.neighbour(index, side, ring=False) for side in (LEFT, RIGHT))
        other = next((each for each in beside if each is not None), index)
        duties[index], positions[index] = Duty.WORKING, positions[other]
    return replace(state, duties=tuple(duties), positions=positions)


def _positions(fleet: Fleet, state: State) -> Sequence[float]:
    return rising(state, fleet.fence.length) if fleet.fence.closed else state.positions


def _cycles(
    fleet: Fleet, robots: Sequence[Robot], parts: Sequence[Part], tick: float
) -> list[Cycle]:
    ground = ground_of(fleet)
    return [own_cycle(fleet.fence, ground, *each, tick) for each in zip(robots, parts)]
