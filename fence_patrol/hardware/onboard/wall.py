"""Tell the wall from what stands free, and find the track along it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats, Mask
from fence_patrol.hardware.onboard.edges import find_gaps
from fence_patrol.hardware.onboard.openings import TOUCHING, Openings, Points, tracked
from fence_patrol.model.hardware import Hardware

TRACK_STEP = 0.07
_GROUP = 0.03  # metres within which returns are averaged, against noise
_BREAK = 0.07  # metres between two returns, beyond those that their angle explains
_GRAZING = 6  # times farther apart are the returns from a wall that the rays graze
_SAME_WALL = 0.15  # metres from where the wall was expected
_CUT_SHORT = 1.25  # a corner's true detour over that of the track, whose steps miss its tip
_BEARINGS = np.exp(1j * np.linspace(0, math.tau, 37))


@dataclass(frozen=True)
class View:
    """One scan: `own` is the wall that is followed, and `walls` also has any others.

    Both run on across the `openings`.
    """

    own: Points
    walls: Points
    things: Points
    openings: Openings

    def placed(self, position: complex, heading: complex) -> 'View':
        """The same, from a base that stands here."""
        own, walls, things = (position + heading * p for p in (self.own, self.walls, self.things))
        return View(own, walls, things, [each.placed(position, heading) for each in self.openings])


def make_view(
    points: Points, angles: Floats, base: Hardware, expected: complex | None, known: Openings
) -> View:
    """Sort the returns round a base. What is joined to the wall, or is large, is wall.

    Without an `expected` point of the wall, it is the nearest large thing beside the base.
    `known` are openings from earlier scans, which this one may not show in full.
    """
    distance = base.wall or 0.0
    widest = _widest_step(base)
    # A lone return may be a stray, which must neither split a wall nor be the frame of a door.
    lone = _lone(points, angles, widest)
    groups = _joined(points[~lone], angles[~lone], widest)
    frames = _at_edges(groups, [each for each in known if each.confidence > 1])
    is_wall = [i in frames or _is_large(group, base.size) for i, group in enumerate(groups)]
    if expected is not None and (index := _nearest(groups, expected)) is not None:
        is_wall[index] = True
    walls = [group for group, wall in zip(groups, is_wall) if wall]
    things = [group for group, wall in zip(groups, is_wall) if not wall]
    openings = tracked(find_gaps(walls, things, base), known, points, base.size, expected)
    edges = _at_edges(things, openings)
    walls += [group for index, group in enumerate(things) if index in edges]
    things = [group for index, group in enumerate(things) if index not in edges]
    pieces = [*(each.points for each in openings), *walls]
    own = _nearest_beside(pieces) if expected is None else _nearest(pieces, expected)
    followed, every = _all(_linked(pieces, openings, own)), _all(pieces)
    if own is not None and expected is not None:  # The track leaps a gap too narrow for it.
        followed = np.append(followed, every[abs(every - expected) < distance])
    return View(followed, every, _all([*things, points[lone]]), openings)


def sight(base: Hardware, step: float) -> float:
    """How far ahead rays that are `step` radians apart still show the wall in one piece."""
    return math.sqrt(_widest_step(base) * (base.wall or 0.0) / step) if step else math.inf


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
        crosses = first and spare[first] > 0
        share = spare[first] / (spare[first] - spare[first - 1]) if crosses else 0
        found.append(ring[first] + share * (ring[first - 1] - ring[first]))
    return np.array(found)


def detour(line: Points, goal: complex) -> float:
    """How much longer the way from the origin to `goal` is by the sharpest bend of this line."""
    before = line[: abs(line - goal).argmin() + 1]
    shares = (before / goal).real
    between = before[(shares > 0) & (shares < 1)]
    return _CUT_SHORT * float((abs(between) + abs(goal - between) - abs(goal)).max(initial=0.0))


def _widest_step(base: Hardware) -> float:
    return max(0.75 * ((base.wall or 0.0) - base.size / 2), 0.05)


def _all(groups: Sequence[Points]) -> Points:
    return np.concatenate([np.empty(0, complex), *groups])


def _owners(groups: Sequence[Points]) -> Any:
    """For each point of all these groups, the index of its group."""
    return np.arange(len(groups)).repeat([len(group) for group in groups])


def _is_large(group: Points, size: float) -> bool:
    return len(group) > 2 and math.hypot(np.ptp(group.real), np.ptp(group.imag)) > 2 * size + 0.25


def _nearest(groups: Sequence[Points], point: complex) -> int | None:
    misses = abs(_all(groups) - point)
    near = misses.min(initial=math.inf) < _SAME_WALL
    return int(_owners(groups)[misses.argmin()]) if near else None


def _at_edges(groups: Sequence[Points], openings: Openings) -> set[int]:
    """The groups at which these openings begin and end."""
    edges = np.array([edge for each in openings for edge in (each.start, each.end)])
    near = (abs(_all(groups)[:, None] - edges) < _BREAK).any(axis=1)
    return set(_owners(groups)[near].tolist())


def _nearest_beside(groups: Sequence[Points]) -> int | None:
    misses = [abs(g[2 * abs(g.imag) > abs(g.real)]).min(initial=math.inf) for g in groups]
    return int(np.argmin(misses)) if min(misses, default=math.inf) < math.inf else None


def _linked(pieces: Sequence[Points], openings: Openings, first: int | None) -> list[Points]:
    """One piece of wall, and all that openings link it to. The first pieces are the openings."""
    points, owners = _all(pieces), _owners(pieces)
    links = [set(owners[opening.away(points) < TOUCHING].tolist()) for opening in openings]
    found = set() if first is None else {first}
    for _ in links:
        found = found.union(*(link for link in links if link & found))
    return [pieces[index] for index in found]


def _steps(points: Points, angles: Floats, widest: float) -> tuple[Floats, Mask]:
    """How far each return is from the one before it, and whether that parts the two."""
    turns = np.abs(angles - np.roll(angles, 1))
    arcs = abs(points) * np.minimum(turns, np.abs(math.tau - turns))
    steps = abs(points - np.roll(points, 1))
    breaks = steps > np.minimum(_BREAK + _GRAZING * arcs, widest)
    # Between near returns the step is mostly noise, so the angle tells how far apart they are.
    return np.where(steps > _BREAK, steps, arcs), breaks


def _lone(points: Points, angles: Floats, widest: float) -> Mask:
    """The returns that hang together with no other, or that stick out of a surface."""
    steps, breaks = _steps(points, angles, widest)
    jumps, bridged = steps > _BREAK, abs(np.roll(points, 1) - np.roll(points, -1)) < _BREAK
    return np.asarray((breaks & np.roll(breaks, -1)) | (jumps & np.roll(jumps, -1) & bridged))


def _joined(points: Points, angles: Floats, widest: float) -> list[Points]:
    """The groups of returns that hang together, each smoothed."""
    if not len(points):
        return []
    steps, breaks = _steps(points, angles, widest)
    first = -breaks.argmax()
    points, steps, breaks = np.roll(points, first), np.roll(steps, first), np.roll(breaks, first)
    edges = np.flatnonzero(breaks | (np.diff(steps.cumsum() // _GROUP, prepend=-1) > 0))
    smooth = np.add.reduceat(points, edges) / np.diff(edges, append=len(points))
    return np.split(smooth, np.flatnonzero(breaks[edges])[1:])
