"""What a fleet file says about the simulated lab."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from fence_patrol.core.directions import DIRECTIONS
from fence_patrol.errors import FleetError
from fence_patrol.model import checks
from fence_patrol.model.fence import Point


@dataclass(frozen=True)
class Door:
    """A gap in the wall of a rehearsal on board, with its middle beside `at` on the fence.

    `depth` is the wall's thickness there, and an `alcove` is closed at that depth. A leaf stands
    open by `swing` radians: away from the track, or towards it if that is negative.
    """

    at: float
    width: float = 0.9
    depth: float = 0.1
    swing: float | None = None
    hinge: str = 'left'
    alcove: bool = False

    def __post_init__(self) -> None:
        checks.set_numbers(self, 'at')
        checks.set_numbers(self, 'width', low=0.05, high=10)
        checks.instance('alcove', self.alcove, bool)
        checks.set_numbers(self, 'depth', low=0.01 * self.alcove, high=10)
        checks.choice('hinge', self.hinge, DIRECTIONS)
        if self.swing is not None:
            checks.set_numbers(self, 'swing', low=-checks.LARGEST)
            if abs(self.swing) > math.pi + 0.01:
                raise FleetError(
                    f'swing is {self.swing:g}, more than half a turn; write radians, from '
                    '-3.14 to 3.14, such as 1.57 for a door that is wide open',
                    'swing',
                )
            if self.alcove:
                raise FleetError('an alcove has no leaf; remove swing or alcove', 'swing')


@dataclass(frozen=True)
class Rehearsal:
    """The simulated lab. `flaws` scales its drift and noise, and `obstacles` are in the map."""

    seed: int = 0
    flaws: float = 1.0
    obstacles: Sequence[Point] = ()
    obstacle_size: float = 0.2
    doors: Sequence[Door] = ()
    battery_life: float = 7200.0
    dock_time: float | None = None  # With it, the testbed takes released bases to charge.

    def __post_init__(self) -> None:
        checks.seed(self.seed)
        checks.set_numbers(self, 'flaws', high=100)
        checks.set_numbers(self, 'battery_life', low=1)
        if self.dock_time is not None:
            checks.set_numbers(self, 'dock_time', low=1)
        checks.set_numbers(self, 'obstacle_size', low=0.01, high=100)
        checks.instance('obstacles', self.obstacles, list, Collection)
        places = tuple(checks.pair('obstacles', each, '[x, y]') for each in self.obstacles)
        object.__setattr__(self, 'obstacles', places)
        object.__setattr__(self, 'doors', checks.entries('doors', self.doors, Door))
