"""Where every robot is and how it moves, at one instant."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any

import numpy as np


class Duty(IntEnum):
    """A stalled robot stands on the fence as an obstacle. A removed one is off it."""

    WORKING = 1
    STALLED = 0
    REMOVED = -1


Duties = Sequence[Duty] | Any  # or their codes, as an array


@dataclass(frozen=True)
class State:
    """One entry for each robot of the fleet, left to right. Positions are centres."""

    time: float
    positions: Sequence[float]
    velocities: Sequence[float]
    duties: tuple[Duty, ...]

    @cached_property
    def duty_codes(self) -> Any:
        """The duties as an array."""
        return np.fromiter(self.duties, np.int8, len(self.duties))

    def neighbour(self, robot: int, side: int, ring: bool) -> int | None:
        """The next other robot in the order on this side that is on the fence, if any."""
        count = len(self.duties)
        others = (robot + side * step for step in range(1, count))
        reached = (other % count for other in others if ring or 0 <= other < count)
        return next((other for other in reached if self.duties[other] != Duty.REMOVED), None)
