"""Take robots to a new formation for circling while they go on patrolling."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, pairwise

from fence_patrol.core.visits import RESOLUTION
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.partition import Section
from fence_patrol.model.ring import unrolled
from fence_patrol.model.state import State
from fence_patrol.planner.cycles import Cycle, Knot, cycle_knots, join
from fence_patrol.planner.losses import as_planned, with_corners
from fence_patrol.planner.schedule import Schedule, round_up
from fence_patrol.planner.transitions.formations import Formation
from fence_patrol.planner.transitions.moving_cuts import transition
from fence_patrol.planner.transitions.stretches import Group, round_trip


def regroup(
    fleet: Fleet, state: State, direct: Sequence[Mapping[int, Schedule]], tick: float
) -> dict[int, Schedule]:
    """Return a schedule for each working robot, by index: a `direct` way, or a better one."""
    members, group = _cut_open(fleet, state)
    ring = Formation(group, tick)
    gradual = ([_laps(state.time, k, tick) for k in paths] for paths in _paths(group, ring, tick))
    ways = chain(gradual, ([each[index] for index in members] for each in direct))
    return dict(zip(members, group.forecast.best(ways, ring.idleness)))


def _paths(group: Group, ring: Formation, tick: float) -> Iterator[list[list[Knot]]]:
    """Robots drop back to their places, at the new speed or at the old one.

    Those that go to and fro may instead end their period, or go on until they have spread out.
    """
    turning = (r for r, c in zip(group.robots, group.courses) if c and c.heading != ring.way)
    pause = round_up(max((r.turnaround for r in turning if not r.hardware), default=0.0), tick)
    for each in (ring, Formation(group, tick, _pace(group))):
        yield each.set_off([[(0.0, x), (pause, x)] for x in group.positions], each.ages_now())
    even = ring.even_cuts()
    for goal in () if group.circles else (group.cuts(even), even):
        cycles = _cycles(group, goal, tick)
        paths = _together(transition(group, cycles, tick), cycles)
        yield ring.set_off(paths, ring.ages_after(goal))


def _laps(now: float, knots: list[Knot], tick: float) -> Schedule:
    """The schedule that repeats the last of these legs."""
    once = join(now, knots, Cycle([]), tick)
    return replace(once, loop=once.last - 1)


def _pace(group: Group) -> float:
    """The highest speed at which all who have been patrolling can go on with that."""
    fastest = max(
        (c.speed for i, c in enumerate(group.courses) if c and group.holds_a_stretch(i)),
        default=math.inf,
    )
    speeds = (robot.patrol_speed for robot in group.robots)
    return min((speed for speed in speeds if speed >= fastest * (1 - 1e-6)), default=math.inf)


def _cut_open(fleet: Fleet, state: State) -> tuple[list[int], Group]:
    """The working robots as one section, which begins where no robot's stretch is cut in two."""
    length, robots = fleet.fence.length, as_planned(fleet)
    working = fleet.working(state.duties).tolist()
    positions = unrolled(state.positions, state.duties, length)
    first = next((k for k, index in enumerate(working) if index not in state.courses), 0)
    for index in working[:first]:
        positions[index] += length
    members = working[first:] + working[:first]

    def reach(index: int, side: int) -> float:
        course, metres = state.courses.get(index), 0.0
        if course and course.ahead < math.inf:
            metres = course.ahead if course.heading == side else course.behind
        return metres + robots[index].body_length / 2

    head, tail = members[0], members[-1]
    behind = positions[tail] - length + robots[tail].body_length / 2
    low = max(positions[head] - reach(head, -1), behind)
    section = Section(low, low + length, members)
    return members, Group(fleet.fence, robots, section, state, positions)


def _cycles(group: Group, cuts: Sequence[float], tick: float) -> list[Cycle]:
    """Cycles between these cuts that all begin at once."""
    robots = with_corners(group.fence, group.robots, group.low + group.fence.length, group.low)
    strokes = [high - low for low, high in pairwise(cuts)]
    period = round_up(max(map(round_trip, robots, strokes)), tick) + 4 * tick
    cycles = []
    for robot, ends, stroke, offset in zip(robots, pairwise(cuts), strokes, group.offsets):
        begin, end = (cut + offset for cut in ends[:: robot.direction])
        if stroke > RESOLUTION * group.fence.length:
            patrol = round_up(stroke / robot.patrol_speed, tick)
            cycles.append(Cycle(list(cycle_knots(robot, begin, [(patrol, end)], period, tick))))
        else:
            cycles.append(Cycle([(0.0, begin)]))
    return cycles


def _together(paths: list[list[Knot]], cycles: Sequence[Cycle]) -> list[list[Knot]]:
    """Repeat cycles until all paths end in the same period."""
    end = max(knots[-1][0] for knots in paths)
    for knots, cycle in zip(paths, cycles):
        while cycle.stroke and (zero := knots[-1][0]) < end - cycle.knots[-1][0] / 2:
            knots += [(zero + time, x) for time, x in cycle.knots[1:]]
    return paths
