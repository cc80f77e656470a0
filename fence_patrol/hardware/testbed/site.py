"""What stands in the simulated lab: its obstacles, the room, and any wall to patrol."""

from dataclasses import dataclass

import numpy as np

from fence_patrol.core.arrays import Floats
from fence_patrol.hardware.onboard.openings import Points
from fence_patrol.hardware.testbed.doorways import cut_doorways, segments
from fence_patrol.model.fence import Fence
from fence_patrol.model.fleet import Fleet

_ROOM = 2.0  # metres from the fence to the room's walls
_BEHIND_DOORS = 0.5  # metres that the room leaves behind a leaf or an alcove
_OVERRUN = 1.0  # of a wall past the ends of the fence
_POST, _POST_SPARE = 0.05, 0.03  # a post's radius, and its distance beyond a robot's margin


@dataclass(frozen=True, eq=False)
class Site:
    """All that is solid is in `walls`, as pairs of points, or `discs`, as rows of x, y and radius.

    `walls` has the room, the `masonry` of the patrolled wall and its doors' `leaves`. `doorways`
    span the doors' gaps, and `unbroken` is the patrolled wall as it would be with no gap.
    """

    walls: Floats
    discs: Floats
    masonry: Floats
    leaves: Floats
    doorways: Floats
    unbroken: Floats

    @classmethod
    def of(cls, fleet: Fleet, on_board: bool = False) -> 'Site':
        """The lab for this fleet. On board it has a wall on the fence's left, and end posts."""
        distance = max(r.hardware.wall or 0.0 for r in fleet.robots if r.hardware) * on_board
        doors = fleet.rehearsal.doors if on_board else ()
        spare = max([_ROOM, *(door.depth + door.width + _BEHIND_DOORS for door in doors)])
        low, high = fleet.fence.geometry.bounds
        (west, south), (east, north) = low - spare - distance, high + spare + distance
        xs, ys = np.array([[west, east, east, west, west], [south, south, north, north, south]])
        room = xs + 1j * ys
        radius = fleet.rehearsal.obstacle_size / 2
        discs = np.array([(x, y, radius) for x, y in fleet.rehearsal.obstacles]).reshape(-1, 3)
        if on_board and not fleet.fence.closed:
            discs = np.vstack([discs, _post(fleet, -1), _post(fleet, 1)])
        wall = _wall(fleet.fence, distance) if on_board else room[:0]
        masonry, leaves, doorways = cut_doorways(wall, fleet.fence, distance, doors)
        walls = np.vstack([segments([room]), masonry, leaves])
        return cls(walls, discs, masonry, leaves, doorways, segments([wall]))

    @classmethod
    def of_kind(cls, fleet: Fleet, kind: str) -> 'Site | None':
        """The site of a recorded run, if it had one."""
        return cls.of(fleet, kind == 'wall') if kind and fleet.has_hardware else None

    @property
    def kind(self) -> str:
        """All that a recording has to keep, beside the fleet, to build it again."""
        return 'wall' if len(self.unbroken) else 'room'

    def to_wall(self, x: float, y: float) -> float:
        """How far a point is from the patrolled wall, as if that had no gaps."""
        walls = self.unbroken
        away, steps = np.array([x, y]) - walls[:, 0], walls[:, 1] - walls[:, 0]
        shares = (away * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-18)
        return float(np.hypot(*(away - np.clip(shares, 0, 1)[:, None] * steps).T).min())

    def cast(self, origin: Floats, angles: Floats, more_discs: Floats) -> Floats:
        """How far each ray goes before it meets something, or else infinity."""
        rays = np.column_stack([np.cos(angles), np.sin(angles)])
        starts, steps = self.walls[:, 0] - origin, self.walls[:, 1] - self.walls[:, 0]
        normals = np.column_stack([steps[:, 1], -steps[:, 0]])
        discs = np.vstack([self.discs, more_discs])
        centres = discs[:, :2] - origin
        with np.errstate(divide='ignore', invalid='ignore'):
            facing = rays @ normals.T
            to_walls = (starts * normals).sum(axis=1) / facing
            shares = rays @ np.column_stack([-starts[:, 1], starts[:, 0]]).T / facing
            to_walls[~((shares >= 0) & (shares <= 1))] = np.inf
            along = rays @ centres.T
            to_discs = along - np.sqrt(discs[:, 2] ** 2 - (centres**2).sum(axis=1) + along**2)
        ranges = np.hstack([to_walls, to_discs])
        return np.asarray(np.where(ranges > 0, ranges, np.inf).min(axis=1))


def _wall(fence: Fence, distance: float) -> Points:
    """The line this far to the left of each side of the fence."""
    points = np.array(fence.route.points) @ [1, 1j]
    ways = np.exp(1j * np.array(fence.route.headings))
    if fence.closed:
        before, after = np.append(ways[-1], ways), np.append(ways, ways[0])
    else:
        before, after = np.append(ways[0], ways), np.append(ways, ways[-1])
        points[[0, -1]] += _OVERRUN * np.array([-ways[0], ways[-1]])
    points += 1j * distance * (before + after) / np.maximum(1 + (before / after).real, 0.2)
    return points


def _post(fleet: Fleet, end: int) -> list[float]:
    beyond = fleet.robots[-(end > 0)].margin + _POST_SPARE + _POST
    return [*fleet.fence.geometry.xy(fleet.fence.length * (end > 0) + end * beyond), _POST]
