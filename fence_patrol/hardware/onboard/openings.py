"""Find the doorways and alcoves in a scan, so that a base can take them for wall.

An opening begins where a straight face of a wall ends, and reaches straight on to the next wall.
A real outer corner is a face with nothing ahead of it.
"""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

Points = Any  # an array of complex numbers, x + iy

TOUCHING = 0.15  # metres; a narrower gap is no opening
_STRAIGHT = 0.04  # metres by which a face's returns may miss its line
_FAN = 0.07  # radians by which the wall beyond may miss that line too
_SHORTEST_FACE = 0.25
_FURNITURE = 0.8  # A shorter face that points at the middle of a wall is taken for furniture.
# Metres by which a gap looks too wide: rays miss its edges, most of all when they graze the wall.
_MISSED, _GRAZED = 0.08, 0.2
_SPARSE = 0.25  # metres between the returns from a wall that the rays graze
_STEP = 0.04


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


def find_openings(
    walls: Sequence[Points], things: Points, widest: float, size: float
) -> list[Opening]:
    """The gaps up to `widest` in the walls round a base of this size, which is at the origin."""
    points = np.concatenate([*walls, things])
    is_wall = np.arange(len(points)) < len(points) - len(things)
    found = []
    for face in (face for wall in walls for face in _faces(wall)):
        if edge := _far_edge(face, points, is_wall, widest, size):
            found.append((edge[1], face.length, Opening(face.end, edge[0])))
    kept: list[Opening] = []
    for in_line, _, opening in sorted(found, key=lambda each: each[:2], reverse=True):
        # A door's leaf and its frame end at a doorway too, and they point across the track.
        taken = [other.away(np.array(opening)) < TOUCHING for other in kept]
        if not any(ends.all() if in_line else ends[0] for ends in taken):
            kept += [opening] * bool(opening.away(0j) > size / 2)
    return kept


def still_there(opening: Opening, points: Points) -> bool:
    """Whether a scan fits an earlier opening: it shows one edge, and shows or hides the other."""
    seen = [abs(points - edge).min(initial=math.inf) < TOUCHING for edge in opening]
    if all(seen) or not any(seen):
        return all(seen)
    other = opening[seen.index(False)]
    that_way = points[abs(np.angle(points / other)) < 0.03]
    return not len(that_way) or bool(abs(that_way).min() < abs(other))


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
            for end, out in ((part[0], -way), (part[-1], way)):
                yield _Face(middle + way * ((end - middle) / way).real, out, abs(chord))


def _far_edge(
    face: _Face, points: Points, is_wall: Any, widest: float, size: float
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
        if along[first] > widest + _GRAZED:
            break
        breaks = np.flatnonzero(steps[first + 1 :] > _SPARSE)
        last = first + (breaks[0] if len(breaks) else len(along) - first - 1)
        edge = ahead[first:][along[first:] < along[first] + TOUCHING]
        best = edge[abs(seen.imag[edge]).argmin()]
        if _is_crossing(seen[is_wall] - seen[best]):
            fits = face.length > _FURNITURE and along[first] < widest + _MISSED
            return (complex(points[best]), False) if fits else None
        # A robot that rounds an outer corner is on the line too, but is short and no wall.
        in_line = along[last] - along[first] > max(1.2 * size, 0.2)
        if in_line or (is_wall[edge].any() and along[first] < widest + _MISSED):
            return complex(points[best]), bool(in_line)
    return None


def _is_crossing(seen: Points) -> bool:
    """Whether a flat wall runs through the origin, from one side of the x axis to the other."""
    near = np.append(seen[abs(seen) < 0.35], 0)
    right, left = near[near.imag.argmin()], near[near.imag.argmax()]
    return bool(min(-right.imag, left.imag) > 0.12 and Opening(right, left).away(0j) < _STRAIGHT)
