"""The loop of Algorithm 1: patrol from one cut to the other, walk back, and repeat.

A robot's way is a list of *knots*, between which it keeps one speed. The walk back takes what is
left of the period. Over ROS, times are rounded up to the `tick` of a stamp; otherwise that is 0.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from fence_patrol.core.partition import best_partition
from fence_patrol.model.fence import Fence
from fence_patrol.model.partition import Section
from fence_patrol.model.robot import Robot
from fence_patrol.planner.losses import with_corners
from fence_patrol.planner.planning import Phases
from fence_patrol.planner.schedule import Schedule, round_up

Knot = tuple[float, float]  # time, position


@dataclass(frozen=True)
class Cycle:
    """One period's knots, from the start of a patrol, and how far into it a robot begins."""

    knots: list[Knot]
    offset: float = 0.0

    @property
    def stroke(self) -> float:
        """How far it goes each way."""
        return self.high - self.low

    @property
    def low(self) -> float:
        """Where it turns on the left."""
        return min(place for _, place in self.knots)

    @property
    def high(self) -> float:
        """And on the right."""
        return max(place for _, place in self.knots)

    @property
    def entry(self) -> float:
        """Where it begins."""
        for (t0, x0), (t1, x1) in zip(self.knots, self.knots[1:]):
            if self.offset < t1:
                return x0 + (x1 - x0) * (self.offset - t0) / (t1 - t0)
        return self.knots[0][1]


def best_cycles(
    fence: Fence, robots: Sequence[Robot], section: Section, phases: Phases, tick: float
) -> list[Cycle]:
    """The cycles of a section's best partition."""
    if not section.members:
        return []
    members = with_corners(fence, [robots[i] for i in section.members], section.high, section.low)
    best = best_partition(members, section.high, section.low)
    period = round_up(best.period, tick) + 4 * tick  # Each of the four legs is rounded up.
    patrols = [round_up(d / robot.patrol_speed, tick) for d, robot in zip(best.strokes, members)]
    cycles = []
    for place, (robot, phase) in enumerate(zip(members, phases(patrols, period or 1.0))):
        half = robot.body_length / 2
        ends = best.cuts[place] + half, best.cuts[place + 1] - half
        begin, end = ends[:: robot.direction]
        if best.strokes[place] == 0:
            cycles.append(Cycle([(0.0, begin)]))
        else:
            knots = list(cycle_knots(robot, begin, [(patrols[place], end)], period, tick))
            cycles.append(Cycle(knots, -phase % period))
    return cycles


def cycle_knots(
    robot: Robot, begin: float, patrol: Sequence[Knot], period: float, tick: float
) -> Iterator[Knot]:
    """Go from `begin` through the knots of a patrol, and be ready again after a period."""
    turn = round_up(robot.turnaround, tick)
    yield 0.0, begin
    if robot.hardware:  # A base turns as it sets off on a leg, so the time belongs to the leg.
        yield from ((time + turn, place) for time, place in patrol)
    else:
        yield from patrol
        if turn:
            yield patrol[-1][0] + turn, patrol[-1][1]
            yield period - turn, begin
    yield period, begin


def join(start: float, approach: list[Knot], cycle: Cycle, tick: float) -> Schedule:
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
