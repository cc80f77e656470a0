"""The cuts between robots on their way to a new partition, and the ground that each has so far."""

import math
from collections.abc import Sequence

from fence_patrol.core.directions import LEFT, RIGHT
from fence_patrol.core.ground import Part
from fence_patrol.core.visits import RESOLUTION
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.targets import Stretch
from fence_patrol.planner.cycles import Cycle
from fence_patrol.planner.transitions.stretches import Group
from fence_patrol.planner.zones.parts import ground_of, guard_of


class Cuts:
    """In the places of a group. Robot i has the ground between `now[i]` and `now[i + 1]`.

    In the end, each turns at its `ends`. On a ring, the last cut is the first, a `lap` on.
    """

    def __init__(self, fleet: Fleet, group: Group, cycles: Sequence[Cycle], ring: bool) -> None:
        self.ground, self.lap = ground_of(fleet), (group.high - group.low) * ring
        self._grounds = {RIGHT: self.ground, LEFT: ground_of(fleet, mirrored=True)}
        self._guards, self._offsets = list(map(guard_of, group.robots)), group.offsets
        self._rounding = 4 * RESOLUTION * fleet.fence.length
        self.ends = [(c.low - by, c.high - by) for c, by in zip(cycles, group.offsets)]
        self.places = [x - by for x, by in zip(group.positions, group.offsets)]
        self.spans = [  # between which each has been going to and fro
            sorted((x - c.heading * c.behind, x + c.heading * c.ahead)) if c else [x, x]
            for x, c in zip(self.places, group.courses)
        ]
        self.now = [group.low] * len(cycles) + [group.high]
        self.goal = list(self.now)
        for cut in range(not ring, len(cycles)):
            lap, left, right = self.lap * (not cut), self.spans[cut - 1], self.spans[cut]
            # Neighbours share what a lost robot has left. A newcomer has nothing yet.
            known = [left[1] - lap] * (left[0] < left[1]) + [right[0]] * (right[0] < right[1])
            between = sum(known) / len(known) if known else right[0]
            self.now[cut] = now = min(max(between, self.places[cut - 1] - lap), self.places[cut])
            self.goal[cut] = min(max(now, self.ends[cut - 1][1] - lap), self.ends[cut][0])
        if ring:
            self.now[-1], self.goal[-1] = self.now[0] + self.lap, self.goal[0] + self.lap

    @property
    def lacking(self) -> float:
        """How far all cuts still have to move."""
        return sum(abs(goal - now) for goal, now in zip(self.goal, self.now))

    def gains(self, robot: int, side: int) -> bool:
        """Whether a robot is to gain ground on this side."""
        cut = robot + (side > 0)
        return side * (self.goal[cut] - self.now[cut]) > 0

    def move(self, cut: int, place: float) -> None:
        """Within rounding of its goal, a cut is put on it."""
        arrived, last = abs(place - self.goal[cut]) <= self._rounding, len(self.now) - 1
        for each in {cut, last - cut} if self.lap and cut in (0, last) else {cut}:
            lap = self.lap * (each - cut) / last
            self.now[each] = self.goal[each] if arrived else place + lap

    def turning_points(self, robot: int) -> Stretch | None:
        """Those for the guarded ground between a robot's cuts, if there is any."""
        low, high = self.now[robot : robot + 2]
        if [low, high] == self.goal[robot : robot + 2]:
            return self.ends[robot]
        if (part := self.part(robot, low, high)).target == math.inf:
            return None
        half, offset = self._guards[robot].body_length / 2, self._offsets[robot]
        first, last = sorted((part.low + half - offset, part.high - half - offset))
        return min(max(first, low), high), min(max(last, low), high)

    def part(self, robot: int, one: float, other: float) -> Part:
        """What a robot makes of the guarded ground between two places."""
        guard, offset = self._guards[robot], self._offsets[robot]
        low = min(one, other) + offset - guard.body_length / 2
        high = max(one, other) + offset + guard.body_length / 2
        lap = self.ground.lap(low)
        return self.ground.part(guard, *self.ground.guarded(low - lap, high - lap)).moved(lap)

    def reach(self, robot: int, side: int, start: float, ratio: float) -> float:
        """The furthest place on this side that a robot can hold from `start` on."""
        ground, guard = self._grounds[side], self._guards[robot]
        shift = ground.length * (side < 0) + side * self._offsets[robot]
        begin = side * start + shift - guard.body_length / 2 + self._rounding
        lap = ground.lap(begin)
        end = ground.reach(guard, begin - lap, ratio)[1]
        return side * (end + lap - guard.body_length / 2 - shift)
