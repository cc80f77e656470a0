"""A fence on which each point x has its own target T(x), and what one robot can hold of it.

Ground with no target is *unguarded*. A robot patrols the guarded ground in its stretch, walks over
the rest, and walks back. At the speeds p and w, with the turnaround t, that takes

    period = guarded / p + unguarded / w + stretch / w + 2 t

Its *ratio* is that period over the least target in the stretch.

It does not visit unguarded ground at either end of its stretch. A body shortens the stretch as in
Algorithm 1, and the robot patrols while any of its body is on guarded ground. A real base also
slows down before that ground, and loses time at each corner of its own stretch.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from fence_patrol.core.partition import patrolling_range

_SLIVER = 1e-10  # share of the fence. No robot goes into another section for less.


class Guard(NamedTuple):
    """A robot. Of each unguarded gap it still patrols `margin` metres, no less than its body.

    At a corner it loses `corner` seconds, and `radian` more for each radian that it turns.
    """

    patrol_speed: float
    walk_speed: float
    body_length: float = 0.0
    turnaround: float = 0.0
    margin: float = 0.0
    corner: float = 0.0
    radian: float = 0.0

    @property
    def patrolling_range(self) -> float:
        """The metres that it can patrol and walk back in a second."""
        return patrolling_range(self.patrol_speed, self.walk_speed)


class Part(NamedTuple):
    """A robot keeps its body in [low, high], travels `stroke` each way, and holds `target`."""

    low: float
    high: float
    stroke: float
    period: float
    target: float

    @property
    def ratio(self) -> float:
        """Its period over the least target in its stretch."""
        return self.period / self.target

    def moved(self, metres: float) -> 'Part':
        """The same in another lap."""
        return Part(self.low + metres, self.high + metres, *self[2:])


class Ground(NamedTuple):
    """The sections between `edges`. A ring is laid out for two laps, so that any lap is in it.

    For each section, `targets` is infinite if it is unguarded, `gaps` has the length of the
    unguarded ground that ends with it, and `turns` the angle of a corner at its beginning.
    """

    length: float
    edges: tuple[float, ...]
    targets: tuple[float, ...]
    gaps: tuple[float, ...]
    turns: tuple[float, ...]

    @classmethod
    def of(
        cls,
        edges: Sequence[float],
        targets: Sequence[float],
        closed: bool = False,
        corners: Sequence[tuple[float, float]] = (),
    ) -> 'Ground':
        """From the target between each two edges, and the place and the angle of each corner."""
        length, angles, gap = edges[-1], dict(corners), 0.0
        rows = [(0.0, math.nan, 0.0)]
        for lap in (0.0, length)[: 1 + closed]:
            for x in sorted({*edges, *angles} - {length}):
                target = targets[bisect_right(edges, x) - 1]
                if target != rows[-1][1] or x in angles:
                    rows.append((lap + x, target, angles.get(x, 0.0)))
        starts, limits, turns = zip(*rows[1:])
        ends, gaps = (*starts[1:], length * (1 + closed)), []
        for low, high, own, following in zip(starts, ends, limits, (*limits[1:], 0.0)):
            gap = gap + high - low if own == math.inf else 0.0
            gaps.append(gap * (following < math.inf))
        return cls(length, (0.0, *ends), limits, tuple(gaps), turns)

    def lap(self, position: float) -> float:
        """Where the lap of a position begins. On an open fence, that is at 0."""
        return position // self.length * self.length if self.edges[-1] > self.length else 0.0

    def sections(self, low: float, high: float) -> range:
        """Those that hold more of [low, high] than a sliver."""
        sliver, last = _SLIVER * self.length, len(self.targets)
        first = bisect_right(self.edges, low + sliver, 1, last) - 1
        return range(first, bisect_left(self.edges, high - sliver, first, last))

    def guarded(self, low: float, high: float) -> tuple[float, float]:
        """The same stretch, without the unguarded ground at its ends."""
        held = self.sections(low, high)
        while held and self.targets[held[0]] == math.inf:
            held = held[1:]
        while held and self.targets[held[-1]] == math.inf:
            held = held[:-1]
        if not held:
            return low, low
        return max(low, self.edges[held.start]), min(high, self.edges[held.stop])

    def load(self, low: float, high: float) -> float:
        """The integral of dx / T(x): the metres that must be patrolled in a second."""
        return math.fsum(
            (min(self.edges[k + 1], high) - max(self.edges[k], low)) / self.targets[k]
            for k in self.sections(low, high)
        )

    def part(self, guard: Guard, low: float, high: float) -> Part:
        """What a robot makes of this stretch. If none of it is guarded, the robot stands."""
        held = self.sections(low, high)
        target = min(self.targets[held.start : held.stop], default=math.inf)
        if target == math.inf or high <= low:
            return Part(low, high, 0.0, 0.0, math.inf)
        stroke = max(high - low - guard.body_length, 0.0)
        inner = slice(held.start + 1, held.stop - 1)
        gaps = zip(self.gaps[inner], self.edges[inner.start + 1 : held.stop])
        walked = sum(gap - guard.margin for gap, end in gaps if guard.margin < gap < end - low)
        turns = filter(None, self.turns[held.start + 1 : held.stop])
        lost = guard.turnaround + sum(guard.corner + guard.radian * turn for turn in turns)
        moving = (stroke - walked) / guard.patrol_speed + (walked + stroke) / guard.walk_speed
        return Part(low, high, stroke, moving + 2 * lost, target)

    def reach(self, guard: Guard, start: float, ratio: float) -> tuple[float, float]:
        """The longest stretch from the next guarded point on that a robot holds at this ratio."""
        length, edges, targets, gaps, turns = self
        patrol, walk, body, turnaround, margin, corner, radian = guard
        count, sliver, pace = len(targets), _SLIVER * length, 1 / patrol + 1 / walk
        first = bisect_right(edges, start, 1) - 1
        while first < count and targets[first] == math.inf:
            first += 1
        low = high = start if start > edges[first] else edges[first]
        fixed, target = 2 * turnaround, math.inf  # the seconds beside stroke * pace
        for k in range(first, count):
            if turns[k] and k > first:
                fixed += 2 * (corner + radian * turns[k])
            if targets[k] == math.inf:
                fixed -= max(gaps[k] - margin, 0.0) * (1 / patrol - 1 / walk)
                continue
            if targets[k] < target:
                target = targets[k]
            end = low + body + (ratio * target - fixed) / pace
            if ratio * target < fixed or end - sliver <= low or end - sliver <= edges[k]:
                break
            if end < edges[k + 1]:
                return low, end
            high = edges[k + 1]
        return low, high
