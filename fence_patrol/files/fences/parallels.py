"""The lines that run to the left of a line, and keep a distance from every part of it.

They are cut from the edge of the ground near the line. Shapely's own offsets would not do: their
corners, their direction and their pieces differ between versions, and they may cross the line.
"""

import math
from typing import Any

import numpy as np
from shapely.geometry import LineString, Polygon
from shapely.geometry.polygon import orient
from shapely.ops import unary_union
from shapely.prepared import prep

from fence_patrol.core.arrays import Floats
from fence_patrol.model.shape.geometry import Geometry

# A sharper turn is cut off square. The limit falls with sides shorter than the width, as of noise.
_MITRES = math.radians(35), math.radians(130)
_DETOUR = 3.0  # metres on the left that it takes to make up for one elsewhere
_HAIR = 1e-6  # metres


class CrossingError(Exception):
    """A ring goes round the ground at `place` twice, or against its own direction."""

    def __init__(self, place: Floats) -> None:
        self.place = place


def parallels(line: Geometry, width: float, least: float) -> list[Floats]:
    """Each piece, in the line's direction. Only the first, the longest, may be under `least`.

    The pieces of a ring are rings, and the first begins beside the line's first point.
    """
    corners = line.points @ [1, 1j]
    left, right = _edges(corners, line.closed, width), _edges(corners, line.closed, -width)
    near = _ground(corners, left, right, line.closed, width)
    rings = sorted([near.exterior, *near.interiors], key=lambda ring: -ring.length)
    if not line.closed:
        beside = prep(LineString(_xy(left[_steady(line, width)].ravel())))
        opened = (_begun_at(np.array(ring.coords), left[0, 0]) for ring in rings)
        runs = [run for ring in opened for run in _runs(ring, beside)]
        return _longest(runs, least)
    found: list[Floats] = []
    for ring in rings:
        if found and ring.length < least:
            break
        # The ground to the left of a ring is wound round once more than that to the right.
        place = np.array(Polygon(ring).representative_point().coords[0])
        side = line.clockwise + (_windings(corners, place) if ring.is_ccw else 0)
        if side == 1:
            found.append(np.array(ring.coords))
        elif side and ring.length >= least:
            raise CrossingError(place)
    turns_right = np.angle((corners[1] - corners[0]) / (corners[-1] - corners[-2])) <= 0
    start = left[0, 0] if turns_right else corners[0]
    return [*(_begun_at(ring, start) for ring in found[:1]), *found[1:]]


def _edges(corners: Any, closed: bool, width: float) -> Any:
    """For each side, four points `width` to its left, which reach halfway round its corners."""
    steps = np.diff(corners)
    ways = steps / abs(steps)
    ways = np.r_[ways[-1], ways, ways[0]] if closed else np.r_[ways[0], ways, ways[-1]]
    before, after = ways[:-1], ways[1:]
    turns = np.angle(after / before)
    turns[turns > np.pi - 1e-6] = -np.pi  # The left goes round the tip of a way out and back.
    outer = np.maximum(-turns * np.sign(width), 0.0)
    long = np.minimum(*abs(np.array([np.r_[steps[-1], steps], np.r_[steps, steps[0]]])))
    mitred = outer <= np.interp(long, [0.0, abs(width)], _MITRES)
    beyond = abs(width) * np.tan(outer / np.where(mitred, 2, 4))
    arrives = corners + before * (1j * width + beyond)
    leaves = np.where(mitred & (outer > 0), arrives, corners + after * (1j * width - beyond))
    tips = (arrives + leaves) / 2
    firsts, lasts = np.where(outer > 0, tips, leaves), np.where(outer > 0, tips, arrives)
    return np.column_stack([firsts[:-1], leaves[:-1], arrives[1:], lasts[1:]])


def _ground(corners: Any, left: Any, right: Any, closed: bool, width: float) -> Any:
    """The polygon between these edges, with square ends. Its rings have it on their right."""

    def across(start: Any, corner: Any, end: Any) -> list[Any]:
        """Parts overlap here, since rounding would open cracks between parts that only touch."""
        one, other = (np.exp(1j * np.angle(each - corner)) * width / 2 for each in (start, end))
        return [corner + one * np.exp(-0.3j), corner, corner + other * np.exp(0.3j)]

    ahead = across(left[:, -1], corners[1:], right[:, -1])
    behind = across(right[:, 0], corners[:-1], left[:, 0])
    parts = list(np.column_stack([left, *ahead, right[:, ::-1], *behind]))
    if not closed:
        for one, other in (left[0, 0], right[0, 0]), (right[-1, -1], left[-1, -1]):
            out = (one - other) * 0.5j
            parts.append(np.array([other, one, one + out, other + out]))
    whole = unary_union([Polygon(_xy(part)) for part in parts])
    return orient(max(getattr(whole, 'geoms', [whole]), key=lambda part: part.area), -1)


def _steady(line: Geometry, width: float) -> slice:
    """The sides without the steps back at either end, which would lead round to the right."""
    span = min(width, line.length / 4)
    ends = line.xy(np.array([0.0, 3 * span, line.length - 3 * span, line.length]))
    first, last = (np.diff(line.points, axis=0) @ (ends[1::2] - ends[::2]).T < 0).T
    early = np.flatnonzero(first & (line.distances[1:] < span))
    late = np.flatnonzero(last & (line.distances[:-1] > line.length - span))
    return slice(max(early, default=-1) + 1, min(late, default=len(last)))


def _runs(ring: Floats, beside: Any) -> list[Floats]:
    """The parts of a ring that follow `beside`, but for short detours, such as round noise."""
    corners = ring @ [1, 1j]
    steps, middles = np.diff(corners), (corners[:-1] + corners[1:]) / 2
    probes = _xy(middles[:, None] + np.outer(steps / abs(steps), [1j * _HAIR, -1j * _HAIR]))
    follows = np.array([beside.intersects(LineString(probe)) for probe in probes])
    gains = abs(steps) * np.where(follows, 1.0, -_DETOUR)
    totals = np.cumsum(np.r_[0.0, gains])
    start, end = _best_run(totals)
    spans = (start, end), _best_run(totals[: start + 1]), end + np.array(_best_run(totals[end:]))
    return [ring[first : last + 1] for first, last in spans if first < last]


def _best_run(totals: Floats) -> tuple[int, int]:
    """The two places between which these totals rise the most."""
    end = int(np.argmax(totals - np.minimum.accumulate(totals)))
    return int(totals[: end + 1].argmin()), end


def _longest(runs: list[Floats], least: float) -> list[Floats]:
    runs = sorted(runs, key=lambda run: -LineString(run).length)
    return runs[:1] + [run for run in runs[1:] if LineString(run).length >= least]


def _windings(corners: Any, place: Floats) -> int:
    spokes = corners - complex(*place)
    return round(float(np.angle(spokes[1:] / spokes[:-1]).sum()) / math.tau)


def _begun_at(ring: Floats, place: complex) -> Floats:
    """The ring from its point that is nearest to `place`, and back there."""
    corners = ring @ [1, 1j]
    steps = np.diff(corners)
    nearest = corners[:-1] + steps * ((place - corners[:-1]) / steps).real.clip(0, 1)
    side = int(abs(nearest - place).argmin())
    corners = np.r_[nearest[side], corners[side + 1 : -1], corners[: side + 1], nearest[side]]
    return _xy(corners[np.append(True, np.diff(corners) != 0)])


def _xy(points: Any) -> Floats:
    return np.stack([points.real, points.imag], axis=-1)
