"""The doorways and alcoves that a base takes for wall, kept from one scan to the next."""

import cmath
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

Points = Any  # an array of complex numbers, x + iy

TOUCHING = 0.15  # metres; a narrower gap is no opening
_STEP = 0.04
_ON_IT = 0.08
_MOST_CONFIDENCE = 5
_ASKEW = 0.3  # radians between two openings that are not in one wall


@dataclass(frozen=True)
class Opening:
    """The line across a gap, from the end of a wall. The wall beyond may be `in_line` with it.

    It outlasts `confidence` scans that show both its edges, and yet no gap between them.
    """

    start: complex
    end: complex
    in_line: bool = False
    confidence: int = 0

    @property
    def points(self) -> Points:
        """The returns that a wall in its place would give."""
        count = math.ceil(abs(self.end - self.start) / _STEP)
        return self.start + (self.end - self.start) * np.arange(count + 1) / count

    def away(self, points: Points) -> Any:
        """How far these points are from it."""
        step = self.end - self.start
        shares = (points - self.start) / step
        return abs(shares - np.minimum(np.maximum(shares.real, 0), 1)) * abs(step)

    def placed(self, position: complex, heading: complex) -> 'Opening':
        """The same, from a base that stands here."""
        start, end = position + heading * self.start, position + heading * self.end
        return Opening(complex(start), complex(end), self.in_line, self.confidence)

    def covers(self, other: 'Opening') -> bool:
        """Whether it closes all of the other gap."""
        return bool(self.away(other.start) < TOUCHING and self.away(other.end) < TOUCHING)

    def excludes(self, other: 'Opening') -> bool:
        """Whether the other one leaves it at an angle, from an edge or from behind it.

        A door's leaf and its frame do, and they point across the track.
        """
        turn = cmath.phase((other.end - other.start) / (self.end - self.start))
        if other.in_line or abs(math.sin(turn)) < _ASKEW:
            return False
        behind = self.away(other.start * np.linspace(0, 1, 20)).min() < TOUCHING
        return bool(behind or (self.in_line and self.away(other.end) < TOUCHING))


Openings = Sequence[Opening]


def tracked(
    found: Openings, earlier: Openings, points: Points, size: float, followed: complex | None
) -> list[Opening]:
    """The openings round a base at the origin, from those in this scan and those before it.

    `followed` is the point of the wall that was nearest to the base.
    """
    fresh = []
    for new in found:
        confidence = max((old.confidence + 1 for old in earlier if old.covers(new)), default=0)
        fresh.append(replace(new, confidence=min(confidence, _MOST_CONFIDENCE)))
    missed = (old for old in earlier if not any(new.covers(old) for new in found))
    remembered = filter(None, (_remembered(old, points) for old in missed))
    kept: list[Opening] = []
    for each in sorted([*fresh, *remembered], key=lambda each: not each.in_line):
        if each.away(0j) > size / 2 and not any(k.covers(each) or k.excludes(each) for k in kept):
            kept.append(each)
    if not any(_holds(each, followed) for each in kept):
        # Halfway past a door, a base goes on even if a few scans hardly show the frame.
        held = (old for old in earlier if _holds(old, followed))
        kept += [old for old in held if len(_unseen(old, points)) < 2]
    return kept


def _holds(opening: Opening, point: complex | None) -> bool:
    return point is not None and bool(opening.away(point) < _ON_IT)


def _unseen(opening: Opening, points: Points) -> list[complex]:
    edges = opening.start, opening.end
    return [edge for edge in edges if abs(points - edge).min(initial=math.inf) > TOUCHING]


def _remembered(opening: Opening, points: Points) -> Opening | None:
    """It stays for as long as the scans show one edge, and a neighbour or such hides the other."""
    if not (unseen := _unseen(opening, points)):
        return replace(opening, confidence=opening.confidence - 1) if opening.confidence else None
    that_way = points[abs(np.angle(points / unseen[0])) < 0.03]
    hidden = not len(that_way) or abs(that_way).min() < abs(unseen[0])
    return opening if hidden and len(unseen) == 1 and opening.confidence else None
