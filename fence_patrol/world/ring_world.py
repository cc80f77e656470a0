"""The world of robots that may pass the first point of a closed fence."""

import math

from fence_patrol.model.arrays import Floats
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.ring import nearest
from fence_patrol.world.kernel import bouncing
from fence_patrol.world.world import World


class RingWorld(World):
    """In place of each end stands a copy of the robot at the other end, a lap away.

    Positions here rise from the first robot to the last, and so may lie outside the fence's
    length. Moves and contacts are brought back into it. The robots must follow schedules.
    """

    def __init__(self, fleet: Fleet, positions: list[float], repeat_time: float = 0.0) -> None:
        super().__init__(fleet, positions, repeat_time)
        self._length = fleet.fence.length
        self._state.common.ring = True
        self._copy_ends()

    def advance(self, until: float, slack: float, events: int, autopilot: bool) -> int:
        """As on a line, after taking whole laps off all positions, which keeps them precise."""
        first = self._state.bodies[self._state.bodies[0].right]
        if abs(first.position) > 2 * self._length:
            laps = self._length * math.floor(first.position / self._length)
            for body in self._state.bodies:
                body.position -= laps
        outcome = super().advance(until, slack, events, autopilot)
        if outcome == bouncing.TOUCHED:
            self._name_contact()
            self._copy_ends()
        return outcome

    @property
    def last_pair(self) -> tuple[int, int]:
        """The two robots of the latest contact."""
        left, right = super().last_pair
        return self._robot(left), self._robot(right)

    def neighbour(self, robot: int, side: int) -> int:
        """The next robot on the fence on this side."""
        return self._robot(super().neighbour(robot, side))

    def count_contact(self, robot: int, side: int) -> None:
        """Log a contact that was sensed rather than predicted."""
        super().count_contact(robot, side)
        self._name_contact()

    def same_place(self, position: float, near: float) -> float:
        """This point of the fence, in the lap of another position."""
        return nearest(position, near, self._length)

    def on_fence(self, positions: list[float]) -> list[float]:
        """These positions, within the fence's length."""
        return [position % self._length for position in positions]

    def take_moves(self) -> Floats:
        """As on a line."""
        rows = super().take_moves()
        rows[:, 2] %= self._length
        return rows

    def _changed(self, robot: int) -> None:
        super()._changed(robot)
        self._copy_ends()

    def _robot(self, index: int) -> int:
        bodies = self._state.bodies
        if index < 0:
            return bodies[-1].left - 1
        return bodies[0].right - 1 if index == len(bodies) - 2 else index

    def _name_contact(self) -> None:
        rows, row = self._state.contacts, self._state.common.contact_rows - 1
        rows[row, 1], rows[row, 2] = (robot + 1.0 for robot in self.last_pair)
        rows[row, 3] %= self._length

    def _copy_ends(self) -> None:
        bodies = self._state.bodies
        low, high = bodies[0], bodies[-1]
        first, last = bodies[low.right], bodies[high.left]
        for end, robot, lap in ((low, last, -self._length), (high, first, self._length)):
            if first is high:  # Nobody is on the fence.
                end.position, end.velocity, end.half = max(lap, 0.0), 0.0, 0.0
            else:
                end.position, end.time = robot.position + lap, robot.time
                end.velocity, end.half = robot.velocity, robot.half
        bouncing.predict(self._state, low.right)
        bouncing.predict(self._state, len(bodies) - 1)
