"""The mode `delivery` (Proposition 2.5)."""

from collections.abc import Sequence

from fence_patrol.core.directions import LEFT
from fence_patrol.core.partition import delivery_phases
from fence_patrol.errors import InputError
from fence_patrol.model.fleet import Fleet
from fence_patrol.modes.mode import Mode


class Delivery(Mode):
    """Each robot starts to patrol as its right neighbour arrives, and takes over its item."""

    name = 'delivery'

    def check(self, fleet: Fleet) -> None:
        if against := [robot for robot in fleet.robots if robot.direction != LEFT]:
            raise InputError(
                f'delivery is not possible: {against[0].name} patrols right, but items travel '
                'left and only at patrol speed; set its patrol_direction to left'
            )

    def phases(self, patrol_times: Sequence[float], period: float) -> list[float]:
        return delivery_phases(patrol_times, period)
