"""The fence as bases drive it: straight sides, and corners at which they stop to turn."""

import math
from bisect import bisect_left, bisect_right
from typing import NamedTuple

import numpy as np

from fence_patrol.model.arrays import Floats
from fence_patrol.model.geometry import Geometry
from fence_patrol.model.pose import wrap

SHARP = 0.5  # radians; a base takes a smaller turn without stopping
_TOLERANCE = 0.01  # metres by which a side may miss the fence's own points
_LEAD = 0.015  # metres before a corner at which a base has reached it
_CLEARLY_NEARER = 0.02


class Place(NamedTuple):
    """Where a point is: on which side, how far along the fence, and how far from it."""

    side: int
    distance: float
    offset: float


class Route:
    """A base stays on its side until it reaches an end, however near another side passes."""

    def __init__(self, geometry: Geometry) -> None:
        kept = _simplified(geometry.points)
        self._starts = geometry.points[kept[:-1]]
        self._steps = np.diff(geometry.points[kept], axis=0)
        self.points: list[list[float]] = geometry.points[kept].tolist()
        self._distances: list[float] = geometry.distances[kept].tolist()
        self._lengths: list[float] = np.maximum(np.hypot(*self._steps.T), 1e-12).tolist()
        self._closed: bool = geometry.closed
        self._length: float = geometry.length
        self.headings: list[float] = np.arctan2(self._steps[:, 1], self._steps[:, 0]).tolist()
        sides = range(0 if self._closed else 1, len(self.headings))
        turns = {side: abs(wrap(self.headings[side] - self.headings[side - 1])) for side in sides}
        self._sharp = [side for side, turn in turns.items() if turn > SHARP]  # at their starts
        self.corners = [(self._distances[side], turns[side]) for side in self._sharp]

    def corners_between(self, first: float, second: float) -> list[float]:
        """The turn of each corner strictly between two distances, which may count laps."""
        low, high = sorted((first, second))
        laps = range(math.floor(low / self._length), math.floor(high / self._length) + 1)
        found = []
        for lap in laps if self._closed else (0,):
            begin = bisect_right(self.corners, (low - lap * self._length, math.inf))
            end = bisect_left(self.corners, (high - lap * self._length,))
            found += [turn for _, turn in self.corners[begin:end]]
        return found

    def find(self, x: float, y: float, near: float, doubt: float) -> Place:
        """The nearest place; or of those within `doubt` of the fence, that nearest to `near`."""
        away = np.array([x, y]) - self._starts
        shares = np.clip((away * self._steps).sum(axis=1) / np.square(self._lengths), 0, 1)
        offsets = np.hypot(*(away - shares[:, None] * self._steps).T)
        sides = np.flatnonzero(offsets <= max(offsets.min(), doubt)).tolist()
        place = min((self._place(s, x, y)[0] for s in sides), key=lambda p: abs(p.distance - near))
        return self.follow(place.side, x, y, 0.0)

    def follow(self, side: int, x: float, y: float, way: float) -> Place:
        """The place of a base that was on this side, and is told to go this way, if any."""
        place, along = self._place(side, x, y)
        for _ in self.headings:
            if way:
                left = self._lengths[place.side] - along if way > 0 else along
                other = self._next(place.side, way) if left <= _LEAD else None
                others = [] if other is None else [self._place(other, x, y)]
            else:
                sides = (self._next(place.side, each) for each in (-1, 1))
                others = [self._place(each, x, y) for each in sides if each is not None]
                others = [
                    each for each in others if each[0].offset < place.offset - _CLEARLY_NEARER
                ]
            if not others:
                break
            place, along = min(others, key=lambda each: each[0].offset)
        return place

    def aim(self, place: Place, way: float, reach: float) -> tuple[float, float]:
        """The point this far ahead, or straight on where that is beyond a corner or an end."""
        side, way = place.side, math.copysign(1.0, way)
        along = (place.distance - self._distances[side]) / self._stretch(side) + way * reach
        while not 0 <= along <= self._lengths[side]:
            other = self._next(side, way)
            beyond = way * along - (way > 0) * self._lengths[side]
            if other is None or beyond < 0 or self._is_sharp(other if way > 0 else side):
                break
            side, along = other, beyond if way > 0 else self._lengths[other] - beyond
        (x, y), heading = self.points[side], self.headings[side]
        return x + along * math.cos(heading), y + along * math.sin(heading)

    def to_corner(self, place: Place, way: float) -> float:
        """The metres to the next corner this way."""
        index, count = bisect_right(self._sharp, place.side) - (way < 0), len(self._sharp)
        if not count or not (self._closed or 0 <= index < count):
            return math.inf
        lap, corner = divmod(index, count)
        return math.fabs(self.corners[corner][0] + lap * self._length - place.distance)

    def _is_sharp(self, side: int) -> bool:
        return bisect_left(self._sharp, side) != bisect_right(self._sharp, side)

    def _stretch(self, side: int) -> float:
        return (self._distances[side + 1] - self._distances[side]) / self._lengths[side]

    def _next(self, side: int, way: float) -> int | None:
        other = side + (1 if way > 0 else -1)
        return (
            other % len(self.headings) if self._closed or 0 <= other < len(self.headings) else None
        )

    def _place(self, side: int, x: float, y: float) -> tuple[Place, float]:
        """A point's place by this side, and how far along its line it is. Ends run on."""
        (x0, y0), heading = self.points[side], self.headings[side]
        cos, sin = math.cos(heading), math.sin(heading)
        along, across = (x - x0) * cos + (y - y0) * sin, (y - y0) * cos - (x - x0) * sin
        within = min(max(along, 0.0), self._lengths[side])
        if self._next(side, along - within) is None:
            within = along
        distance = self._distances[side] + within * self._stretch(side)
        return Place(side, distance, math.hypot(along - within, across)), along


def _simplified(points: Floats) -> list[int]:
    """The indices of the points that are needed, by the method of Douglas and Peucker."""
    kept, spans = {0, len(points) - 1}, [(0, len(points) - 1)]
    while spans:
        first, last = spans.pop()
        away, chord = points[first + 1 : last] - points[first], points[last] - points[first]
        shares = np.clip(away @ chord / max(chord @ chord, 1e-24), 0, 1)
        offsets = np.hypot(*(away - shares[:, None] * chord).T)
        if len(offsets) and offsets.max() > _TOLERANCE:
            # Of points that are about as far off, the middle one keeps the halves even.
            far = np.flatnonzero(offsets >= offsets.max() - 1e-9)
            kept.add(middle := first + 1 + int(far[len(far) // 2]))
            spans += [(first, middle), (middle, last)]
    return sorted(kept)
