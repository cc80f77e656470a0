"""Circling: all robots go round a closed fence one way, at one speed."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate

from fence_patrol.core.directions import DIRECTIONS
from fence_patrol.model.robot import Robot

_MOST_LEFT_OUT = 10


@dataclass(frozen=True)
class Circling:
    """The `patrollers` are those that can patrol at this speed. The others ride along."""

    idleness: float
    speed: float
    direction: str
    patrollers: tuple[str, ...]


def best_circling(robots: Sequence[Robot], length: float) -> Circling:
    """The best speed is a patrol speed or the least walk speed.

    With k patrollers at speed v, the idleness is (L - their bodies) / (k v), unless the robots
    that ride between two of them need more room than that.
    """
    if not robots:
        return Circling(math.inf, 0.0, 'left', ())
    _, ideal, speed, direction = min(_candidates(robots, length), key=lambda each: each[:2])
    patrols = [r.patrol_direction == direction and r.patrol_speed >= speed for r in robots]
    crowded = max(sum(robots[i].body_length for i in group) for group in _riders(patrols))
    names = tuple(robot.name for robot, does in zip(robots, patrols) if does)
    return Circling(max(ideal, crowded / speed), speed, direction, names)


def better_without(robots: Sequence[Robot], length: float) -> tuple[list[str], float]:
    """The slowest walkers, if the others circle better without them, and the idleness then."""
    order = sorted(robots, key=lambda robot: robot.walk_speed)
    names: list[str] = []
    best = best_circling(robots, length).idleness
    for count in range(1, min(len(robots), _MOST_LEFT_OUT + 1)):
        out = [robot.name for robot in order[:count]]
        idleness = best_circling([r for r in robots if r.name not in out], length).idleness
        if idleness < best * (1 - 1e-9):
            names, best = out, idleness
    return names, best


def longest_ring(robots: Sequence[Robot], idleness: float) -> float:
    """The metres of ring that the robots can circle at this idleness, or 0."""
    low = bodies = sum(robot.body_length for robot in robots)
    high = bodies + idleness * sum(robot.patrol_speed for robot in robots)
    while low < (middle := (low + high) / 2) < high:
        holds = best_circling(robots, middle).idleness <= idleness
        low, high = (middle, high) if holds else (low, middle)
    return low if low > bodies else 0.0


def formation(robots: Sequence[Robot], length: float, circling: Circling) -> list[float]:
    """The robots' centres, from the first one's left edge, with the patrollers evenly apart."""
    names = set(circling.patrollers)
    groups = list(_riders([robot.name in names for robot in robots]))
    widest = circling.idleness * circling.speed
    rooms = [max(widest - sum(robots[i].body_length for i in group), 0.0) for group in groups]
    share = (length - sum(robot.body_length for robot in robots)) / sum(rooms)
    free = [0.0] * len(robots)  # on the right of each
    patrollers = (index for index, robot in enumerate(robots) if robot.name in names)
    for patroller, group, room in zip(patrollers, groups, rooms):
        for index in (patroller, *group):
            free[index] = share * room / (len(group) + 1)
    edges = accumulate((robot.body_length + gap for robot, gap in zip(robots, free)), initial=0.0)
    return [edge + robot.body_length / 2 for robot, edge in zip(robots, edges)]


def _candidates(
    robots: Sequence[Robot], length: float
) -> Iterator[tuple[float, float, float, str]]:
    """Each speed and direction, after its idleness, and that if the riders fit."""
    limit = min(robot.walk_speed for robot in robots)
    for direction in DIRECTIONS:
        able = sorted(
            (r.patrol_speed, r.body_length, index)
            for index, r in enumerate(robots)
            if r.patrol_direction == direction
        )
        bodies = list(accumulate(body for _, body, _ in able[::-1]))
        rider_lengths = list(_rider_lengths(robots, [index for *_, index in able]))
        for speed in sorted({min(patrol, limit) for patrol, *_ in able}):
            count = len(able) - bisect_left(able, (speed,))
            ideal = (length - bodies[count - 1]) / (count * speed)
            yield max(ideal, rider_lengths[-count] / speed), ideal, speed, direction


def _rider_lengths(robots: Sequence[Robot], patrollers: list[int]) -> Iterator[float]:
    """The most metres of riders between two patrollers, as these turn rider one after another."""
    if not patrollers:
        return
    order, chosen = sorted(patrollers), set(patrollers)
    groups = _riders([index in chosen for index in range(len(robots))])
    riders = dict(zip(order, (sum(robots[i].body_length for i in group) for group in groups)))
    rights = dict(zip(order, [*order[1:], order[0]]))
    lefts = {right: left for left, right in rights.items()}
    most = max(riders.values())
    for index in patrollers:
        yield most
        left, right = lefts[index], rights[index]
        rights[left], lefts[right] = right, left
        riders[left] += robots[index].body_length + riders[index]
        most = max(most, riders[left])


def _riders(patrols: Sequence[bool]) -> Iterator[list[int]]:
    """For each patroller, those between it and the next one on its right."""
    count = len(patrols)
    leaders = [index for index, does in enumerate(patrols) if does]
    for left, right in zip(leaders, [*leaders[1:], leaders[0] + count]):
        yield [index % count for index in range(left + 1, right)]
