"""Robots that overtake each other. Ours never do, but those of a user's own world may."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from fence_patrol.core.arrays import Floats
from fence_patrol.core.bouncing import position_at
from fence_patrol.core.idleness import Pass
from fence_patrol.model.fleet import Fleet
from fence_patrol.model.state import Duty, State
from fence_patrol.monitor.kernel.records import CoverageState, Guard


class OrderCheck:
    """Tells whether robots leave their order, or overlap. Real bases are taken for points."""

    def __init__(self, fleet: Fleet, ring: bool) -> None:
        self._lap = fleet.fence.length if ring else math.inf
        self._bases = [bool(robot.hardware) for robot in fleet.robots]
        self._halves = [0.0 if fleet.has_hardware else r.body_length / 2 for r in fleet.robots]
        self._duties: tuple[tuple[Duty, ...], ...] = ()
        self._pairs: list[tuple[int, int, float]] = []  # neighbours, and their least distance

    def broken(self, before: State, state: State, tolerance: float) -> bool:
        """Whether that happens between two states, by more than `tolerance` metres."""
        elapsed, lap, start = state.time - before.time, self._lap, before.positions
        if not elapsed:
            return False
        if self._duties != (before.duties, state.duties):
            self._find_neighbours(before, state)
        steps = [
            math.remainder(end - x, lap) if base else v * elapsed
            for x, v, end, base in zip(start, before.velocities, state.positions, self._bases)
        ]
        too_near, around = 0, 0.0
        for left, right, least in self._pairs:
            apart = start[right] - start[left]
            if lap < math.inf:
                apart = (apart + tolerance) % lap - tolerance
                around += apart
            too_near += min(apart, apart + steps[right] - steps[left]) < least - tolerance
        # If all on a ring are at one point, one pair is in truth a whole lap apart.
        return around > 1.5 * lap or too_near > (around < lap / 2 < math.inf)

    def _find_neighbours(self, before: State, state: State) -> None:
        self._duties, halves = (before.duties, state.duties), self._halves
        present = [
            index
            for index, (first, last, base) in enumerate(zip(*self._duties, self._bases))
            if Duty.REMOVED not in (first, last if base else first)
        ]
        chain = present + present[:1] * (self._lap < math.inf and len(present) > 1)
        self._pairs = [(i, j, halves[i] + halves[j]) for i, j in pairwise(chain)]


def passes_of(state: CoverageState, present: Sequence[int], moves: Floats) -> Iterator[Pass]:
    """Follow the robots that are `present` through these moves, all of them up to the last."""
    for time, robot, position, velocity in moves.tolist():
        guard = state.guards[int(robot)]
        yield from _leg(state, guard, time, position)
        guard.velocity = velocity
        guard.patrolling = 0 < velocity * guard.direction <= guard.fastest
    for guard in (state.guards[robot] for robot in present if len(moves)):
        yield from _leg(state, guard, time, position_at(guard, time))


def _leg(state: CoverageState, guard: Guard, time: float, position: float) -> Iterator[Pass]:
    """Move a guard on. On a ring, it makes a pass in each lap that it touches."""
    length, origin, laps = state.totals.length, guard.position, range(1)
    if state.totals.ring:
        position -= length * round((position - position_at(guard, time)) / length)
        low, high = min(origin, position) - guard.half, max(origin, position) + guard.half
        laps = range(math.floor(low / length), math.floor(high / length) + 1)
    for lap in laps if guard.patrolling and time > guard.time else ():
        yield Pass(guard.time, origin - lap * length, time, position - lap * length, guard.half)
    guard.time, guard.position = time, position
