"""The best partition of a fleet's fence for its zones, in which each robot has its own period."""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.core.ground import Ground, Guard, Part
from fence_patrol.core.zones import best_cut, divide
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.robot import Robot
from fence_patrol.planner.losses import slowing_distance

# A run asks for the same few partitions again and again.
_divide, _best_cut = lru_cache(maxsize=256)(divide), lru_cache(maxsize=256)(best_cut)
_ground = lru_cache(maxsize=8)(Ground.of)


def guard_of(robot: Robot) -> Guard:
    """What a partition needs to know of a robot."""
    guard = Guard(robot.patrol_speed, robot.walk_speed, robot.body_length, robot.turnaround)
    if not (base := robot.hardware):
        return guard._replace(margin=robot.body_length)
    corner = base.corner_time(0.0, robot.walk_speed)
    radian = base.corner_time(1.0, robot.walk_speed) - corner
    margin = robot.body_length + slowing_distance(robot)
    return guard._replace(margin=margin, corner=corner, radian=radian)


def ground_of(fleet: Fleet, guards: Sequence[Guard] = (), mirrored: bool = False) -> Ground:
    """The fleet's fence, with its corners if any of these robots loses time at them."""
    fence, targets = fleet.fence, fleet.targets
    corners = tuple(fence.route.corners) if any(guard.corner for guard in guards) else ()
    edges, weights = targets.edges, targets.weights
    if mirrored:
        edges, weights = fence.length - edges[::-1], weights[::-1]
    return _ground(tuple(edges.tolist()), tuple(weights.tolist()), fence.closed, corners)


def section_parts(fleet: Fleet, robots: Sequence[Robot], low: float, high: float) -> list[Part]:
    """The parts of these robots between two ends or stalled robots, in any lap of a ring."""
    guards = tuple(map(guard_of, robots))
    lap = (ground := ground_of(fleet, guards)).lap(low)
    parts = _divide(ground, guards, low - lap, high - lap)
    return [part.moved(lap) for part in parts]


def fence_parts(
    fleet: Fleet, robots: Sequence[Robot], positions: Sequence[float] = ()
) -> list[Part]:
    """Their parts of the whole fence. On a ring, those are near their rising `positions`."""
    length, count = fleet.fence.length, len(robots)
    if not (fleet.fence.closed and robots):
        return section_parts(fleet, robots, 0.0, length)
    guards = tuple(map(guard_of, robots))
    step = next(n for n in range(1, count + 1) if not count % n and guards[n:] == guards[:-n])
    # The result must not depend on which robot is listed first.
    least = min(guards)
    heads = (i for i in range(step) if guards[i] == least)
    head = min(heads, key=lambda i: _rotated(guards[:step], i))
    ground = ground_of(fleet, guards)
    cut, first = _best_cut(ground, _rotated(guards, head), step)
    parts = _divide(ground, _rotated(guards, head + first), cut, cut + length)

    def shifted(steps: int) -> list[Part]:
        slots = (divmod(i - head - first + steps * step, count) for i in range(count))
        return [parts[slot].moved(lap * length) for lap, slot in slots]

    places = np.array(positions or (np.arange(count) + 0.5) * length / count)
    ahead = places.mean() - np.mean([part[:2] for part in shifted(0)])
    steps = round(ahead / length * count / step)
    choices = (shifted(steps + more) for more in (0, -1, 1))
    return min(choices, key=lambda choice: _distance(choice, robots, places.tolist(), length))


def planned_parts(fleet: Fleet, robots: Sequence[Robot]) -> list[Part]:
    """Those that a run begins with, if these are the fleet's robots."""
    return fence_parts(fleet, robots, () if fleet.robots[0].start is None else fleet.starts())


def is_guarded(fleet: Fleet, low: float, high: float) -> bool:
    """Whether any of this stretch needs a patrol."""
    lap = (ground := ground_of(fleet)).lap(low)
    return ground.load(low - lap, high - lap) > 0


def zone_idleness(fleet: Fleet, parts: Sequence[Part]) -> Floats:
    """For each section of the fleet's targets, the longest period of a robot that patrols it."""
    length, targets = fleet.fence.length, fleet.targets
    worst, sliver = np.zeros(len(targets.limits)), 1e-9 * length
    for part in filter(lambda each: each.stroke, parts):
        (lap, low), (last, high) = (divmod(x, length) for x in (part.low, part.high - sliver))
        first, end = targets.sections(np.array([low + sliver, high])).tolist()
        held = np.arange(first, end + 1 + len(worst) * int(last - lap)) % len(worst)
        worst[held] = np.maximum(worst[held], part.period)
    return np.where(targets.weights < math.inf, worst, math.inf)


def _rotated(guards: tuple[Guard, ...], first: int) -> tuple[Guard, ...]:
    return guards[first % len(guards) :] + guards[: first % len(guards)]


def _distance(
    parts: Sequence[Part], robots: Sequence[Robot], places: Sequence[float], length: float
) -> tuple[float, float]:
    """How far the robots are from these parts, and from where their patrols begin."""
    outside = sum(max(part.low - x, x - part.high, 0.0) for part, x in zip(parts, places))
    begins = (part[robot.direction < 0] for part, robot in zip(parts, robots))
    return round(outside / length, 7), sum(abs(x - begin) for x, begin in zip(places, begins))
