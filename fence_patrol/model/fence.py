"""The line that is guarded."""

import math
from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Protocol, cast

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.errors import FleetError
from fence_patrol.model import checks
from fence_patrol.model.robot import Robot
from fence_patrol.model.shape.geometry import Geometry
from fence_patrol.model.shape.nearness import Shape
from fence_patrol.model.shape.pose import Pose
from fence_patrol.model.shape.route import Route
from fence_patrol.model.targets import Stretch

MAX_POINTS = 500_000
MOST_PIECES = 10_000

Point = tuple[float, float]
Feature = str | tuple[str, ...]  # one line of a file, or several to join


class Landmarks(Protocol):
    """Finds places in the map of a surveyed fence."""

    def at(self, place: Point) -> Shape:
        """The point at this latitude and longitude, if the fence is on the Earth."""

    def named(self, feature: Feature) -> list[Shape]:
        """Every point, line and polygon of the survey file that this names."""


@dataclass(frozen=True)
class Survey:
    """The file that a fence's `points` were read from, and how."""

    file: Path
    feature: Feature | None
    datum: Point | None
    points: Sequence[Point] = field(repr=False)
    units: str | None = None
    simplify: float | None = None
    sidecars: tuple[Path, ...] = ()  # other files that were read with it
    origin: Point | None = None  # the map's latitude and longitude, if the file is on the globe
    landmarks: Landmarks | None = field(default=None, compare=False, repr=False)
    offset: float | None = None  # `points` are this far beside the surveyed `line`
    line: Geometry | None = field(default=None, compare=False, repr=False)


@dataclass(frozen=True)
class Fence:
    """A `length`, or a line through `points` in the map frame, from left to right.

    A bare length is straight, or a circle if it is `closed`. It begins at `origin`, in the
    direction `heading` (radians). With points, the length is measured. So to give a fence new
    `points` with `dataclasses.replace`, also pass `length=None`.

    The keys for a survey file go to `load_fence`, which sets `survey` and `warnings`. The warnings
    say what looked doubtful in the file.
    """

    length: float = cast(float, None)
    origin: Point = (0.0, 0.0)
    heading: float = 0.0
    points: Sequence[Point] = ()
    closed: bool = False
    survey: Survey | None = field(default=None, compare=False, repr=False)
    warnings: tuple[str, ...] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        checks.instance('closed', self.closed, bool)
        checks.instance('points', self.points, list, Collection)
        checks.set_numbers(self, 'heading', low=-checks.LARGEST)
        if abs(self.heading) > 6.3:
            message = f'heading is {self.heading:g}, more than a turn; write it in radians'
            raise FleetError(message, 'heading')
        object.__setattr__(self, 'origin', checks.pair('origin', self.origin, '[x, y]'))
        if len(self.points) or self.length is None:
            self._measure()
        else:
            object.__setattr__(self, 'points', ())
        checks.set_numbers(self, 'length', low=checks.SMALLEST)

    @property
    def is_straight(self) -> bool:
        """Whether it has no corner."""
        return bool(np.ptp(np.unwrap(self.geometry.headings)) < 1e-9)

    @property
    def on_earth(self) -> Point | None:
        """The latitude and longitude of the map's origin, if the fence was surveyed in those."""
        return self.survey.origin if self.survey and self.survey.points == self.points else None

    @property
    def landmarks(self) -> Landmarks | None:
        """What else its survey file shows, if it is as that file has it."""
        return self.survey.landmarks if self.survey and self.survey.points == self.points else None

    @property
    def files(self) -> list[Path]:
        """Those that it was read from, which no output may replace."""
        return [self.survey.file, *self.survey.sidecars] if self.survey else []

    @cached_property
    def placed(self) -> dict[Hashable, tuple[Stretch, ...]]:
        """The stretches of the zones placed so far, so that a copy of a fleet reads no file."""
        return {}

    @cached_property
    def geometry(self) -> Geometry:
        """Its shape. `geometry.pose(distance)` gives a point's `x`, `y` and `yaw` in the map."""
        if self.points:
            return Geometry(_corners(np.array(self.points), self.closed), self.length, self.closed)
        shape = Geometry.circle if self.closed else Geometry.straight
        return shape(Pose(*self.origin, self.heading), self.length)

    @cached_property
    def route(self) -> Route:
        """How bases drive it."""
        return Route(self.geometry)

    def _measure(self) -> None:
        if self.origin != (0.0, 0.0) or self.heading:
            key = 'heading' if self.heading else 'origin'
            raise FleetError(f'{key} places a bare length; points are in the map already', key)
        points = _corners(_table(self.points), closed=False)
        count, needed = len(_corners(points, self.closed)), 3 if self.closed else 2
        if count < needed:
            kind = 'a closed fence needs' if self.closed else 'a fence needs a length, or'
            raise FleetError(f'{kind} {needed} different points, and this has {count}', 'points')
        lengths = line_length(points, closed=False), line_length(points, closed=True)
        if self.length is not None and self.length not in lengths:
            message = 'points have a length of their own; leave it out, or make it None'
            raise FleetError(message, 'length')
        object.__setattr__(self, 'points', tuple(map(tuple, points.tolist())))
        object.__setattr__(self, 'length', lengths[self.closed])


def check_feature(feature: str | int | Sequence[str | int]) -> Feature:
    """Return the names or numbers of some parts of a survey file, as text."""
    checks.instance('feature', feature, str, int, list, tuple)
    if isinstance(feature, str | int):
        return str(feature)
    if not 0 < len(feature) <= MOST_PIECES:
        message = f'feature lists {len(feature):,} lines; list from 1 to {MOST_PIECES:,}'
        raise FleetError(message, 'feature')
    for entry in feature:
        checks.instance('an entry of feature', entry, str, int)
    return tuple(map(str, feature))


def leftward(line: Geometry, offset: float) -> float:
    """An offset as metres to the left of its line. That of a ring is given inward."""
    return -offset if line.closed and line.clockwise else offset


def offset_reach(offset: float) -> float:
    """The metres from the robots' line beyond which a part of the surveyed one is left out."""
    return max(4 * abs(offset), 2.0)


def corner_delay(fence: Fence, robot: Robot, first: float, second: float) -> float:
    """At most the seconds that a robot loses at the corners between two distances."""
    if not robot.hardware:
        return 0.0
    turns = fence.route.corners_between(first, second)
    return sum(robot.hardware.corner_time(turn, robot.walk_speed) for turn in turns)


def line_length(points: Floats, closed: bool) -> float:
    """The length of a line through these points, and back to the first if it is closed."""
    steps = np.diff(np.vstack([points, points[:1]]) if closed else points, axis=0)
    return math.fsum(np.hypot(*steps.T).tolist())


def _table(points: Iterable[Point]) -> Floats:
    rows = points if isinstance(points, np.ndarray) else list(points)
    if len(rows) > MAX_POINTS:
        raise FleetError(f'{len(rows):,} points are past the limit of {MAX_POINTS:,}', 'points')
    try:
        table = np.array(rows)
    except ValueError:
        table = np.empty(0)
    plain = table.dtype.kind in 'if' and table.shape[1:] == (2,)
    if not (plain and (abs(table) <= checks.LARGEST).all()):
        table = np.array([checks.pair(f'point {n}', p, '[x, y]') for n, p in enumerate(rows, 1)])
    return table.astype(float).reshape(-1, 2)


def _corners(points: Floats, closed: bool) -> Floats:
    """The points without repeats."""
    if len(points) < 2:
        return points
    points = points[np.append(True, np.diff(points, axis=0).any(axis=1))]
    returns = closed and len(points) > 1 and bool((points[0] == points[-1]).all())
    return np.asarray(points[: len(points) - returns])
