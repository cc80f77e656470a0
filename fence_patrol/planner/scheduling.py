"""Turn the best partition into schedules that start from where the robots are."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import RESOLUTION, Fleet
from fence_patrol.model.partition import Section, best_partition, sections
from fence_patrol.model.ring import unrolled
from fence_patrol.model.robot import Robot
from fence_patrol.model.state import Duty, State
from fence_patrol.planner.losses import as_planned, time_lost, with_corners
from fence_patrol.planner.planning import Phases
from fence_patrol.planner.schedule import Schedule, round_up

STAMP_TICK = 1e-9  # the resolution of a ROS stamp

Knot = tuple[float, float]  # time, position


@dataclass(frozen=True)
class _Cycle:
    """One period's knots, from the start of a patrol, and how far into it a robot begins."""

    knots: list[Knot]
    offset: float = 0.0

    @property
    def entry(self) -> float:
        for (t0, x0), (t1, x1) in zip(self.knots, self.knots[1:]):
            if self.offset < t1:
                return x0 + (x1 - x0) * (self.offset - t0) / (t1 - t0)
        return self.knots[0][1]


def partition_places(fleet: Fleet, phases: Phases, tick: float) -> list[float]:
    """Where the robots are at the beginning of each period of their schedules."""
    whole = Section(0.0, fleet.fence.length, list(range(len(fleet.robots))))
    return [cycle.entry for cycle in _cycles(fleet.fence, as_planned(fleet), whole, phases, tick)]


def partition_schedules(
    fleet: Fleet, state: State, phases: Phases, tick: float, ring: bool
) -> dict[int, Schedule]:
    """Return a schedule for each robot on the fence, by index. A `ring` must be blocked.

    Robots first move to their places along straight lines that all take the same time, so none
    can reach another. With a `tick`, every leg is stretched to a whole number of ticks, so that
    rounding a time to a ROS stamp never asks for more than a robot's speed.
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
        cycles = _cycles(fleet.fence, robots, section, phases, tick)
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
            schedules[index] = _join(state.time, approach, cycle, tick)
    return schedules


def _cycles(
    fence: Fence, robots: Sequence[Robot], section: Section, phases: Phases, tick: float
) -> list[_Cycle]:
    if not section.members:
        return []
    members = with_corners(fence, [robots[i] for i in section.members], section.high, section.low)
    best = best_partition(members, section.high, section.low)
    period = round_up(best.period, tick) + 4 * tick
    patrols = [round_up(d / robot.patrol_speed, tick) for d, robot in zip(best.strokes, members)]
    cycles = []
    for place, (robot, phase) in enumerate(zip(members, phases(patrols, period or 1.0))):
        half = robot.body_length / 2
        ends = best.cuts[place] + half, best.cuts[place + 1] - half
        begin, end = ends[:: robot.direction]
        if best.strokes[place] == 0:
            cycles.append(_Cycle([(0.0, begin)]))
        else:
            knots = list(_cycle_knots(robot, begin, end, patrols[place], period, tick))
            cycles.append(_Cycle(knots, -phase % period))
    return cycles


def _cycle_knots(
    robot: Robot, begin: float, end: float, patrol: float, period: float, tick: float
) -> Iterator[Knot]:
    turn = round_up(robot.turnaround, tick)
    yield 0.0, begin
    if robot.hardware:  # A base turns as it sets off on a leg, so the time belongs to the leg.
        yield patrol + turn, end
    else:
        yield patrol, end
        if turn:
            yield patrol + turn, end
            yield period - turn, begin
    yield period, begin


def _travel_time(fence: Fence, trips: Sequence[tuple[Robot, float, float]]) -> float:
    times = (
        abs(there - here) / robot.speed_towards(there - here)
        + time_lost(fence, robot, here, there)
        for robot, here, there in trips
        if abs(there - here) > RESOLUTION * fence.length
    )
    return max(times, default=0.0)


def _join(start: float, approach: list[Knot], cycle: _Cycle, tick: float) -> Schedule:
    """Chain the approach, the rest of the first period, and one whole period to repeat."""
    knots = list(approach)
    if len(cycle.knots) > 1:
        zero = approach[-1][0] - cycle.offset
        knots += [(zero + t, x) for t, x in cycle.knots if t > cycle.offset]
        zero += cycle.knots[-1][0]
        knots += [(zero + t, x) for t, x in cycle.knots[1:]]
    distinct = [knots[0]]
    for knot in knots[1:]:
        if knot[0] > distinct[-1][0] + tick / 2:
            distinct.append(knot)
    times, positions = zip(*distinct)
    loop = len(times) - len(cycle.knots) if len(cycle.knots) > 1 else None
    return Schedule(start, times, positions, loop)
