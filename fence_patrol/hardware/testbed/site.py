"""What stands in the simulated lab: its obstacles, and the room round it."""

from dataclasses import dataclass

import numpy as np

from fence_patrol.model.arrays import Floats
from fence_patrol.model.fleet import Fleet

_ROOM = 2.0  # metres from the fence to the room's walls


@dataclass(frozen=True)
class Site:
    """`walls` are pairs of points, and `discs` rows of x, y and radius."""

    walls: Floats
    discs: Floats

    @classmethod
    def of(cls, fleet: Fleet) -> 'Site':
        """The lab for this fleet."""
        low, high = fleet.fence.geometry.bounds
        (west, south), (east, north) = low - _ROOM, high + _ROOM
        room = np.array(
            [(west, south), (east, south), (east, north), (west, north), (west, south)]
        )
        radius = fleet.rehearsal.obstacle_size / 2
        discs = np.array([(x, y, radius) for x, y in fleet.rehearsal.obstacles]).reshape(-1, 3)
        return cls(np.stack([room[:-1], room[1:]], axis=1), discs)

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
