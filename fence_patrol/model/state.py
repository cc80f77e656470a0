"""Where every robot is and how it moves, at one instant."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fence_patrol.core.idleness import Pass


class Duty(IntEnum):
    """A stalled robot stands on the fence as an obstacle. A removed one is off it."""

    WORKING = 1
    STALLED = 0
    REMOVED = -1


Duties = Sequence[Duty] | Any  # or their codes, as an array


class Course(NamedTuple):
    """A follower's way from one turn to the next: the one that it is on, or has just ended."""

    heading: float  # -1 or 1
    speed: float  # 0 while its schedule has it stand
    behind: float  # metres since the turn
    ahead: float  # metres to the next turn, infinite if it circles
    elapsed: float  # seconds since it set off
    stood: float  # seconds since it last moved

    def after_standing(self, seconds: float) -> 'Course':
        """The same, so much later."""
        return self._replace(elapsed=self.elapsed + seconds, stood=self.stood + seconds)


@dataclass(frozen=True)
class State:
    """One entry for each robot of the fleet, left to right. Positions are centres.

    Only the planner is told the `courses`, by index, of the robots that are under way, and the
    `passes` of the last few periods. The fleet is `unsettled` if another robot has also left or
    come back of late, so that more may, or if one is about to run down with no spare. Those that
    are `crowded_out` have long waited for room to come back.
    """

    time: float
    positions: Sequence[float]
    velocities: Sequence[float]
    duties: tuple[Duty, ...]
    courses: Mapping[int, Course] = field(default_factory=dict)
    passes: Sequence[Pass] = ()
    unsettled: bool = False
    crowded_out: Sequence[int] = ()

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
