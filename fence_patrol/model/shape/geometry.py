"""From distances along the fence to poses in the map. The patrol itself knows only the former."""

import math
from typing import Any

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.model.shape.pose import Pose

_CIRCLE_SIDES = 720


class Geometry:
    """A line through `points`, which lie at `distances` along it. A closed one ends at its start.

    Distances go round and round a closed line, and straight on past the ends of an open one.
    """

    def __init__(self, points: Floats, length: float, closed: bool) -> None:
        self.points = np.vstack([points, points[:1]]) if closed else points
        self.length = length
        self.closed = closed
        steps = np.diff(self.points, axis=0)
        sides = np.hypot(*steps.T)
        self.distances = np.append(0.0, np.cumsum(sides)) * (length / sides.sum())
        self.headings = np.arctan2(steps[:, 1], steps[:, 0])
        self._steps = steps / (sides * (length / sides.sum()))[:, None]  # for each metre

    @classmethod
    def straight(cls, start: Pose, length: float) -> 'Geometry':
        """A line from this pose on."""
        end = Pose(max(length, 1.0), 0.0, 0.0).placed_in(start)
        line = cls(np.array([start[:2], end[:2]]), max(length, 1.0), closed=False)
        line.length, line.distances[1], line.points[1] = length, length, line.xy(length)
        return line

    @classmethod
    def circle(cls, start: Pose, length: float) -> 'Geometry':
        """A circle that sets off from this pose and bends left."""
        angles = start.yaw + np.arange(_CIRCLE_SIDES) * math.tau / _CIRCLE_SIDES
        spokes = np.column_stack([np.sin(angles), -np.cos(angles)]) * length / math.tau
        return cls(spokes - spokes[0] + start[:2], length, closed=True)

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        """The lowest and the highest x and y."""
        return self.points.min(axis=0), self.points.max(axis=0)

    @property
    def clockwise(self) -> bool:
        """Whether a closed line goes round that way, seen from above."""
        x, y = (self.points - self.points[0]).T
        return bool(x[:-1] @ y[1:] < x[1:] @ y[:-1])

    def pose(self, distance: float) -> Pose:
        """The point at this distance, facing the fence's right."""
        x, y = self.xy(distance).tolist()
        return Pose(x, y, float(self.headings[self._side(distance)[1]]))

    def xy(self, distances: Floats | float) -> Floats:
        """The points at these distances."""
        along, side = self._side(distances)
        beyond = np.asarray(along - self.distances[side])[..., None]
        return np.asarray(self.points[side] + self._steps[side] * beyond)

    def outline(self, most: int) -> Floats:
        """The distances at which to draw it: at its corners, or evenly if it has more."""
        if len(self.distances) <= most:
            return np.asarray(self.distances)
        return np.linspace(0.0, self.length, most)

    def corners_between(self, low: float, high: float, most: int | None = None) -> Floats:
        """The distances strictly between two, in any laps of a ring: of corners or the outline."""
        corners = self.distances if most is None else self.outline(most)
        if not self.closed:
            return np.asarray(corners[(low < corners) & (corners < high)])
        laps = np.arange(low // self.length, high // self.length + 1) * self.length
        own = corners[:-1]  # The last is the next lap's first.
        inner = (
            own[own.searchsorted(low - x, 'right') : own.searchsorted(high - x)] + x for x in laps
        )
        return np.concatenate([np.empty(0), *inner])

    def stretch(self, low: float, high: float, most: int | None = None) -> Floats:
        """The points of those, and of both ends."""
        return self.xy(np.r_[low, self.corners_between(low, high, most), high])

    def _side(self, distances: Floats | float) -> tuple[Floats, Any]:
        along = np.asarray(distances % self.length if self.closed else distances)
        return along, np.searchsorted(self.distances[1:-1], along, 'right')
