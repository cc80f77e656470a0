"""Find the doorways and alcoves in a scan, so that a base can take them for wall.

An opening begins where a straight face of a wall ends, and reaches straight on to the next wall.
A real outer corner is a face with nothing ahead of it.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from fence_patrol.model.robot import Hardware

Points = Any  # an array of complex numbers, x + iy

TOUCHING = 0.15  # metres; a narrower gap is no opening
_STRAIGHT = 0.04  # metres by which a face's returns may miss its line
_FAN = 0.07  # radians by which the wall beyond may miss that line too
_SHORTEST_FACE = 0.25
_FURNITURE = 0.8  # A shorter face that points at the middle of a wall is taken for furniture.
# Metres by which a gap looks too wide: rays miss its edges, most of all when they graze the wall.
_MISSED, _GRAZED = 0.05, 0.2
_SPARSE = 0.25  # metres between the returns from a wall that the rays graze
_STEP = 0.04
_LONGER = 1.2  # times the size of a base: what is so long and straight is no robot
_SMALL, _FLAT, _WALL = range(3)  # how much a group of returns looks like a wall


class Opening(NamedTuple):
    """The line across a gap, from one edge to the other."""

    start: complex
    end: complex

    @property
    def points(self) -> Points:
        """The returns that a wall in its place would give."""
        count = math.ceil(abs(self.end - self.start) / _STEP)
        return self.start + (self.end - self.start) * np.arange(count + 1) / count

    def away(self, points: Points) -> Any:
        """How far these points are from it."""
        step = self.end - self.start
        shares = (points - self.start) / step
        return abs(shares - np.clip(shares.real, 0, 1)) * abs(step)

    def overlaps(self, other: 'Opening') -> bool:
        """Whether the other one closes the middle of this gap too."""
        return bool(other.away((self.start + self.end) / 2) < TOUCHING)

    def placed(self, position: complex, heading: complex) -> 'Opening':
        """The same, from a base that stands here."""
        return Opening(position + heading * self.start, position + heading * self.end)


class _Face(NamedTuple):
    end: complex
    way: complex  # of length 1, out of that end
    length: float
    spacing: float  # of the returns at that end


def find_openings(
    walls: Sequence[Points], things: Sequence[Points], base: Hardware
) -> list[Opening]:
    """The gaps up to its `opening` in the walls round a base at the origin.

    One edge of a gap may be a thing, since little of a wall shows from afar or behind a door.
    """
    if not walls:
        return []
    groups = [*walls, *things]
    faces = [list(_faces(group)) for group in groups]
    is_flat = [any(face.length > _LONGER * base.size for face in each) for each in faces]
    kinds = [_WALL] * len(walls) + [_FLAT if flat else _SMALL for flat in is_flat[len(walls) :]]
    points, sizes = np.concatenate(groups), [len(group) for group in groups]
    nearest = int(np.argmin([abs(wall).min() for wall in walls]))
    found = []
    for index, kind in enumerate(kinds):
        seen_as = kinds
        if index == nearest:
            seen_as = [
                _FLAT if each == _SMALL and _may_be_frame(group, walls, index, base) else each
                for each, group in zip(kinds, groups)
            ]
        kind_of = np.repeat(seen_as, sizes)
        others = (kind_of == _WALL) | (kind == _WALL)
        for face in faces[index] * (kind != _SMALL):
            if edge := _far_edge(face, kind, points[others], kind_of[others], base):
                found.append((edge[1], face.length, Opening(face.end, edge[0])))
    kept: list[Opening] = []
    for in_line, _, opening in sorted(found, key=lambda each: each[:2], reverse=True):
        # A door's leaf and its frame end at a doorway too, and they point across the track.
        taken = [other.away(np.array(opening)) < TOUCHING for other in kept]
        if not any(ends.all() if in_line else ends[0] for ends in taken):
            kept += [opening] * bool(opening.away(0j) > base.size / 2)
    return kept


def still_there(opening: Opening, points: Points) -> bool:
    """Whether a scan fits an earlier opening: it shows one edge, and shows or hides the other."""
    seen = [abs(points - edge).min(initial=math.inf) < TOUCHING for edge in opening]
    if all(seen) or not any(seen):
        return all(seen)
    other = opening[seen.index(False)]
    that_way = points[abs(np.angle(points / other)) < 0.03]
    return not len(that_way) or bool(abs(that_way).min() < abs(other))


def _may_be_frame(thing: Points, walls: Sequence[Points], own: int, base: Hardware) -> bool:
    """Whether a small thing is off the track along the base's own wall, and near another wall.

    So is the short piece between a door and an outer corner, or between two doors.
    """
    away = [abs(wall - thing[len(thing) // 2]).min() for wall in walls]
    off_track = away.pop(own) > (base.wall or 0.0) + base.size / 2
    return bool(off_track and min(away, default=math.inf) < base.opening + _GRAZED)


def _faces(wall: Points) -> Iterator[_Face]:
    """Both ends of each straight part of a wall."""
    parts = [wall]
    while parts:
        part = parts.pop()
        chord = part[-1] - part[0]
        if len(part) < 4:
            continue
        offsets = abs(((part - part[0]) * chord.conjugate()).imag)
        if offsets[bend := offsets.argmax()] > _STRAIGHT * abs(chord):
            parts += [part[: bend + 1], part[bend:]]
        elif abs(chord) > _SHORTEST_FACE:
            inner = part[1:-1] if len(part) > 5 else part  # Its ends may be round a corner.
            middle = inner.mean()
            way = np.sqrt(((inner - middle) ** 2).sum())  # the line of least squares
            way *= math.copysign(1 / abs(way), (chord / way).real)
            for (end, before), out in ((part[:2], -way), (part[:-3:-1], way)):
                on_line = middle + way * ((end - middle) / way).real
                yield _Face(on_line, out, abs(chord), abs(end - before))


def _far_edge(
    face: _Face, kind: int, points: Points, kinds: Any, base: Hardware
) -> tuple[complex, bool] | None:
    """Where the wall goes on after a gap at this end, and whether it goes on in the same line."""
    seen = (points - face.end) / face.way
    ahead = np.flatnonzero((seen.real > 0) & (abs(seen.imag) < _STRAIGHT + _FAN * seen.real))
    if not len(ahead):
        return None
    ahead = ahead[seen.real[ahead].argsort()]
    along = seen.real[ahead]
    steps = np.diff(along, prepend=0.0)
    for first in np.flatnonzero(steps > TOUCHING):
        if (gap := along[first]) > base.opening + _GRAZED:
            break
        breaks = np.flatnonzero(steps[first + 1 :] > _SPARSE)
        last = first + (breaks[0] if len(breaks) else len(along) - first - 1)
        edge = ahead[first:][along[first:] < gap + TOUCHING]
        best = edge[abs(seen.imag[edge]).argmin()]
        fits = gap < base.opening + _MISSED + face.spacing
        if _is_crossing(seen[kinds == _WALL] - seen[best]):
            return (complex(points[best]), False) if fits and face.length > _FURNITURE else None
        # The track round an outer corner crosses the line too, and what is on it is no wall.
        least = _WALL if gap < (base.wall or 0.0) + base.size / 2 else _FLAT
        in_line = along[last] - gap > max(_LONGER * base.size, 0.2)
        if in_line or (fits and min(kind, kinds[edge].max()) >= least):
            return complex(points[best]), bool(in_line)
    return None


def _is_crossing(seen: Points) -> bool:
    """Whether a flat wall runs through the origin, from one side of the x axis to the other."""
    near = np.append(seen[abs(seen) < 0.35], 0)
    right, left = near[near.imag.argmin()], near[near.imag.argmax()]
    return bool(min(-right.imag, left.imag) > 0.12 and Opening(right, left).away(0j) < _STRAIGHT)
