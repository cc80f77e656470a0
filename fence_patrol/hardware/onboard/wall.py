"""Tell the wall from what stands free, and find the track along it."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from fence_patrol.model.arrays import Floats

TRACK_STEP = 0.07
_GROUP = 3  # returns that are averaged, against noise
_BREAK = 0.07  # metres between two returns, beyond those that their angle explains
_SAME_WALL = 0.15  # metres from where the wall was expected
_CUT_SHORT = 1.25  # a corner's true detour over that of the track, whose steps miss its tip
_BEARINGS = np.exp(1j * np.linspace(0, math.tau, 37))

Points = Any  # an array of complex numbers, x + iy


@dataclass(frozen=True)
class View:
    """One scan: `own` is the wall that is followed, and `walls` also has any others."""

    own: Points
    walls: Points
    things: Points


def make_view(
    points: Points, angles: Floats, size: float, distance: float, expected: complex | None
) -> View:
    """Sort the returns round a base. What is joined to the wall, or is large, is wall.

    Without an `expected` point of the wall, it is the nearest large thing beside the base.
    """
    groups = _joined(points, angles, max(0.75 * (distance - size / 2), 0.05))
    large = [math.hypot(np.ptp(g.real), np.ptp(g.imag)) > 2 * size + 0.25 for g in groups]
    if expected is None:
        beside = [abs(g[2 * abs(g.imag) > abs(g.real)]) for g in groups]
        misses = [
            away.min(initial=math.inf) if big else math.inf for away, big in zip(beside, large)
        ]
    else:
        misses = [abs(group - expected).min() for group in groups]
    found = min(misses, default=math.inf) < (math.inf if expected is None else _SAME_WALL)
    own = int(np.argmin(misses)) if found else -1
    is_wall = [big or index == own for index, big in enumerate(large)]
    walls, things = (
        np.concatenate([points[:0], *(g for g, wall in zip(groups, is_wall) if wall == wanted)])
        for wanted in (True, False)
    )
    return View(groups[own] if found else points[:0], walls, things)


def track(view: View, position: complex, distance: float, hand: int, length: float) -> Points:
    """The line at this distance from the wall, with the wall on the left if `hand` is 1.

    Each step looks round from the wall towards the way ahead, until it is far enough from it.
    """
    nearest = view.own[abs(view.own - position).argmin()]
    found = [nearest + distance * (position - nearest) / abs(position - nearest)]
    walls = view.walls[abs(view.walls - position) < distance + length + 0.2]
    bearings = TRACK_STEP * _BEARINGS ** (-hand)
    for _ in range(math.ceil(length / TRACK_STEP)):
        here = found[-1]
        towards = (nearest if len(found) == 1 else walls[abs(walls - here).argmin()]) - here
        ring = here + bearings * towards / abs(towards)
        spare = abs(ring[:, None] - walls).min(axis=1) - distance
        first = int((spare >= 0).argmax() if spare.max() >= 0 else spare.argmax())
        share = (
            spare[first] / (spare[first] - spare[first - 1]) if first and spare[first] > 0 else 0
        )
        found.append(ring[first] + share * (ring[first - 1] - ring[first]))
    return np.array(found)


def detour(line: Points, goal: complex) -> float:
    """How much longer the way from the origin to `goal` is by the sharpest bend of this line."""
    before = line[: abs(line - goal).argmin() + 1]
    shares = (before / goal).real
    between = before[(shares > 0) & (shares < 1)]
    return _CUT_SHORT * float((abs(between) + abs(goal - between) - abs(goal)).max(initial=0.0))


def _joined(points: Points, angles: Floats, widest: float) -> list[Points]:
    """The groups of returns that hang together, each smoothed."""
    turns = np.abs(angles - np.roll(angles, 1))
    turns = np.minimum(turns, np.abs(math.tau - turns))
    allowed = np.minimum(_BREAK + 3 * abs(points) * turns, widest)
    starts = np.flatnonzero(abs(points - np.roll(points, 1)) > allowed)
    first = starts[0] if len(starts) else 0
    groups = []
    for group in np.split(np.roll(points, -first), starts[1:] - first) if len(points) else ():
        edges = np.arange(0, len(group), _GROUP)
        groups.append(np.add.reduceat(group, edges) / np.diff(edges, append=len(group)))
    return groups
