"""Find the gaps in the walls that one scan shows, each by its two edges.

A gap begins where a straight face of a wall ends, and reaches straight on to the next wall.
A real outer corner is a face with nothing ahead of it.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from fence_patrol.hardware.onboard.openings import TOUCHING, Opening, Points
from fence_patrol.model.hardware import Hardware

_STRAIGHT = 0.04  # metres by which a face's returns may miss its line
_FAN = 0.07  # radians by which the wall beyond may miss that line too
_SHORTEST_FACE = 0.25
_FURNITURE = 0.8  # A shorter face that points at the middle of a wall is taken for furniture.
# Metres by which a gap looks too wide: rays miss its edges, most of all when they graze the wall.
_MISSED, _GRAZED = 0.05, 0.2
_SPARSE = 0.25  # metres between the returns from a wall that the rays graze
_ASKEW = 0.25  # radians by which a wall may be off a line that it continues
_LONGER = 1.2  # times the size of a base: what is so long and straight is no robot
_SMALL, _FLAT, _WALL = range(3)  # how much a group of returns looks like a wall


class _Face(NamedTuple):
    end: complex
    way: complex  # of length 1, out of that end
    length: float
    spacing: float  # of the returns at that end


def find_gaps(walls: Sequence[Points], things: Sequence[Points], base: Hardware) -> list[Opening]:
    """The gaps up to its `opening` in the walls round a base at the origin, the surest first.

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
            if gap := _gap_at(face, kind, points[others], kind_of[others], base):
                found.append((face.length, gap))
    return [opening for _, opening in sorted(found, key=lambda each: -each[0])]


def _may_be_frame(thing: Points, walls: Sequence[Points], own: int, base: Hardware) -> bool:
    """Whether a small thing is off the track along the base's own wall, and near another wall.

    So is the short piece between a door and an outer corner, or between two doors.
    """
    if len(walls) < 2:
        return False
    away = [abs(wall - thing[len(thing) // 2]).min() for wall in walls]
    off_track = away.pop(own) > (base.wall or 0.0) + base.size / 2
    return bool(off_track and min(away) < base.opening + _GRAZED)


def _faces(wall: Points) -> Iterator[_Face]:
    """Both ends of each straight part of a wall."""
    parts = [wall]
    while parts:
        part = parts.pop()
        chord = complex(part[-1] - part[0])
        if len(part) < 4 or (len(part) < 16 and abs(chord) < _SHORTEST_FACE):
            continue
        offsets = abs(((part - part[0]) * chord.conjugate()).imag)
        if offsets[bend := offsets.argmax()] > _STRAIGHT * abs(chord):
            parts += [part[: bend + 1], part[bend:]]
        elif abs(chord) > _SHORTEST_FACE:
            inner = part[1:-1] if len(part) > 5 else part  # Its ends may be round a corner.
            middle = complex(inner.sum()) / len(inner)
            way = cmath.sqrt((inner - middle) @ (inner - middle))  # the line of least squares
            way *= math.copysign(1 / abs(way), (chord / way).real)
            for (end, before), out in ((part[:2].tolist(), -way), (part[:-3:-1].tolist(), way)):
                on_line = middle + way * ((end - middle) / way).real
                yield _Face(on_line, out, abs(chord), abs(end - before))


def _gap_at(face: _Face, kind: int, points: Points, kinds: Any, base: Hardware) -> Opening | None:
    """The gap at this end of a face, if a wall goes on beyond it."""
    seen = (points - face.end) / face.way
    ahead = np.flatnonzero((seen.real > 0) & (abs(seen.imag) < _STRAIGHT + _FAN * seen.real))
    if not len(ahead) or seen.real[ahead].max() < TOUCHING:
        return None
    ahead = ahead[seen.real[ahead].argsort()]
    along = seen.real[ahead]
    steps = along - np.append(0.0, along[:-1])
    for first in np.flatnonzero(steps > TOUCHING):
        if (gap := along[first]) > base.opening + _GRAZED:
            break
        breaks = np.flatnonzero(steps[first + 1 :] > _SPARSE)
        last = first + (breaks[0] if len(breaks) else len(along) - first - 1)
        edge = ahead[first:][along[first:] < gap + TOUCHING]
        best = edge[abs(seen.imag[edge]).argmin()]
        fits = gap < base.opening + _MISSED + face.spacing
        opening = Opening(complex(face.end), complex(points[best]), in_line=False)
        if _is_crossing(seen[kinds == _WALL] - seen[best]):
            return opening if fits and face.length > _FURNITURE else None
        beyond = seen[ahead[last]] - seen[best]
        if along[last] - gap > max(_LONGER * base.size, 0.2) and abs(np.angle(beyond)) < _ASKEW:
            return replace(opening, in_line=True)
        # The track round an outer corner crosses the line too, and what is on it is no wall.
        least = _WALL if gap < (base.wall or 0.0) + base.size / 2 else _FLAT
        if fits and min(kind, kinds[edge].max()) >= least:
            return opening
    return None


def _is_crossing(seen: Points) -> bool:
    """Whether a flat wall runs through the origin, from one side of the x axis to the other."""
    near = np.append(seen[abs(seen) < 0.35], 0)
    right, left = near[near.imag.argmin()], near[near.imag.argmax()]
    return bool(min(-right.imag, left.imag) > 0.12 and Opening(right, left).away(0j) < _STRAIGHT)
