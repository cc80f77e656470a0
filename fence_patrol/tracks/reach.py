"""The stretches of a fence that are within reach of a guard who moves straight in the map."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fence_patrol.core.arrays import Floats, Indices, Mask
from fence_patrol.model.shape.geometry import Geometry
from fence_patrol.monitor.gaps import expand

STRAIGHT = 1e-3  # of the reach. A part of the fence that keeps this close to a line is that line.
_ARC = 0.25  # radians of the reach's circle that may count as their chord


class Sides(NamedTuple):
    """Parts of the fence, from `low` to `high` along it, each within `bulge` of its chord."""

    x: Floats
    y: Floats
    cos: Floats
    sin: Floats
    chord: Floats
    bulge: Floats
    low: Floats
    high: Floats


class Reach:
    """Keeps the fence as a tree of halves, so that its number of points matters little."""

    def __init__(self, geometry: Geometry, reach: float) -> None:
        self._reach, self._levels = reach, []
        for level in range((len(geometry.points) - 2).bit_length(), -1, -1):
            self._levels.append(sides := _sides(geometry, 2**level))
            if self._are_straight(sides.bulge, sides.chord).all():
                break

    def passes(self, origins: Floats, targets: Floats) -> tuple[Indices, Floats]:
        """Passes as `core/sweep.py` has them, in shares of a leg's time, and the leg of each."""
        legs, tables = zip(*self._descend(origins, targets))
        return np.concatenate(legs), np.concatenate(tables)

    def _are_straight(self, bulge: Floats, chord: Floats) -> Mask:
        return np.asarray((bulge <= STRAIGHT * self._reach) & (chord > 0))

    def _descend(self, origins: Floats, targets: Floats) -> Iterator[tuple[Indices, Floats]]:
        (x, y), (dx, dy) = (origins + targets).T / 2, (targets - origins).T / 2
        radius, reach = np.hypot(dx, dy), self._reach
        legs, parts = np.arange(len(x)), np.zeros(len(x), np.intp)
        found, whole = [], []
        for level in self._levels:
            there = parts < len(level.x)
            legs, parts = legs[there], parts[there]
            along, across = _turned(
                x[legs] - level.x[parts], y[legs] - level.y[parts], level, parts
            )
            chord, bulge = level.chord[parts], level.bulge[parts]
            margin, from_middle = bulge + radius[legs], abs(along - chord / 2)
            near = np.maximum(from_middle - chord / 2, 0) ** 2 + across**2 <= (reach + margin) ** 2
            if (level.chord < 2 * reach).any():
                inside = np.hypot(from_middle + chord / 2, across) <= reach - margin
                whole.append((legs[inside], level.low[parts[inside]], level.high[parts[inside]]))
                near &= ~inside
            straight = self._are_straight(bulge, chord) | (level is self._levels[-1])
            done = np.flatnonzero(near & straight)
            leg, part = legs[done], parts[done]
            steps = _turned(dx[leg], dy[leg], level, part)
            found.append(
                (
                    leg,
                    along[done],
                    across[done],
                    *steps,
                    chord[done],
                    level.low[part],
                    level.high[part],
                )
            )
            near &= ~straight
            legs, parts = legs[near].repeat(2), (2 * parts[near, None] + (0, 1)).ravel()
        if whole:
            yield _joined(*map(np.concatenate, zip(*whole)))
        legs, along, across, dx, dy, chord, low, high = map(np.concatenate, zip(*found))
        pairs, table = _beside(along - dx, across - dy, 2 * dx, 2 * dy, chord, reach)
        shares = table[:, 2:] / chord[pairs, None]
        table[:, 2:] = (1 - shares) * low[pairs, None] + shares * high[pairs, None]
        yield legs[pairs], table


def _sides(geometry: Geometry, size: int) -> Sides:
    """The fence in parts of so many sides."""
    points, distances = geometry.points, geometry.distances
    ends = np.append(np.arange(0, len(points) - 1, size), len(points) - 1)
    off = [each - np.interp(distances, distances[ends], each[ends]) for each in points.T]
    steps = np.diff(points[ends], axis=0).T
    heading, bulge = np.arctan2(steps[1], steps[0]), np.maximum.reduceat(np.hypot(*off), ends[:-1])
    (x, y), cuts = points[ends[:-1]].T.copy(), np.append(distances[ends[:-1]], geometry.length)
    return Sides(
        x, y, np.cos(heading), np.sin(heading), np.hypot(*steps), bulge, cuts[:-1], cuts[1:]
    )


def _turned(x: Floats, y: Floats, sides: Sides, index: Indices) -> tuple[Floats, Floats]:
    cos, sin = sides.cos[index], sides.sin[index]
    return x * cos + y * sin, y * cos - x * sin


def _joined(legs: Indices, low: Floats, high: Floats) -> tuple[Indices, Floats]:
    """The passes for parts that are in reach for a whole leg, with neighbours as one."""
    order = np.lexsort((low, legs))
    legs, low, high = legs[order], low[order], high[order]
    first = (legs != np.roll(legs, 1)) | (low != np.roll(high, 1))
    first[:1] = True
    low, high = low[first], high[np.roll(first, -1)]
    return legs[first], np.column_stack([0 * low, 0 * low + 1, low, high, low, high])


@np.errstate(divide='ignore', invalid='ignore')
def _beside(
    x: Floats, y: Floats, dx: Floats, dy: Floats, length: Floats, reach: float
) -> tuple[Indices, Floats]:
    """The passes of legs from (x, y) by (dx, dy), each over its own side from 0 to `length`.

    In place and time, what a leg watches is an ellipse cut by a rectangle. The passes make up a
    polygon inside that, with a corner wherever it has one or goes farthest. So they give no credit
    that was not earned, and miss no point that was seen.
    """
    speed = np.hypot(dx, dy)
    enters, leaves = (np.copysign(reach, dy) * [[-1], [1]] - y) / dy
    first, last = np.fmax(enters, 0.0), np.fmin(leaves, 1.0)
    corners = [(side * reach * dx / speed - y) / dy for side in (-1, 1)]
    for end in (x, x - length):
        nearest, miss = -(end * dx + y * dy) / speed**2, (end * dy - y * dx) / speed
        half = np.sqrt(reach**2 - miss**2) / speed
        corners += [nearest - half, nearest + half]
    kept = np.flatnonzero(first < last)
    inner = [np.flatnonzero((each > first) & (each < last)) for each in corners]
    angles = np.arcsin(np.clip((y + np.array([first, last]) * dy)[:, kept] / reach, -1.0, 1.0))
    count = (abs(angles[1] - angles[0]) / _ARC).astype(np.intp) + 1
    bent, step = expand(np.ones_like(count), count)
    angle = angles[0, bent] + (angles[1, bent] - angles[0, bent]) * step / count[bent]
    bent = kept[bent]
    pairs = np.concatenate([kept, kept, bent, *inner])
    shares = [first[kept], last[kept], (reach * np.sin(angle) - y[bent]) / dy[bent]]
    share = np.concatenate([*shares, *(each[index] for each, index in zip(corners, inner))])
    order = (pairs + share / 2).argsort(kind='stable')
    pairs, share = pairs[order], share[order]
    middle, length = x[pairs] + share * dx[pairs], length[pairs]
    half = np.sqrt(np.maximum(reach**2 - (y[pairs] + share * dy[pairs]) ** 2, 0.0))
    touches = abs(middle - length / 2) - length / 2 - half <= 1e-6 * reach
    low, high = (np.minimum(np.maximum(middle + side * half, 0.0), length) for side in (-1, 1))
    rows = np.flatnonzero((pairs[1:] == pairs[:-1]) & touches[1:] & touches[:-1])
    table = [share[rows], share[rows + 1], low[rows], high[rows], low[rows + 1], high[rows + 1]]
    return pairs[rows], np.array(table).T
