"""The fence as bases drive it: straight sides, and corners at which they stop to turn."""

import math
from bisect import bisect_left, bisect_right
from typing import NamedTuple

import numpy as np

from fence_patrol.model.shape.geometry import Geometry
from fence_patrol.model.shape.pose import Pose, wrap
from fence_patrol.model.shape.straightening import SHARP, straightened

_LEAD = 0.015  # metres before a corner at which a base has reached it
_CLEARLY_NEARER = 0.02
_SKIPPED, _ENTRY = 3, 0.15  # a base may skip so many sides, to one that begins this near to it
_ZIGZAG = 1.01  # metres of fence for each metre of a side, above which its points are noise


class Place(NamedTuple):
    """Where a point is: on which side, how far along the fence, and how far from it."""

    side: int
    distance: float
    offset: float


class Route:
    """A base stays on its side until it reaches an end, however near another side passes.

    Sides cut through kinks and noise, so their `line` may be shorter than the fence. `to_line`
    and `to_fence` convert between the distances along the two.
    """

    def __init__(self, geometry: Geometry) -> None:
        points, distances = straightened(geometry)
        if len(points) < 3 + geometry.closed and np.allclose(points[0], points[-1], 0, 1e-9):
            points, distances = geometry.points, geometry.distances  # It is all one small kink.
        self._geometry = geometry
        self._starts, self._steps = points[:-1], np.diff(points, axis=0)
        self.points: list[list[float]] = points.tolist()
        self._distances: list[float] = distances.tolist()
        self._lengths: list[float] = np.maximum(np.hypot(*self._steps.T), 1e-12).tolist()
        self._closed: bool = geometry.closed
        self._length: float = geometry.length
        self.headings: list[float] = np.arctan2(self._steps[:, 1], self._steps[:, 0]).tolist()
        sides = range(0 if self._closed else 1, len(self.headings))
        turns = {side: abs(wrap(self.headings[side] - self.headings[side - 1])) for side in sides}
        self._sharp = [side for side, turn in turns.items() if turn > SHARP]  # at their starts
        self.corners = [(self._distances[side], turns[side]) for side in self._sharp]
        self.line = Geometry(
            points[:-1] if self._closed else points, math.fsum(self._lengths), self._closed
        )
        self._on_line: list[float] = self.line.distances.tolist()

    def to_line(self, distance: float) -> float:
        """The metres that a base drives to reach this distance along the fence."""
        return self._convert(distance, self._distances, self._on_line)

    def to_fence(self, driven: float) -> float:
        """The distance along the fence that a base reaches by driving so many metres."""
        return self._convert(driven, self._on_line, self._distances)

    def start_pose(self, distance: float) -> Pose:
        """How a base is put down: facing right along the fence, and not along a kink in it."""
        pose = self._geometry.pose(distance)
        side = _side_at(self._distances, distance)
        if self._stretch(side) > _ZIGZAG or abs(wrap(pose.yaw - self.headings[side])) > SHARP:
            return self.line.pose(self.to_line(distance))
        return pose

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

    def find(self, x: float, y: float, near: float, tolerance: float) -> Place:
        """The nearest place; or of those within `tolerance`, the one that is nearest to `near`."""
        away = np.array([x, y]) - self._starts
        shares = np.clip((away * self._steps).sum(axis=1) / np.square(self._lengths), 0, 1)
        offsets = np.hypot(*(away - shares[:, None] * self._steps).T)
        sides = np.flatnonzero(offsets <= max(offsets.min(), tolerance)).tolist()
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
                near = place.offset <= _CLEARLY_NEARER
                sides = [] if near else self._within_reach(place.side, x, y)
                others = [self._place(each, x, y) for each in sides]
                others = [
                    each for each in others if each[0].offset < place.offset - _CLEARLY_NEARER
                ]
            if not others:
                break
            place, along = min(others, key=lambda each: each[0].offset)
        return place

    def follow_exactly(self, side: int, x: float, y: float) -> Place:
        """The same for a position without noise, which is on the next side once past its own."""
        place, along = self._place(self.follow(side, x, y, 0.0).side, x, y)
        if 0 <= along <= self._lengths[place.side]:
            return place
        other = self._next(place.side, along)
        onward = place if other is None else self._place(other, x, y)[0]
        return onward if onward.offset < place.offset else place

    def nearest_twin(self, place: Place, x: float, y: float, near: float) -> Place:
        """Where the fence runs over the same ground twice, the place that is nearer to `near`."""
        near = near % self._length if self._closed else near
        if _side_at(self._distances, near) == place.side:
            return place
        twin = self._place(_side_at(self._distances, near), x, y)[0]
        return twin if twin.offset < place.offset + _CLEARLY_NEARER / 2 else place

    def aim(self, place: Place, way: float, reach: float) -> tuple[float, float]:
        """The point this far ahead, or straight on where that is beyond a corner or an end.

        A tight bend counts as a corner too, since a base that aims round it would cut it.
        """
        side, way = place.side, math.copysign(1.0, way)
        along = (place.distance - self._distances[side]) / self._stretch(side) + way * reach
        while not 0 <= along <= self._lengths[side]:
            other = self._next(side, way)
            beyond = way * along - (way > 0) * self._lengths[side]
            if other is None or beyond < 0 or self._is_sharp(other if way > 0 else side):
                break
            bend = abs(wrap(self.headings[other] - self.headings[place.side]))
            if bend > SHARP:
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
        there = self.corners[corner][0] + lap * self._length
        return math.fabs(self.to_line(there) - self.to_line(place.distance))

    def _within_reach(self, side: int, x: float, y: float) -> list[int]:
        """The neighbours of a side, and those past a spur that begin where this point is."""
        found = []
        for way in (-1, 1):
            other: int | None = side
            for skipped in range(_SKIPPED + 1):
                if other is None or (other := self._next(other, way)) is None:
                    break
                if not skipped or math.dist(self.points[other + (way < 0)], (x, y)) < _ENTRY:
                    found.append(other)
        return found

    def _convert(self, value: float, source: list[float], target: list[float]) -> float:
        """From one table of the sides' ends to the other. Laps count, and open ends run on."""
        if not math.isfinite(value):
            return value
        laps, value = divmod(value, source[-1]) if self._closed else (0.0, value)
        side = _side_at(source, value)
        share = (value - source[side]) / max(source[side + 1] - source[side], 1e-12)
        return laps * target[-1] + target[side] + share * (target[side + 1] - target[side])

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


def _side_at(ends: list[float], distance: float) -> int:
    return bisect_right(ends, distance, 1, len(ends) - 1) - 1
